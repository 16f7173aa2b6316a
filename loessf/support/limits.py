"""What Linux's control groups allow this process. The files are read once."""

import math
from contextlib import suppress
from functools import cache
from pathlib import Path

_ROOT = Path("/sys/fs/cgroup")
_MEMBERSHIP = Path("/proc/self/cgroup")


def _folders(controller: str, root: Path, membership: Path) -> list[Path]:
    """The process's groups and all above them, since each one's limit binds."""
    folders = [root, root / controller]
    with suppress(OSError, ValueError):
        for line in membership.read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or controller in controllers.split(","):  # version 2 names none
                group = Path(name.lstrip("/"))
                folders += [root / controllers / part for part in (group, *group.parents)]
    return folders


def _numbers(folder: Path, *names: str) -> list[int]:
    """None at all if a file is absent, or sets no limit."""
    try:
        numbers = [int(word) for name in names for word in (folder / name).read_text().split()]
    except (OSError, ValueError):
        return []
    return numbers if all(number > 0 for number in numbers) else []


@cache
def cgroup_bytes(root: Path = _ROOT, membership: Path = _MEMBERSHIP) -> int | None:
    folders = _folders("memory", root, membership)
    names = ("memory.max", "memory.limit_in_bytes")
    return min((n for f in folders for name in names for n in _numbers(f, name)), default=None)


@cache
def cgroup_cpus(root: Path = _ROOT, membership: Path = _MEMBERSHIP) -> int | None:
    quotas = [
        _numbers(folder, "cpu.max") or _numbers(folder, "cpu.cfs_quota_us", "cpu.cfs_period_us")
        for folder in _folders("cpu", root, membership)
    ]
    return min((math.ceil(q[0] / q[1]) for q in quotas if len(q) == 2), default=None)
