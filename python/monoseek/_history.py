"""Every probe of a run, in order."""

from __future__ import annotations

import dataclasses
from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from . import _monoseek
from ._axes import Axis
from ._fields import Cell, row_of
from ._outcome import Outcome

if TYPE_CHECKING:
    from pandas import DataFrame as _DataFrame


@dataclasses.dataclass(frozen=True, repr=False)
class Probe(Cell):
    """One call of the function. An exception that ended the search has the cause `"error"`."""

    seconds: float | None = None
    """How long it ran, without any time in a queue. An entry of an array or a table has none."""
    seed: int | None = None
    message: str | None = None
    """What was raised, or how it crashed."""


class History(list[Probe]):
    """Probes in the order in which they ended. Answers from a journal are no probes of this run.

    >>> import monoseek
    >>> result = monoseek.frontier(lambda n: n * n, {"n": range(1, 1001)}, at_most=5000)
    >>> len(result.history) == result.probes
    True
    """

    def to_pandas(self) -> _DataFrame:
        """A row for each probe, with a column for each axis and each measurement."""
        import pandas

        # The columns are chosen once, so that a name which is taken is renamed in every row.
        names = list(dict.fromkeys(name for probe in self for name in probe.values))
        own = [name for name in ("value", "cause", "message") if self._has(name)]

        def row(probe: Probe) -> dict[str, Any]:
            values = {name: probe.values.get(name) for name in names}
            rest = {name: getattr(probe, name) for name in [*own, "seconds"]}
            return row_of(probe.at, values, rest)

        return pandas.DataFrame(list(map(row, self)))

    def _has(self, field: str) -> bool:
        return any(getattr(probe, field) is not None for probe in self)


def place_of(
    index: Sequence[int], axes: Sequence[Axis], groups: Collection[str]
) -> tuple[tuple[int, ...], dict[str, Any]]:
    """A cell's `index` and `at`, from its indexes on all axes."""
    searched = tuple(i for axis, i in zip(axes, index) if axis.name not in groups)
    return searched, {axis.name: axis.value(i) for axis, i in zip(axes, index)}


def probe_of(place: tuple[tuple[int, ...], dict[str, Any]], seed: int, outcome: Outcome) -> Probe:
    kind, content = outcome.kind, outcome.content
    rows = [*(content if kind == "measurements" else ()), *outcome.usage]
    fields: dict[str, Any] = {
        "values": {name: value for name, value, _ in rows},
        "units": {name: unit for name, _, unit in rows if unit},
    }
    if kind == "number":
        fields["value"] = content
    elif kind == "time":
        fields |= {"value": float(content), "unit": "s"}
    elif kind == "fail":
        fields |= {"cause": content, "message": outcome.message}
    elif kind != "measurements":
        fields |= {"cause": kind, "message": content}
    return Probe(*place, **fields, seconds=outcome.seconds, seed=seed)


def read_entries(
    reports: Iterable[_monoseek.Report], axes: Sequence[Axis], groups: Collection[str]
) -> History:
    """The history of a search of an array or a table, whose entries the engine read by itself."""
    return History(
        Probe(*place_of(index, axes, groups), value, dict(values), cause=cause)
        for report in reports
        for index, value, values, cause in report.answers()
    )
