"""Numbers of any library, as Python's own."""

from __future__ import annotations

import math
import struct
from typing import Any

# How `struct` packs the floats that are narrower than Python's.
_NARROW_FLOATS = {"float32": "f", "float16": "e"}


def number(value: Any) -> float | None:
    """`value` as a `bool`, an `int` or a `float`, or `None` if it is not one real number.

    >>> from fractions import Fraction
    >>> number(Fraction(1, 4)), number(Fraction(2**70 + 1)), number("1")
    (0.25, 1180591620717411303425, None)
    """
    if type(value) in (bool, int, float):
        return value  # type: ignore[no-any-return]
    if isinstance(value, float):
        return float(value)
    if hasattr(value, "dtype") and hasattr(value, "item"):
        return _scalar(value)
    if hasattr(value, "__index__"):
        return int(value)
    if not hasattr(value, "__float__"):
        return None
    nearest = float(value)
    return int(value) if nearest.is_integer() and value == int(value) else nearest


def _scalar(value: Any) -> float | None:
    """The one element of a scalar or an array of NumPy, torch or the like."""
    # The item of a NumPy time may be an `int`, in a unit that is lost. That of `masked` is 0.
    is_time = getattr(value.dtype, "kind", "") in ("m", "M")
    if is_time or math.prod(value.shape) != 1 or getattr(value, "mask", False):
        return None
    item = value.item()
    if type(item) is type(value):  # A long double has no type in Python.
        return None if value.dtype.kind == "c" else float(item)
    layout = _NARROW_FLOATS.get(str(value.dtype).rpartition(".")[2])
    return _as_written(item, layout) if layout else number(item)


def _as_written(narrow: float, layout: str) -> float:
    """The float of the same shortest digits, so that a float32 of 0.1 is at most 0.1."""
    if narrow.is_integer() or not math.isfinite(narrow):
        return narrow
    shortened = (float(f"{narrow:.{digits}g}") for digits in range(1, 18))
    return next(x for x in shortened if struct.pack(layout, x) == struct.pack(layout, narrow))
