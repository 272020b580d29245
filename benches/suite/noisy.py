#!/usr/bin/env python3
"""Run a build many times on the noisy cases, and count how often what it claims is wrong.

    noisy.py frontier --bin target/release/monoseek --runs 200
    noisy.py cheapest --bin target/release/monoseek --only grid

Words after `--` go to the program. The exit status is 1 if it is wrong more often than its confidence allows.
"""

from __future__ import annotations

import argparse
import json
import math
import random
import runpy
import shlex
import sys
import tempfile
from contextlib import suppress
from itertools import count, product
from pathlib import Path
from statistics import mean
from typing import Any

from run import Cell, below, cost, cost_weights
from runner import answer_requests, chosen, failure, options, parse, run_build

CONFIDENCE = 0.95


def make(cases: Path, name: str, seed: int) -> Any:
    return runpy.run_path(str(cases))["CASES"][name](random.Random(f"{name} {seed}"))


def stream(log: str) -> int:
    """A number that no other worker of this run has, so that their draws are independent."""
    for number in count():
        with suppress(FileExistsError):
            Path(f"{log}.{number}").touch(exist_ok=False)
            break
    return number


def serve(cases: str, name: str, seed: str, log: str) -> None:
    case, rng = (
        make(Path(cases), name, int(seed)),
        random.Random(f"draws {name} {seed}" + "+" * stream(log)),
    )
    with open(log, "ab", buffering=0) as tally:

        def reply(request: dict[str, Any]) -> dict[str, Any]:
            tally.write(b".")
            return {"value": case.draw(request["index"], rng)}

        answer_requests(reply)


def launch(
    args: argparse.Namespace, name: str, seed: int, case: Any, words: list[str]
) -> tuple[dict[str, Any], int]:
    with tempfile.TemporaryDirectory() as scratch:
        log = Path(scratch, "probes")
        worker = shlex.join(
            [sys.executable, __file__, "serve", str(args.cases), name, str(seed), str(log)]
        )
        command = [*words, f"--confidence={CONFIDENCE}", *case.flags, "--worker", worker]
        command += [f"--axis=x{k}=0..{n - 1}" for k, n in enumerate(case.shape)]
        command += [] if case.family == "grid" else ["--budget=100000"]
        done = run_build(args, [*command, "--no-journal"])
        if done.returncode not in (0, 1, 3, 4):
            sys.exit(f"{name}, seed {seed}: {failure(done)}")
        return json.loads(done.stdout), log.stat().st_size


def cells_of(answer: dict[str, Any], field: str) -> list[Cell]:
    return [tuple(cell["index"]) for cell in answer[field]]


def frontier(args: argparse.Namespace, name: str, seed: int) -> dict[str, float]:
    """On a grid, `unknown` is the percentage of cells without a claim, and `misjudged` that which `estimate` gets wrong."""
    case = make(args.cases, name, seed)
    answer, probes = launch(args, name, seed, case, ["frontier"])
    passing, failing, estimate = (
        cells_of(answer, f) for f in ("passing_edge", "failing_edge", "estimate")
    )
    wrong = any(case.chance(c) < case.rate for c in passing) or any(
        case.chance(c) >= case.rate for c in failing
    )
    cells = list(product(*map(range, case.shape)))
    unknown = sum(
        not any(below(p, c) for p in passing) and not any(below(c, f) for f in failing)
        for c in cells
    )
    if case.family != "grid":
        within = int(
            next(f for f in case.flags if f.startswith("--within=")).removeprefix("--within=")
        )
        return {
            "wrong": wrong or unknown > within or answer["status"] != "complete",
            "probes": probes,
        }
    misjudged = sum(
        any(below(p, c) for p in estimate) != (case.chance(c) >= case.rate) for c in cells
    )
    return {
        "wrong": wrong or answer["status"] == "contradiction",
        "probes": probes,
        "unknown": 100 * unknown / len(cells),
        "misjudged": 100 * misjudged / len(cells),
    }


def cheapest(args: argparse.Namespace, name: str, seed: int) -> dict[str, float]:
    """`over` and `under` are the percentages by which `best` and `lower_bound` miss the true optimum."""
    case = make(args.cases, name, seed)
    formula = " + ".join(f"{w}*x{k}" for k, w in enumerate(cost_weights(case.shape)))
    answer, probes = launch(args, name, seed, case, ["cheapest", "--cost", formula])
    least = min(
        cost(case.shape, c) for c in product(*map(range, case.shape)) if case.chance(c) >= case.rate
    )
    best = answer["best"] and answer["best"]["index"]
    return {
        "wrong": not best or case.chance(best) < case.rate or answer["lower_bound"] > least,
        "probes": probes,
        "over": 100 * (cost(case.shape, best or case.shape) / least - 1),
        "under": 100 * (1 - (answer["lower_bound"] or 0) / least),
    }


def too_many(wrong: int, runs: int) -> bool:
    """Whether an honest program would be wrong this often less than once in a thousand times."""
    p = 1 - CONFIDENCE
    return 1 - sum(math.comb(runs, k) * p**k * (1 - p) ** (runs - k) for k in range(wrong)) < 0.001


def main() -> int:
    queries = {"frontier": frontier, "cheapest": cheapest}
    parser = options(__doc__, queries, "noisy_cases.py")
    parser.add_argument("--runs", type=int, default=100, help="seeds for each case, up to 1,000")
    args = parse(parser)

    names = runpy.run_path(str(args.cases))["CASES"]
    dishonest = False
    for name, case in chosen(args, {n: make(args.cases, n, 0) for n in names}).items():
        runs = [queries[args.query](args, name, seed) for seed in range(args.runs)]
        means = {key: mean(run[key] for run in runs) for key in runs[0] if key != "wrong"}
        wrong = sum(bool(run["wrong"]) for run in runs)
        dishonest |= too_many(wrong, args.runs)
        text = f"{name:12} wrong {wrong:3} of {args.runs}" + "".join(
            f"  {k} {v:7.1f}" for k, v in means.items()
        )
        row = {"case": name, "family": case.family, "runs": args.runs, "wrong": wrong, **means}
        print(json.dumps(row) if args.json else text, flush=True)
    return int(dishonest)


if __name__ == "__main__":
    if sys.argv[1:2] == ["serve"]:
        serve(*sys.argv[2:])
    else:
        sys.exit(main())
