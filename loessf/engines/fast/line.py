"""One predictor: block sums (see fortran/fast/line_sums.f90) and LOWESS's passes."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from loessf.engines.fast.robustness import robustness, rounding_of
from loessf.support import extension
from loessf.support.arguments import Floats
from loessf.support.parallel import over_ranges
from loessf.support.scaling import typical_value

_COLUMNS = 31
_SPARE = 4  # the kernel reads blocks four at a time


class Blocks(NamedTuple):
    rows: int  # in a block
    room: int  # for blocks
    sums: Floats


NO_BLOCKS = Blocks(16, 1, np.zeros(_COLUMNS))


def block_sums(x: Floats, y: Floats, w: Floats, neighbors: int) -> Blocks:
    # This length balances the cost of a fit's blocks against that of its loose rows.
    rows = 16 * max(2, math.isqrt(neighbors) // 6)
    room = len(x) // rows + _SPARE
    blocks = np.zeros(room * _COLUMNS)
    extension.fortran.sum_blocks(len(x), x, y, len(w), w, rows, room, blocks)
    return Blocks(rows, room, blocks)


def fits_per_range(neighbors: int) -> int:
    """How many fits on sorted data make a call of the kernel worth its overhead."""
    return 1 + 40_000 // (50 + math.isqrt(neighbors))


def rising_order(x: Floats) -> tuple[NDArray[np.intp], Floats]:
    """A stable argsort of finite numbers, and the sorted values.

    NumPy sorts values several times faster than it sorts indices. So each value is rounded to a
    whole number that has its row in the low bits; those are sorted, and the nearly sorted result
    is finished by the stable sort, which is linear on such input.
    """
    low, width = x.min(), x.max() / 2 - x.min() / 2
    if len(x) < 1000 or not 1e-250 < width < 1e250:
        order = np.argsort(x, kind="stable")
        return order, x[order]
    row_bits = len(x).bit_length()
    keys = ((x - low) * (2.0 ** (61 - row_bits) / width)).astype(np.int64)
    keys <<= row_bits
    keys |= np.arange(len(x))
    keys.sort()
    keys &= 2**row_bits - 1
    values = x.take(keys)
    if (values[1:] >= values[:-1]).all():
        return keys, values
    finish = np.argsort(values, kind="stable")
    return keys[finish], values[finish]


def robust_lines(
    x: Floats, y: Floats, neighbors: int, nsteps: int, delta: float, threads: int | None
) -> tuple[Floats, Floats]:
    """LOWESS on sorted x: the smooth, and the robustness weights that it used."""
    n, fortran = len(x), extension.fortran
    level = typical_value(y)
    rounding, y = rounding_of(y), y - level
    anchors = np.empty(n, np.int32)
    anchors = anchors[: fortran.lowess_anchors(n, x, delta, anchors)]
    fitted, weights, residuals = np.empty(n), np.ones(n), np.empty(n)

    def task(start: int, stop: int) -> None:
        fortran.lowess_lines(
            n=n,
            x=x,
            y=y,
            w=weights,
            neighbours=neighbors,
            rows=blocks.rows,
            room=blocks.room,
            blocks=blocks.sums,
            m=stop - start,
            anchors=anchors[start:stop],
            fitted=fitted,
        )

    for step in range(nsteps + 1):
        if step:
            updated, median, mean = robustness(np.subtract(y, fitted, out=residuals))
            if 6 * median < 1e-7 * mean or mean < rounding:  # most points, or all, are exact
                break
            weights = updated
        blocks = block_sums(x, y, weights, neighbors)
        over_ranges(task, len(anchors), fits_per_range(neighbors), threads, "local fits")
        fortran.lowess_join(n, x, len(anchors), anchors, fitted)
    fitted += level
    return fitted, weights
