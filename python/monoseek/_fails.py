"""What the exceptions that counted as fails say of an answer."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from . import _monoseek
from ._advice import Advice
from ._outcome import Outcome
from ._question import Question

# The most causes that a result quotes, and the characters of each.
_MOST_NOTES = 3
_LONGEST_QUOTE = 200
# The latest cells that ran stand for all of them: a search ends beside its boundary.
_RECENT = 100
# What differs between two messages of one cause: a number and its unit, a path, a list or a shape.
_DETAIL = re.compile(r"\S*[\d/\\]\S*(\s+([kmgtpe]i?b|bytes?)\b)?|\[.*?\]|\(.*?\)", re.IGNORECASE)

Index = tuple[int, ...]


class _Fail(NamedTuple):
    place: str
    type_name: str
    quote: str
    cause: str
    """The type and the first sentence, without what differs from cell to cell."""


class Fails:
    """A broad `fail_on` also takes a bug for a fail, and only the message shows that."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self._fails: dict[Index, _Fail] = {}
        self._ran: list[Index] = []

    def add(self, index: Index, outcome: Outcome) -> None:
        if outcome.message is not None:
            self._fails[index] = self._read(index, outcome.content, outcome.message)
        elif outcome.kind in ("number", "time", "measurements"):
            self._ran.append(index)

    def _read(self, index: Index, type_name: str, message: str) -> _Fail:
        labels = {axis.name: axis.native.text(i) for axis, i in zip(self._question.axes, index)}
        place = " ".join(f"{name}={text}" for name, text in labels.items())
        line = " ".join(message.split())
        quote = line if len(line) <= _LONGEST_QUOTE else line[:_LONGEST_QUOTE] + "…"
        sentence = _DETAIL.sub(" ", re.split(r"\.\s|\n", message, maxsplit=1)[0])
        own_words = set(re.findall(r"\w+", " ".join(labels.values())))
        cause = " ".join(word for word in re.findall(r"\w+", sentence) if word not in own_words)
        return _Fail(_printable(place), type_name, _printable(quote), cause)

    def advice(self, report: _monoseek.Report) -> Iterator[Advice]:
        """Quotes each cause of the fails on the edge, and warns if another fail had another."""
        if not self._fails:
            return
        causes = {fail.cause: fail for fail in reversed(self._fails.values())}
        edge = {fail.cause: fail for fail in reversed(self._on_edge(report))}
        for fail in [fail for fail in edge.values() if fail.quote != fail.type_name][:_MOST_NOTES]:
            yield Advice("note", f"the fail on the edge at {fail.place} raised {fail.quote}")
        pairs = ((fail, other) for fail in edge.values() for other in causes.values())
        if odd := next((pair for pair in pairs if self._differ(*pair)), None):
            yield Advice(
                "warning",
                f"the fail on the edge at {odd[0].place} raised {odd[0].quote}, but the fail at "
                f"{odd[1].place} raised {odd[1].quote}: check that both fail for the reason that "
                "you seek, and say which count with a predicate, as in `fail_on=lambda error: "
                '"out of memory" in str(error)`',
            )

    def _on_edge(self, report: _monoseek.Report) -> list[_Fail]:
        edge = [tuple(cell) for part in report.groups() or [report] for cell in part.failing_edge()]
        if not edge and self._ran:
            # A band has no failing edge, so take the fail that is nearest to a cell that ran.
            def distance(index: Index) -> int:
                near = self._ran[-_RECENT:]
                return min(sum(abs(a - b) for a, b in zip(index, ran)) for ran in near)

            edge = [min(self._fails, key=distance)]
        return [self._fails[index] for index in edge if index in self._fails]

    def _differ(self, one: _Fail, other: _Fail) -> bool:
        """A predicate, or a list of several types, says that several causes are meant."""
        fail_on = self._question.options["fail_on"]
        if not all(isinstance(failure, type) for failure in fail_on):
            return False
        are_listed = {one.type_name, other.type_name} <= {kind.__name__ for kind in fail_on}
        return one.cause != other.cause and not (are_listed and one.type_name != other.type_name)


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
