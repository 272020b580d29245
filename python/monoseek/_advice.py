"""The engine's advice, in Python's words."""

from __future__ import annotations

import json
import re
import sys
import warnings
from typing import NamedTuple

# Options of the command line that are no keywords here.
_OTHER_NAMES = {
    "axis": "`axes`",
    "axis_columns": "`table.set_index(axes)[column]`",
    "column": "`table.set_index(axes)[column]`",
    "cost": "the objective",
    "csv": "`to_pandas()`",
    "find": "the value to find",
    "json": "`to_dict()`",
    "sort": "labels of another type, such as an ordered `Categorical`",
}
_SWITCHES = ("detect", "flaky")


class SearchWarning(UserWarning):
    """A reason to doubt an answer, or word that it is partial."""


class Advice(NamedTuple):
    """A message about a search."""

    level: str
    """One of `error`, `help`, `warning` and `note`."""
    text: str

    def __str__(self) -> str:
        return f"{self.level}: {self.text}"


def keyword(name: str, value: str | None) -> str:
    """An option as it is written in a call. The extension calls this.

    >>> keyword("on_crash", "fail"), keyword("falling", "p99:cpus,gib")
    ('`on_crash="fail"`', '`falling={"p99": ["cpus", "gib"]}`')
    """
    if name in _OTHER_NAMES:
        return _OTHER_NAMES[name]
    if name in ("layout", "labels"):
        is_long = value in (None, "long", "top")
        return _OTHER_NAMES["column"] if is_long else "`table.rename_axis(columns=name)`"
    if value is None:
        return f"`{name}=True`" if name in _SWITCHES else f"`{name}`"
    if name not in ("journal", "since") and re.fullmatch(r"[NX]|[\d.]+", value):
        return f"`{name}={value}`"
    if name == "falling":
        return falling([value])
    argument = value.partition("=")[0] if name == "each" else value
    return f"`{name}={json.dumps(argument, ensure_ascii=False)}`"


def falling(values: list[str]) -> str:
    """Values of `--falling` as one keyword, since a call takes only one. The extension calls this.

    >>> falling(["a:", "b:n"]), falling(["m,n"]), falling(["m", "b:n"])
    ('`falling={"a": [], "b": ["n"]}`', '`falling=["m", "n"]`', '`falling=["m", "b:n"]`')
    """
    parts = (value.rpartition(":") for value in values)
    axes = {name: names.split(",") if names else [] for name, _, names in parts}
    argument: object = axes
    if "" in axes:
        argument = axes.pop("") + [f"{name}:{','.join(names)}" for name, names in axes.items()]
    return f"`falling={json.dumps(argument, ensure_ascii=False)}`"


def warn(text: str) -> None:
    """Issues a warning, at the line that called the package."""
    frame, depth = sys._getframe(), 1
    while frame.f_back and str(frame.f_globals.get("__name__")).startswith("monoseek."):
        frame, depth = frame.f_back, depth + 1
    warnings.warn(text, SearchWarning, stacklevel=depth)
