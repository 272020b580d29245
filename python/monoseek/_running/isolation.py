"""Running a job in a fresh process.

The two processes talk through files in a folder of their own. Pipes would be held open by any
process that the function forks, and standard output stays the function's.
"""

from __future__ import annotations

import json
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from .._outcome import Outcome
from .host import timed_out
from .parcel import pack, run_packed, unpack

# Seconds between looks at the child.
_POLL = 0.005
# Seconds that a child has to exit once it has answered.
_EXIT_TIME = 5.0
_BOOTSTRAP = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[2]); "
    "from monoseek._running.isolation import serve; serve(sys.argv[1])"
)


def run(job: Callable[[], Outcome], limit: float | None, closing: threading.Event) -> Outcome:
    """Runs `job`, and then ends every process that it started. `limit` leaves out the start-up."""
    with tempfile.TemporaryDirectory(prefix="monoseek-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "job").write_bytes(pack(job))
        words = [sys.executable, "-c", _BOOTSTRAP, name, json.dumps(list(map(str, sys.path)))]
        # In a session of its own, the child does not hear Ctrl-C, which would look like a crash.
        with subprocess.Popen(words, stdin=subprocess.PIPE, start_new_session=True) as child:
            try:
                return _watch(child, folder, limit, closing)
            finally:
                _kill(child.pid)


def _watch(
    child: subprocess.Popen[bytes], folder: Path, limit: float | None, closing: threading.Event
) -> Outcome:
    started, reply = folder / "started", folder / "reply"
    began = answered = None
    while child.poll() is None:
        if closing.wait(_POLL):
            return Outcome("error", "the probe was cancelled")
        now = time.monotonic()
        if reply.exists():
            answered = answered or now
            if now - answered > _EXIT_TIME:
                break
        elif began is None:
            began = now if started.exists() else None
        elif limit is not None and now - began > limit:
            return timed_out(limit)
    if reply.exists():
        return unpack(pickle.loads(reply.read_bytes()))
    status = child.returncode
    end = f"exited with status {status}"
    if status < 0:
        end = f"was killed by signal {-status} ({signal.strsignal(-status)})"
    if started.exists():
        return Outcome("crash", f"the probe's process {end}")
    return Outcome("lost", f"the probe's process {end} before it called the function")


def _kill(leader: int) -> None:
    """Ends a process and, where there are groups, the rest of its group."""
    with suppress(OSError):
        if sys.platform == "win32":
            os.kill(leader, signal.SIGTERM)
        else:
            os.killpg(leader, signal.SIGKILL)


def serve(name: str) -> None:
    """The child's side."""
    folder = Path(name)
    # The function gets an empty input, and the pipe only tells of the parent's death.
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_follow_parent, args=(pipe, folder), daemon=True).start()
    outcome = run_packed((folder / "job").read_bytes(), on_start=(folder / "started").touch)
    (folder / "draft").write_bytes(pickle.dumps(outcome))
    (folder / "draft").rename(folder / "reply")


def _follow_parent(pipe: int, folder: Path) -> None:
    os.read(pipe, 1)
    shutil.rmtree(folder, ignore_errors=True)
    _kill(os.getpid())
