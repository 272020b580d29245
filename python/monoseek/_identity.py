"""What tells a function or a value from others in a journal, from run to run."""

from __future__ import annotations

import dataclasses
import datetime
import decimal
import enum
import functools
import hashlib
import numbers
import pathlib
import pickle
import re
import sys
from collections.abc import Iterator, Mapping
from types import CodeType, SimpleNamespace
from typing import Any

ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")
# The types whose `repr` holds the whole value.
_PLAIN = (
    *(type(None), numbers.Number, decimal.Decimal, str, bytes, range, type, enum.Enum),
    *(pathlib.PurePath, datetime.date, datetime.time, datetime.timedelta),
)


def qualified_name(function: Any) -> str:
    """What tells `function` from others."""
    if isinstance(function, functools.partial):
        arguments = function.args, sorted(function.keywords.items())
        is_whole = all(map(_prints_whole, _parts(arguments, set())))
        return qualified_name(function.func) + (repr(arguments) if is_whole else _digest(arguments))
    named = function if hasattr(function, "__qualname__") else type(function)
    name = f"{named.__module__}.{named.__qualname__}"
    if name.endswith("<lambda>") and hasattr(function, "__code__"):
        name += hashlib.sha256(_instructions(function.__code__).encode()).hexdigest()
    return name


def is_named_by_repr(value: object) -> bool:
    """Whether a `repr` can name a value of an axis: it has no address, and cuts or rounds nothing."""

    def is_name(part: object) -> bool:
        text, is_data = repr(part), bool(getattr(part, "shape", ()))
        return not (is_data or "..." in text or ADDRESS.search(text))

    return all(_prints_whole(part) or is_name(part) for part in _parts(value, set()))


def _parts(value: Any, seen: set[int]) -> Iterator[object]:
    """What `value` is made of, through the containers whose `repr` shows every item."""
    if type(value) in (tuple, list, set, frozenset) or _is_named_tuple(value):
        items = list(value)
    elif isinstance(value, Mapping) and type(value).__module__ in ("builtins", "collections"):
        items = [*value, *value.values()]
    elif _is_shown_dataclass(value):
        items = [getattr(value, field.name) for field in dataclasses.fields(value)]
    else:
        yield value
        return
    if id(value) not in seen:
        seen.add(id(value))
        for item in items:
            yield from _parts(item, seen)


def _is_named_tuple(value: object) -> bool:
    return isinstance(value, tuple) and hasattr(value, "_fields")


def _is_shown_dataclass(value: Any) -> bool:
    if not dataclasses.is_dataclass(value) or isinstance(value, type):
        return False
    shown = (f"{field.name}={getattr(value, field.name)!r}" for field in dataclasses.fields(value))
    return repr(value) == f"{type(value).__qualname__}({', '.join(shown)})"


def _prints_whole(part: Any) -> bool:
    numpy = sys.modules.get("numpy")
    if numpy is not None and isinstance(part, (numpy.generic, numpy.dtype)):
        return True
    if numpy is not None and type(part) is numpy.ndarray:
        # An array shows eight digits of each float, and only the ends of a long axis.
        shown = numpy.get_printoptions()["precision"]
        is_rounded = part.dtype.kind == "f" and not (part.round(shown) == part).all()
        return part.dtype.kind in "biufU" and not is_rounded and "..." not in repr(part)
    return isinstance(part, _PLAIN)


def _digest(arguments: object) -> str:
    """Equal objects may pickle differently. That costs a refusal, and never a wrong answer."""
    digest = hashlib.sha256()
    try:
        pickle.dump(arguments, SimpleNamespace(write=digest.update), protocol=4)
    except Exception as error:
        raise ValueError(
            "journal: give `name`, as the function's arguments have no lasting one"
        ) from error
    return digest.hexdigest()


def _instructions(code: CodeType) -> str:
    """What code does, wherever it stands. All lambdas have one name, so this tells them apart."""

    def written(constant: object) -> str:
        if isinstance(constant, frozenset):
            return repr(sorted(map(repr, constant)))
        return _instructions(constant) if isinstance(constant, CodeType) else repr(constant)

    return repr((code.co_code, code.co_names, code.co_varnames, list(map(written, code.co_consts))))
