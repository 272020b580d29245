"""Functions with known answers, and ways to run scripts."""

from __future__ import annotations

import itertools
import os
import subprocess
import sys
import textwrap
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import monoseek

SQUARE = {"a": range(1, 7), "b": range(1, 7)}
# The largest cells of `SQUARE` whose product is at most 12.
EDGE = [(2, 6), (3, 4), (4, 3), (6, 2)]
LINE = {"n": range(100)}


def product(a: int, b: int) -> int:
    return a * b


def edge(result: monoseek.Result) -> list[tuple[Any, ...]]:
    assert result.status == "complete"
    return [tuple(cell.at.values()) for cell in result.passing_edge]


def sweep(axes: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(axes, values)) for values in itertools.product(*axes.values())]


def start_script(folder: Path, source: str, *words: str) -> subprocess.Popen[str]:
    """Starts a script in a session of its own, as a terminal's job is. `words` run it."""
    (folder / "script.py").write_text(textwrap.dedent(source))
    return subprocess.Popen(
        [sys.executable, *(words or ["script.py"])],
        cwd=folder,
        stdout=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )


def run_script(folder: Path, source: str, *words: str) -> str:
    with start_script(folder, source, *words) as script:
        output = script.communicate(timeout=120)[0]
    assert script.returncode == 0
    return output


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def is_alive(pid: int) -> bool:
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, check=False)
    return state.stdout.strip()[:1] not in (b"", b"Z")


def set_limit(limit: str) -> None:
    """A pool's initializer."""
    os.environ["LIMIT"] = limit
