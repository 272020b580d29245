"""The user's axes: the objects that a function gets, and the labels by which the engine knows them."""

from __future__ import annotations

import enum
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from . import _monoseek
from ._identity import ADDRESS, is_named_by_repr
from ._numbers import number

Axes = Mapping[str, Collection[Any]]
"""For each name: a `range`, a sequence, an array, a SPEC, or a mapping of labels to values."""


@dataclass(frozen=True)
class Axis:
    name: str
    native: _monoseek.Axis
    value: Callable[[int], Any]
    """Gives the object at an index."""
    items: Sequence[Any] = ()
    """The objects, if they were listed."""
    is_lasting: bool = True
    """Whether the labels would mean the same in another run, as a journal needs."""

    def label_of(self, value: object) -> str:
        """The label of one of the axis's objects."""
        listed = (index for index, item in enumerate(self.items) if item is value)
        index = next(listed, None)
        return label(value) if index is None else self.native.text(index)

    def from_json(self, written: str | float) -> Any:
        """The object that JSON names by its label, or by the number that the label reads as."""
        read = self.native.text if isinstance(written, str) else self.native.number
        return self.value(next(i for i in range(self.native.size) if read(i) == written))


def read_axes(axes: object) -> list[Axis]:
    if not isinstance(axes, Mapping):
        example = '{"batch": range(1, 257)}'
        raise TypeError(f"axes must be a mapping such as {example}, not {type(axes).__name__}")
    if not axes:
        raise ValueError("axes is empty")
    return [read_axis(name, values) for name, values in axes.items()]


def read_axis(name: object, values: Any) -> Axis:
    if not isinstance(name, str):
        raise TypeError(f"axes: the name {name!r} is not a string")
    if not name.isidentifier():
        raise ValueError(f"axes: {name!r} cannot be a keyword of the function")
    if isinstance(values, (set, frozenset)):
        raise TypeError(f"axes: {name} is a set, which has no order; sort it")
    if isinstance(values, bytes) or not (
        hasattr(values, "__len__") and hasattr(values, "__iter__")
    ):
        raise TypeError(
            f"axes: {name} must be a range, a sequence, an array or a string such as "
            f'"0.1..1:0.05", not {type(values).__name__}'
        )
    try:
        if isinstance(values, str):
            return _spec(name, values)
        if not (values if isinstance(values, range) else len(values)):
            raise ValueError(f"{name} has no values")
        if isinstance(values, range):
            spec = f"{name}={values[0]}..{values[-1]}:{abs(values.step)}"
            return Axis(name, _monoseek.Axis.parse(spec), values.__getitem__)
        if isinstance(values, Mapping):
            return _listed(name, values.keys(), list(values.values()))
        items = list(values)
        return _listed(name, items, items)
    except ValueError as error:
        raise ValueError(f"axes: {error}") from None


def _spec(name: str, spec: str) -> Axis:
    if spec.lstrip().startswith("@"):
        raise ValueError(f"give {name} the lines of its file, as a list")
    native = _monoseek.Axis.parse(f"{name}={spec}")
    if "," in spec or ".." not in spec:
        return of_labels(native)
    samples = [native.number(min(index, native.size - 1)) for index in (0, 1, native.size)]
    if None in samples or not native.text(0)[-1].isdigit():  # Versions, dates or a suffix.
        return Axis(name, native, native.text)
    if any(isinstance(sample, float) for sample in samples):
        # To many functions, 1 and 1.0 mean different things.
        return Axis(name, native, lambda index: float(native.text(index)))
    return Axis(name, native, native.number)


def of_labels(native: _monoseek.Axis) -> Axis:
    """An axis whose values are numbers if all its labels are, and otherwise the labels."""
    texts = [native.text(index) for index in range(native.size)]
    numbers = [_plain_number(text) for text in texts]
    return Axis(native.name, native, (texts if None in numbers else numbers).__getitem__)


def _plain_number(text: str) -> float | None:
    """The number that is written just so. The version 3.10 is none."""
    if re.fullmatch(r"0|-?[1-9][0-9]*", text):
        return int(text)
    is_float = re.fullmatch(
        r"-?((0|[1-9][0-9]*)\.(0|[0-9]*[1-9])|[1-9](\.[0-9]+)?e[-+][0-9]+)", text
    )
    return float(text) if is_float else None


def _listed(name: str, keys: Iterable[object], items: list[Any]) -> Axis:
    keys = list(keys)
    labels = [label(key) for key in keys]
    are_plain = all(isinstance(key, str) or number(key) is not None for key in keys)
    is_lasting = are_plain or (
        len(set(labels)) == len(labels) and not ADDRESS.search("".join(labels))
    )
    if not is_lasting:
        labels = [f"{ADDRESS.sub('', text)} #{index}" for index, text in enumerate(labels)]
    elif not are_plain:
        is_lasting = all(is_named_by_repr(k) for k, text in zip(keys, labels) if text == repr(k))
    return Axis(name, _monoseek.Axis.listed(name, labels), items.__getitem__, items, is_lasting)


def label(value: object) -> str:
    """How results and journals show a value."""
    if isinstance(value, enum.Enum) and not isinstance(value, (int, float)):
        return str(value.name)
    if isinstance(value, str):
        return str(value)
    if (plain := number(value)) is not None:
        return str(plain)
    name = getattr(value, "__name__", None)
    return name if isinstance(name, str) and name.isidentifier() else repr(value)
