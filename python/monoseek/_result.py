"""The result of a search."""

from __future__ import annotations

import base64
import html
import json
import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _monoseek
from ._advice import Advice
from ._axes import Axis
from ._fields import Cell, Record, read_fields, row_of
from ._history import History, read_entries

if TYPE_CHECKING:
    from pandas import DataFrame as _DataFrame

_FORMS = ("json", "text", "csv", "svg")
# The fields whose cells are rows of a table, and their roles there.
_ROLES = {"passing_edge": "passing", "failing_edge": "failing"} | {
    field: field
    for field in [
        "best",
        "front",
        "closest",
        "match",
        "below",
        "above",
        "estimate",
        "mixed",
        "undecided",
        "contradiction",
    ]
}


class Result:
    """What a search found. Each field of the command line's JSON is an attribute.

    >>> import monoseek
    >>> result = monoseek.frontier(lambda n: n * n, {"n": range(1, 1001)}, at_most=5000)
    >>> result.status, result.passing_edge
    ('complete', [Cell(index=(69,), at={'n': 70}, value=4900)])
    >>> result.to_dict()["failing_edge"]
    [{'index': [70], 'at': {'n': 71}, 'value': 5041}]

    A result has only the fields of its own query and options. Those below are the usual ones.
    """

    status: str
    """`complete`, or why the answer is partial: `budget`, `undecided`, `interrupted`, and so on."""
    probes: int
    seconds: float
    """The sum of the probes' times."""
    advice: list[Advice]
    """Every reason to doubt the answer, and the way on."""
    passing_edge: list[Cell]
    failing_edge: list[Cell]
    best: Cell | Any
    """The best passing cell that was found, or `None`."""
    front: list[Cell]
    """For `pareto`, the probed cells that no other beats on both objectives."""
    gap: float | None
    """The least share within which the probes prove the front, if they prove any."""
    match: Cell | Any
    """A cell that holds the value, or `None`."""
    passing: int
    failing: int
    groups: list[Result]
    """With `each`, one result for each group."""

    def __init__(
        self,
        report: _monoseek.Report,
        axes: Sequence[Axis],
        heard: Iterable[Advice] = (),
        history: History | None = None,
    ) -> None:
        self._report: _monoseek.Report | None = report
        self._forms: dict[str, Any] = {}
        self._axes, self._history = axes, history
        self.advice = [*heard, *map(Advice._make, report.advice())]
        document = self.to_dict()
        groups = report.groups()
        self._fields = read_fields(document, axes)
        if groups:
            parts = zip(groups, document["groups"])
            self._fields["groups"] = [self._group(part, own, axes) for part, own in parts]
            if history is not None:
                self._share(history)

    def _share(self, history: History) -> None:
        """Gives each group its probes. Values may not hash or compare, so their labels stand in."""
        axes = [axis for axis in self._axes if axis.name in self.groups[0].each]

        def labels(at: dict[str, Any]) -> tuple[str, ...]:
            return tuple(axis.label_of(at[axis.name]) for axis in axes)

        shares = {}
        for group in self.groups:
            group._history = History()
            shares[labels(group.each)] = group._history
        for probe in history:
            shares[labels(probe.at)].append(probe)

    @property
    def history(self) -> History:
        """Every probe of this run, in order, with its measurements and its time."""
        if self._history is None:
            assert self._report is not None  # A result is pickled with its history.
            each = self._fields.get("groups", [self])[0]._fields.get("each", ())
            reports = [self._report] if "groups" not in self._fields else self._report.groups()
            self._history = read_entries(reports, self._axes, each)
        return self._history

    @classmethod
    def _group(
        cls, report: _monoseek.Report, document: dict[str, Any], axes: Sequence[Axis]
    ) -> Result:
        group = cls.__new__(cls)
        group._report, group._forms = report, {"json": json.dumps(document)}
        group._axes, group._history = axes, None
        group.advice = list(map(Advice._make, report.advice()))
        group._fields = read_fields(document, axes)
        return group

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return self._fields.__getattr__(name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._fields]

    def _form(self, name: str) -> Any:
        """The JSON, the text, the CSV or the plot. Each is made when it is first needed."""
        if name not in self._forms:
            self._forms[name] = getattr(self._report, name)()
        return self._forms[name]

    def __getstate__(self) -> dict[str, Any]:
        forms = {name: self._form(name) for name in _FORMS}
        state = {**vars(self), "_forms": forms, "_history": self.history}
        return state | {"_report": None, "_axes": ()}

    def __repr__(self) -> str:
        return "\n".join([self._form("text").rstrip(), *map(str, self.advice)])

    def _repr_html_(self) -> str:
        # JupyterLab would set it in the page's own font, which skews the map.
        page = f'<pre style="font-family: monospace">{html.escape(repr(self))}</pre>'
        if (svg := self._form("svg")) is not None:
            source = "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
            page += f'<img src="{source}" alt="A plot of the search" style="max-width: 100%">'
        return page

    def to_dict(self) -> dict[str, Any]:
        """The JSON that the command line prints."""
        return dict(json.loads(self._form("json")))

    def to_csv(self) -> str:
        """The CSV that the command line prints."""
        if (table := self._form("csv")) is None:
            raise ValueError("a check has no table")
        return str(table)

    def to_pandas(self) -> _DataFrame:
        """A row for each cell of the answer, with its role. A count or a plan is one row."""
        import pandas

        return pandas.DataFrame(list(self._rows()))

    def _rows(self) -> Iterator[dict[str, Any]]:
        fields = self._fields
        if "groups" in fields:
            for group in self.groups:
                yield from group._rows()
            if fields["all"] and "passing" not in fields["all"]:
                yield from _cell_rows(fields["all"], "all_")
        elif "passing" in fields:
            counts = {name: fields[name] for name in ("passing", "failing", "unknown")}
            yield row_of(fields.get("each", {}), counts)
        elif "worst_case" in fields:
            yield {name: fields[name] for name in ("cells", "worst_case")}
        else:
            yield from _cell_rows(fields, "")
            for limit in fields["limits"] if fields.get("opposed") else []:
                rows = _cell_rows(limit, "limit_")
                yield from (row_of(row, {"limit": limit["limit"]}) for row in rows)

    def save_plot(self, path: str | os.PathLike[str]) -> None:
        """Draws the result, also a partial one, in an SVG file."""
        if Path(path).suffix.lower() != ".svg":
            raise ValueError(f"path: plots are SVG, so {os.fspath(path)!r} must end in .svg")
        if (svg := self._form("svg")) is None:
            raise ValueError("a check or a plan has no plot")
        Path(path).write_text(svg, encoding="utf-8")


def _cell_rows(fields: Record, prefix: str) -> Iterator[dict[str, Any]]:
    for field, role in _ROLES.items():
        held = fields.get(field) or []
        for cell in held if isinstance(held, list) else [held]:
            own = {name: getattr(cell, name) for name in ("cause", "draws", "passed", "passes")}
            if field == "best":
                objective = fields.get("objective")
                own["objective"] = objective["value"] if objective else fields.get("cost")
            given = {name: value for name, value in own.items() if value is not None}
            yield row_of(
                {"role": prefix + role}, cell.at, {"value": cell.value}, cell.values, given
            )
