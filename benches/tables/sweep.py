"""Measures every cell of a grid into a CSV file. Linux only."""

from __future__ import annotations

import csv
import json
import os
import resource
import sys
import sysconfig
import time
from collections.abc import Callable, Sequence
from itertools import product
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from threadpoolctl import threadpool_limits

Values = dict[str, float]
MIB = 1 << 20


class Sweep(NamedTuple):
    measure: Callable[..., Values | None]  # None is a crash
    axes: dict[str, Sequence[Any]]


def library_text(size: int, start: int = 0) -> bytes:
    """So many bytes of the source of Python's library."""
    files = sorted(Path(sysconfig.get_path("stdlib")).glob("*.py"))
    return b"".join(file.read_bytes() for file in files)[start : start + size]


def cpu_seconds() -> float:
    """Of this process and of its finished children."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def timed(work: Callable[[], Any], repeats: int = 3) -> tuple[Any, float]:
    """What `work` returns, and the median of its CPU milliseconds."""
    times = []
    for _ in range(repeats):
        start = cpu_seconds()
        result = work()
        times.append(1000 * (cpu_seconds() - start))
    return result, median(times)


def with_spare_memory(mib: int, measure: Callable[[], Values]) -> Values | None:
    """Measures in a child whose address space may grow by so much, and gives None if it ran out."""
    reading, writing = os.pipe()
    child = os.fork()
    if child == 0:
        used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + mib * MIB,) * 2)
        try:
            os.write(writing, json.dumps(measure()).encode())
        except MemoryError:
            os.write(writing, b"null")
        os._exit(0)
    os.close(writing)
    with open(reading) as pipe:
        values: Values | None = json.load(pipe)
    os.waitpid(child, 0)
    return values


def write(path: Path, sweep: Sweep) -> None:
    rows = []
    for cell in product(*sweep.axes.values()):
        start = cpu_seconds()
        values = sweep.measure(*cell)
        row = dict(zip(sweep.axes, cell))
        if values is not None:
            row |= {name: f"{value:.7g}" for name, value in values.items()}
            row["price"] = f"{cpu_seconds() - start:.2g}"
        rows.append(row)
    fullest = max(rows, key=len)
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, fullest, lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def main(folder: str, sweeps: dict[str, Sweep]) -> None:
    """Remakes the tables that the command line names, or all."""
    names = sys.argv[1:] or list(sweeps)
    if not set(names) <= set(sweeps):
        sys.exit("the tables are: " + ", ".join(sweeps))
    threadpool_limits(1)
    for name in names:
        start = cpu_seconds()
        write(Path(__file__).parent / folder / f"{name}.csv", sweeps[name])
        print(f"{name}: {cpu_seconds() - start:.0f} CPU seconds", flush=True)
