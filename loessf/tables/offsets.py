"""The offsets from UTC that times were written with."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

_OFFSET = re.compile(r":\d\d[^-+]*([-+])(\d\d?):?(\d\d)?\s*\Z")


def offsets(cells: Sequence[str]) -> NDArray[Any]:
    """0 for a cell that has none."""
    return np.array([_minutes(cell) for cell in cells], "m8[m]")


def _minutes(cell: str) -> int:
    sign, hours, minutes = found.groups("0") if (found := _OFFSET.search(cell)) else "+00"
    return int(f"{sign}1") * (60 * int(hours) + int(minutes))
