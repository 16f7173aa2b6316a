"""A surface in one or two predictors as a polynomial on each patch (see patches.f90)."""

from collections.abc import Sequence

import numpy as np

from loessf.engines.records import AxisView
from loessf.support import extension
from loessf.support.arguments import Floats, Ints
from loessf.support.memory import new_floats
from loessf.support.parallel import over_ranges

_STEP = 2**16


class Patches:
    """Reads points in any order, without sorting them."""

    def __init__(self, d: int, links: Ints, table: Floats, threads: int | None) -> None:
        self._d, self._links, self._table, self._threads = d, links, table, threads
        self._axes = [AxisView(j, 1, -np.inf, np.inf) for j in range(d)]
        self._view: Floats = np.array(self._axes).ravel()

    def look_through(self, columns: Sequence[int], scale: Floats, bounds: Floats) -> None:
        """Take axis j from z[:, columns[j]] / scale, and give NaN outside the bounds."""
        self._axes = [AxisView(j, scale[j], bounds[0, j], bounds[1, j]) for j in columns]
        self._view = np.array(self._axes).ravel()

    def read(self, z: Floats) -> tuple[Floats, int, float, float]:
        """The values at z, of shape (m, d) or for one predictor (m,); how many are NaN; and the
        range of the others."""
        m, view, row_step = len(z), self._view, self._d
        if row_step == 2 and z.flags.f_contiguous:
            view = np.array([axis._replace(start=m * axis.start) for axis in self._axes]).ravel()
            row_step, z = 1, z.T
        flat, values, read = z.ravel(), new_floats(m), extension.fortran.read_patches
        if m <= _STEP:
            outside, least, most = read(
                self._d, self._links, self._table, view, flat, row_step, 1, m, values
            )
            return values, outside, least, most
        found = np.empty((-(-m // _STEP), 3))

        def task(start: int, stop: int) -> None:
            found[start // _STEP] = read(
                self._d, self._links, self._table, view, flat, row_step, start + 1, stop, values
            )

        over_ranges(task, m, _STEP, self._threads, "blending")
        return values, int(found[:, 0].sum()), float(found[:, 1].min()), float(found[:, 2].max())
