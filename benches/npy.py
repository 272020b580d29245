"""`find` in large arrays beside NumPy's blocked scan, and peak memory on a sparse 80 GB file.

Needs NumPy, the monoseek package in a release build, GNU time, 4 GB of memory, and 2 GB of temporary
space. Prints two Markdown tables.
"""

import argparse
import json
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

SHAPES = [(20_000,) * 2, (700,) * 3, (140,) * 4]
SPARSE_SIDE = 100_000
# The rows of the sparse file that are not zero, and so take room: 80 MB.
SPARSE_ROWS = 100
# NumPy scans this many entries at a time, which keeps its temporaries in the CPU's cache.
SCAN_BLOCK = 320_000
REPEATS = 5
STRATEGIES = ["guided", "peel"]

T = TypeVar("T")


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
    flat = array.reshape(-1)
    # Given a large Python integer, NumPy 1 would convert every block to float64.
    entry = array.dtype.type(value)
    return any((flat[i : i + SCAN_BLOCK] == entry).any() for i in range(0, flat.size, SCAN_BLOCK))


def timed(work: Callable[[], T], before: Callable[[], object] = bool) -> tuple[float, T]:
    """The median of the milliseconds taken, after one run that is not timed."""
    result = work()
    seconds = []
    for _ in range(REPEATS):
        before()
        start = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - start)
    return 1000 * statistics.median(seconds), result


def compare(program: str, path: Path, shape: tuple[int, ...]) -> list[list[str]]:
    monoseek = import_module("monoseek")

    middle, high = write_array(path, shape, "<f4")
    array = np.load(path)
    rows = []
    for case, value in [("middle", middle), ("high", high), ("absent", middle + 1)]:
        scanned, is_there = timed(partial(scan, array, value))
        find = partial(monoseek.find, array, value)
        again, result = timed(find)
        # A pass over the whole array leaves none of the search's entries in the CPU's caches.
        first, _ = timed(find, before=array.max)
        ran, printed = timed(partial(search, [program, "find", str(value), "--file", str(path)]))
        if {result.match is not None, printed["match"] is not None} != {is_there}:
            raise SystemExit(f"monoseek and NumPy disagree on whether {value} is in {shape}")
        times = [f"{taken:.2f} ({scanned / taken:.3g}×)" for taken in (first, again, ran)]
        sides = " × ".join(f"{side:,}" for side in shape)
        rows.append([sides, case, f"{result.probes:,}", f"{scanned:.2f}", *times])
    return rows


def speed(program: str, path: Path) -> None:
    rows = [row for shape in SHAPES for row in compare(program, path, shape)]
    print(f"`find` in float32: milliseconds, as the median of {REPEATS}, and the speed-up:\n")
    methods = ["NumPy's scan", "Python, cold caches", "Python, repeated", "the command"]
    print_table(["shape", "value", "entries read", *methods], rows)


def memory(program: str, path: Path) -> None:
    array = np.lib.format.open_memmap(path, mode="w+", dtype="<f8", shape=(SPARSE_SIDE,) * 2)
    for up in range(SPARSE_ROWS):
        array[-1 - up] = np.maximum(0, np.arange(SPARSE_SIDE) - up * (SPARSE_SIDE // SPARSE_ROWS))
    array.flush()
    # A child of this process would start with our own peak as its own.
    report = path.with_suffix(".peak")
    measured = ["time", "--quiet", "--format=%M", f"--output={report}", program]
    rows = []
    for query in ["find 0.5", "count --at-least 0.5"]:
        result = search([*measured, *query.split(), "--file", str(path)])
        if "below" in result:
            is_right = (result["below"]["value"], result["above"]["value"]) == (0, 1)
        else:
            is_right = result["passing"] == np.count_nonzero(array[-SPARSE_ROWS:])
        if not is_right:
            raise SystemExit(f"`{query}` gave a wrong answer")
        megabytes = int(report.read_text()) * 1024 / 1e6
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
