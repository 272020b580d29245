"""Keeping a journal's lock from forked processes.

A fork inherits the lock with the file. After `kill -9`, the orphans of a process pool or a data
loader would hold it, and no search could resume.
"""

from __future__ import annotations

import os
from contextlib import suppress
from weakref import WeakKeyDictionary

# The journal of each search that is running.
_journals: WeakKeyDictionary[object, os.stat_result] = WeakKeyDictionary()


def withhold(search: object, path: str) -> None:
    """No fork gets the file at `path`, until `search` is released or dropped."""
    with suppress(OSError):
        _journals[search] = os.stat(path)


def release(search: object) -> None:
    _journals.pop(search, None)


def _close_journals() -> None:
    journals = list(_journals.values())
    if not (journals and os.path.isdir("/dev/fd")):
        return
    # The engine's copy still owns the descriptor, so it is replaced, and not closed.
    with open(os.devnull) as nothing:
        for descriptor in map(int, os.listdir("/dev/fd")):
            with suppress(OSError):
                if any(os.path.samestat(os.fstat(descriptor), journal) for journal in journals):
                    os.dup2(nothing.fileno(), descriptor, inheritable=False)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_close_journals)
