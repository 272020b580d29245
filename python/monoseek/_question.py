"""From the arguments of a call to the engine's study."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable, Mapping
from typing import Any, Literal

from . import _monoseek
from ._axes import Axes, Axis, label, read_axes
from ._function import Callee, Function, axes_taken
from ._numbers import measurable, number
from ._options import amount, check, checked

Objective = str | Function
"""A measurement's name, a formula of the axes, or a function of them."""

# The options that a study takes as they are, one item at a time, or as a switch.
_WHOLE = (
    *("at_most", "at_least", "falling", "confidence", "rate", "within", "slow", "verify"),
    *("max_skips", "repeat", "vote", "strategy", "jobs", "timeout", "on_crash", "on_timeout"),
)
_BY_ITEM = ("require", "slack", "each")
_SWITCHES = ("detect", "flaky")


class Question:
    """What a call asks. `subject` is its objective, or the value to find and the tolerance."""

    def __init__(
        self,
        verb: Literal["frontier", "count", "minimize", "maximize", "find", "check"],
        axes: Axes | None,
        options: Mapping[str, object],
        subject: Any = None,
    ) -> None:
        self.verb, self.subject = verb, subject
        self.options = checked(options)
        self.axes: list[Axis] = [] if axes is None else read_axes(axes)
        if isinstance(groups := self.options.get("each"), Mapping):
            self.axes += read_axes(groups)
            self.options["each"] = list(groups)
        limits = self.options.pop("require", [])
        self.rules: list[Function] = list(filter(callable, limits))
        if written := [limit for limit in limits if isinstance(limit, str)]:
            self.options["require"] = written
        texts = [
            text for text in (subject, *self.options.get("require", ())) if isinstance(text, str)
        ]
        self.usage = set(re.findall(r"\bprobe\.(?:seconds|cpu|memory)\b", " ".join(texts)))
        """The measurements that it names, of those that monoseek takes itself."""
        self.reads_a_number = verb in ("find", "check") or bool(
            self.options.keys() & {"at_most", "at_least"}
        )
        self.needs_no_answer = bool(self.usage) and not self.reads_a_number

    @classmethod
    def of_keywords(
        cls,
        axes: Axes | None,
        options: Mapping[str, object],
        minimize: Objective | None,
        maximize: Objective | None,
        find: object,
        tolerance: object,
    ) -> Question:
        """The question of a call that names its query by a keyword."""
        if sum(query is not None for query in (minimize, maximize, find)) > 1:
            raise ValueError("give only one of minimize, maximize and find")
        if find is not None:
            return cls("find", axes, options, (find, tolerance))
        if tolerance is not None:
            raise ValueError("tolerance needs find")
        if minimize is not None:
            return cls("minimize", axes, options, minimize)
        if maximize is not None:
            return cls("maximize", axes, options, maximize)
        return cls("frontier", axes, options)

    def at(self, index: list[int]) -> dict[str, Any]:
        """The object of each axis at a cell."""
        return {axis.name: axis.value(i) for axis, i in zip(self.axes, index)}

    def passes_by_returning(self, names: list[str]) -> bool:
        """Whether measurements of these names are a pass in themselves, as no limit reads them.

        That needs a sign that no limit was forgotten: a way to fail, or an objective among them.
        """
        options = self.options
        if self.reads_a_number:
            return False
        if any(_mentions(limit, name) for limit in options.get("require", ()) for name in names):
            return False
        recoveries = options.get("on_crash"), options.get("on_timeout")
        objective = self.subject if isinstance(self.subject, str) else ""
        is_objective = any(_mentions(objective, name) for name in [*names, *self.usage])
        return bool(options.get("fail_on")) or "fail" in recoveries or is_objective

    def study(self, with_axes: bool = True) -> _monoseek.Study:
        """A study with all but the journal set. An array brings its own axes."""
        study = check("axes", _monoseek.Study, [axis.native for axis in self.axes if with_axes])

        def put(method: str, value: object) -> None:
            check(method, functools.partial(study.set, method), value)

        if self.verb != "frontier":
            put(*self._query())
        for keyword, value in self.options.items():
            if keyword in _WHOLE or (keyword in _SWITCHES and value):
                put(keyword, value)
            elif keyword == "budget":
                method = "time_budget" if isinstance(value, str) else "budget"
                check(keyword, functools.partial(study.set, method), value)
            elif keyword in _BY_ITEM:
                for item in value:
                    put(keyword, item)
        for rule in self.rules:
            put("allow", self._rule(rule))
        labels = {axis.name: axis.label_of for axis in self.axes}
        for name, value in self.options.get("start", {}).items():
            put("start", (name, labels.get(name, label)(value)))
        return study  # type: ignore[no-any-return]

    def _query(self) -> tuple[str, object]:
        """The method of a study that asks the question, and its argument."""
        if self.verb == "find":
            value, tolerance = check("value", amount, self.subject[0]), self.subject[1]
            if tolerance is None:
                return "find", value
            return "find_within", (value, check("tolerance", amount, tolerance))
        if self.verb in ("count", "check") or isinstance(self.subject, str):
            return self.verb, self.subject
        return "least" if self.verb == "minimize" else "greatest", self._objective()

    def _rule(self, function: Function) -> Callable[[list[int]], bool]:
        names = axes_taken(function, [axis.name for axis in self.axes])
        callee = Callee.of("a rule of require", function, names)

        def allows(index: list[int]) -> bool:
            at = self.at(index)
            said = callee({name: at[name] for name in names})
            if not isinstance(verdict := number(said), bool):
                raise TypeError(f"require: a rule must give True or False, not {said!r}")
            return verdict

        return allows

    def _objective(self) -> Callable[[list[int]], float]:
        function = self.subject
        if not callable(function):
            raise TypeError(
                "objective must be a measurement's name, a formula or a function of the axes, "
                f"not {type(function).__name__}"
            )
        callee = Callee.of("objective", function, [axis.name for axis in self.axes])

        def cost(index: list[int]) -> float:
            value = callee(self.at(index))
            plain = measurable(value)
            if plain is None:
                raise TypeError(f"objective must give a number, not {type(value).__name__}")
            return plain

        return cost


def _mentions(formula: str, name: str) -> bool:
    return name in formula and bool(re.search(rf"(?<![\w.]){re.escape(name)}(?![\w.])", formula))
