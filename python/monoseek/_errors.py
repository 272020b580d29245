"""The package's exceptions."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._result import Result


class Skip(Exception):
    """Raise this in a function to say that its cell cannot be tested. The search goes around it."""


class SearchError(RuntimeError):
    """A search ended without an answer, as after a crash, a timeout or a NaN."""

    monoseek_result: Result
    """All that was learnt."""


class NotMonotoneError(SearchError):
    """Two probes cannot both be right. `monoseek_result.contradiction` holds them."""


class WorseError(SearchError):
    """The answer is worse than `fail_if_worse` allows. `monoseek_result.since` says how."""


def attach(error: BaseException, result: Result) -> None:
    """Lets an exception carry what was learnt, if its type allows that."""
    with suppress(AttributeError):
        vars(error)["monoseek_result"] = result
