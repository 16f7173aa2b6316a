"""Exact inference from the factors of the hat matrix, L = B C.

C maps y to the r values and slopes at the vertices, and B blends those. Both are formed a block of
rows at a time, and only for the vertices that the block touches. The traces are those of the
smoother of sqrt(w) y, whose noise is even: sqrt(W) L inv(sqrt(W)), over the rows with weight.
"""

from collections.abc import Iterator

import numpy as np

from loessf.engines.fast.blending import Blender
from loessf.engines.fast.cloud import Cloud, LocalFits
from loessf.support.arguments import Floats, Ints
from loessf.support.caching import lazy
from loessf.support.parallel import report

_ROWS = 2048  # of the data, in a block
_COLUMNS = 512  # of a covariance matrix, unless one leaf needs more
_PANEL = 256  # rows of a matrix product: short enough for Ctrl-C
_LABEL = "exact statistics"


def exact_bytes(n: int, rank: int | None) -> int:
    """What `Hat.traces` needs; without a rank, `direct_traces`."""
    return 32 * rank**2 if rank is not None and rank < n else 16 * n**2


def direct_traces(cloud: Cloud, fits: LocalFits, w: Floats | None) -> tuple[float, float, float]:
    """For the direct surface, from fits at the cloud's own points in their order."""
    hat, weights = np.empty((cloud.n, cloud.n)), cloud.weights(w)
    for rows in _slices(cloud.n, _PANEL):
        hat[rows] = cloud.shares(fits, rows, slice(0, cloud.n), 0)
    return _dense_traces(hat, weights)


class Hat:
    """The hat matrix of an interpolated surface."""

    def __init__(self, cloud: Cloud, blender: Blender, fits: LocalFits, w: Floats | None) -> None:
        self._cloud, self._blender, self._fits = cloud, blender, fits
        self._weights = cloud.weights(w)
        self._width = cloud.spec.d + 1
        self._rank = len(fits.sites) * self._width
        self._every_vertex = np.arange(len(fits.sites), dtype=np.int32)
        starts = np.arange(0, cloud.n, _ROWS)
        self._boxes = np.stack(
            [extreme.reduceat(cloud.points, starts) for extreme in (np.minimum, np.maximum)], axis=1
        )

    def traces(self, x: Floats) -> tuple[float, float, float]:
        """tr L, delta1 and delta2. x holds the data in the cloud's order."""
        n, r = len(x), self._rank
        if r >= n:
            return _dense_traces(self._dense(x), self._weights)
        g, h, m = np.zeros((3, r, r))  # B'WB, C inv(W) C' and CB
        for rows, reached, shares in self._blocks(self._every_vertex):
            touched = self._blender.vertices_for(x[rows])
            root = np.sqrt(self._weights[rows])
            b, c = self._blender.weights(x[rows], touched) * root, shares * root
            g[self._cross(touched, touched)] += b @ b.T
            h[self._cross(reached, reached)] += c @ c.T
            m[self._cross(reached, touched)] += c @ b.T
            report(_LABEL, rows.stop / n)
        hg = np.empty((r, r))
        for rows in _slices(r, _PANEL):
            np.matmul(h[rows], g, out=hg[rows])
        trl, squares = float(np.trace(m)), float(np.trace(hg))
        mm, mhg, hghg = (float(np.einsum("ij,ji", *pair)) for pair in ((m, m), (m, hg), (hg, hg)))
        n = int(np.count_nonzero(self._weights))
        return trl, n - 2 * trl + squares, n - 4 * trl + 4 * squares + 2 * mm - 4 * mhg + hghg

    def variances(self, z: Floats) -> Floats:
        """Of the surface at z."""
        grouped, order = self._blender.by_leaf(z)
        variances = np.empty(len(z))
        if self._rank <= _COLUMNS:
            variances[order] = self._quadratic_forms(grouped, self._every_vertex, self._whole)
            return variances
        for rows, vertices in self._groups(grouped):
            if rows.stop - rows.start > len(vertices) * self._width:
                found = self._quadratic_forms(grouped[rows], vertices, self._covariance(vertices))
            else:  # fewer points than columns: their rows of L are the cheaper way
                parts = self._hat_blocks(grouped[rows], vertices)
                found = np.zeros(rows.stop - rows.start)
                for columns, shares in parts:
                    found += np.einsum("ij,ij,j->i", shares, shares, self._weights[columns])
            variances[order[rows]] = found
            report("standard errors", rows.stop / len(z))
        return variances

    @lazy
    def _whole(self) -> Floats:
        return self._covariance(self._every_vertex)

    def _covariance(self, vertices: Ints) -> Floats:
        """C inv(W) C', for these vertices."""
        covariance = np.zeros((len(vertices) * self._width,) * 2)
        for rows, reached, shares in self._blocks(vertices):
            shares *= np.sqrt(self._weights[rows])
            covariance[self._cross(reached, reached)] += shares @ shares.T
        return covariance

    def _quadratic_forms(self, z: Floats, vertices: Ints, covariance: Floats) -> Floats:
        forms = np.empty(len(z))
        for rows in _slices(len(z), _ROWS):
            touched = self._blender.vertices_for(z[rows])
            b = self._blender.weights(z[rows], touched)
            at = np.searchsorted(vertices, touched).astype(np.int32)
            forms[rows] = np.einsum("ij,ij->j", covariance[self._cross(at, at)] @ b, b)
        return np.maximum(forms, 0)

    def _groups(self, z: Floats) -> Iterator[tuple[slice, Ints]]:
        """Halve the rows of z until each part depends on few vertices."""
        limit = max(_COLUMNS // self._width, 2 ** (self._width - 1) * 3 // 2)
        pending = [slice(0, len(z))]
        while pending:
            rows = pending.pop()
            vertices = self._blender.vertices_for(z[rows])
            if len(vertices) <= limit:
                yield rows, vertices
            else:
                middle = (rows.start + rows.stop) // 2
                pending += slice(middle, rows.stop), slice(rows.start, middle)

    def _dense(self, x: Floats) -> Floats:
        hat = np.zeros((len(x), len(x)))
        for rows, vertices in self._groups(x):
            for columns, shares in self._hat_blocks(x[rows], vertices):
                hat[rows, columns] = shares
        return hat

    def _hat_blocks(self, z: Floats, vertices: Ints) -> Iterator[tuple[slice, Floats]]:
        """The rows of L inv(W) at z, by blocks of columns; blocks of zeros are left out."""
        b = self._blender.weights(z, vertices)
        for rows, reached, shares in self._blocks(vertices):
            yield rows, b[self._columns(reached)].T @ shares

    def _blocks(self, vertices: Ints) -> Iterator[tuple[slice, Ints, Floats]]:
        """Blocks of the data, the positions in `vertices` of the fits that reach each one, and
        those fits' part of C inv(W)."""
        reached = self._cloud.reaches(self._fits, vertices, self._boxes)
        for block in np.flatnonzero(reached.any(axis=1)).tolist():
            rows = slice(block * _ROWS, min((block + 1) * _ROWS, self._cloud.n))
            at = np.flatnonzero(reached[block]).astype(np.int32)
            yield rows, at, self._cloud.shares(self._fits, vertices[at], rows, self._width - 1)

    def _columns(self, vertices: Ints) -> Ints:
        return np.add.outer(vertices * self._width, np.arange(self._width), dtype=np.int32).ravel()

    def _cross(self, rows: Ints, columns: Ints) -> tuple[Ints, Ints]:
        return self._columns(rows)[:, None], self._columns(columns)


def _slices(total: int, step: int) -> Iterator[slice]:
    return (slice(start, min(start + step, total)) for start in range(0, total, step))


def _dense_traces(hat: Floats, w: Floats) -> tuple[float, float, float]:
    """From L inv(W), which it overwrites. As lowesc, through BLAS and without a second matrix."""
    n, root = len(hat), np.sqrt(w)
    hat *= root
    hat *= root[:, None]
    trl = float(np.trace(hat))
    hat[np.diag_indices(n)] -= w > 0
    delta1 = delta2 = 0.0
    step = max(16, min(_PANEL, 4 * 10**9 // n**2))
    for rows in _slices(n, step):
        panel = hat[rows] @ hat[: rows.stop].T  # the lower triangle of (I-L)(I-L)'
        corner = panel[:, rows.start :]
        delta1 += float(np.trace(corner))
        delta2 += float(2 * np.sum(panel * panel) - np.sum(corner * corner))
        report(_LABEL, (rows.stop / n) ** 2)
    return trl, delta1, delta2
