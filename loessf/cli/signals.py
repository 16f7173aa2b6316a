"""Ending by an exception, so that no temporary file stays."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn


class Terminated(BaseException):
    def __init__(self, number: int) -> None:
        self.status = 128 + number


@contextmanager
def raising_on_signals() -> Iterator[None]:
    """A signal that is ignored, as under nohup, or that has a handler, is left as it is."""
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    allowed = threading.current_thread() is threading.main_thread()
    ours = [number for number in numbers if allowed and signal.getsignal(number) == signal.SIG_DFL]

    def terminate(number: int, _: object) -> NoReturn:
        for each in ours:  # a second one must not cut the cleaning up short
            signal.signal(each, signal.SIG_IGN)
        raise Terminated(number)

    try:
        for number in ours:
            signal.signal(number, terminate)
        yield
    finally:
        for number in ours:
            signal.signal(number, signal.SIG_DFL)
