"""One call of the user's function."""

from __future__ import annotations

import inspect
import time
from dataclasses import dataclass, replace
from typing import Any

from .._function import Callee
from .._outcome import Failures, Outcome, raised, returned
from . import isolation
from .host import Clock, Cut, Host


@dataclass
class Job:
    callee: Callee
    arguments: dict[str, Any]
    fail_on: Failures
    timeout: float | None
    isolate: bool
    seed: int
    """Makes repeats differ, for an executor that takes equal calls for one."""
    needs_no_answer: bool = False

    def run(self, host: Host) -> Outcome:
        """Makes the call. Whatever is raised becomes an outcome."""
        try:
            if not self.isolate:
                return self._call(host)
            bare = replace(self, timeout=None, isolate=False)
            return isolation.run(bare, self.timeout, host.closing)
        except BaseException as error:
            return raised(error, ())

    def _call(self, host: Host) -> Outcome:
        clock, began = Clock(), time.perf_counter()
        try:
            try:
                value = self.callee(self.arguments)
            finally:
                clock.seconds = time.perf_counter() - began
            if type(value) not in (bool, int, float) and inspect.isawaitable(value):
                value = host.wait(value, self.timeout, clock)
        except Cut as cut:
            outcome = cut.outcome
        except Exception as error:
            outcome = raised(error, () if self.callee.was_called_wrongly(error) else self.fail_on)
        else:
            outcome = returned(value, self.needs_no_answer)
        return outcome._replace(seconds=clock.seconds)

    def __call__(self) -> Outcome:
        """Makes the call away from the search, as in a worker."""
        host = Host()
        try:
            return self.run(host)
        finally:
            host.close()
