"""What can be told of the user's function without calling it."""

from __future__ import annotations

import functools
import hashlib
import inspect
from collections.abc import Callable, Collection
from types import CodeType
from typing import Any

from ._axes import is_stable

Function = Callable[..., Any]


def extra_keywords(
    role: str, function: Function, axes: Collection[str], offered: list[str]
) -> list[str]:
    """Those of the `offered` keywords that `function` takes. It must take every axis."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):  # Some built-in functions have none.
        return []
    taken = {*axes, *getattr(function, "keywords", ())}
    extras = [name for name in offered if name in signature.parameters and name not in taken]
    try:
        signature.bind(**dict.fromkeys([*axes, *extras]))
    except TypeError as error:
        names = ", ".join(axes)
        raise TypeError(
            f"{role} must take each of the axes as a keyword ({names}): {error}"
        ) from None
    return extras


def is_async(function: Function) -> bool:
    return any(map(inspect.iscoroutinefunction, (function, type(function).__call__)))


def qualified_name(function: Any) -> str:
    """What tells `function` from others in a journal."""
    if isinstance(function, functools.partial):
        arguments = repr((function.args, sorted(function.keywords.items())))
        # The `repr` of a large array leaves most of it out.
        if not is_stable(arguments) or "..." in arguments:
            raise ValueError(
                "journal: give `name`, as the function's arguments have no lasting one"
            )
        return qualified_name(function.func) + arguments
    named = function if hasattr(function, "__qualname__") else type(function)
    name = f"{named.__module__}.{named.__qualname__}"
    if name.endswith("<lambda>") and hasattr(function, "__code__"):
        name += hashlib.sha256(_instructions(function.__code__).encode()).hexdigest()
    return name


def _instructions(code: CodeType) -> str:
    """What code does, wherever it stands. All lambdas have one name, so this tells them apart."""

    def written(constant: object) -> str:
        if isinstance(constant, frozenset):
            return repr(sorted(map(repr, constant)))
        return _instructions(constant) if isinstance(constant, CodeType) else repr(constant)

    return repr((code.co_code, code.co_names, code.co_varnames, list(map(written, code.co_consts))))
