"""Ending a process that leads a session, with all that it started.

On Linux that is the whole session, since `timeout` and shells with job control put their children
in other process groups. On other Unix systems it is the group, and on Windows the process alone.
"""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

# Seconds between TERM and KILL, as on the command line, and once the search itself is ending.
_GRACE = 5.0
_HURRIED_GRACE = 0.5
_POLL = 0.01


def end(leader: subprocess.Popen[bytes], hurry: threading.Event) -> None:
    """Lets every member clean up, and then kills what is left."""
    if sys.platform == "win32":
        leader.kill()
    else:
        began = time.monotonic()
        # A stopped process must be woken to hear TERM.
        _send(leader.pid, signal.SIGTERM, signal.SIGCONT)
        while leader.poll() is None or _is_alive(leader.pid):
            if time.monotonic() - began > (_HURRIED_GRACE if hurry.is_set() else _GRACE):
                _send(leader.pid, signal.SIGKILL)
                return
            time.sleep(_POLL)


def kill_own() -> None:
    """Kills the family that this process leads."""
    if sys.platform == "win32":
        os._exit(1)
    else:
        _send(os.getpid(), signal.SIGKILL)


if sys.platform != "win32":

    def _send(leader: int, *signals: int) -> None:
        for member in _members(leader):
            with suppress(OSError):
                if os.getpgid(member) != leader:
                    for number in signals:
                        os.kill(member, number)
        with suppress(OSError):
            for number in signals:
                os.killpg(leader, number)

    def _is_alive(leader: int) -> bool:
        if sys.platform == "linux":
            return bool(_members(leader))
        try:
            os.killpg(leader, 0)
        except OSError:
            return False
        return True

    def _members(leader: int) -> list[int]:
        """The session's processes, without zombies: in a container, nothing may ever reap those."""
        members = []
        for process in Path("/proc").glob("[0-9]*") if sys.platform == "linux" else ():
            with suppress(OSError):
                if os.getsid(int(process.name)) == leader:
                    # The state follows the name, which is in parentheses and may hold anything.
                    state = (process / "stat").read_bytes().rpartition(b")")[2][1:2]
                    members += [] if state in b"ZX" else [int(process.name)]
        return members
