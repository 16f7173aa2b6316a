"""What a warning says of each doubt, and the remedy that it names."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from loessf.doubts import names
from loessf.support import errors

# Whose arguments the remedies are put in.
Dialect = Literal["loess", "smooth", "lowess", "statsmodels", "stl"]

_TEXTS = {
    names.UNSOUND_SURFACE: "the interpolated fit and its statistics are unsound{found}: far beyond "
    "the range of y, worse than the mean, or with impossible leverages, as they can be where the "
    "points lie along a curve or in tight clusters; use surface='direct'",
    names.WILD_FIT: "the fit goes far beyond the range of y{found}; use degree=0",
    names.WILD_PASSES: "the robust passes took the fit far beyond the range of y{found}; "
    "use {plain}",
    names.WILD_VALUE: "the robust passes have not recovered from a wild value of y{found}, such as "
    "a code for missing data, and the fit is off around it; use {settle}, or make that value NaN",
    names.RESTLESS: "the robust passes do not settle on one fit; use {plain}",
    names.STRETCH: "the robust passes rejected a whole stretch of neighbouring rows{found}; the "
    "fit is right if those rows are meant to be ignored, as a dip or a fault may be, but if they "
    "are a peak or a shifted batch it has lost them, where {plain} or {narrower} would follow",
    names.DISCRETE: "y takes one or two values in most rows{found}, as counts and yes/no data do, "
    "and the robust passes took the other values for outliers; use {plain}",
    names.COLLAPSED_SCALE: "the robust passes kept only rows that the fit passes through, so s and "
    "the intervals are far too small; use {plain}",
    names.COARSE_DELTA: "delta steps over many points where the curve bends, and the straight "
    "lines between the fits miss it{found}; use delta=0",
    names.INTERPOLATES: "the neighbourhoods are so small that the local lines go through y, and "
    "smooth nothing{found}; use {wider}",
    names.STAIRCASE: "some points between tied values of x have only one of those in reach, so "
    "their values form a staircase{found}; use {wider}",
    names.NO_VALUE: "some points have fewer than two rows with weight in reach, and get NaN; use "
    "{wider}",
    names.WILD_FILL: "the fitted values of some rows without y or without weight are far beyond "
    "the range of y{found}, as they lie in a gap of the data or outside it; use {gap}",
    names.FAR_FILL: "the fitted values of some rows without y are extrapolated far outside the "
    "data{found}; {skip}",
    names.LONG_GAP: "a gap is much longer than the window that smooths over it{found}, so the "
    "components there rest on distant rows; rely on them only away from the gap",
    names.DROPPED_PERIOD: "a period that does not fit into the series more than twice was left "
    "out{found}",
    names.ZERO_WEIGHTS: "the statistics count rows of weight 0 as observations, as netlib's and "
    "R's do, so s and the intervals are too small; fit anew with engine='fast'",
    names.UNEQUAL_WEIGHTS: "the exact statistics ignore that the weights differ, as netlib's and "
    "R's do, so s, the intervals and anova are off; fit anew with engine='fast'",
    names.WILD_POINTS: "{points} points get a value far beyond the range of y{found}, as points in "
    "a gap of the data or outside it can; use {gap}",
    names.OUTSIDE: "{points} points are outside the range of the data{found} and get NaN; "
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
    names.CORRELATED: "neighbouring residuals run together{found}, so these intervals are too "
    "narrow; if the curve misses real bends, use a smaller span, and if the noise is correlated, "
    "use noise='ar1', or where x has ties clusters= (noise='independent' keeps them as they are)",
    names.FEW_CLUSTERS: "each value rests on few of the clusters{found}, as when they follow each "
    "other along x, so these intervals are too narrow; use a larger span, or noise='ar1'",
    names.ROBUST_ANOVA: "the p-value of anova cannot be relied on for the symmetric family, where "
    "it is too small; compare fits with family='gaussian', giving the outliers a weight of 0",
}
_LOESS = {
    "gap": "degree=0",
    "wider": "a larger span",
    "settle": "iterations='auto'",
    "plain": "family='gaussian'",
    "narrower": "a smaller span",
    "skip": "predict(x) gives NaN there",
}
_LOWESS = {
    "gap": "a larger f",
    "wider": "a larger f",
    "settle": "nsteps='auto'",
    "plain": "nsteps=0",
    "narrower": "a smaller f",
    "skip": "fill='inside' leaves them NaN",
}
_REMEDIES = {
    "loess": _LOESS,
    "smooth": _LOESS | {"skip": _LOWESS["skip"]},
    "lowess": _LOWESS,
    "stl": {"gap": "degrees of 0", "skip": "rely on the components only inside that range"},
    "statsmodels": {
        "gap": "a larger frac",
        "wider": "a larger frac",
        "settle": "loessf.lowess with nsteps='auto'",
        "plain": "it=0",
        "narrower": "a smaller frac",
    },
}


class Finding(NamedTuple):
    """The particulars of a doubt."""

    found: str = ""  # what and where
    points: str = "some"  # of the points that it is about
    wider: str = ""  # the least fraction that would do, if it is known


Findings = Mapping[int, Finding]


def sentences(
    doubts: int, dialect: Dialect = "loess", findings: Findings | None = None
) -> list[str]:
    """One for each doubt."""
    made = []
    for doubt, text in _TEXTS.items() if doubts else ():
        if doubts & doubt:
            found, points, wider = (findings or {}).get(doubt, Finding())
            remedies = _REMEDIES[dialect] | ({"wider": _wider(dialect, wider)} if wider else {})
            made.append(text.format(found=found and f" ({found})", points=points, **remedies))
    return made


def _wider(dialect: Dialect, fraction: str) -> str:
    name = "frac" if dialect == "statsmodels" else "f"
    return f"{name}={fraction} or a larger {name}" if fraction[0].isdigit() else fraction


def warn_of(doubts: int, dialect: Dialect = "loess", findings: Findings | None = None) -> None:
    """One warning, if there are any doubts."""
    if doubts:
        errors.warn(*sentences(doubts, dialect, findings), doubts=names.names_of(doubts))
