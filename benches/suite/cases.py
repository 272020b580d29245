"""Benchmark cases: monotone functions on grids, in plain Python.

Each case is a shape, a function of a 0-based index tuple that never falls along
any axis, and a target. An entry passes when it is at least the target.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from statistics import NormalDist

Index = Sequence[int]


@dataclass(frozen=True)
class Case:
    family: str  # hard, smooth, wide, rough, sparse or line
    shape: tuple[int, ...]
    value: Callable[[Index], float]
    target: float


def hard(n: int, d: int) -> Case:
    """The lower-bound instance: the target lies between the two middle layers."""
    return Case("hard", (n,) * d, lambda i: float(sum(i)), (d * (n - 1) - 1) // 2 + 0.5)


def linear(family: str, shape: tuple[int, ...], weights: Sequence[float], target: float) -> Case:
    return Case(family, shape, lambda i: sum(w * k for w, k in zip(weights, i)), target)


def power_law(shape: tuple[int, ...], powers: Sequence[float], target: float) -> Case:
    return Case(
        "smooth", shape, lambda i: math.prod((k + 1) ** p for k, p in zip(i, powers)), target
    )


def service_level(i: Index) -> float:
    """Erlang C: the share of calls answered in time, by agents, speed and allowed wait."""
    agents, rate, wait = 1 + i[0], 0.1 + 0.01 * i[1], 0.05 * (1 + i[2])
    load = 20.0 / rate
    if agents <= load:
        return 0.0
    blocked = 1.0
    for k in range(1, agents + 1):
        blocked = load * blocked / (k + load * blocked)
    waits = blocked / (1 - load / agents * (1 - blocked))
    return round(1 - waits * math.exp(-(agents - load) * rate * wait), 12)


def statistical_power(i: Index) -> float:
    """Power of a two-sample z-test, by group size, effect size and alpha."""
    size, effect, alpha = 2 + i[0], 0.1 + 0.02 * i[1], 0.005 * (1 + i[2])
    z = NormalDist()
    return round(z.cdf(effect * math.sqrt(size / 2) - z.inv_cdf(1 - alpha / 2)), 12)


def corners(shape: tuple[int, ...], count: int, seed: int) -> Case:
    """Passes at or above any of a few random points."""
    rng = random.Random(seed)
    points = [[int(rng.random() * n) for n in shape] for _ in range(count)]
    return Case(
        "sparse",
        shape,
        lambda i: float(any(all(a >= b for a, b in zip(i, p)) for p in points)),
        0.5,
    )


def rough(shape: tuple[int, ...], seed: int) -> Case:
    """A growth surface: each entry is its largest lower neighbour plus a heavy-tailed step."""

    @cache
    def table() -> dict[tuple[int, ...], float]:
        rng = random.Random(seed)
        cells: dict[tuple[int, ...], float] = {}
        for i in product(*map(range, shape)):
            below = (cells[i[:k] + (i[k] - 1,) + i[k + 1 :]] for k in range(len(i)) if i[k])
            cells[i] = max(below, default=0.0) + (1 - rng.random()) ** -0.4 - 1
        return cells

    return Case("rough", shape, lambda i: table()[tuple(i)], 0.9 * sum(shape))


CASES: dict[str, Case] = {
    "hard-2": hard(1000, 2),
    "hard-3": hard(40, 3),
    "hard-4": hard(16, 4),
    "hard-5": hard(8, 5),
    "tilted-3": linear("smooth", (64, 64, 64), (1.0, 3.7, 11.3), 400.05),
    "product-2": power_law((2000, 2000), (1.0, 1.0), 50000.5),
    "product-3": power_law((64, 64, 64), (0.3, 0.5, 0.7), 100.0),
    "product-4": power_law((20, 20, 20, 20), (0.4, 0.6, 0.8, 1.0), 300.37),
    "sphere-3": Case("smooth", (64, 64, 64), lambda i: float(sum(k * k for k in i)), 2500.5),
    "erlang-3": Case("smooth", (200, 40, 20), service_level, 0.8),
    "power-3": Case("smooth", (2000, 40, 20), statistical_power, 0.8),
    "skewed-3": power_law((4, 6, 100000), (1.0, 0.5, 0.5), 300.5),
    "bottleneck-4": Case(
        "sparse", (1000,) * 4, lambda i: min(3.0 * i[0], 5.0 * i[1], 2.0 * i[2], 7.0 * i[3]), 1234.5
    ),
    "corners-3": corners((10**6,) * 3, 60, seed=3),
    "corners-5": corners((100,) * 5, 25, seed=5),
    "rough-2": rough((300, 300), seed=2),
    "rough-3": rough((32, 32, 32), seed=3),
    "rough-4": rough((12, 12, 12, 12), seed=4),
    "wide-7": linear("wide", (4,) * 7, (1.0, 1.3, 1.9, 2.3, 3.1, 4.3, 5.9), 24.05),
    "wide-12": linear("wide", (2,) * 12, [1.0 + 0.37 * k * k for k in range(12)], 90.005),
    "line-root": Case("line", (10**6,), lambda i: math.sqrt(i[0]), 812.34),
    "line-power": Case("line", (5000,), lambda i: statistical_power((i[0], 2, 9)), 0.9),
    "line-step": Case("line", (2**20 - 1,), lambda i: float(i[0] >= 777_001), 0.5),
}
