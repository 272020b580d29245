#!/usr/bin/env python3
"""Run a build on the benchmark cases. Probes are counted in the worker's log, not taken on trust.

    run.py frontier --bin target/release/monoseek
    run.py frontier --bin ... --pass-fail --only smooth,hard-4 -- --strategy peel

expected.json lies beside the file of cases.
Words after `--` go to the program. The exit status is 1 if any answer is wrong or unproven.
"""

from __future__ import annotations

import argparse
import hashlib
import json
import math
import random
import runpy
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from runner import HERE, chosen, failure, logged, options, parse, run_build

BUDGET = 100
Cell = tuple[int, ...]


class Wrong(Exception):
    """The program's answer is wrong, or its probes do not prove it."""


@dataclass
class Run:
    answer: dict[str, Any]
    probes: list[Cell]
    seconds: float


def digest(cells: Iterable[Sequence[int]]) -> str:
    return hashlib.sha256(json.dumps(sorted(map(list, cells))).encode()).hexdigest()[:16]


def below(a: Sequence[int], b: Sequence[int]) -> bool:
    return all(x <= y for x, y in zip(a, b))


def on_edge(case: Any, cell: Cell, passes: bool) -> bool:
    """Whether the cell has this verdict, and every step from it toward the other verdict changes it."""
    step = -1 if passes else 1
    beside = (
        cell[:k] + (i + step,) + cell[k + 1 :]
        for k, i in enumerate(cell)
        if 0 <= i + step < case.shape[k]
    )
    return (case.value(cell) >= case.target) == passes and all(
        (case.value(c) >= case.target) != passes for c in beside
    )


def cost_weights(shape: Sequence[int]) -> list[int]:
    """Whole-number prices per step that make every axis matter about equally."""
    return [round((7 + 3 * k) * max(shape) / n) for k, n in enumerate(shape)]


def cost(shape: Sequence[int], cell: Sequence[int]) -> int:
    return sum(w * i for w, i in zip(cost_weights(shape), cell))


def lowest_uncovered(shape: Sequence[int], failing: Iterable[Cell]) -> list[Cell]:
    """The minimal cells that lie below none of the failing cells."""
    corners: list[Cell] = [(0,) * len(shape)]
    for f in failing:
        covered = [c for c in corners if below(c, f)]
        corners = [c for c in corners if not below(c, f)]
        raised = {
            c[:k] + (f[k] + 1,) + c[k + 1 :]
            for c in covered
            for k, n in enumerate(shape)
            if f[k] + 1 < n
        }
        for c in sorted(raised):
            if not any(below(other, c) for other in corners):
                corners.append(c)
    return corners


def launch(args: argparse.Namespace, name: str, case: Any, words: list[str], *statuses: int) -> Run:
    with tempfile.TemporaryDirectory() as scratch:
        log = Path(scratch, "probes")
        worker = [
            sys.executable,
            str(HERE / "worker.py"),
            name,
            "--cases",
            str(args.cases),
            "--log",
            str(log),
        ]
        worker += ["--delay", str(args.delay)] + ["--pass-fail"] * args.pass_fail
        command = [*words, "--worker", shlex.join(worker), "--verify=0"]
        command += [f"--axis=x{k}=0..{n - 1}" for k, n in enumerate(case.shape)]
        if words[0] != "find" and not args.pass_fail:
            command += ["--at-least", repr(case.target)]
        start = time.monotonic()
        try:
            done = run_build(args, command)
        except subprocess.TimeoutExpired:
            raise Wrong(f"no answer in {args.timeout} s") from None
        seconds = time.monotonic() - start
        probes = logged(log)
    if done.returncode not in statuses:
        raise Wrong(failure(done))
    answer = json.loads(done.stdout)
    if len(probes) != len(set(probes)):
        raise Wrong(f"{len(probes) - len(set(probes))} cells were asked for twice")
    if answer["probes"] < len(probes):
        raise Wrong(f"it reports {answer['probes']} probes and made {len(probes)}")
    return Run(answer, probes, seconds)


def frontier(
    args: argparse.Namespace, name: str, case: Any, expected: dict[str, Any]
) -> tuple[Run, float]:
    """Figure: probes over the certificate, the fewest with which any method can prove the frontier."""
    run = launch(args, name, case, ["frontier"], 0)
    for edge in ("passing_edge", "failing_edge"):
        cells = [tuple(cell["index"]) for cell in run.answer[edge]]
        if digest(cells) != expected[edge]:
            raise Wrong(f"{edge} is not the true one")
        if not set(cells) <= set(run.probes):
            raise Wrong(f"{edge} holds cells that were never probed")
    return run, len(run.probes) / expected["certificate"]


def find(
    args: argparse.Namespace, name: str, case: Any, expected: dict[str, Any]
) -> tuple[Run, float]:
    """Look for a value that is there, then for one that is not. Figure: as for frontier, on the absent one."""
    present = case.value(expected["cheapest_cell"])
    match = launch(args, name, case, ["find", repr(present)], 0).answer["match"]
    if match is None or case.value(match["index"]) != present:
        raise Wrong(f"it missed {present}")
    run = launch(args, name, case, ["find", repr(case.target)], 1)
    if run.answer["match"] is not None:
        raise Wrong("it found a value that is not there")
    for edge, side, passes, nearest in (
        ("passing_edge", "above", True, min),
        ("failing_edge", "below", False, max),
    ):
        cells = [p for p in run.probes if on_edge(case, p, passes)]
        if digest(cells) != expected[edge]:
            raise Wrong("the probes do not prove that the value is absent")
        if case.value(run.answer[side]["index"]) != nearest(map(case.value, cells)):
            raise Wrong(f"{side} is not the nearest entry")
    return run, len(run.probes) / expected["certificate"]


def cheapest(
    args: argparse.Namespace, name: str, case: Any, expected: dict[str, Any]
) -> tuple[Run, float]:
    """Figure: probes over the certificate of the whole frontier."""
    formula = " + ".join(f"{w}*x{k}" for k, w in enumerate(cost_weights(case.shape)))
    run = launch(args, name, case, ["cheapest", "--cost", formula], 0)
    best, least = tuple(run.answer["best"]["index"]), cost(case.shape, expected["cheapest_cell"])
    if case.value(best) < case.target or cost(case.shape, best) != least or best not in run.probes:
        raise Wrong(f"{best} is not a probed, cheapest passing cell")
    failing = sorted((p for p in run.probes if case.value(p) < case.target), key=sum, reverse=True)
    if any(cost(case.shape, c) < least for c in lowest_uncovered(case.shape, failing)):
        raise Wrong("the probes do not rule out every cheaper cell")
    return run, len(run.probes) / expected["certificate"]


def budget(
    args: argparse.Namespace, name: str, case: Any, expected: dict[str, Any]
) -> tuple[Run, float]:
    """Figure: the percentage of the grid still unknown after 100 probes, from 4,000 sampled cells."""
    run = launch(args, name, case, ["frontier", "--budget", str(BUDGET)], 0, 3)
    if len(run.probes) > BUDGET:
        raise Wrong(f"{len(run.probes)} probes on a budget of {BUDGET}")
    passing = [p for p in run.probes if case.value(p) >= case.target]
    failing = [p for p in run.probes if case.value(p) < case.target]
    rng = random.Random(0)
    cells = ([math.floor(rng.random() * n) for n in case.shape] for _ in range(4000))
    unknown = sum(
        not any(below(p, c) for p in passing) and not any(below(c, f) for f in failing)
        for c in cells
    )
    return run, max(unknown, 1) / 40


def main() -> int:
    queries = {query.__name__: query for query in (frontier, find, cheapest, budget)}
    parser = options(__doc__, queries, "cases.py")
    parser.add_argument(
        "--pass-fail", action="store_true", help="the worker answers true or false only"
    )
    parser.add_argument("--delay", type=float, default=0.0, help="seconds that each probe takes")
    args = parse(parser)

    cases = chosen(args, runpy.run_path(str(args.cases))["CASES"])
    expected = json.loads(args.cases.with_name("expected.json").read_text())
    figures: dict[str, list[float]] = {}
    wrong = 0
    for name, case in cases.items():
        row = {"case": name, "family": case.family, "certificate": expected[name]["certificate"]}
        try:
            run, figure = queries[args.query](args, name, case, expected[name])
        except Wrong as why:
            wrong += 1
            print(
                json.dumps({**row, "wrong": str(why)}) if args.json else f"{name:14} WRONG: {why}",
                flush=True,
            )
            continue
        figures.setdefault(case.family, []).append(figure)
        row |= {"probes": len(run.probes), "figure": figure, "seconds": run.seconds}
        text = f"{name:14} {len(run.probes):8} probes {figure:9.3f} {run.seconds:8.2f} s"
        print(json.dumps(row) if args.json else text, flush=True)
    if not args.json:
        figures["dense"] = [
            f for family in ("hard", "smooth", "wide", "rough") for f in figures.get(family, [])
        ]
        print(
            "geometric means:",
            ", ".join(f"{k} {geometric_mean(v):.3f}" for k, v in figures.items() if v),
        )
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
