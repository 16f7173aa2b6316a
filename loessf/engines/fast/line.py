"""One predictor: block sums (see fortran/fast/line_sums.f90) and LOWESS's passes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from loessf.support import extension
from loessf.support.arguments import Floats

_COLUMNS = 31
LONGEST_RANGE = 2**19  # fits in a call that Ctrl-C may have to wait for
_SPARE = 4  # the kernel reads blocks four at a time


class Blocks(NamedTuple):
    rows: int  # in a block
    room: int  # for blocks
    sums: Floats


NO_BLOCKS = Blocks(0, 1, np.zeros(_COLUMNS))


def block_sums(x: Floats, y: Floats, w: Floats, neighbors: int) -> Blocks:
    rows = extension.fortran.choose_block_rows(neighbors)
    if not rows:
        return NO_BLOCKS
    room = len(x) // rows + _SPARE
    blocks = np.zeros(room * _COLUMNS)
    extension.fortran.sum_blocks(len(x), x, y, len(w), w, rows, room, blocks)
    return Blocks(rows, room, blocks)


def fits_per_range(neighbors: int) -> int:
    """How many fits on sorted data repay the sums that a call of the kernel starts with."""
    return max(2**12, neighbors)


def rising_order(x: Floats) -> tuple[NDArray[np.intp], Floats]:
    """A stable argsort of finite numbers, and the sorted values.

    NumPy sorts values several times faster than it sorts indices. So each value is rounded to a
    whole number that has its row in the low bits; those are sorted, and the nearly sorted result
    is finished by the stable sort, which is linear on such input.
    """
    low = x.min()
    width = x.max() / 2 - low / 2
    if len(x) < 1000 or not 1e-250 < width < 1e250:
        order = np.argsort(x, kind="stable")
        return order, x[order]
    row_bits, keys = len(x).bit_length(), np.empty(len(x), np.int64)
    extension.fortran.make_sort_keys(len(x), x, low, 2.0 ** (61 - row_bits) / width, row_bits, keys)
    keys.sort()
    keys &= 2**row_bits - 1
    values = x.take(keys)
    if (values[1:] >= values[:-1]).all():
        return keys, values
    finish = np.argsort(values, kind="stable")
    return keys[finish], values[finish]
