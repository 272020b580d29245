"""A search whose probes the caller runs."""

from __future__ import annotations

import asyncio
import concurrent.futures
import multiprocessing
import subprocess
from typing import TYPE_CHECKING

from ._advice import warn
from ._axes import Axes
from ._options import Amount, Names, Options, Tolerance
from ._outcome import Outcome, raised, returned
from ._question import Objective, Question
from ._result import Result
from ._session import Session, Trial

if TYPE_CHECKING:
    from typing_extensions import Unpack

_FOR_RUNNERS = ("executor", "isolate", "retries", "progress", "callback")
# These three are one class only from Python 3.11 on.
_TIMEOUTS = (TimeoutError, asyncio.TimeoutError, concurrent.futures.TimeoutError)
# These are timeouts too, unless `fail_on` takes them.
_OTHER_TIMEOUTS = (multiprocessing.TimeoutError, subprocess.TimeoutExpired)


class Search:
    """A search as `ask` and `tell`. It finds the frontier, unless a keyword names another query.

    >>> search = Search({"n": range(1, 1001)}, at_most=5000, maximize="n")
    >>> while trial := search.ask():
    ...     search.tell(trial, trial.at["n"] ** 2)
    >>> search.finish().best.at
    {'n': 70}

    Two objectives ask for their front, as `pareto` does.

    Up to `jobs` trials are open at a time, and may be told in any order. A `journal` needs a
    `name`. A `timeout` is the caller's to enforce.
    """

    def __init__(
        self,
        axes: Axes,
        *,
        minimize: Objective | Names | None = None,
        maximize: Objective | Names | None = None,
        find: Amount | None = None,
        tolerance: Tolerance | None = None,
        count: bool = False,
        **options: Unpack[Options],
    ) -> None:
        question = Question.of_keywords(axes, options, minimize, maximize, find, tolerance)
        if count:
            if question.verb != "frontier":
                raise ValueError(f"count cannot go with {question.verb}")
            question.verb = "count"
        for keyword in _FOR_RUNNERS:
            if question.options.get(keyword):
                raise TypeError(f"{keyword} has no use where you run the probes")
        if "journal" in question.options and "name" not in question.options:
            raise ValueError("journal needs name, which tells your function from others")
        self._fail_on = question.options.get("fail_on", ())
        self._has_timeout = "timeout" in question.options
        self._needs_no_answer = question.needs_no_answer
        self._has_journal = "journal" in question.options
        self._session = Session(question, question.options.get("name"))
        self._open: set[Trial] = set()
        self._result: Result | None = None

    def ask(self) -> Trial | None:
        """The next probe, or `None` if the search has ended or must first hear of an open one."""
        trial = self._session.ask()
        if trial is not None:
            self._open.add(trial)
        return trial

    def tell(self, trial: Trial, answer: object, *, seconds: float | None = None) -> None:
        """Takes what the function returned, or the exception that it raised.

        An exception is read as in any search: `Skip` skips, one of `fail_on` fails, and any other
        ends the search. With `timeout`, a `TimeoutError` is read as `on_timeout` says. The answer
        is in the journal when this returns, even if the search no longer needs it.

        `seconds` is how long the probe ran. The default is the time since `ask` gave the trial.
        """
        if not isinstance(trial, Trial):
            raise TypeError(f"trial must come from ask(), and not be {type(trial).__name__}")
        if trial not in self._open:
            raise ValueError("trial was told already, or belongs to another search")
        if seconds is not None and not 0 <= seconds < 1e15:
            raise ValueError(f"seconds: {seconds} is no length of time")
        if isinstance(answer, BaseException):
            outcome = raised(answer, self._fail_on)
        else:
            outcome = returned(answer, self._needs_no_answer)
        timeouts = _TIMEOUTS if outcome.kind == "fail" else _TIMEOUTS + _OTHER_TIMEOUTS
        if self._has_timeout and isinstance(answer, timeouts):
            outcome = Outcome("timeout", "the probe timed out")
        self._session.tell(trial, outcome._replace(seconds=seconds))
        self._open.discard(trial)
        if self._result is not None and self._has_journal:
            warn(f"the answer at {trial.at} is not in the journal: tell it before `finish()`")

    @property
    def finished(self) -> bool:
        """Whether the search has ended, so that no open trial is needed."""
        return self._session.is_finished()

    def finish(self) -> Result:
        """Ends the search. If it was not finished, the result's status is `interrupted`."""
        if self._result is None:
            self._result = self._session.conclude()
        return self._result
