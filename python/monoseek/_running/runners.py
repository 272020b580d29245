"""The places where jobs run side by side."""

from __future__ import annotations

import contextvars
import sys
import threading
import time
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from typing import Any, Protocol

from .._outcome import Outcome, describe
from .host import GRACE, Host
from .job import Job
from .parcel import Parcel, unpack


class Runner(Protocol):
    def submit(self, job: Job, slot: int) -> Future[Outcome]: ...

    def outcome(self, future: Future[Outcome]) -> Outcome | None:
        """What came of a job that is done, or `None` if another's fault cut it short."""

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

    def __init__(self, executor: Any, by_name: bool = False) -> None:
        self._executor, self._by_name = executor, by_name
        self._open: set[Future[Outcome]] = set()

    def submit(self, job: Job, slot: int) -> Future[Outcome]:
        # The axes are inside the job: as keywords of `submit`, Dask would take some for its own.
        future: Future[Outcome] = self._executor.submit(Parcel(job, self._by_name))
        self._open.add(future)
        return future

    def outcome(self, future: Future[Outcome]) -> Outcome | None:
        self._open.discard(future)
        if future.cancelled():
            return Outcome("lost", "the executor cancelled the probe")
        error = future.exception()
        if error is None:
            return unpack(future.result())
        if isinstance(error, TypeError):  # The job did not pickle.
            return Outcome("error", describe(error), error)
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
    """

    def __init__(self, pool: ProcessPoolExecutor) -> None:
        # A worker cannot import the functions of a notebook by name.
        super().__init__(pool, by_name=hasattr(sys.modules["__main__"], "__file__"))
        self._is_broken = False
        self._spares: dict[int, ProcessPoolExecutor] = {}
        self._slots: dict[Future[Outcome], int] = {}

    def submit(self, job: Job, slot: int) -> Future[Outcome]:
        if not self._is_broken:
            try:
                return super().submit(job, slot)
            except BrokenExecutor:
                self._is_broken = True
        try:
            future = self._spare(slot).submit(Parcel(job, self._by_name))
        except BrokenExecutor:  # Its worker died while idle.
            self._spares.pop(slot).shutdown()
            future = self._spare(slot).submit(Parcel(job, self._by_name))
        self._slots[future] = slot
        return future

    def _spare(self, slot: int) -> ProcessPoolExecutor:
        if slot not in self._spares:
            like = self._executor
            self._spares[slot] = ProcessPoolExecutor(
                1, like._mp_context, like._initializer, like._initargs
            )
            # A worker that cannot even start must not look like a probe that crashes.
            self._spares[slot].submit(int).result()
        return self._spares[slot]

    def outcome(self, future: Future[Outcome]) -> Outcome | None:
        slot = self._slots.pop(future, None)
        outcome = super().outcome(future)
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
            for process in list((spare._processes or {}).values()):
                process.kill()
            spare.shutdown(wait=False)


def borrow(executor: Any) -> Runner:
    if hasattr(executor, "get_executor"):
        return Dask(executor)
    return ProcessPool(executor) if type(executor) is ProcessPoolExecutor else Borrowed(executor)


def size(executor: Any) -> int:
    """How many jobs an executor runs at a time, or 1 if it does not say."""
    if hasattr(executor, "get_executor"):
        # The workers of a cluster may still wait in a queue.
        planned = len(getattr(executor.cluster, "plan", ()))
        running = 0 if executor.asynchronous else sum(executor.nthreads().values())
        return max(1, planned, running)
    return int(getattr(executor, "_max_workers", 1))
