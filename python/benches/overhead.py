"""Measures the time that the engine adds to each call of a Python function, on two axes.

python python/benches/overhead.py
"""

import math
import time
from collections.abc import Callable

import monoseek

ROUNDS = 5

# A name, the function, the length of both axes, and the threshold.
CASES: list[tuple[str, Callable[..., float], int, float]] = [
    ("product", lambda a, b: a * b, 256, 8000),
    ("product", lambda a, b: a * b, 4096, 2_000_000),
    ("circle", lambda a, b: math.hypot(a, b), 4096, 4000),
    ("verdict", lambda a, b: a + b <= 4096, 4096, math.nan),
]


def main() -> None:
    print("| function | grid | probes | µs for each |\n| --- | --- | ---: | ---: |")
    for name, function, side, bound in CASES:
        axes = {"a": range(1, side + 1), "b": range(1, side + 1)}
        at_most = None if math.isnan(bound) else bound
        best = math.inf
        for _ in range(ROUNDS):
            began = time.perf_counter()
            result = monoseek.frontier(function, axes, at_most=at_most, progress=False)
            best = min(best, time.perf_counter() - began)
        each = best / result.probes * 1e6
        print(f"| {name} | {side:,} × {side:,} | {result.probes:,} | {each:.0f} |")


if __name__ == "__main__":
    main()
