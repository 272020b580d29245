"""Running a job in a fresh process.

The two processes talk through files in a folder of their own. Pipes would be held open by any
process that the function forks, and standard output stays the function's.

`multiprocessing` and loky cannot start this process. The first runs an unguarded script again, and
refuses to in a daemonic worker such as Dask's. The second drops the interpreter's flags. Neither
gives it a session of its own.
"""

from __future__ import annotations

import json
import multiprocessing
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from importlib.machinery import ModuleSpec
from pathlib import Path

from .._outcome import Outcome
from . import family
from .host import timed_out
from .parcel import Definitions, Task, pack, run_packed, unpack

# Seconds between looks at the child.
_POLL = 0.005
# Seconds that a child has to exit once it has answered.
_EXIT_TIME = 5.0
_BOOTSTRAP = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[2]); "
    "from monoseek._running.isolation import serve; serve(sys.argv[1])"
)


def run(job: Task, limit: float | None, closing: threading.Event) -> Outcome:
    """Runs `job`, and then ends every process that it started. `limit` leaves out the start-up."""
    with tempfile.TemporaryDirectory(prefix="monoseek-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "job").write_bytes(pack(job))
        (folder / "surroundings").write_bytes(pickle.dumps(_surroundings()))
        # `multiprocessing` passes the flags on by the same function.
        flags = subprocess._args_from_interpreter_flags()  # type: ignore[attr-defined]
        path = json.dumps(list(map(str, sys.path)))
        words = [sys.executable, *flags, "-c", _BOOTSTRAP, name, path]
        # In a session of its own, the child does not hear Ctrl-C, which would look like a crash.
        with subprocess.Popen(words, stdin=subprocess.PIPE, start_new_session=True) as child:
            try:
                return _watch(child, folder, limit, closing)
            finally:
                family.end(child, closing)


def _surroundings() -> tuple[list[str], str | None, str | None, str | None]:
    """The arguments, and what a pool inside the probe needs to find the script and start workers."""
    main = sys.modules["__main__"]
    module = getattr(getattr(main, "__spec__", None), "name", None)
    method = multiprocessing.get_start_method(allow_none=True)
    return sys.argv, getattr(main, "__file__", None), module, method


def _take_surroundings(folder: Path) -> None:
    sys.argv, file, module, method = pickle.loads((folder / "surroundings").read_bytes())
    main = sys.modules["__main__"]
    if file is not None:
        main.__file__ = file
    if module is not None:
        main.__spec__ = ModuleSpec(module, None)
    if method in multiprocessing.get_all_start_methods():
        multiprocessing.set_start_method(method)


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
            return timed_out(limit)._replace(seconds=now - began)
    if reply.exists():
        return unpack(pickle.loads(reply.read_bytes()))
    status = child.returncode
    end = f"exited with status {status}"
    if status < 0:
        end = f"was killed by signal {-status} ({signal.strsignal(-status)})"
    if started.exists():
        seconds = 0.0 if began is None else time.monotonic() - began
        return Outcome("crash", f"the probe's process {end}", seconds=seconds)
    return Outcome("lost", f"the probe's process {end} before it called the function")


def serve(name: str) -> None:
    """The child's side."""
    folder = Path(name)
    # The function gets an empty input, and the pipe only tells of the parent's death.
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_follow_parent, args=(pipe, folder), daemon=True).start()
    _take_surroundings(folder)
    cpu_before = 0.0

    def start(definitions: Definitions) -> None:
        nonlocal cpu_before
        # A pool inside the probe pickles them by name.
        vars(sys.modules["__main__"]).update(definitions)
        cpu_before = _cpu()
        (folder / "started").touch()

    outcome = run_packed((folder / "job").read_bytes(), start)
    outcome = outcome._replace(usage=(("probe.cpu", _cpu() - cpu_before, "s"), *_peak_memory()))
    (folder / "draft").write_bytes(pickle.dumps(outcome))
    (folder / "draft").rename(folder / "reply")


def _cpu() -> float:
    """The CPU time of this process, and of the children that it has waited for."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def _peak_memory() -> list[tuple[str, float, str]]:
    """The peak resident size of this process or of its largest child, where the system tells it."""
    if sys.platform == "linux":
        import resource

        # This process's own `ru_maxrss` would count the memory of the one that started it.
        own = Path("/proc/self/status").read_bytes().partition(b"VmHWM:")[2].split()[:1]
        children = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
        return [("probe.memory", 1024 * max(int(kib), children), "B") for kib in own]
    else:
        return []


def _follow_parent(pipe: int, folder: Path) -> None:
    os.read(pipe, 1)
    shutil.rmtree(folder, ignore_errors=True)
    family.kill_own()
