"""When a result of the method cannot be trusted, and what to tell the user. See docs/warnings.md.

A set of doubts is an integer of the bits below. Every rule takes the numbers of one fit, or arrays
with those of many.
"""

from typing import Any, Literal

import numpy as np

from loessf.engines import Rejections, Spread

WILD_BLEND, WILD_FIT, UNSETTLED, RESTLESS, PATCH, DISCRETE, COLLAPSED = (1 << i for i in range(7))
COARSE, WILD_FILL, FAR_FILL, ZERO_WEIGHTS, UNEQUAL_WEIGHTS = (1 << i for i in range(7, 12))
WILD_PASSES = 1 << 12

# Those that bear on the surface wherever it is read, and those that bear on its intervals too.
OF_THE_SURFACE = (
    WILD_BLEND
    | WILD_FIT
    | UNSETTLED
    | RESTLESS
    | PATCH
    | DISCRETE
    | COLLAPSED
    | COARSE
    | WILD_PASSES
)
OF_INTERVALS = OF_THE_SURFACE | ZERO_WEIGHTS | UNEQUAL_WEIGHTS

_MESSAGES = {
    WILD_BLEND: "the interpolated fit and its statistics are unsound (far beyond the range of y, "
    "worse than the mean, or with impossible leverages), as they can be where the points lie "
    "along a curve or in tight clusters; use surface='direct'",
    WILD_FIT: "the fit goes far beyond the range of y; use degree=0",
    WILD_PASSES: "the robust passes took the fit far beyond the range of y; use {plain}",
    UNSETTLED: "the robust passes have not recovered from a wild value of y, such as a code for "
    "missing data, and the fit is off around it; use {settle}, or make that value NaN",
    RESTLESS: "the robust passes do not settle on one fit; use {plain}",
    PATCH: "the robust passes rejected a whole stretch of neighbouring rows, which may be a "
    "feature and not outliers; use {plain}",
    DISCRETE: "y takes one or two values in most rows, as counts and yes/no data do, and the "
    "robust passes took the other values for outliers; use {plain}",
    COLLAPSED: "the robust passes kept only rows that the fit passes through, so s and the "
    "intervals are far too small; use {plain}",
    COARSE: "delta steps over many points where the curve bends, and the straight lines between "
    "the fits miss it; use delta=0",
    WILD_FILL: "the fitted values of some rows without y or without weight are far beyond the "
    "range of y, as they lie in a gap of the data or outside it; use {gap}",
    FAR_FILL: "the fitted values of some rows without y are extrapolated far outside the data; "
    "{skip}",
    ZERO_WEIGHTS: "the statistics count rows of weight 0 as observations, as netlib's and R's do, "
    "so s and the intervals are too small; fit anew with engine='fast'",
    UNEQUAL_WEIGHTS: "the exact statistics ignore that the weights differ, as netlib's and R's do, "
    "so s, the intervals and anova are off; fit anew with engine='fast'",
}
Dialect = Literal["loess", "lowess", "statsmodels"]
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
        "skip": "at=x gives NaN there",
    },
    "statsmodels": {
        "gap": "a larger frac",
        "settle": "loessf.lowess with nsteps='auto'",
        "plain": "it=0",
    },
}

ROBUST_ANOVA = (
    "the p-value of anova cannot be relied on for the symmetric family, where it is too small; "
    "compare fits with family='gaussian', giving the outliers a weight of 0"
)


def messages(doubts: int, dialect: Dialect = "loess") -> list[str]:
    if not doubts:
        return []
    return [text.format(**_REMEDIES[dialect]) for bit, text in _MESSAGES.items() if doubts & bit]


def wild_points(count: str, dialect: Dialect = "loess") -> str:
    return (
        f"{count} points get a value far beyond the range of y, as points in a gap of the data or "
        f"outside it can; use {_REMEDIES[dialect]['gap']}"
    )


def outside_points(count: str) -> str:
    return (
        f"{count} points are outside the range of the data and get NaN; extrapolate=True fits there"
    )


def sound_range(low: Any, high: Any) -> tuple[Any, Any]:
    """y's range, and its width again on either side."""
    slack = (high - low) + 1e-9 * (abs(low) + abs(high))
    return low - slack, high + slack


def beyond_range(least: Any, most: Any, low: Any, high: Any) -> Any:
    floor, ceiling = sound_range(low, high)
    return (least < floor) | (most > ceiling)


def is_exact(s: Any, low: Any, high: Any) -> Any:
    """Whether y is a polynomial without noise, whose extrapolation is as good as its fit."""
    return s <= 1e-9 * (high - low)


def is_exact_line(spread: Spread, n: Any, neighbors: Any) -> Any:
    """Likewise for LOWESS, which with a few neighbours passes through any y."""
    return is_exact((spread.rss / n) ** 0.5, spread.low, spread.high) & (neighbors > 4)


def of_fills(
    least: Any, most: Any, farthest: Any, span: Any, s: Any, low: Any, high: Any, d: int
) -> Any:
    """Given the range of the values of rows without y, and how far outside the data they reach as
    a share of its range. A third of a neighbourhood is too far."""
    noisy = s > 1e-9 * (high - low)
    far = noisy & (farthest > np.minimum(span, 1) ** (1 / d) / 3)
    wild = beyond_range(least, most, low, high) & (noisy | (farthest <= 0))
    return first_of(FAR_FILL * far, WILD_FILL * wild)


def of_smoother(
    plain: Spread,
    trace: Any,
    leverages: tuple[Any, Any],
    enp: Any,
    rows: Any,
    degree: int,
    direct: bool,
) -> Any:
    """From the fit before any robust pass, which the statistics are those of."""
    wild = beyond_range(plain.least, plain.most, plain.low, plain.high)
    if direct:
        return WILD_FIT * wild
    spread = (plain.high - plain.low) > 1e-9 * abs(plain.high)
    worse = (plain.rss > (1.01 + 4 / rows) * plain.tss) & spread & (degree > 0)
    impossible = (
        (trace < 0.5)
        | (trace > rows)
        | (enp > rows * (1 + 1e-9))
        | (leverages[0] < -0.5)
        | (leverages[1] > 2)
    )
    return WILD_BLEND * (wild | worse | impossible)


def of_weightless_rows(last: Spread) -> Any:
    """Their fitted values are predictions, and are judged as such."""
    return WILD_FILL * beyond_range(last.least_anywhere, last.most_anywhere, last.low, last.high)


def of_rejections(last: Spread, found: Rejections, until_settled: bool) -> Any:
    mostly_one_value = (found.tied > 0.5) & (found.kept < 0.7)
    two_values = (found.extreme == 1) & (found.kept < 0.99)
    moving = (found.moved > 3 * found.scale) & _visible(found.moved, last)
    return first_of(
        DISCRETE * (mostly_one_value | two_values),
        PATCH * (found.patch_miss > 0.1 * (last.most - last.least)),
        WILD_PASSES * beyond_range(last.least, last.most, last.low, last.high),
        RESTLESS * (moving & until_settled),
    )


def of_scale(s: Any, found: Rejections, trace: Any, delta1: Any, rows: Any) -> Any:
    """The robust scale can implode where the fit is able to pass through half of the rows."""
    first_estimate = found.first_scale / 0.6745 * (rows / delta1) ** 0.5
    cramped = (trace > 0.3 * rows) & (s < 0.25 * first_estimate)
    vanished = (
        (found.rejected > 0.1 * rows) & (s < 1e-6 * found.worst) & (s < 1e-3 * first_estimate)
    )
    return COLLAPSED * (cramped | vanished)


def may_be_misled(doubts: Any, last: Spread, found: Rejections, neighbors: Any) -> Any:
    """Whether it is worth making the same passes from a safe start, to compare."""
    # The larger the neighbourhood, the less one value can move a fit.
    gross = found.worst > found.scale * (100 + neighbors)
    gross |= last.high - last.low > found.bulk * (20 + neighbors / 5)
    moving = (found.moved > 6 * found.scale) & _visible(found.moved, last)
    return ((doubts > 0) | moving | gross) & (doubts & DISCRETE == 0)


def of_start(difference: Any, safe: Spread, found: Rejections) -> Any:
    """Given how far a fit is from the one with a safe start, and the measurements of that."""
    # Ordinary outliers can tip a few points either way, which is no failure.
    wild_value = found.worst > 500 * found.scale
    limit = (6 - 4.5 * wild_value) * found.scale
    stands_out = found.worst > safe.most - safe.least
    return UNSETTLED * (stands_out & (difference > limit) & _visible(difference, safe))


def of_delta(miss: Any, noise: Any, last: Spread) -> Any:
    """Given how far the straight lines are from local fits in between."""
    return COARSE * (
        (miss > noise) & (miss > 0.1 * (last.most - last.least)) & _visible(miss, last)
    )


def of_counting(counted: int, rows: int, delta1: float) -> int:
    """For statistics that count more rows than have weight: whether s² is 3% off."""
    return ZERO_WEIGHTS * (counted - rows > 0.03 * delta1)


def of_exact_deltas(delta1: float, delta2: float, right1: float, right2: float) -> int:
    """For statistics that ignore the weights: whether s², or the degrees of freedom, are off."""
    return UNEQUAL_WEIGHTS * (abs(delta1 / right1 - 1) > 0.05 or abs(delta2 / right2 - 1) > 0.5)


def first_of(*candidates: Any) -> Any:
    """One cause explains the rest, and its remedy is the one to name."""
    doubts = candidates[0]
    for candidate in candidates[1:]:
        doubts = doubts + candidate * (doubts == 0)
    return doubts


def _visible(size: Any, fit: Spread) -> Any:
    """Whether it would show in a picture of the fit."""
    return size > 0.01 * (fit.most - fit.least) + 1e-9 * abs(fit.most)
