"""Progress on a terminal."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from loessf.support.parallel import progress

_PATIENCE = 0.5  # seconds before anything is shown
_INTERVAL = 0.1


class _Bar:
    def __init__(self) -> None:
        self._due = time.monotonic() + _PATIENCE
        self._shown = False

    def update(self, label: str, fraction: float) -> None:
        if fraction >= 1:
            self.clear()
        elif time.monotonic() >= self._due:
            self._due, self._shown = time.monotonic() + _INTERVAL, True
            bar = "#" * round(24 * fraction)
            print(f"\r{label:<18}[{bar:<24}] {fraction:4.0%}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._shown:
            print("\r" + " " * 50 + "\r", end="", file=sys.stderr, flush=True)
        self._shown = False


@contextmanager
def showing_progress() -> Iterator[Callable[[str], None]]:
    """Show a bar during long work, if standard error is a terminal. Yields a way to write there."""
    bar = _Bar()

    def tell(message: str) -> None:
        bar.clear()
        print(message, file=sys.stderr)

    token = progress.set(bar.update if sys.stderr.isatty() else None)
    try:
        yield tell
    finally:
        progress.reset(token)
        bar.clear()
