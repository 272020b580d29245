"""The loop that runs a search's probes and tells it their answers."""

from __future__ import annotations

import inspect
import queue
from concurrent.futures import Future
from contextlib import closing, suppress

from .._function import Callee, Function, is_async
from .._identity import qualified_name
from .._numbers import number
from .._outcome import Outcome
from .._progress import Progress
from .._question import Question
from .._result import Result
from .._session import Session, Trial
from . import runners
from .host import Clock, Host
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
        self._needs_no_answer = question.needs_no_answer
        self._is_stopped = False
        self._error: BaseException | None = None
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
            if self._error is not None:
                raise self._error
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
        limit = min(filter(None, (self._timeout, trial._native.time_limit)), default=None)
        fail_on, isolate = self._fail_on, self._isolate
        return Job(
            self._callee, arguments, fail_on, limit, isolate, trial.seed, self._needs_no_answer
        )

    def _ask(self) -> Trial | None:
        return None if self._is_stopped else self._session.ask()

    def _tell(self, trial: Trial, outcome: Outcome) -> None:
        if isinstance(outcome.exception, KeyboardInterrupt):
            raise outcome.exception
        self._session.tell(trial, outcome)
        if outcome.exception is not None:
            self._stop(outcome.exception)
        if (callback := self._options.get("callback")) is not None:
            try:
                said = callback(self._session.history[-1])
                if inspect.isawaitable(said):
                    said = self._host.wait(said, None, Clock())
                if number(said) is True:
                    self._stop(None)
            except StopIteration:
                self._stop(None)
            except Exception as error:
                self._stop(error)

    def _stop(self, error: BaseException | None) -> None:
        """No more probes start, and those that run are heard out. The first error is then raised."""
        self._is_stopped = True
        self._error = error if self._error is None else self._error

    def _run_inline(self) -> None:
        while (trial := self._ask()) is not None:
            self._tell(trial, self._job(trial).run(self._host))

    def _run_on(self, runner: runners.Runner) -> None:
        done: queue.SimpleQueue[Future[Outcome]] = queue.SimpleQueue()
        running: dict[Future[Outcome], tuple[Trial, int]] = {}
        jobs = self._options.get("jobs", 1)
        retries = self._options.get("retries", _DEFAULT_RETRIES)

        def submit(trial: Trial, tries: int) -> None:
            future = runner.submit(self._job(trial), trial.slot)
            running[future] = trial, tries
            future.add_done_callback(done.put)

        while True:
            while len(running) < jobs and (trial := self._ask()):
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
            if is_doubtful and tries <= retries and self._error is None:
                submit(trial, tries + 1)
                continue
            if outcome.kind == "lost":
                outcome = Outcome("lost", f"{outcome.content}\n{_lost_advice(tries)}")
            self._tell(trial, outcome)

    def _next(self, done: queue.SimpleQueue[Future[Outcome]]) -> Future[Outcome]:
        while not self._host.closing.is_set():
            with suppress(queue.Empty):
                future = done.get(timeout=_POLL)
                if not self._host.closing.is_set():
                    return future
        raise Cancelled


def _needs_isolation(function: Function, question: Question) -> bool:
    isolate = question.options.get("isolate")
    if isolate is None and question.usage - {"probe.seconds"}:
        return True  # Only a process of its own can be measured.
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
