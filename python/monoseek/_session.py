"""One run of the engine, from its first question to its result."""

from __future__ import annotations

import logging
import time
from dataclasses import dataclass, field
from typing import Any

from . import _forks, _monoseek
from ._advice import Advice, warn
from ._errors import NotMonotoneError, SearchError, WorseError, attach
from ._fails import Fails
from ._history import History, place_of, probe_of
from ._outcome import Outcome
from ._question import Question
from ._result import Result

_log = logging.getLogger("monoseek")


@dataclass(eq=False)
class Trial:
    """One probe to run. Give it back to `Search.tell` with its answer."""

    at: dict[str, Any]
    """The value of each axis."""
    seed: int
    """A number below 2^31 that differs for every trial, also after resuming."""
    slot: int
    """A number from 0 to `jobs` less one, which no other open trial has."""
    _native: _monoseek.Trial = field(repr=False)
    _asked: float = field(repr=False, default_factory=time.perf_counter)


class Session:
    """`name` tells the function from others in a journal."""

    def __init__(self, question: Question, name: str | None, waits_for_all: bool = False) -> None:
        self._question = question
        self._warnings: list[Advice] = []
        self._fails = Fails(question)
        self.history = History()
        self._is_sound = True
        self._first: float | None = None
        self.notes: list[str] = []
        """The notes that came up on the way."""
        self.study = question.study()
        for keyword in question.options.keys() & {"journal", "since"}:
            _check_labels(question, keyword)
        if "journal" in question.options:
            self.study.set("journal", (question.options["journal"], name))
        if waits_for_all:
            self.study.set("wait_for_all", None)
        try:
            self._search = self.study.start()
        finally:
            self.study.check_raised()
        if "journal" in question.options:
            _forks.withhold(self, question.options["journal"])

    def ask(self) -> Trial | None:
        native = self._search.ask()
        self._listen()
        if native is None:
            return None
        return Trial(self._question.at(native.index), native.seed, native.slot, native)

    def tell(self, trial: Trial, outcome: Outcome) -> None:
        if outcome.kind == "number":
            self._check_kind(outcome.content, trial)
        question, index = self._question, trial._native.index
        seconds = time.perf_counter() - trial._asked if outcome.seconds is None else outcome.seconds
        usage = tuple(row for row in outcome.usage if row[0] in question.usage)
        outcome = outcome._replace(seconds=seconds, usage=usage)
        if "fail_on" in question.options:
            self._fails.add(tuple(index), outcome)
        place = place_of(index, question.axes, question.options.get("each", ()))
        self.history.append(probe_of(place, trial.seed, outcome))
        self._search.tell(trial._native, *self._for_engine(outcome), seconds)

    def _for_engine(self, outcome: Outcome) -> tuple[str, object]:
        """Among measurements, a row with no name is the lone number or verdict."""
        kind, content = outcome.kind, outcome.content
        if kind == "time":
            return kind, divmod(round(content * 10**9), 10**9)
        if kind == "measurements":
            is_pass = self._question.passes_by_returning([name for name, _, _ in content])
            return kind, [*[(None, True, None)] * is_pass, *outcome.usage, *content]
        # Where limits read only measurements, `False` is a fail as long as it comes with none.
        is_bare_fail = content is False and "require" in self._question.options
        if kind == "number" and outcome.usage and not is_bare_fail:
            return "measurements", [(None, content, None), *outcome.usage]
        return kind, content

    def _check_kind(self, value: float, trial: Trial) -> None:
        """Among numbers, `False` would count as 0, and so pass `at_most`."""
        if self._first is None:
            self._first = value
        if isinstance(value, bool) != isinstance(self._first, bool):
            raise TypeError(
                f"the function gave {value} at {trial.at}, but {self._first} before. Give only "
                "verdicts or only numbers; to fail a cell, raise an exception of `fail_on`"
            )

    def is_finished(self) -> bool:
        return self._search.is_finished()

    def _listen(self) -> None:
        """Passes on what has come up inside the engine."""
        try:
            self.study.check_raised()
        except BaseException as error:
            self._is_sound = isinstance(error, KeyboardInterrupt)
            raise
        for level, text in self.study.advice():
            if level == "warning":
                self._warnings.append(Advice(level, text))
                warn(text)
            else:
                self.notes.append(text)
                _log.info("%s", text)

    def _finish(self) -> _monoseek.Report:
        _forks.release(self)
        return self._search.finish()

    def _result(self, report: _monoseek.Report) -> Result:
        result = Result(report, self._question.axes, self._warnings, self.history)
        result.advice += self._fails.advice(report)
        return result

    def abandon(self, error: BaseException) -> None:
        """Ends the search, and lets `error` carry what was learnt."""
        result = self._result(self._finish())
        # What the engine concluded from an objective that raised is worth nothing.
        if self._is_sound:
            attach(error, result)

    def conclude(self) -> Result:
        """Ends the search, and gives its result unless that is an error."""
        report = self._finish()
        self._listen()
        return delivered(self._result(report), self._warnings)


def delivered(result: Result, issued: list[Advice]) -> Result:
    """Raises if `result` is no answer, and issues its warnings, less those already `issued`."""
    try:
        if result.status == "contradiction":
            raise NotMonotoneError(repr(result))
        if result.status == "error":
            causes = [advice for advice in result.advice if advice.level in ("error", "help")]
            raise SearchError("\n".join(map(str, causes)).removeprefix("error: ") or repr(result))
        if result.status != "interrupted" and getattr(result, "since", {}).get("failed"):
            raise WorseError(repr(result))
        texts = [one.text for one in result.advice if one.level == "warning" and one not in issued]
        if result.status in ("budget", "undecided") and not texts:
            texts = [f"the answer is partial:\n{result}"]
        for text in texts:
            warn(text)
    except Exception as error:  # A filter may turn a warning into one.
        attach(error, result)
        raise
    return result


def _check_labels(question: Question, keyword: str) -> None:
    for axis in question.axes:
        if not axis.is_lasting:
            raise ValueError(
                f"{keyword}: the values of {axis.name} have no names that last from run to run; "
                'give the axis as a mapping, such as {"small": first, "large": second}'
            )
