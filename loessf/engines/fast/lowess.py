"""LOWESS's smoother on sorted x: local lines at some rows, joined by straight lines."""

from typing import Any

import numpy as np

from loessf.engines.conditioning import level_of
from loessf.engines.fast.blocks import LONGEST_RANGE, block_sums, fits_per_range
from loessf.engines.formulas import or_empty
from loessf.engines.interface import Solution
from loessf.engines.ordering import rising_order
from loessf.engines.records import Note
from loessf.support import extension
from loessf.support.arguments import Floats, Ints
from loessf.support.memory import new_floats
from loessf.support.parallel import over_ranges

_MOST_ENTRIES = 2**20  # of a dense factor, which must not cost much beside a few series


class Lines:
    """Its methods take the prior weights times the robust ones."""

    def __init__(
        self,
        x: Floats,
        y: Floats,
        prior: Floats | None,
        neighbors: int,
        delta: float,
        as_statsmodels: bool,
        threads: int | None,
    ) -> None:
        self.x, self._prior, self._neighbors = x, or_empty(prior), neighbors
        self._as_statsmodels, self._threads = as_statsmodels, threads
        self._level = level_of(y, None, self._prior)
        self._y = y - self._level if self._level else y
        anchors = np.empty(len(x), np.int32)
        count = extension.fortran.lowess_anchors(len(x), x, delta, as_statsmodels, anchors)
        self._anchors = anchors[:count].copy()

    def fit(self, y: Floats, w: Floats | None, trace: bool = False) -> Solution:
        """y is the one that it was made with: LOWESS's steps ask for no other."""
        x, anchors, fitted = self.x, self._anchors, new_floats(len(self.x))
        values = self._at_rising(x[anchors - 1], w, are_new=False)
        extension.fortran.lowess_join(len(x), x, len(anchors), anchors, values, fitted)
        return Solution(fitted, None, None, 0)

    def predict(self, z: Floats, w: Floats) -> tuple[Floats, int]:
        """At finite points, with their notes. Each distinct one is fitted once, as anchors are."""
        order, rising = rising_order(z)
        new = np.diff(rising, prepend=-np.inf) > 0
        values = np.empty(len(z))
        values[order] = self._at_rising(rising[new], w, are_new=True)[np.cumsum(new) - 1]
        steps = extension.fortran.lowess_steps(len(self.x), self.x, self._neighbors, len(z), rising)
        return values, Note.STAIRCASE * steps

    def factors(self, order: Ints) -> list[Floats]:
        """The matrices of the plain fit, if it has any and they are small: see `Factors`. `order`
        gives the row of y that each of x came from."""
        n, m = len(self.x), len(self._anchors)
        if n * m > _MOST_ENTRIES:
            return []
        shares, joins = np.empty((2, m, n))
        prior = self._prior if self._prior.size else None
        given = {"anchors": self._anchors, "shares": shares.ravel(), "joins": joins.ravel()}
        if not extension.fortran.lowess_factors(**self._scatterplot(prior), m=m, **given):
            return []
        back = np.argsort(order)
        return [shares.T[back], joins[:, back]]

    def miss(self, w: Floats | None, fitted: Floats) -> tuple[float, float]:
        """How far the straight lines are from local fits, and the size of those fits' residuals."""
        anchors = self._anchors
        if np.diff(anchors).max(initial=0) <= self._neighbors // 8:
            return 0.0, 0.0
        miss, noise = extension.fortran.lowess_miss(
            **self._scatterplot(w),
            m=len(anchors),
            anchors=anchors,
            fitted=fitted,
            level=self._level,
        )
        return miss, noise

    def _at_rising(self, sites: Floats, w: Floats | None, are_new: bool) -> Floats:
        values, data = np.empty(len(sites)), self._scatterplot(w)
        step = fits_per_range(self._neighbors)

        def task(start: int, stop: int) -> None:
            extension.fortran.lowess_lines(
                **data,
                m=stop - start,
                sites=sites[start:stop],
                are_new=are_new,
                values=values[start:stop],
            )

        slow = min(step, len(sites)) > LONGEST_RANGE
        over_ranges(task, len(sites), step, self._threads, "local fits", slow=slow)
        return values + self._level

    def _scatterplot(self, w: Floats | None) -> dict[str, Any]:
        """The leading arguments of each kernel."""
        w = np.ones(len(self.x)) if w is None else w
        blocks = block_sums(self.x, self._y, w, self._neighbors, self._threads)
        return {
            "n": len(self.x),
            "x": self.x,
            "y": self._y,
            "w": w,
            "np": len(self._prior),
            "prior": self._prior,
            "neighbours": self._neighbors,
            "as_statsmodels": self._as_statsmodels,
            "rows": blocks.rows,
            "room": blocks.room,
            "blocks": blocks.sums,
        }
