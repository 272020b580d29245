"""The progress bar, in a terminal or a notebook."""

from __future__ import annotations

import html
import shutil
import sys
import threading
import time
from datetime import timedelta
from typing import Any

from ._session import Session

# Seconds between drawings. A search that ends sooner than the first shows no bar unasked.
_INTERVAL = 0.5
# Seconds between lines where they cannot be redrawn, as in a log.
_LOG_INTERVAL = 30.0
_BAR_WIDTH = 16


class _Log:
    interval = _LOG_INTERVAL

    def note(self, text: str) -> None:
        self.clear()
        print(f"note: {text}", file=sys.stderr, flush=True)

    def draw(self, settled: float | None, words: str) -> None:
        print(words, file=sys.stderr, flush=True)

    def clear(self) -> None:
        pass


class _Terminal(_Log):
    interval = _INTERVAL
    _is_drawn = False

    def draw(self, settled: float | None, words: str) -> None:
        if settled is not None:
            words = f"[{'#' * int(settled * _BAR_WIDTH):-<{_BAR_WIDTH}}] {words}"
        line = words[: shutil.get_terminal_size().columns - 1]
        # The cursor goes back to the margin, so that what the function prints covers the bar.
        print(f"\x1b[K{line}\r", end="", file=sys.stderr, flush=True)
        self._is_drawn = True

    def clear(self) -> None:
        if self._is_drawn:
            print("\x1b[K", end="", file=sys.stderr, flush=True)


class _Notebook(_Log):
    interval = _INTERVAL
    _handle: Any = None

    def draw(self, settled: float | None, words: str) -> None:
        from IPython.display import display

        value = "" if settled is None else f' value="{settled}"'
        page = f"<progress{value}></progress> {html.escape(words)}"
        bundle = {"text/html": page, "text/plain": words}
        if self._handle is None:
            self._handle = display(bundle, raw=True, display_id=True)
        else:
            self._handle.update(bundle, raw=True)

    def clear(self) -> None:
        if self._handle is not None:
            self._handle.update({"text/html": "", "text/plain": ""}, raw=True)


def _screen(is_wanted: bool | None) -> _Log | None:
    if is_wanted is False:
        return None
    ipython = sys.modules.get("IPython")
    if ipython is not None and hasattr(ipython.get_ipython(), "kernel"):
        return _Notebook()
    if sys.stderr is not None and sys.stderr.isatty():
        return _Terminal()
    return _Log() if is_wanted else None


class Progress:
    """Draws from a thread of its own, so that the clock runs during a long probe."""

    def __init__(self, session: Session, is_wanted: bool | None) -> None:
        self._session, self._is_wanted = session, is_wanted
        self._thread: threading.Thread | None = None

    def __enter__(self) -> None:
        if (screen := _screen(self._is_wanted)) is not None:
            self._ended = threading.Event()
            self._thread = threading.Thread(target=self._show, args=(screen,), daemon=True)
            self._thread.start()

    def __exit__(self, *_: object) -> None:
        if self._thread is not None:
            self._ended.set()
            self._thread.join(_INTERVAL)

    def _show(self, screen: _Log) -> None:
        began, notes_shown = time.monotonic(), 0
        is_due = self._is_wanted or not self._ended.wait(_INTERVAL)
        while is_due:
            for text in self._session.notes[notes_shown:]:
                screen.note(text)
                notes_shown += 1
            standing = self._session.study.standing(timedelta(seconds=time.monotonic() - began))
            if standing is not None:
                screen.draw(standing[0], "; ".join(standing[1]))
            is_due = not self._ended.wait(screen.interval)
        screen.clear()
