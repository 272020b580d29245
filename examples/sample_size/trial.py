"""A worker that simulates one trial for each request, and says whether it found the effect.

A trial compares two groups of `n` skewed observations with a two-sample test. The true difference
is `effect` standard deviations, or 0.5 if there is no such axis. The chance that a trial finds it
is the test's power, so a search for the rate 0.8 gives the sample size for a power of 80%.
"""

import json
import math
import random
import sys
from statistics import NormalDist, fmean

DEFAULT_EFFECT = 0.5
CRITICAL = NormalDist().inv_cdf(0.975)


def group(n: int) -> tuple[float, float]:
    """The mean of n exponential observations, and the variance of that mean."""
    # There is no seed: each draw must be fresh.
    values = [random.expovariate(1) for _ in range(n)]
    mean = fmean(values)
    return mean, sum((value - mean) ** 2 for value in values) / (n - 1) / n


def finds_effect(n: int, effect: float) -> bool:
    (control, control_variance), (treated, treated_variance) = group(n), group(n)
    return treated + effect - control > CRITICAL * math.sqrt(control_variance + treated_variance)


def main() -> None:
    for line in sys.stdin:
        request = json.loads(line)
        n, effect = request["at"]["n"], request["at"].get("effect", DEFAULT_EFFECT)
        reply = {"id": request["id"]}
        if n >= 2:
            reply["value"] = finds_effect(n, effect)
        else:
            reply["error"] = "n must be at least 2"
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
