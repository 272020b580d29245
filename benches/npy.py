"""`find` in large arrays beside NumPy's blocked scan, and peak memory on a sparse 80 GB file.

Needs NumPy, the monoseek package in a release build, GNU time, 4 GB of memory, and 2 GB of temporary
space. Prints three Markdown tables.
"""

import argparse
import json
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

SHAPES = [(20_000,) * 2, (700,) * 3, (140,) * 4]
OTHERS = [
    ((140,) * 4, "float32", "F"),
    ((140,) * 4, "int16", "C"),
    ((560,) * 3, "float64", "C"),
    ((100, 2000, 2000), "float32", "C"),
    ((50,) * 5, "float32", "C"),
]
SPARSE_SIDE = 100_000
# The rows of the sparse file that are not zero, and so take room: 80 MB.
SPARSE_ROWS = 100
# NumPy scans this many entries at a time, which keeps its temporaries in the CPU's cache.
SCAN_BLOCK = 320_000
REPEATS = 5
STRATEGIES = ["guided", "peel"]
MAPPED_SCAN = f"""import sys, numpy
flat = numpy.load(sys.argv[1], mmap_mode="r").view(numpy.ndarray).reshape(-1)
entry = flat.dtype.type(sys.argv[2])
any((flat[i : i + {SCAN_BLOCK}] == entry).any() for i in range(0, flat.size, {SCAN_BLOCK}))
"""


def binary(description: str | None) -> str:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--bin", default="target/release/monoseek", help="a release build")
    return str(Path(parser.parse_args().bin).resolve(strict=True))


def print_table(heading: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    for row in [heading, ["---"] * len(heading), *rows]:
        print("| " + " | ".join(row) + " |")
    print()


def write_array(path: Path, shape: tuple[int, ...], dtype: str) -> tuple[int, int]:
    """Writes even numbers that rise along every axis, on a curve. Returns a middle and a high one.

    A scan meets the middle one at once, and the high one late. The middle one plus 1 is absent,
    and proving so means following a contour across the whole array.
    """
    array = np.lib.format.open_memmap(path, mode="w+", dtype=dtype, shape=shape)
    steps = [2 * np.floor(np.arange(n) * (2 + np.arange(n) / n)) for n in shape]
    rest = sum(np.ix_(*steps[1:]))
    for i, step in enumerate(steps[0]):
        array[i] = rest + step
    array.flush()
    # Not the centre, which a bisection would hit at once.
    middle = tuple(n * (5 + 4 * (k % 2)) // 13 for k, n in enumerate(shape))
    return int(array[middle]), int(array[tuple(n * 12 // 13 for n in shape)])


def search(command: Sequence[str]) -> dict[str, Any]:
    done = subprocess.run([*command, "--json", "--quiet"], stdout=subprocess.PIPE, check=False)
    result: dict[str, Any] = json.loads(done.stdout)
    if result["status"] != "complete":
        raise SystemExit(f"{' '.join(command)} ended with the status {result['status']}")
    return result


def scan(array: Any, value: int) -> bool:
    """Stops at the first block that holds the value."""
    flat = array.ravel(order="K")
    # Given a large Python integer, NumPy 1 would convert every block to float64.
    entry = array.dtype.type(value)
    return any((flat[i : i + SCAN_BLOCK] == entry).any() for i in range(0, flat.size, SCAN_BLOCK))


def cpu_seconds() -> float:
    """Of this thread, and of the children that have ended."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.thread_time() + children.ru_utime + children.ru_stime


def timed(works: Sequence[Callable[[], object]], before: Callable[[], object]) -> list[float]:
    """The median CPU milliseconds of each. They take turns, so that load slows all alike."""
    seconds: list[list[float]] = [[] for _ in works]
    for _ in range(REPEATS):
        for work, times in zip(works, seconds):
            before()
            start = cpu_seconds()
            work()
            times.append(cpu_seconds() - start)
    return [1000 * statistics.median(times) for times in seconds]


def beside_scan(array: Any, value: int, works: Sequence[Callable[[], object]]) -> list[str]:
    """The time of a scan, and then those of `works`, each with its speed-up."""
    # A pass over the whole array leaves none of a search's entries in the CPU's caches.
    scanned, *others = timed([partial(scan, array, value), *works], before=array.max)
    return [f"{scanned:.2f}", *(f"{taken:.2f} ({scanned / taken:.3g}×)" for taken in others)]


def sides(shape: Sequence[int]) -> str:
    return " × ".join(f"{side:,}" for side in shape)


def in_memory(array: Any, value: int) -> list[str]:
    monoseek = import_module("monoseek")
    find = partial(monoseek.find, array, value)
    result = find()
    if (result.match is not None) != scan(array, value):
        raise SystemExit(f"monoseek and NumPy disagree on whether {value} is in {array.shape}")
    count = partial(monoseek.count, array, at_least=value)
    works = [find, partial(find, jobs=2), partial(find, strategy="peel"), count]
    return [f"{result.probes:,}", *beside_scan(array, value, works)]


def as_file(program: str, path: Path, value: int) -> list[str]:
    """The command beside a Python process that maps the file and scans it."""
    command = [program, "find", str(value), "--file", str(path)]
    mapped = [sys.executable, "-c", MAPPED_SCAN, str(path), str(value)]
    times = timed([partial(subprocess.run, mapped, check=True), partial(search, command)], bool)
    return [*(f"{taken:.0f}" for taken in times), f"{peak(command, path)[0]:.1f}"]


def speed(program: str, path: Path) -> None:
    rows, files = [], []
    for shape, dtype, order in [*((shape, "float32", "C") for shape in SHAPES), *OTHERS]:
        middle, high = write_array(path, shape, dtype)
        array = np.load(path) if order == "C" else np.load(path).T
        name = f"{sides(array.shape)} {dtype}{', Fortran order' * (order == 'F')}"
        cases = [("absent", middle + 1)]
        if (shape, dtype, order) not in OTHERS:
            files.append([sides(shape), *as_file(program, path, middle + 1)])
        if (shape, dtype, order) == (SHAPES[-1], "float32", "C"):
            cases += [("middle", middle), ("high", high)]
        rows += [[name, case, *in_memory(array, value)] for case, value in cases]
    print(f"From Python with cold caches: CPU milliseconds, as the median of {REPEATS}:\n")
    methods = ["NumPy's scan", "`find`", "2 jobs", "peel", "`count`"]
    print_table(["array", "value", "entries read", *methods], rows)
    print("An absent value in a float32 file: CPU milliseconds for the whole process:\n")
    print_table(["shape", "Python's map and scan", "the command", "peak, MB"], files)


def peak(command: Sequence[str], path: Path) -> tuple[float, dict[str, Any]]:
    """The megabytes that a search has resident at most, and its result."""
    # A child of this process would start with our own peak as its own.
    report = path.with_suffix(".peak")
    result = search(["time", "--quiet", "--format=%M", f"--output={report}", *command])
    return int(report.read_text()) * 1024 / 1e6, result


def memory(program: str, path: Path) -> None:
    array = np.lib.format.open_memmap(path, mode="w+", dtype="<f8", shape=(SPARSE_SIDE,) * 2)
    for up in range(SPARSE_ROWS):
        array[-1 - up] = np.maximum(0, np.arange(SPARSE_SIDE) - up * (SPARSE_SIDE // SPARSE_ROWS))
    array.flush()
    rows = []
    for query in ["find 0.5", "count --at-least 0.5"]:
        megabytes, result = peak([program, *query.split(), "--file", str(path)], path)
        if "below" in result:
            is_right = (result["below"]["value"], result["above"]["value"]) == (0, 1)
        else:
            is_right = result["passing"] == np.count_nonzero(array[-SPARSE_ROWS:])
        if not is_right:
            raise SystemExit(f"`{query}` gave a wrong answer")
        rows.append([f"`{query}`", f"{result['probes']:,}", f"{megabytes:.1f}"])
    print(f"The command on a sparse {SPARSE_SIDE:,} × {SPARSE_SIDE:,} float64 file:\n")
    print_table(["query", "entries read", "peak memory, MB"], rows)


def main() -> None:
    program = binary(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        speed(program, Path(folder, "dense.npy"))
        memory(program, Path(folder, "sparse.npy"))


if __name__ == "__main__":
    main()
