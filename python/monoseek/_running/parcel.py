"""Sending a job to another process, and its outcome back.

Both travel as bytes that only this module unpickles. So a function that cannot be imported, or an
exception that does not pickle, never looks like the death of a worker.

What the main script defines can travel by name, for a worker that has run the script too, or by
value, with the global variables that it uses.
"""

from __future__ import annotations

import functools
import inspect
import io
import pickle
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from types import FunctionType
from typing import Any

import cloudpickle

from .._outcome import Outcome, describe, raised

Task = Callable[[], Outcome]
Definitions = dict[str, Any]
"""The main script's functions and classes that travelled by value, by name."""
Prepare = Callable[[Definitions], object]


class RemoteTraceback(Exception):
    """The traceback of an exception, in the process that raised it."""


class Parcel:
    """A job for an executor, which is packed only if the executor pickles it.

    `by_name` prefers plain pickle, which lets a function see its worker's global variables.
    """

    def __init__(self, job: Task, by_name: bool, prepare: Prepare = len) -> None:
        self._job, self.by_name, self._prepare = job, by_name, prepare
        self.fault: TypeError | None = None
        """Why it did not pickle. Each executor reports that in its own way."""

    def __call__(self) -> Outcome:
        return self._job()

    def __reduce__(self) -> tuple[Any, ...]:
        try:
            packed = pack(self._job, self.by_name)
        except TypeError as fault:
            self.fault = fault
            raise
        return functools.partial, (run_packed, packed, self._prepare)


class _ByValue(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.definitions: Definitions = {}
        self._main = sys.modules["__main__"]
        if self._main.__name__ == "__mp_main__":  # As the script is called in a spawned worker.
            cloudpickle.register_pickle_by_value(self._main)

    def reducer_override(self, value: object) -> object:
        is_definition = inspect.isfunction(value) or isinstance(value, type)
        if is_definition and value.__module__ in ("__main__", "__mp_main__"):
            name = getattr(value, "__qualname__", "")
            if vars(self._main).get(name) is value:
                self.definitions[name] = value
        try:
            return super().reducer_override(value)
        except NameError:
            # From Python 3.14 on, cloudpickle evaluates annotations that nothing else has.
            if not inspect.isfunction(value):
                raise
            return super().reducer_override(_without_annotations(value))


def _without_annotations(function: FunctionType) -> FunctionType:
    code, scope, closure = function.__code__, function.__globals__, function.__closure__
    copy = FunctionType(code, scope, function.__name__, function.__defaults__, closure)
    copy.__kwdefaults__ = function.__kwdefaults__
    copy.__module__, copy.__qualname__ = function.__module__, function.__qualname__
    vars(copy).update(vars(function))
    return copy


def pack(job: Task, by_name: bool = False) -> bytes:
    """Two pickles: the job, and its `Definitions`."""
    if by_name:
        with suppress(Exception):
            return pickle.dumps(job) + pickle.dumps({})
    file = io.BytesIO()
    pickler = _ByValue(file)
    try:
        pickler.dump(job)
        pickler.dump(pickler.definitions)
    except Exception as error:
        raise TypeError(
            f"f and its axes must pickle to reach another process, but: {describe(error)}"
        ) from error
    return file.getvalue()


def run_packed(packed: bytes, prepare: Prepare) -> Outcome:
    """Runs a packed job, after `prepare`, and gives an outcome for `unpack`."""
    unpickler, definitions = pickle.Unpickler(io.BytesIO(packed)), {}
    try:
        job, definitions = unpickler.load(), unpickler.load()
    except Exception as error:
        outcome = raised(error, ())
    else:
        prepare(definitions)
        outcome = job()
    if outcome.exception is None:
        return outcome
    text = "\n" + "".join(traceback.format_exception(outcome.exception)).rstrip()
    content = outcome.content, text, _pack_exception(outcome.exception, not definitions)
    return outcome._replace(content=content, exception=None)


def adopt_globals(definitions: Definitions) -> None:
    """Gives functions that came by value their worker's variables, which an initializer has set."""
    own = vars(sys.modules["__main__"])
    # A spawned worker's main module is a copy of what its functions see, made before they ran.
    scopes = (f.__globals__ for f in own.values() if inspect.isfunction(f))
    scopes = (scope for scope in scopes if scope.get("__name__") == "__mp_main__")
    variables = {
        name: value
        for name, value in next(scopes, own).items()
        if not (name.startswith("__") or inspect.isfunction(value) or isinstance(value, type))
    }
    for function in filter(inspect.isfunction, definitions.values()):
        function.__globals__.update(variables)


def unpack(outcome: Outcome) -> Outcome:
    """The outcome with its exception, if that was packed."""
    if outcome.kind != "error" or isinstance(outcome.content, str):
        return outcome
    cause, text, packed = outcome.content
    try:
        error = pickle.loads(packed)
    except Exception:
        error = RuntimeError(cause)
    error.__cause__ = RemoteTraceback(text)
    return outcome._replace(content=cause, exception=error)


def _pack_exception(error: BaseException, by_name: bool) -> bytes:
    """As much of an exception as survives the journey.

    A class that came by value must go back by value, to be the caller's own class again.
    """
    kind = type(error)
    for form in error, _Parts(kind, error.args, vars(error)), _Parts(kind, (str(error),), {}):
        for dumps in [pickle.dumps] * by_name + [cloudpickle.dumps]:
            with suppress(Exception):
                packed = bytes(dumps(form))
                if str(pickle.loads(packed)) == str(error):
                    return packed
    return b""


class _Parts:
    """Unpickles as an exception, without a call of `__init__`, whose arguments may be any."""

    def __init__(self, kind: type, args: tuple[object, ...], state: dict[str, object]) -> None:
        self._parts = _blank, (kind, args), state

    def __reduce__(self) -> tuple[Any, ...]:
        return self._parts


def _blank(kind: type[BaseException], args: tuple[object, ...]) -> BaseException:
    error = kind.__new__(kind)
    error.args = args
    return error
