"""The keywords that every call takes, and their checks."""

from __future__ import annotations

import difflib
import math
import os
from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import timedelta
from typing import Any, Literal, SupportsFloat, TypedDict, cast

from ._function import is_async, takes_one_argument
from ._history import Probe
from ._numbers import number, seconds
from ._outcome import Failure, Failures

Amount = SupportsFloat | timedelta | str
"""A number, a time, or text such as `"500ms"`."""
Names = str | Sequence[str]
Tolerance = Amount | Mapping[str, Amount]
"""An amount or a share such as `"2%"`, or one for each objective."""
Rule = Callable[..., object]
"""A cheap function of some of the axes, which says whether a cell is allowed."""


class Options(TypedDict, total=False):
    """The keywords of a search. All are optional, and `None` stands for the default.

    What passes. With none of these, the function returns `True` or `False`.
        at_most, at_least: a threshold, for a function that returns one number.
        require: limits such as `"p99 <= 500"`, on measurements or on formulas of the axes.
            A function of axes is a rule: no cell at which it gives `False` is probed.
            monoseek itself measures `probe.seconds`, `probe.cpu` and `probe.memory`.

    What the function is like.
        falling: the axes along which it never rises, or a mapping of measurements to such axes.
            Along the others it never falls. If this is left out, a few probes find the directions.
        detect: find the directions of the measurements that `falling` does not name.
        each: axes whose values have no order, with one answer for each value. A mapping adds them.
        slack: how far values may be out of order: a number, `"auto"`, or one for each measurement.
        confidence: each call is a random draw, and the answer is to be right with this chance.
            Axes then rise unless `falling` names them.
        rate, within: with a confidence, the share of draws that must pass (0.5), and how many
            cells of a line may stay unknown (1).
        flaky: look along one axis for a change between two unknown pass rates.
        start: a safe value for each of some axes, from which probes move out by at most doubling.
        slow: the axes that are dear to change.

    What to spend.
        budget: the most probes to make, or a time such as `"20m"`, after which none starts.
        verify: how many inferred cells to check. The default is two for each axis.
        max_skips: stop after this many skipped cells.
        repeat, vote: probe each cell this many times, of which `"majority"`, `"all"` or `"any"`
            must pass.
        strategy: `"guided"` or `"peel"`.

    How to run it.
        jobs: how many probes run at a time. The default is 1, or the size of the executor.
        executor: a `concurrent.futures.Executor` or a Dask `Client`. Without one, jobs are threads.
        isolate: run each probe in a fresh process.
        timeout: the longest that a probe may take, in seconds. It isolates a plain function.
        fail_on: the exceptions that count as a fail, such as `MemoryError`, or a function that
            takes an exception and says whether it does.
        on_crash, on_timeout: `"stop"`, `"fail"` or `"skip"`. The default is to stop.
        retries: how often a probe is tried again when its worker is lost (3).
        journal: a file that records each answer, and from which a later run resumes.
        name: what the journal calls the function. The default is its qualified name.
        since: the journal of an earlier run, which is only read. Its cells are probed first, and
            `result.since` says what has moved.
        fail_if_worse: raise `WorseError` if the answer has lost more than this, or than `"5%"`.
        callback: a function that gets each `Probe` as it ends. If it returns `True` or raises
            `StopIteration`, no more probes start.
        progress: show a progress bar. The default is to do so in a terminal or a notebook.
    """

    at_most: Amount | None
    at_least: Amount | None
    require: str | Rule | Sequence[str | Rule] | None
    falling: Names | Mapping[str, Names] | None
    detect: bool | None
    each: Names | Mapping[str, Collection[Any]] | None
    slack: Amount | Mapping[str, Amount] | None
    confidence: float | None
    rate: float | None
    within: int | None
    flaky: bool | None
    start: Mapping[str, Any] | None
    slow: Names | None
    budget: int | timedelta | str | None
    verify: int | None
    max_skips: int | None
    repeat: int | None
    vote: Literal["majority", "all", "any"] | None
    strategy: Literal["guided", "peel"] | None
    jobs: int | None
    executor: Any
    isolate: bool | None
    timeout: float | timedelta | None
    fail_on: Failure | Sequence[Failure] | None
    on_crash: Literal["stop", "fail", "skip"] | None
    on_timeout: Literal["stop", "fail", "skip"] | None
    retries: int | None
    journal: str | os.PathLike[str] | None
    name: str | None
    since: str | os.PathLike[str] | None
    fail_if_worse: Amount | None
    callback: Callable[[Probe], object] | None
    progress: bool | None


def checked(options: Mapping[str, object]) -> dict[str, Any]:
    """The options that were given, each in its one plain form."""
    for keyword in options:
        if keyword not in _CHECKS:
            near = [_SYNONYMS[keyword]] if keyword in _SYNONYMS else []
            near = near or difflib.get_close_matches(keyword, _CHECKS, n=1)
            hint = f"; did you mean {near[0]!r}?" if near else ""
            raise TypeError(f"unexpected keyword argument {keyword!r}{hint}")
    given = {keyword: value for keyword, value in options.items() if value is not None}
    return {keyword: check(keyword, _CHECKS[keyword], value) for keyword, value in given.items()}


def check(keyword: str, read: Callable[[Any], Any], value: object) -> Any:
    """`read(value)`, with the keyword in any complaint."""
    try:
        return read(value)
    except TypeError as error:
        raise TypeError(f"{keyword}: {error}") from None
    except (ValueError, OverflowError) as error:
        raise ValueError(f"{keyword}: {error}") from None


def amount(value: object) -> str:
    """An `Amount` as the command line writes it."""
    if isinstance(value, str):
        return value
    if (time := seconds(value)) is not None:
        return f"{float(time)!r}s"
    plain = number(value)
    if plain is None:
        raise _expected('a number, a timedelta or text such as "500ms"', value)
    if isinstance(plain, float) and math.isnan(plain):
        raise ValueError("NaN has no order")
    return repr(+plain)


def _expected(what: str, value: object) -> TypeError:
    return TypeError(f"expected {what}, not {type(value).__name__}")


def _of_type(kind: type, what: str) -> Callable[[object], object]:
    def read(value: object) -> object:
        if not isinstance(value, kind):
            raise _expected(what, value)
        return value

    return read


def _whole(least: int, most: int = 2**63 - 1) -> Callable[[object], int]:
    def read(value: object) -> int:
        plain = number(value)
        if type(plain) is not int:
            raise _expected("a whole number", value)
        if not least <= plain <= most:
            raise ValueError(f"{plain} is not between {least} and {most}")
        return plain

    return read


def _budget(value: object) -> int | str:
    """A number of probes, or a time as text."""
    if (time := seconds(value)) is not None:
        return f"{float(time):f}s"
    has_unit = isinstance(value, str) and value.strip()[-1:].isalpha()
    return str(value) if has_unit else _whole(0)(value)


def _real(value: object) -> float:
    plain = number(value)
    if plain is None or isinstance(plain, bool):
        raise _expected("a number", value)
    return float(plain)


def _time(value: object) -> timedelta:
    time = seconds(value)
    length = _real(value) if time is None else float(time)
    if not 0 < length < math.inf:
        raise ValueError("it must be above 0, and finite")
    return timedelta(seconds=length)


def names_of(value: Any) -> list[str]:
    if isinstance(value, str):
        return [value]
    is_list = isinstance(value, Collection) and not isinstance(value, Mapping)
    if not (is_list and all(isinstance(name, str) for name in value)):
        raise _expected("a string or a list of strings", value)
    return list(value)


def _limits(value: Any) -> list[str | Rule]:
    is_list = isinstance(value, Collection) and not isinstance(value, (str, Mapping))
    limits = list(value) if is_list else [value]
    if not all(isinstance(limit, str) or callable(limit) for limit in limits):
        raise _expected("a string, a function of the axes, or a list of those", value)
    return limits


def _falling(value: object) -> list[str]:
    if isinstance(value, Mapping):
        return [f"{name}:{','.join(names_of(axes))}" for name, axes in value.items()]
    return names_of(value)


def amounts(value: object) -> list[str]:
    if isinstance(value, Mapping):
        return [f"{name}:{amount(size)}" for name, size in value.items()]
    return [amount(value)]


def _failures(value: object) -> Failures:
    kinds: Any = tuple(value) if isinstance(value, (tuple, list, set)) else (value,)
    for kind in kinds:
        if not (issubclass(kind, Exception) if isinstance(kind, type) else callable(kind)):
            raise TypeError(f"{kind!r} is not a subclass of Exception, or a predicate")
        if is_async(kind):
            raise TypeError("a predicate cannot be async")
    return cast(Failures, kinds)


def _callback(value: Any) -> object:
    if not callable(value):
        raise _expected("a function of one probe", value)
    if not takes_one_argument(value):
        raise TypeError("it must take one argument, the probe")
    return value


def _executor(value: object) -> object:
    if isinstance(value, type) or not hasattr(value, "submit"):
        raise _expected("a concurrent.futures.Executor or a Dask Client", value)
    return value


_switch = _of_type(bool, "True or False")
_text = _of_type(str, "a string")

_CHECKS: dict[str, Callable[[Any], object]] = {
    "at_most": amount,
    "at_least": amount,
    "require": _limits,
    "falling": _falling,
    "detect": _switch,
    "each": lambda value: value if isinstance(value, Mapping) else names_of(value),
    "slack": amounts,
    "confidence": _real,
    "rate": _real,
    "within": _whole(0),
    "flaky": _switch,
    "start": _of_type(Mapping, "a mapping of axes to values"),
    "slow": names_of,
    "budget": _budget,
    "verify": _whole(0),
    "max_skips": _whole(0),
    "repeat": _whole(1, 2**32 - 1),
    "vote": _text,
    "strategy": _text,
    "jobs": _whole(1, 2**16),
    "executor": _executor,
    "isolate": _switch,
    "timeout": _time,
    "fail_on": _failures,
    "on_crash": _text,
    "on_timeout": _text,
    "retries": _whole(0),
    "journal": os.fsdecode,
    "name": _text,
    "since": os.fsdecode,
    "fail_if_worse": amount,
    "callback": _callback,
    "progress": _switch,
}

# What Optuna calls the same things.
_SYNONYMS = {
    "callbacks": "callback",
    "catch": "fail_on",
    "n_jobs": "jobs",
    "n_trials": "budget",
    "show_progress_bar": "progress",
    "storage": "journal",
    "study_name": "name",
}
