"""Real jobs on which nothing was tuned: probes beside a full sweep and other methods.

Each job is swept once, for the truth. Every method is then answered from that sweep, and its
distinct probes are counted. It needs xz, gzip, Pillow, NumPy, scikit-learn (for its photograph),
Optuna with PyTorch, and monotone-bipartition. `--only` takes "frontiers" or "optima".
"""

import argparse
import csv
import io
import itertools
import json
import math
import subprocess
import tempfile
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
OPTUNA_TRIALS = 60
OPTUNA_SEEDS = 5

Cell = tuple[int, ...]
Sweep = dict[Cell, dict[str, float]]


@dataclass(frozen=True)
class Job:
    name: str
    axes: dict[str, Sequence[int]]
    measure: Callable[..., dict[str, float]]
    # The measurement that is limited, and its bound.
    limit: tuple[str, str, float]
    # Whether that measurement falls along every axis.
    falls: bool = False
    objective: str | None = None

    def passes(self, values: dict[str, float]) -> bool:
        name, sign, bound = self.limit
        return values[name] <= bound if sign == "<=" else values[name] >= bound


def xz_fits(threads: int, mib: int) -> dict[str, float]:
    command = ["xz", f"--threads={threads}", f"--lzma2=dict={mib}MiB", "--memlimit-compress=1GiB"]
    done = subprocess.run([*command, "--stdout", "/dev/null"], capture_output=True, check=False)
    return {"fits": int(done.returncode == 0 and not done.stderr)}


def gzip_size(lines: int) -> dict[str, float]:
    text = "".join(f"{n}\n" for n in range(1, lines + 1)).encode()
    return {
        "bytes": len(subprocess.run("gzip", input=text, capture_output=True, check=True).stdout)
    }


@cache
def photograph() -> Any:
    pixels = import_module("sklearn.datasets").load_sample_image("flower.jpg")
    return import_module("PIL.Image").fromarray(pixels)


@cache
def jpeg(quality: int, percent: int) -> dict[str, float]:
    """Scales the photograph down, saves it, and compares what comes back with the original."""
    numpy, original, file = import_module("numpy"), photograph(), io.BytesIO()
    original.resize([side * percent // 100 for side in original.size]).save(
        file, "JPEG", quality=quality
    )
    restored = import_module("PIL.Image").open(file).resize(original.size)
    error = numpy.mean((numpy.asarray(restored, float) - numpy.asarray(original, float)) ** 2)
    return {"bytes": file.getbuffer().nbytes, "psnr": 10 * math.log10(255**2 / error)}


def deflate(level: int, window: int, table: int) -> dict[str, float]:
    """The memory is what zlib's manual gives for these settings."""
    text = (ROOT / "LICENSE-APACHE").read_bytes()
    packer = zlib.compressobj(level, zlib.DEFLATED, window, table)
    packed = packer.compress(text) + packer.flush()
    return {"bytes": len(packed), "memory": (1 << window + 2) + (1 << table + 9)}


PICTURES: dict[str, Sequence[int]] = {"quality": range(5, 96), "percent": range(20, 101, 10)}
JOBS = [
    Job(
        "lines that fit in 100 kB of gzip",
        {"lines": range(500, 100_001, 500)},
        gzip_size,
        ("bytes", "<=", 100_000),
    ),
    Job(
        "threads and dictionaries with which xz fits in 1 GiB",
        {"threads": range(1, 17), "mib": range(4, 257, 4)},
        xz_fits,
        ("fits", ">=", 1),
        falls=True,
    ),
    Job("JPEG settings that give under 12 kB", PICTURES, jpeg, ("bytes", "<=", 12_000)),
    Job(
        "the smallest JPEG with a PSNR of 31 dB",
        PICTURES,
        jpeg,
        ("psnr", ">=", 31),
        objective="bytes",
    ),
    Job(
        "the least memory in which zlib reaches a size",
        {"level": range(1, 10), "window": range(9, 16), "table": range(1, 10)},
        deflate,
        ("bytes", "<=", 4100),
        falls=True,
        objective="memory",
    ),
]


def sweep(job: Job) -> Sweep:
    axes = list(job.axes.values())
    cells = itertools.product(*(range(len(axis)) for axis in axes))
    return {cell: job.measure(*(axis[i] for axis, i in zip(axes, cell))) for cell in cells}


def optimum(job: Job, truth: Sweep, cells: Sequence[Cell]) -> float:
    passing = (truth[cell] for cell in cells if job.passes(truth[cell]))
    return min((values[str(job.objective)] for values in passing), default=math.inf)


def passes_late(job: Job) -> bool:
    return (job.limit[1] == "<=") == job.falls


def implies_truth(job: Job, truth: Sweep, probed: Sequence[Cell]) -> bool:
    """Whether these probes imply the true verdict of every cell, and no other."""

    def implies(probe: Cell, cell: Cell) -> bool:
        late = passes_late(job) == job.passes(truth[probe])
        return all(i >= p if late else i <= p for i, p in zip(cell, probe))

    return all(
        {job.passes(truth[probe]) for probe in probed if implies(probe, cell)}
        == {job.passes(values)}
        for cell, values in truth.items()
    )


def search(binary: str, job: Job, truth: Sweep, *options: str) -> Any:
    """The JSON result of a search of the sweep. Only a frontier is told its directions."""
    name, sign, bound = job.limit
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "sweep.csv")
        is_verdict = name == "fits"
        with table.open("w", newline="") as file:
            rows = csv.writer(file)
            rows.writerow([*job.axes, *next(iter(truth.values()))])
            for cell, values in truth.items():
                entries = [bool(value) if is_verdict else value for value in values.values()]
                rows.writerow([*(axis[i] for axis, i in zip(job.axes.values(), cell)), *entries])
        command = [binary, *(["minimize", job.objective] if job.objective else ["frontier"])]
        command += ["--json", f"--file={table}", "--axis-columns=" + ",".join(job.axes)]
        command += [] if is_verdict else [f"--require={name} {sign} {bound}", *options]
        owner = "" if is_verdict else f"{name}:"
        command += [f"--falling={owner}" + ",".join(job.axes)] * (job.falls and not job.objective)
        return json.loads(subprocess.run(command, capture_output=True, check=False).stdout)


def monoseek(binary: str, job: Job, truth: Sweep, *options: str) -> tuple[int, bool]:
    """Its probes for a frontier, checks included, and whether its answer is right."""
    result = search(binary, job, truth, *options)
    if result["status"] != "complete":
        return result["probes"], False
    mixed = [tuple(cell["index"]) for cell in result.get("mixed", [])]
    edges = [tuple(cell["index"]) for cell in result["passing_edge"] + result["failing_edge"]]
    rest = {cell: values for cell, values in truth.items() if cell not in mixed}
    return result["probes"], implies_truth(job, rest, edges)


class Counted:
    """Answers from a sweep, in indexes along which fails turn to passes."""

    def __init__(self, job: Job, truth: Sweep) -> None:
        self.job, self.truth = job, truth
        self.shape = [len(axis) for axis in job.axes.values()]
        self.probed: set[Cell] = set()

    def passes(self, rising: Sequence[int]) -> bool:
        late = passes_late(self.job)
        cell = tuple(i if late else n - 1 - i for i, n in zip(rising, self.shape))
        self.probed.add(cell)
        return self.job.passes(self.truth[cell])

    def result(self) -> tuple[int, bool]:
        return len(self.probed), implies_truth(self.job, self.truth, list(self.probed))


def bisection(source: Counted) -> tuple[int, bool]:
    """Bisects the longest axis, once for each cell of the others."""
    k = source.shape.index(max(source.shape))
    for others in itertools.product(*(range(n) for j, n in enumerate(source.shape) if j != k)):
        low, high = 0, source.shape[k]
        while low < high:
            middle = (low + high) // 2
            if source.passes([*others[:k], middle, *others[k:]]):
                high = middle
            else:
                low = middle + 1
    return source.result()


def bipartition(source: Counted) -> tuple[int, bool]:
    """monotone-bipartition, at a tolerance of one cell, or an eighth if that leaves cells open."""

    def passes(point: Sequence[float]) -> bool:
        return source.passes([min(int(x * n), n - 1) for x, n in zip(point, source.shape)])

    boundary = import_module("monotone_bipartition").from_threshold(passes, len(source.shape))
    for share in (1, 8):
        boundary.approx(tol=1 / (share * max(source.shape)))
        if source.result()[1]:
            break
    return source.result()


def optuna(job: Job, truth: Sweep, seed: int) -> int | None:
    """The distinct probes until Optuna's Gaussian process first holds the optimum, if it does.

    It gets the limit as a constraint, logarithms of the measurements, and few random trials.
    """
    library = import_module("optuna")
    library.logging.set_verbosity(library.logging.ERROR)
    name, sign, bound = job.limit
    sampler = library.samplers.GPSampler(
        seed=seed,
        n_startup_trials=len(job.axes) + 2,
        deterministic_objective=True,
        constraints_func=lambda trial: [trial.user_attrs["miss"]],
    )
    study, probed = library.create_study(sampler=sampler), set()
    best = optimum(job, truth, list(truth))
    for _ in range(OPTUNA_TRIALS):
        trial = study.ask()
        cell = tuple(trial.suggest_int(k, 0, len(axis) - 1) for k, axis in job.axes.items())
        probed.add(cell)
        if optimum(job, truth, [cell]) == best:
            return len(probed)
        miss = math.log(truth[cell][name] / bound)
        trial.set_user_attr("miss", miss if sign == "<=" else -miss)
        study.tell(trial, math.log(truth[cell][str(job.objective)]))
    return None


def until_in_hand(binary: str, job: Job, truth: Sweep) -> tuple[int | None, int, str]:
    """Our probes until the optimum is in hand and until the end, with no direction stated."""
    best, places = optimum(job, truth, list(truth)), list(job.axes.values())
    with tempfile.TemporaryDirectory() as folder:
        journal = Path(folder, "probes.jsonl")
        result = search(binary, job, truth, f"--journal={journal}")
        rows = [json.loads(line)["at"] for line in journal.read_text().splitlines()[1:]]
    cells = [tuple(axis.index(int(row[k])) for k, axis in zip(job.axes, places)) for row in rows]
    held = (n for n, cell in enumerate(cells, 1) if optimum(job, truth, [cell]) == best)
    return next(held, None), result["probes"], result["status"]


def shown(result: tuple[int, bool]) -> str:
    return f"{result[0]}, {'right' if result[1] else 'wrong'}"


def frontiers(binary: str) -> None:
    print("| job | full sweep | monoseek | with `--slack auto` | others |")
    print("| --- | --- | --- | --- | --- |")
    for job in (job for job in JOBS if not job.objective):
        truth = sweep(job)
        others = f"bisection {shown(bisection(Counted(job, truth)))}"
        if len(job.axes) > 1:
            others += f"; monotone-bipartition {shown(bipartition(Counted(job, truth)))}"
        ours = [shown(monoseek(binary, job, truth, *words)) for words in ([], ["--slack=auto"])]
        ours[1] = "" if job.limit[0] == "fits" else ours[1]
        print(f"| {job.name} | {len(truth):,} | {' | '.join(ours)} | {others} |", flush=True)


def optima(binary: str) -> None:
    print("| job | full sweep | in hand | the end | status | Optuna: in hand, for each seed |")
    print("| --- | --- | --- | --- | --- | --- |")
    for job in (job for job in JOBS if job.objective):
        truth = sweep(job)
        ours = " | ".join(map(str, until_in_hand(binary, job, truth)))
        theirs = ", ".join(str(optuna(job, truth, seed) or "never") for seed in range(OPTUNA_SEEDS))
        print(f"| {job.name} | {len(truth):,} | {ours} | {theirs} |", flush=True)


def main() -> None:
    tables = {table.__name__: table for table in (frontiers, optima)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", default=str(ROOT / "target" / "release" / "monoseek"))
    parser.add_argument("--only", choices=tables)
    args = parser.parse_args()
    for name in [args.only] if args.only else tables:
        tables[name](args.bin)


if __name__ == "__main__":
    main()
