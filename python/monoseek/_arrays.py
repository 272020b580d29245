"""Searching an array in memory, which the engine reads where it lies."""

from __future__ import annotations

import sys
from typing import Any, Protocol

from ._advice import Advice
from ._axes import read_axes
from ._errors import attach
from ._question import Question
from ._result import Result
from ._running.host import Host
from ._session import delivered

_FOR_FUNCTIONS = ("executor", "isolate", "timeout", "fail_on", "retries", "journal", "name")


class Array(Protocol):
    """A NumPy array or memory map, or what NumPy can view as one."""

    def __array__(self) -> Any: ...


def is_array(f: object) -> bool:
    return hasattr(f, "__array__") and not callable(f)


def search_array(given: Array, question: Question, host: Host | None) -> Result:
    import numpy

    if question.axes:
        raise TypeError("an array's axes are x0, x1 and so on; leave out axes")
    for keyword in _FOR_FUNCTIONS:
        if question.options.get(keyword):
            raise TypeError(f"{keyword} has no use with an array")
    if "numpy.ma" in sys.modules and numpy.ma.is_masked(given):
        raise ValueError("the array has masked entries, which would be read as any others")
    array = numpy.asarray(given)
    if not (array.ndim and array.size):
        raise ValueError(f"the array has the shape {array.shape}, and so nothing to search")
    question.axes = read_axes({f"x{k}": range(size) for k, size in enumerate(array.shape)})
    study = question.study(with_axes=False)
    try:
        report = study.run_array(array, host.closing.is_set if host else bool)
    except ValueError:
        study.check_raised()
        raise
    result = Result(report, question.axes, map(Advice._make, study.advice()))
    try:
        study.check_raised()
    except BaseException as error:
        # What the engine concluded from an objective that raised is worth nothing.
        if isinstance(error, KeyboardInterrupt) or not callable(question.subject):
            attach(error, result)
        raise
    return result if host and host.closing.is_set() else delivered(result, [])
