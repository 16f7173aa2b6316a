"""Intervals and the analysis of variance."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from loessf.support.arguments import Floats
from loessf.support.errors import LoessError

if TYPE_CHECKING:
    from loessf.model.fit import LoessFit


@dataclass(frozen=True, eq=False)
class Band:
    """Pointwise intervals. `se` is the standard error of `fit`, for either kind of interval."""

    fit: Floats
    se: Floats
    lower: Floats
    upper: Floats
    df: float


@dataclass(frozen=True)
class Anova:
    """An approximate F test: the statistic, its two degrees of freedom and the p-value."""

    f: float
    dfn: float
    dfd: float
    p: float


def make_band(fit: Floats, se: Floats, noise: float, df: float, level: float) -> Band:
    from scipy.special import stdtrit

    half_width = -stdtrit(df, (1 - level) / 2) * np.hypot(se, noise)
    return Band(fit, se, fit - half_width, fit + half_width, df)


def anova(fit_a: "LoessFit", fit_b: "LoessFit") -> Anova:
    """Test whether the more flexible of two fits to the same response is the better one.

    The order of the two does not matter.
    """
    from scipy.special import fdtrc

    from loessf.model.fit import LoessFit

    if not (isinstance(fit_a, LoessFit) and isinstance(fit_b, LoessFit)):
        raise LoessError("anova compares two results of loess()")
    for name, what in (("y", "response, with the same rows left out"), ("weights", "weights")):
        a, b = (np.sort(getattr(fit, name)[~np.isnan(fit.residuals)]) for fit in (fit_a, fit_b))
        if not np.array_equal(a, b):
            raise LoessError(f"anova needs two fits with the same {what}")
    smooth, rough = sorted((fit_a, fit_b), key=lambda fit: fit.enp)
    gap1, gap2 = abs(smooth.one_delta - rough.one_delta), abs(smooth.two_delta - rough.two_delta)
    if min(gap1, gap2) <= 1e-12 * rough.n:
        raise LoessError("anova needs two fits that differ in their degrees of freedom")
    if rough.s == 0:
        raise LoessError("anova needs some residual noise, and the rougher fit has none")
    f = abs((smooth.s / rough.s) ** 2 * smooth.one_delta - rough.one_delta) / gap1
    dfn = gap1**2 / gap2
    return Anova(f, dfn, rough.df, float(fdtrc(dfn, rough.df, f)))
