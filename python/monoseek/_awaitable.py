"""The awaitable form of each query.

The search runs in a thread, so that neither the engine nor a plain function holds up the event
loop. An `async` function runs on the caller's loop.
"""

from __future__ import annotations

import asyncio
import contextvars
import threading
from concurrent.futures import Future
from typing import TYPE_CHECKING

from ._arrays import Array
from ._axes import Axes
from ._calls import answer
from ._errors import attach
from ._function import Function
from ._options import Amount, Names, Options, Tolerance
from ._question import Objective, Question
from ._result import Result
from ._running.host import Host

if TYPE_CHECKING:
    from typing_extensions import Unpack


async def frontier_async(
    f: Function | Array, axes: Axes | None = None, **options: Unpack[Options]
) -> Result:
    """As `frontier`. If it is cancelled, the `CancelledError` carries `monoseek_result`.

    >>> async def fits(n: int) -> bool:
    ...     await asyncio.sleep(0)
    ...     return n <= 37
    >>> asyncio.run(frontier_async(fits, {"n": range(256)}, jobs=4)).passing_edge[0].at
    {'n': 37}
    """
    return await _answer(f, Question("frontier", axes, options))


async def count_async(
    f: Function | Array, axes: Axes | None = None, **options: Unpack[Options]
) -> Result:
    """As `count`."""
    return await _answer(f, Question("count", axes, options))


async def minimize_async(
    f: Function | Array,
    axes: Axes | None = None,
    objective: Objective | None = None,
    *,
    tolerance: Tolerance | None = None,
    **options: Unpack[Options],
) -> Result:
    """As `minimize`."""
    return await _answer(f, Question("minimize", axes, options, objective, tolerance))


async def maximize_async(
    f: Function | Array,
    axes: Axes | None = None,
    objective: Objective | None = None,
    *,
    tolerance: Tolerance | None = None,
    **options: Unpack[Options],
) -> Result:
    """As `maximize`."""
    return await _answer(f, Question("maximize", axes, options, objective, tolerance))


async def pareto_async(
    f: Function | Array,
    axes: Axes | None = None,
    *,
    minimize: Names | None = None,
    maximize: Names | None = None,
    tolerance: Tolerance | None = None,
    **options: Unpack[Options],
) -> Result:
    """As `pareto`."""
    return await _answer(f, Question("pareto", axes, options, (minimize, maximize), tolerance))


async def find_async(
    f: Function | Array,
    value: Amount,
    axes: Axes | None = None,
    *,
    tolerance: Amount | None = None,
    **options: Unpack[Options],
) -> Result:
    """As `find`."""
    return await _answer(f, Question("find", axes, options, (value, tolerance)))


async def check_async(
    f: Function | Array, axes: Axes | None = None, **options: Unpack[Options]
) -> Result:
    """As `check`."""
    return await _answer(f, Question("check", axes, options))


async def _answer(f: Function | Array, question: Question) -> Result:
    host = Host(asyncio.get_running_loop())
    ended: Future[Result | BaseException] = Future()

    def search() -> None:
        try:
            ended.set_result(answer(f, question, host))
        except BaseException as error:
            ended.set_result(error)

    threading.Thread(target=contextvars.copy_context().run, args=(search,), daemon=True).start()
    waiting = asyncio.wrap_future(ended)
    try:
        end = await asyncio.shield(waiting)
    except asyncio.CancelledError as cancelled:
        host.closing.set()
        end = await asyncio.shield(waiting)
        learnt = end if isinstance(end, Result) else getattr(end, "monoseek_result", None)
        if learnt is not None:
            attach(cancelled, learnt)
        raise
    if isinstance(end, BaseException):
        raise end
    return end
