"""Numbers and times of any library, as Python's own."""

from __future__ import annotations

import math
import struct
import sys
from datetime import timedelta
from fractions import Fraction
from typing import Any

# How `struct` packs the floats that are narrower than Python's.
_NARROW_FLOATS = {"float32": "f", "float16": "e"}
# The seconds in each of NumPy's units of time. Months and years have no one length.
_SECONDS = {"W": 604800, "D": 86400, "h": 3600, "m": 60, "s": 1} | {
    f"{prefix}s": Fraction(1, 1000**power) for power, prefix in enumerate("munpfa", 1)
}


def number(value: Any) -> float | None:
    """`value` as a `bool`, an `int` or a `float`, or `None` if it is not one real number.

    >>> number(Fraction(1, 4)), number(Fraction(2**70 + 1)), number("1")
    (0.25, 1180591620717411303425, None)
    """
    if type(value) in (bool, int, float):
        return value  # type: ignore[no-any-return]
    if isinstance(value, float):
        return float(value)
    if isinstance(value, type):  # It has its instances' methods.
        return None
    try:
        return _converted(value)
    except TypeError:  # As a symbol of SymPy or a quantity of Pint raises.
        return None


def measurable(value: Any) -> float | None:
    """As `number`, but infinite where it is beyond every float, as the engine needs it."""
    plain = number(value)
    if isinstance(plain, int) and abs(plain) > sys.float_info.max:
        return math.inf if plain > 0 else -math.inf
    return plain


def seconds(value: Any) -> Fraction | None:
    """The exact length of a time of Python, pandas or NumPy, or `None` if it is not one time.

    >>> seconds(timedelta(milliseconds=1500)), seconds(1.5)
    (Fraction(3, 2), None)
    """
    if isinstance(value, timedelta):
        if not hasattr(value, "to_timedelta64"):
            return Fraction(value // timedelta.resolution, 10**6)
        value = value.to_timedelta64()
    if isinstance(value, type) or getattr(getattr(value, "dtype", None), "kind", "") != "m":
        return None
    import numpy

    array = numpy.asarray(value)
    unit, count = numpy.datetime_data(array.dtype)
    if array.size != 1 or unit not in _SECONDS or numpy.isnat(array).any():
        return None
    return Fraction(_SECONDS[unit]) * count * int(array.astype("int64").item())


def _converted(value: Any) -> float | None:
    if hasattr(value, "dtype") and hasattr(value, "item") and hasattr(value, "shape"):
        return _scalar(value)
    if hasattr(value, "__index__"):
        return int(value)
    if not hasattr(value, "__float__"):
        return None
    try:
        nearest = float(value)
    except OverflowError:
        return int(value)
    return int(value) if nearest.is_integer() and value == int(value) else nearest


def _scalar(value: Any) -> float | None:
    """The one element of a scalar or an array of NumPy, torch or the like."""
    # The item of a NumPy time may be an `int`, in a unit that is lost. That of `masked` is 0.
    is_time = getattr(value.dtype, "kind", "") in ("m", "M")
    if is_time or math.prod(value.shape) != 1:
        return None
    mask = getattr(value, "mask", False)  # That of a Series is a method.
    if not callable(mask) and mask:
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
