"""The loop that runs a search's probes and tells it their answers."""

from __future__ import annotations

import queue
from concurrent.futures import Future
from contextlib import closing, suppress

from .._function import Callee, Function, is_async
from .._identity import qualified_name
from .._outcome import Outcome
from .._progress import Progress
from .._question import Question
from .._result import Result
from .._session import Session, Trial
from . import runners
from .host import Host
from .job import Job

_DEFAULT_RETRIES = 3
# Seconds between looks for a signal or a cancellation, while probes run elsewhere.
_POLL = 0.1


class Cancelled(BaseException):
    """The task that awaited the search was cancelled."""


class Driver:
    """`host` is given for a search that is awaited, and ends it by `closing`."""

    def __init__(self, function: Function, question: Question, host: Host | None = None) -> None:
        options = question.options
        names = [axis.name for axis in question.axes]
        self._options = options
        self._callee = Callee.of("f", function, names, ["seed", "slot"])
        self._fail_on = options.get("fail_on", ())
        self._timeout = options["timeout"].total_seconds() if "timeout" in options else None
        self._isolate = _needs_isolation(function, question)
        self._executor = options.get("executor")
        if self._executor is not None and "jobs" not in options:
            options["jobs"] = runners.size(self._executor)
        self._is_inline = host is None and self._executor is None and options.get("jobs", 1) == 1
        self._host = host or Host()
        self._can_stop = self._isolate or is_async(function)
        name = options.get("name")
        if "journal" in options and name is None:
            name = qualified_name(function)
        # A thread cannot be stopped, so its answer may as well be kept.
        waits_for_all = self._executor is None and not self._can_stop
        self._session = Session(question, name, waits_for_all)

    def run(self) -> Result:
        try:
            with Progress(self._session, self._options.get("progress")), closing(self._host):
                if self._is_inline:
                    self._run_inline()
                else:
                    with closing(self._runner()) as runner:
                        self._run_on(runner)
        except BaseException as error:
            self._session.abandon(error)
            raise
        return self._session.conclude()

    def _runner(self) -> runners.Runner:
        if self._executor is None:
            return runners.Threads(self._host, self._can_stop)
        return runners.borrow(self._executor)

    def _job(self, trial: Trial) -> Job:
        arguments = trial.at | {name: getattr(trial, name) for name in self._callee.extras}
        return Job(self._callee, arguments, self._fail_on, self._timeout, self._isolate, trial.seed)

    def _tell(self, trial: Trial, outcome: Outcome) -> BaseException | None:
        """Gives the exception that ends the search, if there is one."""
        if isinstance(outcome.exception, KeyboardInterrupt):
            raise outcome.exception
        self._session.tell(trial, outcome)
        return outcome.exception

    def _run_inline(self) -> None:
        while (trial := self._session.ask()) is not None:
            if (error := self._tell(trial, self._job(trial).run(self._host))) is not None:
                raise error

    def _run_on(self, runner: runners.Runner) -> None:
        """After an exception no probe starts, and those that run are heard out."""
        done: queue.SimpleQueue[Future[Outcome]] = queue.SimpleQueue()
        running: dict[Future[Outcome], tuple[Trial, int]] = {}
        jobs = self._options.get("jobs", 1)
        retries = self._options.get("retries", _DEFAULT_RETRIES)
        error: BaseException | None = None

        def submit(trial: Trial, tries: int) -> None:
            future = runner.submit(self._job(trial), trial.slot)
            running[future] = trial, tries
            future.add_done_callback(done.put)

        while True:
            while error is None and len(running) < jobs and (trial := self._session.ask()):
                # The probes of a group that has ended may still run, and hold their slots.
                taken = {other.slot for other, _ in running.values()}
                if trial.slot in taken:
                    trial.slot = min(set(range(jobs)) - taken)
                submit(trial, 1)
            if not running or self._session.is_finished():
                break
            future = self._next(done)
            trial, tries = running.pop(future)
            outcome = runner.outcome(future)
            if outcome is None:
                submit(trial, tries)
                continue
            # An isolated crash is the probe's own. A worker may have died of an earlier probe.
            is_doubtful = outcome.kind == "lost" or (outcome.kind == "crash" and not self._isolate)
            if is_doubtful and tries <= retries and error is None:
                submit(trial, tries + 1)
                continue
            if outcome.kind == "lost":
                outcome = Outcome("lost", f"{outcome.content}\n{_lost_advice(tries)}")
            if (raised := self._tell(trial, outcome)) is not None and error is None:
                error = raised
        if error is not None:
            raise error

    def _next(self, done: queue.SimpleQueue[Future[Outcome]]) -> Future[Outcome]:
        while not self._host.closing.is_set():
            with suppress(queue.Empty):
                future = done.get(timeout=_POLL)
                if not self._host.closing.is_set():
                    return future
        raise Cancelled


def _needs_isolation(function: Function, question: Question) -> bool:
    isolate = question.options.get("isolate")
    if "timeout" not in question.options or is_async(function):
        return bool(isolate)
    if isolate is False:
        raise ValueError(
            "timeout needs isolate, since only a process or a coroutine can be stopped"
        )
    return True


def _lost_advice(tries: int) -> str:
    return (
        f"That was try {tries}; `retries` allows more. If the function itself kills its worker, "
        "use `isolate=True` and `on_crash`."
    )
