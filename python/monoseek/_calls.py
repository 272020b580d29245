"""The queries."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ._advice import Advice
from ._arrays import Array, is_array, open_table, search_array, search_table
from ._axes import Axes
from ._function import Function
from ._options import Amount, Names, Options, Tolerance
from ._question import Objective, Question
from ._result import Result
from ._running.driver import Driver
from ._running.host import Host
from ._session import delivered
from ._tables import is_table

if TYPE_CHECKING:
    from typing_extensions import Unpack


def frontier(f: Function | Array, axes: Axes | None = None, **options: Unpack[Options]) -> Result:
    """Finds the whole boundary between the cells that pass and those that fail.

    `f` gets each axis as a keyword, and `seed` and `slot` if it takes them. It returns a verdict,
    a number, or a mapping or dataclass of them. An axis is a `range`, a sequence, an array, or a
    string such as `"0.1..1:0.05"`. `Options` lists the other keywords.

    >>> result = frontier(lambda a, b: a * b, {"a": range(1, 7), "b": range(1, 7)}, at_most=12)
    >>> [(cell.at["a"], cell.at["b"]) for cell in result.passing_edge]
    [(2, 6), (3, 4), (4, 3), (6, 2)]

    An exception of `f` ends the search, and carries what was learnt as `monoseek_result`. So does
    `KeyboardInterrupt`, and the `NotMonotoneError` of two probes that cannot both be right.
    """
    return answer(f, Question("frontier", axes, options))


def count(f: Function | Array, axes: Axes | None = None, **options: Unpack[Options]) -> Result:
    """Counts the cells that pass, with the probes of `frontier`.

    >>> count(lambda a, b: a + b <= 10, {"a": range(100), "b": range(100)}).passing
    66
    """
    return answer(f, Question("count", axes, options))


def minimize(
    f: Function | Array,
    axes: Axes | None = None,
    objective: Objective | None = None,
    *,
    tolerance: Tolerance | None = None,
    **options: Unpack[Options],
) -> Result:
    """Finds the passing cell at which `objective` is least, and tries to prove that none is better.

    The objective is the name of a measurement that `f` returns, a formula of the axes, or a cheap
    function of them. With a `tolerance`, such as `"2%"`, cells that are better by less may be missed.

    >>> def encode(q: int, scale: int) -> dict[str, float]:
    ...     return {"ssim": 1 - 300 / (q * scale), "bytes": q * scale**2 / 100}
    >>> axes = {"q": range(1, 101), "scale": "50..100:25"}
    >>> best = minimize(encode, axes, "bytes", require="ssim >= 0.93").best
    >>> best.at, best.values["bytes"]
    ({'q': 86, 'scale': 50}, 2150.0)
    """
    return answer(f, Question("minimize", axes, options, objective, tolerance))


def maximize(
    f: Function | Array,
    axes: Axes | None = None,
    objective: Objective | None = None,
    *,
    tolerance: Tolerance | None = None,
    **options: Unpack[Options],
) -> Result:
    """Finds the passing cell at which `objective` is greatest, as `minimize` does.

    >>> def train(batch: int) -> bool:
    ...     if batch > 37:
    ...         raise MemoryError
    ...     return True
    >>> maximize(train, {"batch": "1.."}, "batch", fail_on=MemoryError).best.at
    {'batch': 37}
    """
    return answer(f, Question("maximize", axes, options, objective, tolerance))


def pareto(
    f: Function | Array,
    axes: Axes | None = None,
    *,
    minimize: Names | None = None,
    maximize: Names | None = None,
    tolerance: Tolerance | None = None,
    **options: Unpack[Options],
) -> Result:
    """Finds the `front` of two objectives: the passing cells that no other beats on both.

    Each is a measurement's name or a formula, and either keyword may list both. The search stops
    when little is left to gain. With a `tolerance` it goes on to a proof, and 0 gives the exact front.

    >>> def encode(q: int) -> dict[str, float]:
    ...     return {"bytes": 100 * q, "ssim": min(q, 3) / 4}
    >>> result = pareto(encode, {"q": range(1, 9)}, minimize="bytes", maximize="ssim", tolerance=0)
    >>> [cell.at["q"] for cell in result.front], result.gap
    ([1, 2, 3], 0.0)
    """
    return answer(f, Question("pareto", axes, options, (minimize, maximize), tolerance))


def find(
    f: Function | Array,
    value: Amount,
    axes: Axes | None = None,
    *,
    tolerance: Amount | None = None,
    **options: Unpack[Options],
) -> Result:
    """Finds a cell that holds `value`, as `match`, or else the nearest `below` and `above`.

    >>> find(lambda n: n**3, 1331, {"n": range(10**6)}).match.at
    {'n': 11}
    """
    return answer(f, Question("find", axes, options, (value, tolerance)))


def check(f: Function | Array, axes: Axes | None = None, **options: Unpack[Options]) -> Result:
    """Looks for two cells that are out of order, and raises `NotMonotoneError` if it finds any.

    Axes rise unless `falling` names them. A function needs a `budget`.

    >>> check(lambda a, b: a - b, {"a": range(5), "b": range(5)}, falling="b", budget=25).monotone
    True
    """
    return answer(f, Question("check", axes, options))


def plan(
    f: Function | Array | Axes,
    axes: Axes | None = None,
    *,
    minimize: Objective | Names | None = None,
    maximize: Objective | Names | None = None,
    find: Amount | None = None,
    tolerance: Tolerance | None = None,
    **options: Unpack[Options],
) -> Result:
    """Says how many probes a search could take, and makes none. `f` may be left out.

    >>> plan({"n": range(1000)}, falling=[], verify=0, strategy="peel").worst_case
    10
    """
    if axes is None and not (isinstance(f, Mapping) or is_table(f)):
        raise TypeError("axes is missing")
    given: Any = f if axes is None and not is_table(f) else axes
    question = Question.of_keywords(given, options, minimize, maximize, find, tolerance)
    table = open_table(f, question) if is_table(f) else None
    study = question.study(with_axes=table is None)
    try:
        report = study.plan(table)
    finally:
        study.check_raised()
    return delivered(Result(report, question.axes, map(Advice._make, study.advice())), [])


def answer(f: Any, question: Question, host: Host | None = None) -> Result:
    """Runs a question on a function, an array or a table. `host` is given if the call is awaited."""
    if is_table(f):
        return search_table(f, question, host)
    if is_array(f):
        return search_array(f, question, host)
    if not callable(f):
        raise TypeError(f"f must be a function, an array or a DataFrame, not {type(f).__name__}")
    if not question.axes:
        raise TypeError('axes is missing; give it as in {"batch": range(1, 257)}')
    return Driver(f, question, host).run()
