"""The fields of a result's JSON, as Python objects."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from typing import Any

from ._axes import Axis

# The fields that hold numbers, of which JSON writes an infinite one as text.
_NUMERIC = frozenset(["value", "values", "cost", "lower_bound", "bound", "margin", "slack"])


@dataclasses.dataclass(frozen=True, repr=False)
class Cell:
    """One setting of the axes, and what the function gave there."""

    index: tuple[int, ...]
    """Its place on each axis, from 0. The axes of `each` have none."""
    at: dict[str, Any]
    """The value of each axis, as the function gets it."""
    value: float | None = None
    """The one number or verdict. There is none if the cell was inferred, and not probed."""
    values: dict[str, float] = dataclasses.field(default_factory=dict)
    """The measurements, by name."""
    unit: str | None = None
    units: dict[str, str] = dataclasses.field(default_factory=dict)
    cause: str | None = None
    """Why it has no number, such as `"MemoryError"`, `"timeout"` or `"skip"`."""
    draws: int | None = None
    passed: int | None = None
    """With a confidence, how many of its draws passed."""
    passes: bool | None = None
    """In `mixed`, its verdict."""

    def __repr__(self) -> str:
        held = {name: value for name, value in vars(self).items() if value not in (None, {})}
        fields = ", ".join(f"{name}={value!r}" for name, value in held.items())
        return f"{type(self).__name__}({fields})"


class Record(dict[str, Any]):
    """An object of the JSON, whose fields are also attributes."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"there is no {name!r}, only {', '.join(self)}") from None


def read_fields(document: dict[str, Any], axes: Iterable[Axis]) -> Record:
    """The fields of one result, with the user's own objects in its cells."""
    by_name = {axis.name: axis for axis in axes}
    group = {
        name: by_name[name].from_json(written) if name in by_name else written
        for name, written in document.get("each", {}).items()
    }

    def read(item: Any, is_numeric: bool) -> Any:
        if isinstance(item, list):
            return [read(part, is_numeric) for part in item]
        if not isinstance(item, dict):
            return float(item) if is_numeric and item in ("inf", "-inf", "nan") else item
        fields = {key: read(part, is_numeric or key in _NUMERIC) for key, part in item.items()}
        if is_numeric or not isinstance(item.get("index"), list):
            return Record(fields)
        at = dict(item["at"])
        for name, index in zip(item["at"], item["index"]):
            if name in by_name:
                at[name] = by_name[name].value(index)
        known = {key: part for key, part in fields.items() if key in Cell.__dataclass_fields__}
        return Cell(**{**known, "index": tuple(item["index"]), "at": {**at, **group}})

    fields = Record(read({key: part for key, part in document.items() if key != "groups"}, False))
    if group:
        fields["each"] = group
    return fields


def row_of(*parts: dict[str, Any]) -> dict[str, Any]:
    """The columns of all parts. One whose name is taken gets a trailing `_`."""
    row: dict[str, Any] = {}
    for part in parts:
        for name, value in part.items():
            while name in row:
                name += "_"
            row[name] = value
    return row
