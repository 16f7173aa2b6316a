"""Measurements that are taken after a fit's steps, by the kernels that the steps use."""

import numpy as np

from loessf.engines.formulas import or_empty
from loessf.engines.ordering import order_by_value
from loessf.engines.packing import length
from loessf.engines.records import Reading, Rejections, Spread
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
    return Rejections(*found.tolist())


def measure_points(values: Floats, beyond: Floats, notes: int) -> Reading:
    """`beyond` is how far each point is outside the data, as a share of its range."""
    found = np.empty(length(Reading))
    extension.fortran.measure_points(len(values), values, beyond, found)
    return Reading(*found.tolist())._replace(notes=notes)
