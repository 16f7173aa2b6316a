"""One predictor: block sums (see fortran/fast/line/line_sums.f90)."""

from typing import NamedTuple

import numpy as np

from loessf.engines.records import BLOCK_COLUMNS
from loessf.support import extension
from loessf.support.arguments import Floats
from loessf.support.parallel import over_ranges

LONGEST_RANGE = 2**19  # fits in a call that Ctrl-C may have to wait for
_RANGE_ROWS = 2**17
_SPARE = 4  # the kernel reads blocks four at a time


class Blocks(NamedTuple):
    rows: int  # in a block
    room: int  # for blocks
    sums: Floats


NO_BLOCKS = Blocks(0, 1, np.zeros(BLOCK_COLUMNS))


def block_sums(x: Floats, y: Floats, w: Floats, neighbors: int, threads: int | None) -> Blocks:
    rows = extension.fortran.choose_block_rows(neighbors)
    if not rows:
        return NO_BLOCKS
    room = len(x) // rows + _SPARE
    blocks = np.zeros(room * BLOCK_COLUMNS)

    def task(start: int, stop: int) -> None:
        extension.fortran.sum_blocks(len(x), x, y, len(w), w, rows, start + 1, stop, room, blocks)

    over_ranges(task, len(x) // rows, 1 + _RANGE_ROWS // rows, threads, "local fits")
    return Blocks(rows, room, blocks)


def fits_per_range(neighbors: int) -> int:
    """How many fits on sorted data repay the sums that a call of the kernel starts with."""
    return int(extension.fortran.choose_fits_per_range(neighbors))
