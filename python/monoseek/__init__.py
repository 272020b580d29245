"""Search a monotone function that is costly to call: `git bisect` with several axes.

>>> import monoseek
>>> def memory(batch: int, seq: int) -> float:
...     return 6 + batch * seq / 750
>>> axes = {"batch": range(1, 257), "seq": [512, 1024, 2048]}
>>> monoseek.frontier(memory, axes, at_most=40).passing_edge[0].at
{'batch': 12, 'seq': 2048}

Along each axis, the function must never fall, or never rise. `Options` lists the keywords that
every call takes.
"""

from ._advice import Advice, SearchWarning
from ._awaitable import (
    check_async,
    count_async,
    find_async,
    frontier_async,
    maximize_async,
    minimize_async,
    pareto_async,
)
from ._by_hand import Search
from ._calls import check, count, find, frontier, maximize, minimize, pareto, plan
from ._errors import NotMonotoneError, SearchError, Skip, WorseError
from ._fields import Cell, Record
from ._history import History, Probe
from ._monoseek import __version__
from ._options import Options
from ._result import Result
from ._session import Trial

__all__ = [
    "Advice",
    "Cell",
    "History",
    "NotMonotoneError",
    "Options",
    "Probe",
    "Record",
    "Result",
    "Search",
    "SearchError",
    "SearchWarning",
    "Skip",
    "Trial",
    "WorseError",
    "__version__",
    "check",
    "check_async",
    "count",
    "count_async",
    "find",
    "find_async",
    "frontier",
    "frontier_async",
    "maximize",
    "maximize_async",
    "minimize",
    "minimize_async",
    "pareto",
    "pareto_async",
    "plan",
]
