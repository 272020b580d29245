#!/usr/bin/env python3
"""Run `pareto` beside Optuna's multi-objective samplers, on the tables of `tuning.py pareto`.

    pareto_peers.py --bin target/release/monoseek

A sampler has no rule for when to stop, so its `area` is taken after as many distinct cells as monoseek probed.
`first` is the distinct cell at which the area reached 99%, or `None` within --trials. Both are medians over the seeds,
and `wins` counts the seeds with more area than monoseek. GPSampler needs PyTorch.
"""

from __future__ import annotations

import json
import math
import runpy
from importlib import import_module
from statistics import median
from typing import Any

from runner import chosen, options, parse
from tuning import Cell, area, cell_of, launch


def sampled(case: Any, sampler: str, seed: int, trials: int) -> list[Cell]:
    """The distinct cells that a sampler asks for, in order."""
    optuna = import_module("optuna")
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(
        directions=["minimize", "maximize"], sampler=getattr(optuna.samplers, sampler)(seed=seed)
    )
    cells = []
    for _ in range(trials):
        trial = study.ask()
        index = [trial.suggest_int(k, 0, len(axis) - 1) for k, axis in case.grid.axes.items()]
        cells.append(cell_of(case.grid, index))
        study.tell(trial, [case.grid.cells[cells[-1]][name] for name in (case.least, case.most)])
    return list(dict.fromkeys(cells))


def scores(case: Any, runs: list[list[Cell]], own: list[Cell]) -> dict[str, float | None]:
    whole = area(case, case.grid.cells)

    def first(cells: list[Cell]) -> float:
        counts = range(1, len(cells) + 1)
        return next((n for n in counts if area(case, cells[:n]) >= 0.99 * whole), math.inf)

    areas, reached = [area(case, cells[: len(own)]) for cells in runs], median(map(first, runs))
    return {
        "area": round(median(areas) / whole, 4),
        "first": reached if reached < math.inf else None,
        "wins": sum(other > area(case, own) for other in areas),
    }


def main() -> None:
    parser = options(__doc__, cases="tuning_cases.py")
    parser.add_argument("--samplers", default="TPESampler,NSGAIISampler")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--trials", type=int, default=100)
    args = parse(parser)
    for name, case in chosen(args, runpy.run_path(str(args.cases))["TRADEOFFS"]).items():
        words = ["pareto", f"--minimize={case.least}", f"--maximize={case.most}"]
        own = launch(args, case.grid, words).probes
        row = {"case": name, "probes": len(own), "monoseek": scores(case, [own], own)}
        for sampler in args.samplers.split(","):
            runs = [sampled(case, sampler, seed, args.trials) for seed in range(args.seeds)]
            row[sampler] = scores(case, runs, own)
        print(json.dumps(row), flush=True)


if __name__ == "__main__":
    main()
