"""What a warning says of each doubt, and the remedy that it names."""

from collections.abc import Mapping
from typing import Literal

from loessf.doubts import names
from loessf.support import errors

# Whose arguments the remedies are put in.
Dialect = Literal["loess", "smooth", "lowess", "statsmodels"]

_TEXTS = {
    names.UNSOUND_SURFACE: "the interpolated fit and its statistics are unsound (far beyond the "
    "range of y, worse than the mean, or with impossible leverages), as they can be where the "
    "points lie along a curve or in tight clusters; use surface='direct'",
    names.WILD_FIT: "the fit goes far beyond the range of y; use degree=0",
    names.WILD_PASSES: "the robust passes took the fit far beyond the range of y; use {plain}",
    names.WILD_VALUE: "the robust passes have not recovered from a wild value of y, such as a code "
    "for missing data, and the fit is off around it; use {settle}, or make that value NaN",
    names.RESTLESS: "the robust passes do not settle on one fit; use {plain}",
    names.STRETCH: "the robust passes rejected a whole stretch of neighbouring rows, which may be "
    "a feature and not outliers; use {plain}",
    names.DISCRETE: "y takes one or two values in most rows, as counts and yes/no data do, and the "
    "robust passes took the other values for outliers; use {plain}",
    names.COLLAPSED_SCALE: "the robust passes kept only rows that the fit passes through, so s and "
    "the intervals are far too small; use {plain}",
    names.COARSE_DELTA: "delta steps over many points where the curve bends, and the straight "
    "lines between the fits miss it; use delta=0",
    names.WILD_FILL: "the fitted values of some rows without y or without weight are far beyond "
    "the range of y, as they lie in a gap of the data or outside it; use {gap}",
    names.FAR_FILL: "the fitted values of some rows without y are extrapolated far outside the "
    "data; {skip}",
    names.ZERO_WEIGHTS: "the statistics count rows of weight 0 as observations, as netlib's and "
    "R's do, so s and the intervals are too small; fit anew with engine='fast'",
    names.UNEQUAL_WEIGHTS: "the exact statistics ignore that the weights differ, as netlib's and "
    "R's do, so s, the intervals and anova are off; fit anew with engine='fast'",
    names.WILD_POINTS: "{found} points get a value far beyond the range of y, as points in a gap "
    "of the data or outside it can; use {gap}",
    names.OUTSIDE: "{found} points are outside the range of the data and get NaN; "
    "extrapolate=True fits there",
    names.WIDENED: "some neighbourhoods had no point with weight (ties in x, or zero weights) and "
    "were widened",
    names.FEWER_TERMS: "some neighbourhoods have too few distinct points for this degree, and got "
    "fewer terms",
    names.SINGULAR: "some local fits are singular or nearly so, and this engine's values there can "
    "be far off; use engine='fast', a larger span or a lower degree",
    names.TREE_LIMITED: "the k-d tree was limited by memory, as netlib's is; engine='fast' lets it "
    "grow",
    names.ROUGH_STATISTICS: "the span is too small for the approximate statistics, so s and the "
    "intervals are rough; use a larger span or statistics='exact'",
    names.ROBUST_ANOVA: "the p-value of anova cannot be relied on for the symmetric family, where "
    "it is too small; compare fits with family='gaussian', giving the outliers a weight of 0",
}
_REMEDIES = {
    "loess": {
        "gap": "degree=0",
        "settle": "iterations='auto'",
        "plain": "family='gaussian'",
        "skip": "predict(x) gives NaN there",
    },
    "lowess": {
        "gap": "a larger f",
        "settle": "nsteps='auto'",
        "plain": "nsteps=0",
        "skip": "fill='inside' leaves them NaN",
    },
    "statsmodels": {
        "gap": "a larger frac",
        "settle": "loessf.lowess with nsteps='auto'",
        "plain": "it=0",
    },
}
_REMEDIES["smooth"] = _REMEDIES["loess"] | {"skip": _REMEDIES["lowess"]["skip"]}


def sentences(
    doubts: int, dialect: Dialect = "loess", found: Mapping[int, str] | None = None
) -> list[str]:
    """One for each doubt. `found` has the particulars of some, such as a count of points."""
    return [
        text.format(found=(found or {}).get(doubt, "some"), **_REMEDIES[dialect])
        for doubt, text in _TEXTS.items()
        if doubts & doubt
    ]


def warn_of(
    doubts: int, dialect: Dialect = "loess", found: Mapping[int, str] | None = None
) -> None:
    """One warning, if there are any doubts."""
    if doubts:
        errors.warn(*sentences(doubts, dialect, found), doubts=names.names_of(doubts))
