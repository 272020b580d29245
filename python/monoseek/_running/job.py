"""One call of the user's function."""

from __future__ import annotations

import inspect
from dataclasses import dataclass, replace
from typing import Any

from .._function import Function
from .._outcome import Failures, Outcome, raised, returned
from . import isolation
from .host import Cut, Host


@dataclass
class Job:
    function: Function
    arguments: dict[str, Any]
    fail_on: Failures
    timeout: float | None
    isolate: bool
    seed: int
    """Makes repeats differ, for an executor that takes equal calls for one."""

    def run(self, host: Host) -> Outcome:
        """Makes the call. Whatever is raised becomes an outcome."""
        try:
            if self.isolate:
                bare = replace(self, timeout=None, isolate=False)
                return isolation.run(bare, self.timeout, host.closing)
            try:
                value = self.function(**self.arguments)
                if type(value) not in (bool, int, float) and inspect.isawaitable(value):
                    value = host.wait(value, self.timeout)
            except Exception as error:
                return raised(error, self.fail_on)
            return returned(value)
        except Cut as cut:
            return cut.outcome
        except BaseException as error:
            return raised(error, ())

    def __call__(self) -> Outcome:
        """Makes the call away from the search, as in a worker."""
        host = Host()
        try:
            return self.run(host)
        finally:
            host.close()
