"""What came of a probe, in a form that the engine takes and that pickles."""

from __future__ import annotations

import dataclasses
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Literal, NamedTuple

from ._errors import Skip
from ._numbers import measurable, seconds

Failure = type[Exception] | Callable[[Exception], object]
"""A type of exception that counts as a fail, or a predicate that says which do."""
Failures = tuple[Failure, ...]


class Outcome(NamedTuple):
    kind: Literal[
        "number", "time", "measurements", "fail", "skip", "crash", "timeout", "lost", "error"
    ]
    """A probe is `lost` if its worker went away, which says nothing of its cell."""
    content: Any = None
    """The answer, or the cause of having none."""
    exception: BaseException | None = None
    """For an `error`, what to raise."""
    message: str | None = None
    """For a `fail`, the exception's type and message."""
    seconds: float | None = None
    """How long the function ran, where it ran."""
    usage: tuple[tuple[str, float, str], ...] = ()
    """The `probe.cpu` and `probe.memory` of a process of its own, each with its unit."""


def returned(value: object, may_be_any: bool = False) -> Outcome:
    """The outcome of a function that returned `value`, which `may_be_any` if it is only timed."""
    if (fields := _fields(value)) is not None:
        return Outcome("measurements", list(_measurements(fields, "")))
    if (plain := measurable(value)) is not None:
        return Outcome("number", plain)
    if (time := seconds(value)) is not None:
        if time < 0:
            raise ValueError(f"a probe gave the negative time {value}")
        return Outcome("time", time)
    if value is Skip or isinstance(value, Skip):
        return Outcome("skip")
    if may_be_any:
        return Outcome("measurements", [])
    raise TypeError(
        "a probe must give a verdict, a number, or a mapping or dataclass of them, "
        f"not {'None' if value is None else type(value).__name__}"
    )


def raised(error: BaseException, fail_on: Failures) -> Outcome:
    """The outcome of a function that raised `error`."""
    if isinstance(error, Skip):
        return Outcome("skip")
    if isinstance(error, Exception) and any(_takes(failure, error) for failure in fail_on):
        _clear_frames(error, set())
        return Outcome("fail", type(error).__name__, message=describe(error))
    return Outcome("error", describe(error), error)


def _takes(failure: Failure, error: Exception) -> bool:
    return isinstance(error, failure) if isinstance(failure, type) else bool(failure(error))


def describe(error: BaseException) -> str:
    """An exception's type and message, in text that is valid UTF-8."""
    text = "".join(traceback.format_exception_only(type(error), error)).strip()
    return text.encode(errors="backslashreplace").decode()


def _fields(value: Any) -> Mapping[Any, object] | None:
    if isinstance(value, Mapping):
        return value
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        return dict(zip(value._fields, value))
    is_series = isinstance(value, getattr(sys.modules.get("pandas"), "Series", ()))
    if is_series and any(isinstance(name, str) for name in value.index):
        return dict(zip(value.index, value.array))
    return None


def _measurements(
    fields: Mapping[Any, object], prefix: str
) -> Iterator[tuple[str, float, str | None]]:
    """Each name, number and unit. Nested fields are named with dots, and all else is left out."""
    for name, value in fields.items():
        if (nested := _fields(value)) is not None:
            yield from _measurements(nested, f"{prefix}{name}.")
        elif (plain := measurable(value)) is not None:
            yield f"{prefix}{name}", plain, None
        elif (time := seconds(value)) is not None:
            yield f"{prefix}{name}", float(time), "s"


def _clear_frames(error: BaseException | None, seen: set[int]) -> None:
    """Frees the local variables that a traceback holds. They may fill a GPU."""
    if error is None or id(error) in seen:
        return
    seen.add(id(error))
    traceback.clear_frames(error.__traceback__)
    _clear_frames(error.__cause__, seen)
    _clear_frames(error.__context__, seen)
