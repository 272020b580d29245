"""How to call the user's function, as far as its signature tells."""

from __future__ import annotations

import inspect
import itertools
import sys
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

Function = Callable[..., Any]


@dataclass(frozen=True)
class Callee:
    """A function that takes the axes."""

    function: Function
    extras: tuple[str, ...] = ()
    """The keywords that it takes besides the axes."""
    by_place: tuple[str, ...] = ()
    """The arguments that come before one which a decorator supplies, and so cannot be keywords."""
    is_decorated: bool = False

    @classmethod
    def of(
        cls, role: str, function: Function, axes: Collection[str], offered: Collection[str] = ()
    ) -> Callee:
        """Refuses a function that cannot take every axis. `offered` are keywords that it may take."""
        inner = _signature(function, follow_wrapped=True)
        if inner is None:  # Some built-in functions have none.
            return cls(function)
        outer = _signature(function, follow_wrapped=False) or inner
        is_decorated = list(outer.parameters) != list(inner.parameters)
        if not _has(outer, inspect.Parameter.VAR_KEYWORD):
            inner, is_decorated = outer, False
        taken = {*axes, *getattr(function, "keywords", ())}
        known = {*outer.parameters, *inner.parameters} - taken
        extras = tuple(name for name in offered if name in known)
        given = [*axes, *extras]
        try:
            outer.bind(**dict.fromkeys(given))
            inner.bind_partial(**{name: None for name in given if name not in outer.parameters})
        except TypeError as error:
            names = ", ".join(axes)
            raise TypeError(
                f"{role} must take each of the axes as a keyword ({names}): {error}"
            ) from None
        passes_all_on = next(iter(outer.parameters.values()), None)
        if is_decorated and passes_all_on and passes_all_on.kind == passes_all_on.VAR_POSITIONAL:
            return cls(function, extras, _before_a_gap(inner, given), is_decorated)
        return cls(function, extras, (), is_decorated)

    def __call__(self, arguments: Mapping[str, Any]) -> Any:
        if not self.by_place:
            return self.function(**arguments)
        keywords = dict(arguments)
        return self.function(*[keywords.pop(name) for name in self.by_place], **keywords)

    def was_called_wrongly(self, error: Exception) -> bool:
        """Whether `error` shows that no decorator supplied an argument, which is never a fail."""
        if not (self.is_decorated and isinstance(error, TypeError)):
            return False
        name = getattr(getattr(self.function, "func", self.function), "__qualname__", "")
        return str(error).startswith((f"{name}() missing ", f"{name}() got "))


def _signature(function: Function, follow_wrapped: bool) -> inspect.Signature | None:
    options: dict[str, Any] = {"follow_wrapped": follow_wrapped}
    if sys.version_info >= (3, 14):
        import annotationlib

        # An annotation may name what only a type checker imports.
        options["annotation_format"] = annotationlib.Format.FORWARDREF
    try:
        return inspect.signature(function, **options)
    except (TypeError, ValueError):
        return None


def _has(signature: inspect.Signature, kind: object) -> bool:
    return any(parameter.kind == kind for parameter in signature.parameters.values())


def _before_a_gap(signature: inspect.Signature, given: Collection[str]) -> tuple[str, ...]:
    """The leading parameters that are given, if a later one needs a value and is not."""
    all_of_them = signature.parameters.values()
    placed = [one for one in all_of_them if one.kind == one.POSITIONAL_OR_KEYWORD]
    if all(one.name in given or one.default is not one.empty for one in placed):
        return ()
    return tuple(itertools.takewhile(given.__contains__, (one.name for one in placed)))


def axes_taken(function: Function, axes: Collection[str]) -> list[str]:
    """Those of the axes that `function` names, or all if it takes any keyword."""
    signature = _signature(function, follow_wrapped=True)
    if signature is None or _has(signature, inspect.Parameter.VAR_KEYWORD):
        return list(axes)
    return [name for name in axes if name in signature.parameters]


def takes_one_argument(function: Function) -> bool:
    signature = _signature(function, follow_wrapped=False)
    try:
        return signature is None or bool(signature.bind(None))
    except TypeError:
        return False


def is_async(function: Function) -> bool:
    return any(map(inspect.iscoroutinefunction, (function, type(function).__call__)))
