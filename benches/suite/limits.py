#!/usr/bin/env python3
"""Run `cheapest` on the cases with several measurements, and check that its probes prove the optimum.

    limits.py --bin target/release/monoseek
    limits.py --bin target/release/monoseek --detect

The figure is probes over an informed proof: those that a greedy prover takes when it knows every entry.
Words after `--` go to the program. The exit status is 1 if any answer is wrong or unproven.
"""

from __future__ import annotations

import argparse
import heapq
import json
import math
import runpy
import shlex
import sys
import tempfile
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from run import Cell, Wrong
from runner import answer_requests, chosen, failure, logged, options, parse, run_build


class Truth:
    """A case solved by brute force. A set of cells is an integer with one bit for each."""

    def __init__(self, case: Any) -> None:
        self.case, axes = case, range(len(case.shape))
        self.cells = list(product(*map(range, case.shape)))
        self.values = {c: case.measure(*(i + 1 for i in c)) for c in self.cells}
        self.falling = {
            name: [k for k in axes if self.falls(name, k)] for name in self.values[self.cells[0]]
        }
        self.limits = [
            (name, 1 if sign == ">=" else -1, float(x))
            for name, sign, x in map(str.split, case.require)
        ]
        formula = compile(case.cost, "cost", "eval")
        self.cost = {
            c: eval(formula, {f"x{k}": c[k] + 1 for k in axes} | v) for c, v in self.values.items()
        }
        self.least = min((self.cost[c] for c in self.cells if self.passes(c)), default=math.inf)
        self.cheaper = self.bits([self.cost[c] < self.least for c in self.cells])
        self.up_to = [
            [self.bits([c[k] <= i for c in self.cells]) for i in range(case.shape[k])] + [0]
            for k in axes
        ]

    @staticmethod
    def bits(flags: Sequence[bool]) -> int:
        return int("".join("01"[flag] for flag in flags), 2)

    def falls(self, name: str, k: int) -> bool:
        steps = [
            self.values[c][name] - self.values[(*c[:k], c[k] - 1, *c[k + 1 :])][name]
            for c in self.cells
            if c[k]
        ]
        assert min(steps) >= 0 or max(steps) <= 0, f"{name} is not monotone"
        return bool(min(steps) < 0)

    def passes(self, cell: Cell) -> bool:
        return all(sign * (self.values[cell][name] - x) >= 0 for name, sign, x in self.limits)

    def cone(self, cell: Cell, name: str, sign: int) -> int:
        """The cells at which sign × the measurement is no greater."""
        cone = (1 << len(self.cells)) - 1
        for k, i in enumerate(cell):
            cone &= (
                self.up_to[k][i]
                if (k in self.falling[name]) == (sign < 0)
                else ~self.up_to[k][i - 1]
            )
        return cone

    def rules_out(self, cell: Cell) -> int:
        out = 0
        for name, sign, x in self.limits:
            out |= self.cone(cell, name, sign) if sign * (self.values[cell][name] - x) < 0 else 0
        if self.measured and self.cost[cell] >= self.least:
            out |= self.cone(
                cell, self.case.cost.lstrip("-"), 1 if self.case.cost[0] == "-" else -1
            )
        return out

    @property
    def measured(self) -> bool:
        return self.case.cost.lstrip("-") in self.falling

    @property
    def rivals(self) -> int:
        """The cells that probes must rule out. A measured cost is unknown until then, so that is all of them."""
        return (1 << len(self.cells)) - 1 if self.measured else self.cheaper

    def informed_proof(self) -> int:
        left, probes = self.rivals, int(self.least < math.inf)
        heap = [(-len(self.cells), c) for c in self.cells]
        while left:
            cell = heapq.heappop(heap)[1]
            gain = (self.rules_out(cell) & left).bit_count()
            if heap and -gain > heap[0][0]:
                heapq.heappush(heap, (-gain, cell))
            else:
                left, probes = left & ~self.rules_out(cell), probes + 1
        return probes


def serve(cases: str, name: str, log: str) -> None:
    case = runpy.run_path(cases)["CASES"][name]
    answer_requests(lambda asked: {"values": case.measure(*(i + 1 for i in asked["index"]))}, log)


def solve(args: argparse.Namespace, name: str, truth: Truth) -> int:
    command = [
        "cheapest",
        f"--cost={truth.case.cost}",
        *(f"--require={r}" for r in truth.case.require),
    ]
    command += [f"--axis=x{k}=1..{n}" for k, n in enumerate(truth.case.shape)]
    used = {limit[0] for limit in truth.limits} | {truth.case.cost.lstrip("-")}
    falling = [
        f"--falling={m}:" + ",".join(f"x{k}" for k in ks)
        for m, ks in truth.falling.items()
        if ks and m in used
    ]
    command += ["--detect"] if args.detect else falling
    with tempfile.TemporaryDirectory() as scratch:
        log = Path(scratch, "probes")
        command += [
            "--worker",
            shlex.join([sys.executable, __file__, "serve", str(args.cases), name, str(log)]),
        ]
        done = run_build(args, [*command, "--verify=0", "--no-journal"])
        probes = logged(log)
    if done.returncode != (truth.least == math.inf):
        raise Wrong(failure(done))
    if len(probes) != len(set(probes)):
        raise Wrong("a cell was asked for twice")
    if truth.least < math.inf:
        best = tuple(json.loads(done.stdout)["best"]["index"])
        if best not in probes or not truth.passes(best) or truth.cost[best] != truth.least:
            raise Wrong(f"{best} is not a probed, cheapest passing cell")
    left = truth.rivals
    for probe in probes:
        left &= ~truth.rules_out(probe)
    if left:
        raise Wrong(f"the probes leave {left.bit_count()} cells that could be cheaper")
    return len(probes)


def main() -> int:
    parser = options(__doc__, cases="limits_cases.py")
    parser.add_argument(
        "--detect", action="store_true", help="give --detect in place of the directions"
    )
    args = parse(parser)

    cases = chosen(args, runpy.run_path(str(args.cases))["CASES"])
    figures = []
    for name, case in cases.items():
        truth = Truth(case)
        proof = truth.informed_proof()
        row = {"case": name, "family": case.family, "cells": len(truth.cells), "proof": proof}
        try:
            probes = solve(args, name, truth)
        except Wrong as why:
            print(
                json.dumps({**row, "wrong": str(why)}) if args.json else f"{name:14} WRONG: {why}",
                flush=True,
            )
            continue
        figures.append(probes / proof)
        text = f"{name:14} {len(truth.cells):6} cells {proof:4} informed {probes:5} probes {probes / proof:6.2f}"
        print(
            json.dumps({**row, "probes": probes, "figure": probes / proof}) if args.json else text,
            flush=True,
        )
    if figures and not args.json:
        print(f"geometric mean: {geometric_mean(figures):.2f}")
    return int(len(figures) < len(cases))


if __name__ == "__main__":
    if sys.argv[1:2] == ["serve"]:
        serve(*sys.argv[2:])
    else:
        sys.exit(main())
