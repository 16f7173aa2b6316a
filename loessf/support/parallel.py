"""Running a kernel over ranges of rows: on threads, with progress, and open to Ctrl-C.

Threads live for one call only, so a forked child has nothing to inherit.
"""

import os
import threading
from collections.abc import Callable
from contextvars import ContextVar

from loessf.support.limits import cgroup_cpus

# Called on the caller's thread with a description and the fraction done.
progress: ContextVar[Callable[[str, float], None] | None] = ContextVar("progress", default=None)

_WORTH_A_THREAD = 4  # ranges


def report(label: str, fraction: float) -> None:
    listener = progress.get()
    if listener:
        listener(label, fraction)


def available_threads() -> int:
    """The cores that this process may use, within its CPU quota and OMP_NUM_THREADS."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    asked = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    limits = (cores or 1, cgroup_cpus(), int(asked) if asked.isdecimal() else None)
    return min(filter(None, limits))


def over_ranges(
    task: Callable[[int, int], int | None],
    total: int,
    step: int,
    threads: int | None,
    label: str,
    strands: int = 1,
    slow: bool = False,
) -> None:
    """Call ``task(start, stop)`` on ranges that cover the rows and do not depend on `threads`.

    A task that stops early returns how far it got, and is called again from there. The rows are
    worked through as `strands` equal parts side by side. If one call can be `slow`, the caller's
    thread makes none, so that it sees Ctrl-C; the calls under way then end in the background.
    """
    if 0 < total <= step and not slow:
        done = 0
        while done < total:
            done = task(done, total) or total
        report(label, 1.0)
        return
    starts = sorted(range(0, total, step), key=lambda start: start * strands % total)
    pending = enumerate(starts, 1)  # next() on it is atomic
    failures: list[BaseException] = []
    fraction = 0.0

    def work() -> None:
        nonlocal fraction
        try:
            for taken, start in pending:
                stop = min(start + step, total)
                while start < stop and not failures:
                    start = task(start, stop) or stop
                if failures:
                    return
                fraction = taken / len(starts)
                report(label, fraction)
        except BaseException as error:
            failures.append(error)

    worthwhile = len(starts) if slow else len(starts) // _WORTH_A_THREAD * 2
    count = min(threads or available_threads(), worthwhile) - (not slow)
    helpers = []
    try:
        for _ in range(count):
            helper = threading.Thread(target=work, daemon=True)
            try:
                helper.start()
            except RuntimeError:  # the system has no more, or the interpreter is shutting down
                break
            helpers.append(helper)
        if not slow or not helpers:
            work()
        for helper in helpers:
            while helper.is_alive() and not failures:
                helper.join(0.1)
                report(label, fraction)
    except BaseException as error:  # Ctrl-C while waiting: the helpers must stop too
        failures.append(error)
    if failures:
        raise failures[0]
