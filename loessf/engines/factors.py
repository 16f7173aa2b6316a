"""Many series through one smoother, given as matrices."""

from collections.abc import Sequence

import numpy as np

from loessf.engines.evidence import Spread
from loessf.engines.formulas import or_empty
from loessf.support import extension
from loessf.support.arguments import Floats
from loessf.support.parallel import over_ranges


def apply_factors(
    factors: Sequence[Floats], y: Floats, w: Floats | None, fitted: Floats, threads: int | None
) -> Spread:
    """Sets each row of `fitted` to that of y times the matrices, and measures those fits."""
    count, n = y.shape
    # Every product has the same shape, so a series' bits do not depend on which others it is with.
    tile = 48 * max(1, min(4, 1000 // n))
    found, w = np.empty((count, len(Spread._fields))), or_empty(w)

    def task(start: int, stop: int) -> None:
        for first in range(start, stop, tile):
            rows = slice(first, min(first + tile, stop))
            size = rows.stop - first
            product = y[rows] if size == tile else np.pad(y[rows], ((0, tile - size), (0, 0)))
            with np.errstate(all="ignore"):
                for factor in factors[:-1]:
                    product = product @ factor
                if size == tile:
                    np.matmul(product, factors[-1], out=fitted[rows])
                else:
                    fitted[rows] = (product @ factors[-1])[:size]
            extension.fortran.measure_fits(
                n, size, y[rows].ravel(), len(w), w, fitted[rows].ravel(), found[rows].ravel()
            )

    over_ranges(task, count, tile * (1 + 2**18 // (tile * n)), threads, "series")
    return Spread(*np.ascontiguousarray(found.T))
