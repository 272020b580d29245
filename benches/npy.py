"""`find` on a large .npy file beside NumPy's full scan, and peak memory on a sparse 80 GB file.

Needs NumPy, GNU time, and 2 GB each of memory and temporary space.
Prints two Markdown tables.
"""

import argparse
import json
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

SIDE = 20_000
SPARSE_SIDE = 100_000
# The rows of the sparse file that are not zero, and so take room: 80 MB.
SPARSE_ROWS = 100
# NumPy scans a block at a time, which keeps its temporaries in the CPU's cache.
SCAN_ROWS = 16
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


def write_array(path: Path, shape: tuple[int, ...], dtype: str) -> int:
    """Writes even numbers that rise along every axis, on a curve, and returns an inner one.

    That one plus 1 is absent, and proving so means following a contour across the whole array.
    """
    array = np.lib.format.open_memmap(path, mode="w+", dtype=dtype, shape=shape)
    steps = [2 * np.floor(np.arange(n) * (2 + np.arange(n) / n)) for n in shape]
    rest = sum(np.ix_(*steps[1:]))
    for i, step in enumerate(steps[0]):
        array[i] = rest + step
    array.flush()
    # Not the centre, which a bisection would hit at once.
    return int(array[tuple(n * (5 + 4 * (k % 2)) // 13 for k, n in enumerate(shape))])


def search(command: Sequence[str]) -> dict[str, Any]:
    done = subprocess.run([*command, "--json", "--quiet"], stdout=subprocess.PIPE, check=False)
    result: dict[str, Any] = json.loads(done.stdout)
    if result["status"] != "complete":
        raise SystemExit(f"{' '.join(command)} ended with the status {result['status']}")
    return result


def scan(path: Path, value: int) -> bool:
    array = np.load(path, mmap_mode="r")
    blocks = (array[i : i + SCAN_ROWS] for i in range(0, len(array), SCAN_ROWS))
    return sum(int(np.count_nonzero(block == value)) for block in blocks) > 0


def load_and_scan(path: Path, value: int) -> bool:
    """The scan as most would write it."""
    return len(np.argwhere(np.load(path) == value)) > 0


def timed(work: Callable[[], T]) -> tuple[float, T]:
    """The median of the seconds taken, after one run that warms the page cache."""
    result = work()
    seconds = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), result


def speed(program: str, path: Path) -> None:
    inner = write_array(path, (SIDE, SIDE), "<f4")
    rows = []
    for case, value in [("present", inner), ("absent", inner + 1)]:
        full, found = timed(partial(scan, path, value))
        usual, _ = timed(partial(load_and_scan, path, value))
        for method, seconds in [("mapped, in blocks", full), ("`load`, `argwhere`", usual)]:
            figures = [f"{SIDE**2:,}", f"{seconds:.3f}", f"{full / seconds:.2f}"]
            rows.append([case, f"NumPy: {method}", *figures])
        for strategy in STRATEGIES:
            command = [program, "find", str(value), "--file", str(path), "--strategy", strategy]
            seconds, result = timed(partial(search, command))
            if (result["match"] is not None) != found:
                raise SystemExit(f"{strategy} and NumPy disagree on whether {value} is there")
            probes = f"{result['probes']:,}"
            rows.append([case, strategy, probes, f"{seconds:.3f}", f"{full / seconds:.2f}"])
    print(f"`find` in {SIDE:,} × {SIDE:,} float32, from the page cache, median of {REPEATS}:\n")
    print_table(["value", "method", "entries read", "seconds", "speed-up"], rows)


def memory(program: str, path: Path) -> None:
    array = np.lib.format.open_memmap(path, mode="w+", dtype="<f8", shape=(SPARSE_SIDE,) * 2)
    for up in range(SPARSE_ROWS):
        array[-1 - up] = np.maximum(0, np.arange(SPARSE_SIDE) - up * (SPARSE_SIDE // SPARSE_ROWS))
    array.flush()
    # A child of this process would start with our own peak as its own.
    report = path.with_suffix(".peak")
    measured = ["time", "--quiet", "--format=%M", f"--output={report}", program]
    rows = []
    for strategy in STRATEGIES:
        result = search([*measured, "find", "0.5", "--file", str(path), "--strategy", strategy])
        if (result["below"]["value"], result["above"]["value"]) != (0, 1):
            raise SystemExit(f"{strategy} gave the wrong neighbours of 0.5")
        megabytes = int(report.read_text()) * 1024 / 1e6
        rows.append([strategy, f"{result['probes']:,}", f"{megabytes:.1f}"])
    print(f"`find` of an absent value in a sparse {SPARSE_SIDE:,} × {SPARSE_SIDE:,} float64:\n")
    print_table(["strategy", "probes", "peak memory, MB"], rows)


def main() -> None:
    program = binary(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        speed(program, Path(folder, "dense.npy"))
        memory(program, Path(folder, "sparse.npy"))


if __name__ == "__main__":
    main()
