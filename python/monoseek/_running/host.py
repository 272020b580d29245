"""What a probe needs of the process that it runs in: an event loop, and word of the search's end."""

from __future__ import annotations

import asyncio
import concurrent.futures
import inspect
import math
import threading
import time
import types
from collections.abc import Awaitable, Callable, Generator
from typing import Any

from .._outcome import Outcome

# Seconds that cancelled probes get to clean up. Ctrl-C waits no longer.
GRACE = 1.0
# Seconds between looks at a coroutine's clock, and how late a look is if the loop was blocked.
_TICK = 0.01
_BLOCKED = 0.03


class Cut(BaseException):
    """A coroutine was ended from outside. No `fail_on` can catch this."""

    def __init__(self, outcome: Outcome) -> None:
        self.outcome = outcome


def timed_out(limit: float) -> Outcome:
    return Outcome("timeout", f"the probe took longer than {limit:g} s")


class Clock:
    """The time that a probe has taken, without that for which others blocked its event loop."""

    seconds = 0.0
    _in_own_steps = 0.0

    async def run(self, awaitable: Awaitable[object]) -> object:
        return await self._steps(awaitable)

    @types.coroutine
    def _steps(self, awaitable: Awaitable[object]) -> Generator[Any, Any, object]:
        """Does what `await` does, and times each step."""
        steps = _awaited(awaitable)
        resume: Callable[[Any], Any] = steps.send
        given = None
        while True:
            began = time.perf_counter()
            try:
                awaited = resume(given)
            except StopIteration as end:
                return end.value
            finally:
                self._in_own_steps += time.perf_counter() - began
            try:
                resume, given = steps.send, (yield awaited)
            except BaseException as error:
                resume, given = steps.throw, error

    async def wait(self, task: asyncio.Future[object], limit: float) -> None:
        """Waits until `task` is done, or the clock reaches `limit`."""
        while not task.done() and self.seconds < limit:
            began, tick = time.perf_counter(), min(_TICK, limit - self.seconds)
            await asyncio.wait([task], timeout=tick)
            own, self._in_own_steps = self._in_own_steps, 0.0
            idle = time.perf_counter() - began - own
            self.seconds += own + (idle if idle < _BLOCKED else tick)


async def _awaited(awaitable: Awaitable[object]) -> object:
    return await awaitable


class Host:
    """Coroutines run on `loop`, or else on a new loop in another thread.

    The caller's thread may already run a loop, as in a notebook, and then cannot run another.
    """

    def __init__(self, loop: asyncio.AbstractEventLoop | None = None) -> None:
        self.closing = threading.Event()
        self._loop = loop
        self._own_thread: threading.Thread | None = None
        self._lock = threading.Lock()
        self._tasks: set[asyncio.Future[Any]] = set()

    def wait(self, awaitable: Awaitable[object], limit: float | None, clock: Clock) -> object:
        """Runs `awaitable` to its end, or cancels it when `clock` reaches `limit`."""
        with self._lock:
            if self._loop is None:
                self._loop = asyncio.new_event_loop()
                self._own_thread = threading.Thread(target=_serve, args=(self._loop,), daemon=True)
                self._own_thread.start()
        watching = self._watch(awaitable, limit or math.inf, clock)
        running = asyncio.run_coroutine_threadsafe(watching, self._loop)
        cancelled = Cut(Outcome("error", "the probe was cancelled"))
        try:
            task = running.result()
        except concurrent.futures.CancelledError:
            raise cancelled from None
        if task is None:
            raise Cut(timed_out(limit or 0))
        if task.cancelled():
            raise cancelled
        return task.result()

    async def _watch(
        self, awaitable: Awaitable[object], limit: float, clock: Clock
    ) -> asyncio.Future[object] | None:
        """The finished task, or `None` if it ran out of time."""
        task = asyncio.ensure_future(clock.run(awaitable))
        self._tasks.add(task)
        try:
            if self.closing.is_set():
                task.cancel()
            await clock.wait(task, limit)
            if task.done():
                return task
            task.cancel()
            await asyncio.wait([task])
            return None
        finally:
            self._tasks.discard(task)
            if task.done() and inspect.iscoroutine(awaitable):
                awaitable.close()  # It may have been cancelled before its first step.

    def close(self) -> None:
        """Cancels the coroutines that still run."""
        self.closing.set()
        if self._loop is None or self._loop.is_closed():
            return
        if self._tasks:
            cancelling = asyncio.run_coroutine_threadsafe(self._cancel(), self._loop)
            concurrent.futures.wait([cancelling], GRACE)
        if self._own_thread is not None:
            self._loop.call_soon_threadsafe(self._loop.stop)

    async def _cancel(self) -> None:
        tasks = list(self._tasks)
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)


def _serve(loop: asyncio.AbstractEventLoop) -> None:
    try:
        while True:
            try:
                loop.run_forever()
                break
            except (KeyboardInterrupt, SystemExit):
                pass  # A probe raised it, and its task holds it for the search.
        left = asyncio.all_tasks(loop)
        for task in left:
            task.cancel()
        if left:
            loop.run_until_complete(asyncio.wait(left, timeout=GRACE))
    finally:
        loop.close()
