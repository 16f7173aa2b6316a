"""The analysis of variance."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from loessf.doubts.names import names_of
from loessf.doubts.rules import judge_comparison
from loessf.doubts.words import warn_of
from loessf.model.fit import LoessFit, parts_of
from loessf.support.errors import LoessError
from loessf.support.pickling import Pickled


@dataclass(frozen=True)
class Anova(Pickled):
    """An approximate F test: the statistic, its two degrees of freedom and the p-value."""

    f: float
    dfn: float
    dfd: float
    p: float
    doubts: tuple[str, ...] = ()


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
    warn_of(doubts := _doubts(smooth) | _doubts(rough))
    return Anova(f, dfn, rough.df, float(fdtrc(dfn, rough.df, f)), names_of(doubts))


def _counts(fit: LoessFit) -> NDArray[np.bool_]:
    return ~np.isnan(fit.residuals) & (fit.weights > 0)


def _doubts(fit: LoessFit) -> int:
    uneven = bool(np.ptp(fit.weights[_counts(fit)]))
    return judge_comparison(parts_of(fit)[1].doubts, fit.options.plan, uneven)
