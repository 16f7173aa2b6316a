"""Ending by an exception, so that no temporary file stays."""

import errno
import os
import signal
import stat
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
    except OSError as error:
        if _is_closed_pipe_of_windows(error):
            raise BrokenPipeError from error
        raise
    finally:
        for number in ours:
            signal.signal(number, signal.SIG_DFL)


def _is_closed_pipe_of_windows(error: OSError) -> bool:
    """It has no SIGPIPE, and calls a write to a pipe without a reader an invalid argument."""
    if hasattr(signal, "SIGPIPE") or error.errno != errno.EINVAL or error.filename:
        return False
    return stat.S_ISFIFO(os.fstat(1).st_mode)
