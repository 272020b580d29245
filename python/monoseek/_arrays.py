"""Searching an array or a table in memory, which the engine reads by itself."""

from __future__ import annotations

import copy
import sys
from collections.abc import Callable
from typing import Any, Protocol

from . import _monoseek
from ._advice import Advice
from ._axes import of_labels, read_axes
from ._errors import attach
from ._question import Question
from ._result import Result
from ._running.host import Host
from ._session import delivered
from ._tables import read_table

_FOR_FUNCTIONS = (
    "executor",
    "isolate",
    "timeout",
    "fail_on",
    "retries",
    "journal",
    "name",
    "callback",
)


class Array(Protocol):
    """A NumPy array or memory map, a DataFrame, or what NumPy can view as one."""

    def __array__(self) -> Any: ...


def is_array(f: object) -> bool:
    return hasattr(f, "__array__") and not callable(f)


def search_array(given: Array, question: Question, host: Host | None) -> Result:
    import numpy

    if question.axes:
        raise TypeError("an array's axes are x0, x1 and so on; leave out axes")
    _refuse_options(question, "an array")
    if "numpy.ma" in sys.modules and numpy.ma.is_masked(given):
        raise ValueError("the array has masked entries, which would be read as any others")
    array = numpy.asarray(given)
    if not (array.ndim and array.size):
        raise ValueError(f"the array has the shape {array.shape}, and so nothing to search")
    question.axes = read_axes({f"x{k}": range(size) for k, size in enumerate(array.shape)})
    return _search(_monoseek.Study.run_array, array, question, host)


def search_table(given: object, question: Question, host: Host | None) -> Result:
    return _search(_monoseek.Study.run_table, open_table(given, question), question, host)


def open_table(given: object, question: Question) -> _monoseek.Table:
    """Gives `question` the table's axes."""
    if question.axes:
        raise TypeError("a table brings its own axes; leave out axes")
    _refuse_options(question, "a table")
    table = read_table(given, "require" in question.options or bool(question.objectives))
    # Which columns are axes depends on those that the question names, and a function names none.
    asked = copy.copy(question)
    asked.rules = []
    if callable(question.subject):
        asked.verb, asked.tolerances = "frontier", []
    question.axes = list(map(of_labels, asked.study(with_axes=False).axes_of(table)))
    return table


def _refuse_options(question: Question, source: str) -> None:
    for keyword in _FOR_FUNCTIONS:
        if question.options.get(keyword):
            raise TypeError(f"{keyword} has no use with {source}")


def _search(
    run: Callable[[_monoseek.Study, Any, Callable[[], bool]], _monoseek.Report],
    source: object,
    question: Question,
    host: Host | None,
) -> Result:
    study = question.study(with_axes=False)
    try:
        report = run(study, source, host.closing.is_set if host else bool)
    except ValueError:
        study.check_raised()
        raise
    result = Result(report, question.axes, map(Advice._make, study.advice()))
    try:
        study.check_raised()
    except BaseException as error:
        # What the engine concluded from an objective that raised is worth nothing.
        if isinstance(error, KeyboardInterrupt) or not (
            callable(question.subject) or question.rules
        ):
            attach(error, result)
        raise
    return result if host and host.closing.is_set() else delivered(result, [])
