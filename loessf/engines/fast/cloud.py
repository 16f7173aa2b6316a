"""The data, indexed for neighbour searches, and local fits to it."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from loessf.core.layout import terms
from loessf.engines.conditioning import level_of
from loessf.engines.fast.blocks import LONGEST_RANGE, NO_BLOCKS, block_sums, fits_per_range
from loessf.engines.fast.partition import Partition, partition, sorted_line, strands
from loessf.engines.interface import Spec
from loessf.support import extension
from loessf.support.arguments import Floats, Ints
from loessf.support.errors import LoessError
from loessf.support.memory import new_floats, require_memory
from loessf.support.parallel import over_ranges

_RANGE_COST = 300_000  # nanoseconds of work, roughly, for one call of a kernel


@dataclass(frozen=True)
class LocalFits:
    sites: Floats  # (m, d)
    radius: Floats  # (m,) before any widening; it depends on neither y nor the weights
    values: Floats  # (m, d + 1): the value and the slopes
    own_share: Floats  # (m,) in the value, of a point of unit weight at the site
    operators: Floats  # (m, length), if kept; column 0 is the radius after widening
    status: Ints

    @property
    def notes(self) -> int:
        return int(np.bitwise_or.reduce(self.status))


def unit_vectors(lon_lat: Floats) -> Floats:
    lon, lat = np.radians(lon_lat).T
    return np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]).T


class Cloud:
    """Takes y and weights in the caller's order, and keeps the points in a tree's."""

    def __init__(self, cells: Partition, spec: Spec, is_sorted: bool = False) -> None:
        self.spec, self.points, self.order = spec, cells.points, cells.order
        self.n, self._p = cells.points.shape
        self.search_axes = self._p if spec.globe else spec.form.distance_axes
        self.form = np.array(spec.form._replace(distance_axes=self.search_axes), np.int32)
        self._sorted, self._strands = is_sorted, strands(len(cells.links))
        self._cells = cells
        k = terms(spec.form.degree, spec.d)
        self._operator_length = 2 + spec.d + 2 * k * (spec.d + 1)
        cost = 200 + spec.neighbors * (40 if spec.globe else 1 + k * k // 12)
        self._step = 1 + _RANGE_COST // cost
        self._slow = spec.neighbors * (k + 3) ** 2 > 5 * 10**7  # if one fit has to go to QR

    @classmethod
    def around(cls, x: Floats, spec: Spec) -> "Cloud":
        """With an index of its own, for when no surface's tree can serve."""
        if spec.d == 1:
            return cls(sorted_line(x), spec, is_sorted=True)
        points, axes = (unit_vectors(x), 3) if spec.globe else (x, spec.form.distance_axes)
        # From the order of a fit in line, so that a prediction at the data has its bits.
        rows = np.lexsort(x.T[::-1]).astype(np.int32)
        cells = partition(points.T.take(rows, axis=1).T, axes, max(32, spec.neighbors // 8))
        return cls(replace(cells, order=rows[cells.order]), spec)

    def weights(self, w: Floats | None) -> Floats:
        """In the order of the points."""
        return np.ones(self.n) if w is None else self._gather(w)

    def in_callers_order(self, values: Floats) -> Floats:
        restored = np.empty(self.n)
        restored[self.order] = values
        return restored

    def _gather(self, values: Floats, level: float = 0.0) -> Floats:
        """values - level, in the order of the points. It may be `values` itself: do not write."""
        if self._cells.unmoved:
            return values - level if level else values
        gathered = new_floats(self.n)

        def task(start: int, stop: int) -> None:
            rows = slice(start, stop)
            extension.fortran.gather(stop - start, self.order[rows], values, level, gathered[rows])

        if self.n < 2**17:
            task(0, self.n)
        else:
            over_ranges(task, self.n, 2**13, 1, "reordering", self._strands)
        return gathered

    def fit(
        self,
        sites: Floats,
        y: Floats | None,
        w: Floats | None,
        radius: Floats | None = None,
        operators: bool = False,
    ) -> LocalFits:
        """Fit at each site. `radius` may come from an earlier fit at the same sites."""
        spec, m = self.spec, len(sites)
        length = self._operator_length * operators
        require_memory(8 * m * length, f"the local fits at {m} vertices", "raise span or cell")
        fits = LocalFits(
            sites=np.asfortranarray(sites),
            radius=np.full(m, -1.0) if radius is None else radius,
            values=np.empty((m, spec.d + 1)),
            own_share=np.empty(m),
            operators=np.empty((m, length)),
            status=np.empty(m, np.int32),
        )
        weights = np.empty(0) if w is None else self.weights(w)
        level = 0.0 if y is None else level_of(y, self.order, weights)
        response = np.zeros(self.n) if y is None else self._gather(y, level)
        step, blocks = self._step, NO_BLOCKS
        if spec.d == 1:
            blocks = block_sums(self.points[:, 0], response, weights, spec.neighbors, spec.threads)
        if self._sorted and spec.direct and not operators:
            step = fits_per_range(spec.neighbors)

        def task(start: int, stop: int) -> Any:
            return extension.fortran.fit_sites(
                **self._geometry(),
                neighbours=spec.neighbors,
                inflation=math.sqrt(max(1, spec.span)),
                y=response,
                nw=len(weights),
                w=weights,
                rows=blocks.rows,
                room=blocks.room,
                blocks=blocks.sums,
                m=m,
                q=fits.sites,
                first=start + 1,
                last=stop,
                radius=fits.radius,
                values=fits.values.T,
                own_share=fits.own_share,
                length=length,
                operators=fits.operators.ravel(),
                status=fits.status,
                scratch=np.empty(self.n),
            )

        over_ranges(
            task,
            m,
            step,
            spec.threads,
            "local fits",
            slow=self._slow or min(step, m) > LONGEST_RANGE,
        )
        if not np.abs(fits.values).max(initial=0) < 1e300:
            raise LoessError(
                "a local fit overflowed: x or z has a value absurdly far from the others", 124
            )
        fits.values[:, 0] += level
        return fits

    def variances(self, z: Floats, w: Floats | None) -> Floats:
        """Of the values of local fits at z."""
        variances, weights = np.empty(len(z)), self.weights(w)
        batch = 2**22 // self._operator_length
        for first in range(0, len(z), batch):
            fits = self.fit(z[first : first + batch], None, w, operators=True)
            self._fill_variances(fits, weights, variances[first : first + batch])
        return variances

    def _geometry(self) -> dict[str, Any]:
        """The leading arguments of each kernel that searches the points."""
        return {
            "form": self.form,
            "n": self.n,
            "p": self._p,
            "points": self.points,
            "cells": len(self._cells.links),
            "links": self._cells.links.T,
            "extent": self._cells.extent.T,
            "sorted": self._sorted,
        }

    def _fill_variances(self, fits: LocalFits, weights: Floats, variances: Floats) -> None:
        def task(start: int, stop: int) -> None:
            extension.fortran.site_variances(
                **self._geometry(),
                w=weights,
                m=stop - start,
                q=fits.sites[start:stop].ravel("F"),
                length=self._operator_length,
                operators=fits.operators[start:stop].ravel(),
                variances=variances[start:stop],
            )

        over_ranges(task, len(variances), self._step, self.spec.threads, "standard errors")

    def shares(self, fits: LocalFits, chosen: Any, rows: slice, slopes: int) -> Floats:
        """What some rows of the points add to the chosen fits, per unit of weight times y.

        The result has a row for each fit's value and each of its first `slopes` slopes.
        """
        sites = fits.sites[chosen]
        shares = np.empty((len(sites) * (slopes + 1), rows.stop - rows.start))
        extension.fortran.site_shares(
            form=self.form,
            n=self.n,
            p=self._p,
            points=self.points,
            first=rows.start + 1,
            last=rows.stop,
            m=len(sites),
            q=sites.ravel("F"),
            length=self._operator_length,
            operators=fits.operators[chosen].ravel(),
            slopes=slopes,
            shares=shares.ravel(),
        )
        return shares

    def reaches(self, fits: LocalFits, chosen: Any, boxes: Floats) -> Any:
        """Whether each of some (2, p) boxes meets the neighbourhood of each chosen fit."""
        origins, radius = fits.sites[chosen], fits.operators[chosen, 0]
        if self.spec.globe:
            origins, radius = unit_vectors(origins), 2 * np.sin(np.minimum(radius, np.pi) / 2)
        squares = np.zeros((len(boxes), len(origins)))
        for j in range(self.search_axes):
            at, lower, upper = origins[:, j], boxes[:, 0, j, None], boxes[:, 1, j, None]
            squares += np.maximum(0, np.maximum(lower - at, at - upper)) ** 2
        return squares <= 1.000001 * radius * radius
