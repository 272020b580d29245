"""A DataFrame or a Series as CSV, so that the library's one reader of tables reads it."""

from __future__ import annotations

import sys
from typing import Any

from . import _monoseek
from ._numbers import seconds


def is_table(f: Any) -> bool:
    """Numbers alone, with no name and no label of their own, are an array."""
    if isinstance(f, getattr(sys.modules.get("polars"), "DataFrame", ())):
        return True
    pandas = sys.modules.get("pandas")
    if pandas is None or not isinstance(f, (pandas.DataFrame, pandas.Series)):
        return False
    is_bare = all(
        axis.name is None and axis.equals(pandas.RangeIndex(len(axis))) for axis in f.axes
    )
    if not is_bare or (f.ndim == 1 and f.name is not None):
        return True
    return f.to_numpy().dtype.kind not in "biuf" or bool(f.isna().to_numpy().any())


def read_table(table: Any, is_measured: bool) -> _monoseek.Table:
    """`is_measured` says whether the search names the columns that it reads."""
    if 0 in table.shape:
        raise ValueError("the table is empty")
    if hasattr(table, "write_csv"):  # Polars, which has no index.
        return _monoseek.Table(table.write_csv(), False, [])
    if table.ndim == 1:
        table = table.to_frame("value" if table.name is None else str(table.name))
    has_names = table.columns.name is None and all(isinstance(name, str) for name in table.columns)
    if has_names or (table.shape[1] == 1 and table.columns.nlevels == 1):
        return _long(table, is_measured)
    if table.index.nlevels > 1 or table.columns.nlevels > 1:
        raise ValueError("the table has several levels of labels; `stack()` it into a Series")
    corner = "\\".join(_names([table.index.name, table.columns.name]))
    matrix = _with_units(_in_order(_in_order(table, 0), 1))
    matrix.index, matrix.columns = map(_times_as_text, matrix.axes)
    return _monoseek.Table(matrix.to_csv(index_label=corner), True, [])


def _long(frame: Any, is_measured: bool) -> _monoseek.Table:
    """A row for each cell. An index of whole numbers with no name only counts the rows."""
    index, axes = frame.index, []
    if frame.shape[1] == 1 or any(index.names) or index.dtype.kind not in "iu":
        names = _names(index.names)
        if frame.shape[1] == 1 or (is_measured and index.is_unique):
            axes = names
        frame = frame.rename_axis(names).reset_index()
    ordered = [name for name, kind in frame.dtypes.items() if getattr(kind, "ordered", False)]
    frame = frame.sort_values(ordered, kind="stable") if ordered else frame
    return _monoseek.Table(_with_units(frame).to_csv(index=False), False, axes)


def _names(given: list[object]) -> list[str]:
    return [f"x{k}" if name is None else str(name) for k, name in enumerate(given)]


def _in_order(frame: Any, axis: int) -> Any:
    """Labels that are words keep the table's order, so ordered categories are put in theirs."""
    return frame.sort_index(axis=axis) if getattr(frame.axes[axis], "ordered", False) else frame


def _with_units(frame: Any) -> Any:
    frame = frame.copy(deep=False)
    for place, kind in enumerate(frame.dtypes):
        if kind.kind == "m":
            frame.isetitem(place, _times_as_text(frame.iloc[:, place]))
    return frame


def _times_as_text(times: Any) -> Any:
    """Times as `1.5 s`, where pandas would write `0 days 00:00:01.5`."""

    def text(time: object) -> str:
        length = seconds(time)
        return "" if length is None else f"{float(length)!r} s"

    return times.map(text) if times.dtype.kind == "m" else times
