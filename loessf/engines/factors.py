"""Many series through one smoother, given as matrices: see fortran/fast/surface/products.f90."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import as_strided

from loessf.engines.records import PAIR, PANEL, Spread
from loessf.support import extension
from loessf.support.arguments import Floats, Ints
from loessf.support.memory import aligned_floats
from loessf.support.parallel import over_ranges

_STAGED = 2**15  # numbers of y at a time, which stay in the cache
_RANGE_COST = 2**22  # entries times series, for one call of the kernel


class Panels:
    """A copy of many series, in the kernel's layout until they are wanted one after another."""

    def __init__(self, count: int, n: int) -> None:
        self._count, self._n = count, n
        self.held: Floats = aligned_floats(-(-count // PANEL) * PANEL * n).reshape(-1, n, PANEL)

    def flat(self) -> Floats:
        if (held := self.held).ndim == 1:
            return held
        values = np.empty(self._count * self._n)
        extension.fortran.unpack_panels(self._n, self._count, held.ravel(), values)
        self.held = values
        return values


class Factors:
    """One or two matrices whose product takes a row y to its fit, without their zeros."""

    def __init__(self, matrices: Sequence[Floats], w: Floats | None) -> None:
        n = len(matrices[0])
        self._inner = len(matrices[1]) if len(matrices) > 1 else 0
        self._rows, self._entries = map(np.concatenate, zip(*map(_sparse, matrices), strict=True))
        self._w = np.ones(n) if w is None else w

    def apply(self, y: Floats, threads: int | None) -> tuple[Panels, Floats, Spread]:
        """Fits each row of y, which may be a view with any positive strides. It also gives a copy,
        which costs least while y is in the cache for its fit. The fitted values are flat."""
        count, n = y.shape
        panels, fitted = Panels(count, n), aligned_floats(y.size)
        steps = np.array(y.strides, np.int64) // y.itemsize
        memory = as_strided(y, (int(steps @ [count - 1, n - 1]) + 1,), (y.itemsize,))
        staged = PANEL * max(1, min(count, _STAGED // n) // PANEL)
        found = np.empty((count, len(Spread._fields)))

        def task(start: int, stop: int) -> None:
            extension.fortran.smooth_series_alike(
                n=n,
                inner=self._inner,
                rows=self._rows,
                entries=self._entries,
                w=self._w,
                m=count,
                first=start + 1,
                last=stop,
                y=memory,
                steps=steps,
                staged=staged,
                work=aligned_floats(PANEL * (self._inner + 2 * n + 2)),
                panels=panels.held.ravel(),
                fitted=fitted,
                found=found.ravel(),
            )

        step = staged * (1 + _RANGE_COST // (staged * len(self._rows)))
        over_ranges(task, count, step, threads, "series")
        return panels, fitted, Spread(*found.T.copy())


def _sparse(matrix: Floats) -> tuple[Ints, Floats]:
    """For each pair of columns: the rows that are not 0, from 1; then a 0. And their entries."""
    n, columns = matrix.shape
    padded = np.zeros((n + 1, columns + columns % PAIR))
    padded[:n, :columns] = matrix
    pairs = padded.reshape(n + 1, -1, PAIR).swapaxes(0, 1)
    kept = (pairs[..., 0] != 0) | (pairs[..., 1] != 0)
    kept[:, 0] |= ~kept.any(axis=1)
    kept[:, n] = True
    return ((kept.nonzero()[1] + 1) % (n + 1)).astype(np.int32), pairs[kept].ravel()
