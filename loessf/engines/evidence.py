"""Measurements that are taken after a fit's steps, by the kernels that the steps use."""

import numpy as np

from loessf.engines.formulas import or_empty
from loessf.engines.ordering import order_by_value
from loessf.engines.packing import length, unpacked
from loessf.engines.records import FEWEST_IN_A_STRETCH, Reading, Rejections, Spread, Stretch
from loessf.support import extension
from loessf.support.arguments import Floats


def measure_fit(y: Floats, w: Floats | None, fitted: Floats) -> Spread:
    found, w = np.empty(length(Spread)), or_empty(w)
    extension.fortran.measure_fit(len(y), y, len(w), w, fitted, found)
    return Spread(*found.tolist())


def measure_rejections(
    x: Floats, y: Floats, w: Floats | None, fitted: Floats, robust: Floats, neighbors: int
) -> Rejections:
    """Of a robust fit whose passes are not known; their fields are 0."""
    (n, d), found = x.shape, np.empty(length(Rejections))
    sequence, w = order_by_value(x, y, w) + 1, or_empty(w)
    extension.fortran.measure_rejections(
        n, d, x, y, len(w), w, sequence, fitted, robust, neighbors, found
    )
    return unpacked(Rejections, found.tolist())


def find_stretch(x: Floats, y: Floats, w: Floats | None, fitted: Floats, robust: Floats) -> Stretch:
    """The one that was judged; or else the weightiest run of rejected rows, however short."""
    (n, d), found = x.shape, np.zeros(length(Stretch))
    sequence, w = order_by_value(x, y, w) + 1, or_empty(w)
    for fewest in (FEWEST_IN_A_STRETCH, 1):
        extension.fortran.find_stretch(
            n, d, x, y, len(w), w, sequence, fitted, robust, fewest, found
        )
        if Stretch(*found).rows:
            break
    return Stretch(*found.tolist())


def measure_points(values: Floats, beyond: Floats, notes: int) -> Reading:
    """`beyond` is how far each point is outside the data, as a share of its range."""
    found = np.empty(length(Reading))
    extension.fortran.measure_points(len(values), values, beyond, found)
    return Reading(*found.tolist())._replace(notes=notes)
