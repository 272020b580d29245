"""Sending a job to another process, and its outcome back.

Both travel as bytes that only this module unpickles. So a function that cannot be imported, or an
exception that does not pickle, never looks like the death of a worker.
"""

from __future__ import annotations

import functools
import pickle
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import cloudpickle

from .._outcome import Outcome, describe, raised


class RemoteTraceback(Exception):
    """The traceback of an exception, in the process that raised it."""


class Parcel:
    """A job for an executor, which is packed only if the executor pickles it.

    `by_name` prefers plain pickle, which lets a function see its worker's global variables.
    """

    def __init__(self, job: Callable[[], Outcome], by_name: bool) -> None:
        self._job, self._by_name = job, by_name

    def __call__(self) -> Outcome:
        return self._job()

    def __reduce__(self) -> tuple[Any, ...]:
        return functools.partial, (run_packed, pack(self._job, self._by_name), self._by_name)


def pack(job: Callable[[], Outcome], by_name: bool = False) -> bytes:
    try:
        return _dumps(job, by_name)
    except Exception as error:
        raise TypeError(
            f"f and its axes must pickle to reach another process, but: {describe(error)}"
        ) from error


def run_packed(
    packed: bytes, by_name: bool = False, on_start: Callable[[], object] = lambda: None
) -> Outcome:
    """Runs a packed job, and gives an outcome for `unpack`."""
    try:
        job = pickle.loads(packed)
    except Exception as error:
        outcome = raised(error, ())
    else:
        on_start()
        outcome = job()
    if outcome.exception is None:
        return outcome
    text = "\n" + "".join(traceback.format_exception(outcome.exception)).rstrip()
    return Outcome("error", (outcome.content, text, _pack_exception(outcome.exception, by_name)))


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
    return Outcome("error", cause, error)


def _dumps(value: object, by_name: bool) -> bytes:
    if by_name:
        with suppress(Exception):
            return pickle.dumps(value)
    return bytes(cloudpickle.dumps(value))


def _pack_exception(error: BaseException, by_name: bool) -> bytes:
    """As much of an exception as survives the journey."""
    kind = type(error)
    for form in error, _Parts(kind, error.args, vars(error)), _Parts(kind, (str(error),), {}):
        with suppress(Exception):
            packed = _dumps(form, by_name)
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
