"""Times of day and durations. Both are held as moments after one midnight."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.tables.cells import DURATION, BadCell

MIDNIGHT = np.datetime64("1900-01-01", "us")  # that strptime gives to a time of day

_DURATION = re.compile(DURATION, re.ASCII)
_OF_THE_CLOCK = set("HIMSfpzZ%")


def is_duration(cell: str) -> bool:
    return bool(_DURATION.fullmatch(cell))


def is_clock_format(form: str) -> bool:
    fields = set(re.findall("%(.)", form))
    return bool(fields) and fields <= _OF_THE_CLOCK


def read_durations(cells: Sequence[str]) -> NDArray[Any]:
    """Of tidy cells such as 26:15:00 or "1 day, 2:15:00"."""
    microseconds: dict[str, int | str] = {"": "NaT"}
    for cell in filter(None, dict.fromkeys(cells)):
        parts = _DURATION.fullmatch(cell)
        if not parts:
            raise BadCell(cells.index(cell), "is not a time like those above it")
        minus, days, hours, minutes, seconds = parts.groups("")
        clock = 3600 * int(hours) + 60 * int(minutes) + float(seconds.replace(",", ".") or 0)
        sign = -1 if minus else 1
        clock *= 1 if "day" in cell else sign  # as Python writes it, the sign is the days' alone
        microseconds[cell] = round(1e6 * (sign * 86_400 * int(days or 0) + clock))
    return np.asarray(MIDNIGHT + np.array([microseconds[cell] for cell in cells], "m8[us]"))


def clock_texts(moments: NDArray[Any]) -> list[str]:
    """Such as 08:30:00 and 26:15:00, with fractions of a second if any has one."""
    counts = (moments - MIDNIGHT).astype("m8[us]").astype(np.int64)
    known = ~np.isnat(moments)
    fractions = bool((counts[known] % 10**6).any())

    def text(count: int) -> str:
        seconds, fraction = divmod(abs(count), 10**6)
        clock = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
        return "-" * (count < 0) + clock + f".{fraction:06}" * fractions

    return [text(n) if has else "" for n, has in zip(counts.tolist(), known.tolist(), strict=True)]
