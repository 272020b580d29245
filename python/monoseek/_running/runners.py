"""The places where jobs run side by side."""

from __future__ import annotations

import contextvars
import inspect
import re
import sys
import threading
import time
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from typing import Any, Protocol

from .._outcome import Outcome, describe
from .host import GRACE, Host
from .job import Job
from .parcel import Parcel, adopt_globals, unpack


class Runner(Protocol):
    def submit(self, job: Job, slot: int) -> Future[Outcome]: ...

    def outcome(self, future: Future[Outcome]) -> Outcome | None:
        """What came of a job that is done, or `None` if it must be sent again."""

    def close(self) -> None:
        """Gives up the jobs that still run."""


class Threads:
    """A thread for each job. They are daemons, so that none holds up the exit after Ctrl-C."""

    def __init__(self, host: Host, can_stop: bool) -> None:
        self._host, self._can_stop = host, can_stop
        self._threads: dict[int, threading.Thread] = {}

    def submit(self, job: Job, slot: int) -> Future[Outcome]:
        future: Future[Outcome] = Future()
        context = contextvars.copy_context()
        self._threads[slot] = threading.Thread(
            target=lambda: future.set_result(context.run(job.run, self._host)), daemon=True
        )
        self._threads[slot].start()
        return future

    def outcome(self, future: Future[Outcome]) -> Outcome:
        return future.result()

    def close(self) -> None:
        deadline = time.monotonic() + GRACE
        self._host.close()
        for thread in self._threads.values():
            if self._can_stop and thread.is_alive():
                thread.join(max(0, deadline - time.monotonic()))


class Borrowed:
    """The user's executor. A job raises nothing, so any exception is the executor's own."""

    def __init__(self, executor: Any) -> None:
        self._executor = executor
        self._open: dict[Future[Outcome], Parcel] = {}

    def submit(self, job: Job, slot: int) -> Future[Outcome]:
        return self._send(self._executor, Parcel(job, by_name=False))

    def _send(self, executor: Any, parcel: Parcel) -> Future[Outcome]:
        # The axes are inside the job: as keywords of `submit`, Dask would take some for its own.
        future: Future[Outcome] = executor.submit(parcel)
        self._open[future] = parcel
        return future

    def outcome(self, future: Future[Outcome]) -> Outcome | None:
        parcel = self._open.pop(future)
        if future.cancelled():
            return Outcome("lost", "the executor cancelled the probe")
        error = future.exception()
        if error is None:
            return unpack(future.result())
        if parcel.fault is not None:
            return Outcome("error", describe(parcel.fault), parcel.fault)
        return Outcome("lost", f"the executor lost the probe: {describe(error)}")

    def close(self) -> None:
        for future in self._open:
            future.cancel()


class Dask(Borrowed):
    """A Dask `Client`. Its `cancel` does not stop a task, so a slot is free only once it answers."""

    def __init__(self, client: Any) -> None:
        # Dask would take the repeats of a pure call for one.
        super().__init__(client.get_executor(pure=False))

    def close(self) -> None:
        self._executor.shutdown(wait=False)


class ProcessPool(Borrowed):
    """The user's process pool, which the death of one worker breaks for good, with all its jobs.

    From then on each slot has a like pool of one worker, where a death is that of one probe.
    `kind` is the standard library's class of pools, or loky's, which breaks in the same way.
    """

    def __init__(self, pool: Any, kind: Any) -> None:
        super().__init__(pool)
        self._kind, self._is_loky = kind, kind is not ProcessPoolExecutor
        # Neither loky's workers nor those of a notebook run the caller's script.
        self._by_name = not self._is_loky and hasattr(sys.modules["__main__"], "__file__")
        self._adopts_globals = False
        self._is_broken = False
        self._spares: dict[int, Any] = {}
        self._slots: dict[Future[Outcome], int] = {}

    def submit(self, job: Job, slot: int) -> Future[Outcome]:
        parcel = Parcel(job, self._by_name, adopt_globals if self._adopts_globals else len)
        if not self._is_broken:
            try:
                return self._send(self._executor, parcel)
            except BrokenExecutor:
                self._is_broken = True
        try:
            future = self._send(self._spare(slot), parcel)
        except BrokenExecutor:  # Its worker died while idle.
            self._spares.pop(slot).shutdown()
            future = self._send(self._spare(slot), parcel)
        self._slots[future] = slot
        return future

    def _spare(self, slot: int) -> Any:
        if slot not in self._spares:
            like = vars(self._executor)
            # Both classes keep each argument of their constructor under its name.
            names = list(inspect.signature(self._kind).parameters)[1:]
            settings = {name: like[f"_{name}"] for name in names if f"_{name}" in like}
            # A subclass keeps its methods and its state, though its constructor is unknown.
            spare = object.__new__(type(self._executor))
            vars(spare).update(like)
            self._kind.__init__(spare, 1, **settings)
            self._spares[slot] = spare
            # A worker that cannot even start must not look like a probe that crashes.
            spare.submit(int).result()
        return self._spares[slot]

    def outcome(self, future: Future[Outcome]) -> Outcome | None:
        slot, went_by_name = self._slots.pop(future, None), self._open[future].by_name
        outcome = super().outcome(future)
        if went_by_name and outcome is not None and _lacks_a_name(outcome):
            self._by_name, self._adopts_globals = False, self._executor._initializer is not None
            return None
        if future.cancelled() or not isinstance(future.exception(), BrokenExecutor):
            return outcome
        self._is_broken = True
        if slot is None:
            return None
        self._spares.pop(slot).shutdown()
        return Outcome("crash", "the probe's worker process died")

    def close(self) -> None:
        super().close()
        for spare in self._spares.values():
            if self._is_loky:
                spare.shutdown(wait=False, kill_workers=True)
                continue
            for process in list((spare._processes or {}).values()):
                process.kill()
            spare.shutdown(wait=False)


def _lacks_a_name(outcome: Outcome) -> bool:
    """Whether a worker may lack what the script defines under its guard, or defined after a fork."""
    never_ran = outcome.kind == "error" and outcome.seconds is None
    if never_ran and isinstance(outcome.exception, AttributeError):
        return True
    cause = outcome.message or (outcome.content if outcome.kind == "error" else "")
    missing = re.match(r"NameError: name '(\w+)'", cause)
    return missing is not None and hasattr(sys.modules["__main__"], missing[1])


def borrow(executor: Any) -> Runner:
    if hasattr(executor, "get_executor"):
        return Dask(executor)
    for kind in type(executor).__mro__:
        # joblib has a copy of loky.
        if kind is ProcessPoolExecutor or kind.__module__.endswith("loky.process_executor"):
            return ProcessPool(executor, kind)
    return Borrowed(executor)


def size(executor: Any) -> int:
    """How many jobs an executor runs at a time, or 1 if it does not say."""
    client = getattr(executor, "_client", executor)  # What Dask's `get_executor` gives has one.
    if hasattr(client, "get_executor"):
        # The workers of a cluster may still wait in a queue.
        planned = len(getattr(client.cluster, "plan", ()))
        running = 0 if client.asynchronous else sum(client.nthreads().values())
        return max(1, planned, running)
    return int(getattr(executor, "_max_workers", 1))
