"""Measurements of a fit, from fortran/fast/evidence.f90. Rows of weight 0 do not count.

For a batch of fits, each field is an array.
"""

from typing import Any, NamedTuple

import numpy as np

from loessf.engines.formulas import or_empty
from loessf.support import extension
from loessf.support.arguments import Floats


class Spread(NamedTuple):
    low: Any  # the range of y
    high: Any
    least: Any  # the range of the fit
    most: Any
    least_anywhere: Any  # the same, with the rows of weight 0
    most_anywhere: Any
    rss: Any  # the weighted sum of squares about the fit
    tss: Any  # and about the mean


class Rejections(NamedTuple):
    first_scale: Any  # the median size of the residuals that gave the first weights
    scale: Any  # and the last
    moved: Any  # the largest change that the last pass made
    rejected: Any  # rows of robustness weight 0
    worst: Any  # the largest residual
    patch_miss: Any  # how far the fit left the plain one at a run of rejected neighbours
    tied: Any  # the share of the rows that have y's commonest value
    extreme: Any  # the share that have its least or its greatest
    kept: Any  # the mean robustness weight of the rows off the commonest value
    bulk: Any  # the range of y, roughly, without its wild values


def measure_fit(y: Floats, w: Floats | None, fitted: Floats) -> Spread:
    found, w = np.empty(len(Spread._fields)), or_empty(w)
    extension.fortran.measure_fit(len(y), y, len(w), w, fitted, found)
    return Spread(*found.tolist())


def measure_rejections(
    x: Floats,
    y: Floats,
    w: Floats | None,
    plain: Floats,
    fitted: Floats,
    robust: Floats,
    neighbors: int,
    state: Floats,
) -> Rejections:
    """`state` is that of the robust passes; zeros if it is not known."""
    (n, d), found, w = x.shape, np.empty(len(Rejections._fields)), or_empty(w)
    extension.fortran.measure_rejections(
        n=n,
        d=d,
        x=x,
        y=y,
        nw=len(w),
        w=w,
        plain=plain,
        fitted=fitted,
        robust=robust,
        neighbours=neighbors,
        state=state,
        found=found,
    )
    return Rejections(*found.tolist())
