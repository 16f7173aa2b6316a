"""One predictor: block sums (see fortran/fast/line_sums.f90) and LOWESS's passes."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from loessf.engines.conditioning import typical_value
from loessf.support import extension
from loessf.support.arguments import Floats, Ints
from loessf.support.parallel import over_ranges

_COLUMNS = 31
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


class Lines:
    """LOWESS's smoother on sorted x: local lines at some rows, joined by straight lines."""

    def __init__(
        self, x: Floats, y: Floats, neighbors: int, delta: float, threads: int | None
    ) -> None:
        self._x, self._neighbors, self._threads = x, neighbors, threads
        self._level = typical_value(y, np.arange(len(y), dtype=np.int32), y[:0])
        self._y = y - self._level
        anchors = np.empty(len(x), np.int32)
        self._anchors = anchors[: extension.fortran.lowess_anchors(len(x), x, delta, anchors)]

    def smooth(self, w: Floats) -> Floats:
        fitted, anchors = self._fit_at(self._anchors, w), self._anchors
        extension.fortran.lowess_join(len(fitted), self._x, len(anchors), anchors, fitted)
        fitted += self._level
        return fitted

    def miss(self, w: Floats, fitted: Floats) -> tuple[float, float]:
        """How far the straight lines are from local fits within the long steps, and the median size
        of the residuals of those fits."""
        steps = np.diff(self._anchors)
        long = steps > max(8, self._neighbors // 8)
        if not long.any():
            return 0.0, 0.0
        probes = (
            self._anchors[:-1][long, None]
            + steps[long, None] * np.arange(1, 8, dtype=np.int64) // 8
        )
        rows = probes.ravel() - 1
        local = self._fit_at(probes.ravel().astype(np.int32), w)[rows]
        miss = np.abs(local + self._level - fitted[rows]).max()
        return float(miss), float(np.median(np.abs(self._y[rows] - local)))

    def _fit_at(self, anchors: Ints, w: Floats) -> Floats:
        x, y, n = self._x, self._y, len(self._x)
        fitted, blocks = np.empty(n), block_sums(x, y, w, self._neighbors)

        def task(start: int, stop: int) -> None:
            extension.fortran.lowess_lines(
                n=n,
                x=x,
                y=y,
                w=w,
                neighbours=self._neighbors,
                rows=blocks.rows,
                room=blocks.room,
                blocks=blocks.sums,
                m=stop - start,
                anchors=anchors[start:stop],
                fitted=fitted,
            )

        over_ranges(
            task, len(anchors), fits_per_range(self._neighbors), self._threads, "local fits"
        )
        return fitted
