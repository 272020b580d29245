"""A worker that simulates the power of a two-sample test on skewed data.

A cell has `n`, the size of each group, and `effect`, the true difference in standard deviations.
Every cell reads the same simulated trials, which keeps chance from bending the array out of order.
Drawing them is the slow part, and a worker does that once.
"""

import json
import math
import random
import sys
from array import array
from itertools import accumulate
from statistics import NormalDist

TRIALS = 2000
LARGEST_GROUP = 500
CRITICAL = NormalDist().inv_cdf(0.975)


class Group:
    """Exponential observations, kept as running sums, so that any first n are quick to sum up."""

    def __init__(self, draw: random.Random) -> None:
        values = [draw.expovariate(1) for _ in range(LARGEST_GROUP)]
        self.sums = array("d", accumulate(values))
        self.squares = array("d", accumulate(value * value for value in values))

    def mean(self, n: int) -> float:
        return self.sums[n - 1] / n

    def variance(self, n: int) -> float:
        return (self.squares[n - 1] - n * self.mean(n) ** 2) / (n - 1)


def detects(control: Group, treated: Group, n: int, effect: float) -> bool:
    difference = treated.mean(n) + effect - control.mean(n)
    return difference > CRITICAL * math.sqrt((control.variance(n) + treated.variance(n)) / n)


def main() -> None:
    draw = random.Random(0)
    trials = [(Group(draw), Group(draw)) for _ in range(TRIALS)]
    for line in sys.stdin:
        request = json.loads(line)
        n, effect = request["at"]["n"], request["at"]["effect"]
        reply = {"id": request["id"]}
        if 2 <= n <= LARGEST_GROUP:
            reply["value"] = sum(detects(*trial, n, effect) for trial in trials) / TRIALS
        else:
            reply["error"] = f"n must be from 2 to {LARGEST_GROUP}"
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
