"""How each observation enters the fit, or its slope, at any points: the rows l(z) of inference.

They are given in factors, l(z) = b(z)' C, a few points at a time, so that time and memory stay
linear in n. C acts on sqrt(w) y. The observations are the rows with weight, in an order of their
own, which on a line is by rising x.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from loessf.engines.fast.blending import Blender
from loessf.engines.fast.cloud import Cloud, LocalFits
from loessf.engines.interface import EXACT_BUDGET, Spec, Surface
from loessf.support.arguments import Floats, Ints
from loessf.support.caching import lazy
from loessf.support.memory import require_memory
from loessf.support.parallel import report

_BOXES = 1024  # that the rows are cut into, to find those in reach of a fit
_LOCAL_FITS = 16  # in a piece
_SMALL = 2**20  # entries of l(z), which are not worth splitting by leaf


class Piece(NamedTuple):
    """l(z) is blend' shares, at the observations `rows`, and 0 at the others."""

    blend: Floats  # (k, m)
    shares: Floats  # (k, rows)
    rows: slice


class Influence:
    def __init__(self, x: Floats, spec: Spec, w: Floats | None, surface: Surface | None) -> None:
        self._x, self._w, self._d = x, w, spec.d
        self._cloud = cloud = Cloud.around(x, spec)
        self._blender = None if surface is None else Blender(surface.tree, spec)
        weights = cloud.weights(w)
        self._kept = np.flatnonzero(weights)  # of the cloud's rows
        self.order, self.root = cloud.order[self._kept], np.sqrt(weights[self._kept])
        self._step = 1 + cloud.n // _BOXES
        starts = np.arange(0, cloud.n, self._step)
        corners = [extreme.reduceat(cloud.points, starts) for extreme in (np.minimum, np.maximum)]
        self._boxes = np.stack(corners, axis=1)

    def pieces(
        self, z: Floats, local: bool, direction: Floats
    ) -> Iterator[tuple[NDArray[np.intp], Piece]]:
        """Some of the points, and their `piece`, until all have had one."""
        if local:
            order = np.lexsort(z.T)
            parts = np.split(order, range(_LOCAL_FITS, len(z), _LOCAL_FITS))
        elif max(len(z), self.rank) * len(self.order) <= _SMALL:
            parts = [np.arange(len(z))]
        else:
            assert self._blender is not None
            leaves = self._blender.leaves(z)
            order = np.argsort(leaves, kind="stable")
            parts = np.split(order, np.flatnonzero(np.diff(leaves[order])) + 1)
        for done, points in enumerate(parts if len(z) else (), 1):
            yield points, self.piece(z[points], local, direction)
            report("standard errors", done / len(parts))

    def piece(self, z: Floats, local: bool, direction: Floats) -> Piece:
        """Of local fits at z, or else of the surface there.

        `direction` weighs the value and the slope along each axis.
        """
        z, width = np.asfortranarray(z), self._d + 1
        if local:
            fits = self._cloud.fit(z, None, self._w, operators=True)
            rows = self._reach(fits, slice(None))
            shares = self._shares(fits, slice(None), rows, self._d).reshape(len(z), width, -1)
            return Piece(np.eye(len(z)), direction @ shares, rows)
        assert self._blender is not None
        vertices, blend = self._blender.vertices_for(z), np.zeros(())
        for axis in np.flatnonzero(direction).tolist():
            blend = blend + direction[axis] * self._blender.weights(z, vertices, axis)
        rows = self._reach(self._fits, vertices)
        return Piece(blend, self._shares(self._fits, vertices, rows, self._d), rows)

    @property
    def rank(self) -> int:
        """Of the factors B and C of the hat matrix at the observations."""
        if self._blender is None:
            return len(self.order)
        return len(self._blender.tree.vertices) * (self._d + 1)

    def blends(self) -> Any:
        """B, as a sparse matrix with a row for each observation."""
        from scipy import sparse

        if self._blender is None:
            return sparse.diags(self.root, format="csr")
        parts = []
        for first in range(0, len(self.order), 2048):
            z = np.asfortranarray(self._x[self.order[first : first + 2048]])
            vertices = self._blender.vertices_for(z)
            part = sparse.csr_matrix(self._blender.weights(z, vertices).T)
            spread = part.data, self._columns(vertices)[part.indices], part.indptr
            parts.append(sparse.csr_matrix(spread, (len(z), self.rank)))
        return sparse.diags(self.root) @ sparse.vstack(parts, format="csr")

    def factor(self, rows: slice) -> tuple[Ints, Floats]:
        """The rows of C that reach these observations, and their entries there."""
        first, last = self._kept[[rows.start, rows.stop - 1]] // self._step
        boxes = self._boxes[first : last + 1]
        box = np.array([[boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)]])
        sites = np.flatnonzero(self._cloud.reaches(self._fits, slice(None), box)).astype(np.int32)
        if self._blender is None:
            return sites, self._shares(self._fits, sites, rows, 0)
        return self._columns(sites), self._shares(self._fits, sites, rows, self._d)

    @lazy
    def _fits(self) -> LocalFits:
        sites = self._x[self.order] if self._blender is None else self._blender.tree.vertices
        return self._cloud.fit(sites, None, self._w, operators=True)

    def _columns(self, vertices: Ints) -> Ints:
        width = self._d + 1
        return np.add.outer(vertices * width, np.arange(width), dtype=np.int32).ravel()

    def _reach(self, fits: LocalFits, chosen: Any) -> slice:
        met = np.flatnonzero(self._cloud.reaches(fits, chosen, self._boxes).any(axis=1))
        ends = self._step * np.array([met[0], met[-1] + 1] if met.size else [0, _BOXES + 1])
        return slice(*np.searchsorted(self._kept, ends).tolist())

    def _shares(self, fits: LocalFits, chosen: Any, rows: slice, slopes: int) -> Floats:
        kept = self._kept[rows]
        size = 8 * len(fits.sites[chosen]) * (slopes + 1) * len(kept)
        require_memory(size, "this interval", "use a larger span, or fewer points", EXACT_BUDGET)
        shares = self._cloud.shares(fits, chosen, slice(kept[0], kept[-1] + 1), slopes)
        shares = shares if shares.shape[1] == len(kept) else shares[:, kept - kept[0]]
        return np.multiply(shares, self.root[rows], out=shares)
