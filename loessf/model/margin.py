"""The interpolated surface between the data's range and the sides of the tree's box."""

import numpy as np

from loessf.model.fit import LoessFit, parts_of
from loessf.support.arguments import Floats


def in_margin(fit: LoessFit, z: Floats, with_errors: bool) -> tuple[Floats, Floats | None] | None:
    """The values and standard errors at (m, d) points; None unless they are all in the box."""
    problem, found = parts_of(fit)
    surface = found.surface
    if surface is None:
        return None
    points = problem.coordinates.forward(z)
    lower, upper = surface.box
    rounding = 4 * np.spacing(np.maximum(-lower, upper))
    if not ((points >= lower - rounding) & (points <= upper + rounding)).all():
        return None
    points = np.asfortranarray(points.clip(lower, upper))
    values = problem.engine.interpolate(surface, points)
    if not with_errors:
        return values, None
    return values, fit.s * np.sqrt(problem.engine.variance(problem.data.w, points, direct=False))
