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
from ._options import Names, amount, amounts, check, checked, names_of

Objective = str | Function
"""A measurement's name, a formula of the axes, or a function of them."""

# The options that a study takes as they are, one item at a time, or as a switch.
_WHOLE = (
    *("at_most", "at_least", "falling", "confidence", "rate", "within", "slow", "verify"),
    *("max_skips", "repeat", "vote", "strategy", "jobs", "timeout", "on_crash", "on_timeout"),
    *("since", "fail_if_worse"),
)
_BY_ITEM = ("require", "slack", "each")
_SWITCHES = ("detect", "flaky")


class Question:
    """What a call asks. `subject` is its objective, the value to find and the tolerance, or for
    `pareto` what to minimize and what to maximize.
    """

    def __init__(
        self,
        verb: Literal["frontier", "count", "minimize", "maximize", "pareto", "find", "check"],
        axes: Axes | None,
        options: Mapping[str, object],
        subject: Any = None,
        tolerance: object = None,
    ) -> None:
        self.objectives: list[str] = [subject] if isinstance(subject, str) else []
        """Those that are given as text."""
        if verb == "pareto":
            aims = zip(("minimize", "maximize"), subject)
            subject = tuple([] if aim is None else check(way, names_of, aim) for way, aim in aims)
            self.objectives = [*subject[0], *subject[1]]
        self.verb, self.subject = verb, subject
        self.tolerances = [] if tolerance is None else check("tolerance", amounts, tolerance)
        self.options = checked(options)
        self.axes: list[Axis] = [] if axes is None else read_axes(axes)
        if isinstance(groups := self.options.get("each"), Mapping):
            self.axes += read_axes(groups)
            self.options["each"] = list(groups)
        limits = self.options.pop("require", [])
        self.rules: list[Function] = list(filter(callable, limits))
        if written := [limit for limit in limits if isinstance(limit, str)]:
            self.options["require"] = written
        texts = [*self.objectives, *written]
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
        minimize: Objective | Names | None,
        maximize: Objective | Names | None,
        find: object,
        tolerance: object,
    ) -> Question:
        """The question of a call that names its query by a keyword."""
        aims = [aim for aim in (minimize, maximize) if aim is not None]
        if find is not None and aims:
            raise ValueError("give only one of minimize, maximize and find")
        if find is not None:
            return cls("find", axes, options, (find, tolerance))
        if len(aims) == 2 or any(isinstance(aim, (list, tuple)) for aim in aims):
            return cls("pareto", axes, options, (minimize, maximize), tolerance)
        if aims:
            verb: Literal["minimize", "maximize"] = "maximize" if minimize is None else "minimize"
            return cls(verb, axes, options, aims[0], tolerance)
        if tolerance is not None:
            raise ValueError("tolerance needs find, minimize or maximize")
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
        objective = " ".join(self.objectives)
        is_objective = any(_mentions(objective, name) for name in [*names, *self.usage])
        return bool(options.get("fail_on")) or "fail" in recoveries or is_objective

    def study(self, with_axes: bool = True) -> _monoseek.Study:
        """A study with all but the journal set. An array brings its own axes."""
        study = check("axes", _monoseek.Study, [axis.native for axis in self.axes if with_axes])

        def put(method: str, value: object) -> None:
            check(method, functools.partial(study.set, method), value)

        if self.verb != "frontier":
            put(*self._query())
        for tolerance in self.tolerances:
            put("tolerance", tolerance)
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
        if self.verb in ("count", "check", "pareto") or isinstance(self.subject, str):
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
