"""The analysis of variance."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from loessf.model import doubts
from loessf.model.bands import Band
from loessf.model.fit import LoessFit
from loessf.support.errors import LoessError, warn

# Programs and stored pickles look for Band here.
__all__ = ["Anova", "Band", "anova"]


@dataclass(frozen=True)
class Anova:
    """An approximate F test: the statistic, its two degrees of freedom and the p-value."""

    f: float
    dfn: float
    dfd: float
    p: float


def anova(fit_a: LoessFit, fit_b: LoessFit) -> Anova:
    """Test whether the more flexible of two fits to the same response is the better one.

    The order of the two does not matter.
    """
    from scipy.special import fdtrc

    if not (isinstance(fit_a, LoessFit) and isinstance(fit_b, LoessFit)):
        raise LoessError("anova compares two results of loess()")
    for name, what in (("y", "response, with the same rows left out"), ("weights", "weights")):
        a, b = (np.sort(getattr(fit, name)[_counts(fit)]) for fit in (fit_a, fit_b))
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
    warn(*_doubts(smooth), *_doubts(rough))
    return Anova(f, dfn, rough.df, float(fdtrc(dfn, rough.df, f)))


def _counts(fit: LoessFit) -> NDArray[np.bool_]:
    return ~np.isnan(fit.residuals) & (fit.weights > 0)


def _doubts(fit: LoessFit) -> list[str]:
    if fit.options.robust:
        return [doubts.ROBUST_ANOVA]
    found = fit._doubts & doubts.OF_INTERVALS
    # A difference of two deltas shows an error that is small in each.
    if (
        fit._problem.faithful
        and fit.options.statistics == "exact"
        and np.ptp(fit.weights[_counts(fit)])
        and not found
    ):
        found = doubts.UNEQUAL_WEIGHTS
    return doubts.messages(found)
