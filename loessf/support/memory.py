"""Allocating memory, and refusing work that would not fit in it before any is allocated."""

import ctypes
import os
import sys
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from loessf.support.errors import LoessError
from loessf.support.limits import cgroup_bytes

_ALWAYS_FITS = 1 << 26
_CACHE_LINE, _HUGE_PAGE = 8, 1 << 18  # in floats
_LARGE = 3 * _HUGE_PAGE // 2


class _MemoryStatus(ctypes.Structure):
    """Windows's MEMORYSTATUSEX."""

    _fields_ = (
        ("length", ctypes.c_uint32),
        ("load", ctypes.c_uint32),
        ("physical", ctypes.c_uint64),
        ("others", ctypes.c_uint64 * 6),
    )


def _physical_bytes() -> int:
    """Not positive if the system does not say."""
    if sys.platform == "win32":
        status = _MemoryStatus(length=ctypes.sizeof(_MemoryStatus))
        ctypes.windll.kernel32.GlobalMemoryStatusEx(ctypes.byref(status))
        return int(status.physical)
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, ValueError, OSError):
        return 0


def memory_limit() -> int:
    """The most bytes that this process could hold: the machine's, or a lower limit set on it."""
    limits = [cgroup_bytes() or sys.maxsize, _physical_bytes()]
    with suppress(ImportError):
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min(limit for limit in limits if limit > 0)


def gigabytes(size: int) -> str:
    return f"{size / 1e9:,.1f} GB"


def require_memory(size: int, what: str, remedy: str, budget: int = sys.maxsize) -> None:
    """Raise unless `size` bytes are within the budget and leave the machine room to work."""
    if size <= _ALWAYS_FITS:
        return
    limit = min(budget, memory_limit() * 4 // 5)
    if size > limit:
        raise LoessError(
            f"{what} would need {gigabytes(size)} of memory, and the limit is "
            f"{gigabytes(limit)}; {remedy}"
        )


def aligned_floats(size: int) -> NDArray[np.float64]:
    """Like np.empty, but on whole cache lines, so that no vector lies across two; and if it is
    large on whole huge pages, which spares some 500 page faults at its ends."""
    unit = _HUGE_PAGE if size >= _LARGE else _CACHE_LINE
    room = np.empty(size + 2 * unit)
    start = -(room.ctypes.data // 8) % unit
    return room[start : start + size]


def new_floats(size: int) -> NDArray[np.float64]:
    """For an array that may be large, where aligning a small one would cost more than it saves."""
    return np.empty(size) if size < _LARGE else aligned_floats(size)


def new_rows(size: int) -> NDArray[np.int32]:
    """As `new_floats`, for the numbers of rows."""
    return new_floats(size // 2 + 1).view(np.int32)[:size]
