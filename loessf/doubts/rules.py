"""The judge: from the report of a fit to its doubts, for every method and route.

A rule takes the numbers of one fit, or arrays with those of many, and so has no branches on them.
A "scale" is the median size of the residuals.
"""

from typing import Any, NamedTuple

import numpy as np

from loessf.doubts import names
from loessf.engines.records import (
    UNTIL_SETTLED,
    Fault,
    Fill,
    Note,
    Plan,
    Reading,
    Report,
    Rule,
    SeasonalReport,
)

_ROUNDING = 1e-9  # of a number's size: what a fit's arithmetic can add to it
_VISIBLE = 0.01  # of the fit's range: a difference that would show in a picture
_GLARING = 0.1  # of the fit's range: one that would change what the picture says

# A smoother averages, so its leverages are about 0..1, and they add up to at least 1.
_LEAST_TRACE, _LEAST_LEVERAGE, _MOST_LEVERAGE = 0.5, -0.5, 2
# A sound fit can be a little worse than the mean: by this share, and by this many rows' worth.
_WORSE_THAN_MEAN, _ROWS_WORSE = 0.01, 4

_MOST_ROWS = 0.5  # the share with one value of y beyond which the scale is that of no noise
_RARE_VALUES_KEPT = 0.7  # their mean weight; bisquare gives normal noise 0.9
_TWO_VALUES_KEPT = 0.99  # with yes/no data, any down-weighting biases the fit
_STILL_MOVING = 3  # scales, by which the last of all the passes allowed may move the fit

_NORMAL_SCALE = 0.6745  # of normal noise, in standard deviations
_CRAMPED = 0.3  # trace for each row, from which a fit can bend through half of the rows
_SHRUNK = 0.25  # of the first estimate of s: more than outliers would explain in so few rows
_MANY_REJECTED = 0.1  # of the rows
_VANISHED = 1e-6, 1e-3  # s, beside the worst residual and beside its first estimate

# Ordinary outliers can tip a few rows either way, and move the fit by the bisquare's width. With a
# residual that can only be a code, a quarter of that is the code's doing.
_TIPPED, _TIPPED_BY_CODE, _CODE = 6, 1.5, 500  # scales
# The other fit is the better if it is nearer to y by so many squared scales. At an end the rows
# cannot tell, and it is enough that the two are so many scales apart.
_CLOSER, _APART = 20, 3

# A stretch is further from the fit than the edge of the bisquare, 6 scales, and would show. It is
# longer than the scattered outliers would make one by chance in so many fits.
_OFF_THE_FIT, _SHOWING, _BY_CHANCE = 8, 0.05, 1e-3
# A shift inflates the scale. It then shows by its edge: a step of 4 standard deviations of a step.
_ABRUPT = 6

_FAR = 1 / 3  # of a neighbourhood's width, beyond which a local polynomial runs free
_LONG_GAP = 1.5  # windows of STL's smoother: no value is then near the middle of the gap
_INTERPOLATING = 4  # neighbours, with which LOWESS can pass through any y
_ALWAYS_INTERPOLATING = 3  # the farthest has no weight, and a line goes through the other two

_S_SQUARED_OFF = 0.03  # by counting rows without weight
_DELTA1_OFF, _DELTA2_OFF = 0.05, 0.5  # by ignoring the weights; delta2 moves only the t quantile

# At this lag-1 correlation a band is a quarter too narrow. It must also be so many standard
# errors above 0, which independent noise is in 1 of 700 series.
_RUNNING_TOGETHER, _SIGNIFICANT = 0.28, 3

# A point's standard error rests on the clusters that weigh in its value. With fewer than so many,
# and under this share of those that the t quantile counts, its intervals are clearly too narrow.
_FEW_CLUSTERS, _SHARE_OF_CLUSTERS = 8, 0.4

_NETLIB, _NO_FAULT, _BLANK = int(Rule.NETLIB), int(Fault.NONE), int(Fault.BLANK)
_NOTES = {note.value: names.BY_NAME[note.name.lower()] for note in Note}
# For each set of notes.
_OF_NOTES = np.array(
    [sum(doubt for note, doubt in _NOTES.items() if bits & note) for bits in range(2 * max(_NOTES))]
)


class Baseline(NamedTuple):
    """What a fit's values at other points are judged against."""

    doubts: Any  # its own
    low: Any  # the range of y
    high: Any
    exact: Any  # y is a polynomial without noise, whose extrapolation is as good as its fit


def judge(report: Report, plan: Plan) -> Any:
    """One cause explains those after it, and its remedy is the one to name."""
    found = _of_lines(report, plan) if plan.lowess else _of_smoother(report, plan)
    if plan.fits != 1:
        found = _first_of(found, _of_passes(report, plan))
    has_fills = report.fills.points + (report.n - report.weighted)
    if has_fills if type(has_fills) is float else np.any(has_fills):
        found |= (found == 0) * _of_fills(report, plan)
    if plan.rule == _NETLIB:
        found |= _of_weights(report)
    return found | _of_notes(report.notes)


def judge_points(fit: Baseline, points: Reading, extrapolate: bool, intervals: bool) -> Any:
    """The doubts about a fit's values at new points, or about its intervals there."""
    wild = ((fit.doubts & names.OF_VALUES) == 0) & _is_wild(points, fit.low, fit.high, fit.exact)
    return (
        fit.doubts & (names.OF_INTERVALS if intervals else names.OF_VALUES)
        | names.WILD_POINTS * wild
        | names.OUTSIDE * ((points.outside > 0) & (not extrapolate))
        | _of_notes(points.notes)
    )


def judge_residuals(correlation: Any, levels: Any, spent: Any, exact: Any) -> Any:
    """The doubt about intervals for independent noise, from the residuals' lag-1 correlation over
    some levels of x. `spent` counts the degrees of freedom that the fit took."""
    share = np.minimum(spent / np.maximum(levels, 1), 0.999)
    # The fit takes out the slowest waves of the noise, which lowers the correlation by this.
    lowered = np.sin(np.pi * share) / (np.pi * (1 - share))
    excess = correlation + lowered
    significant = excess * (levels * (1 - share)) ** 0.5 > _SIGNIFICANT
    return names.CORRELATED * ((excess > _RUNNING_TOGETHER) & significant & (exact == 0))


def judge_clusters(in_reach: float, count: int) -> int:
    """The doubt about intervals from some clusters, of which so many weigh in a typical value."""
    return names.FEW_CLUSTERS * bool(in_reach < min(_FEW_CLUSTERS, _SHARE_OF_CLUSTERS * count))


def judge_seasons(report: SeasonalReport, n: int, trend_window: int) -> Any:
    """The doubts about the decomposition of a series of n positions. A blank one has none."""
    before, after = report.first, n - 1 - report.last
    far = (before > _FAR * trend_window) | (after > _FAR * trend_window)
    at_an_end = (report.gap_from < report.first) | (report.gap_to > report.last)
    long_gap = (report.gap > _LONG_GAP) & ((far & at_an_end) == 0)
    wild = _beyond(report.least_fill, report.most_fill, report.low, report.high)
    found = _first_of(names.FAR_FILL * far | names.LONG_GAP * long_gap, names.WILD_FILL * wild)
    return found * (report.fault == _NO_FAULT) | names.NO_FIT * (report.fault > _BLANK)


def judge_comparison(doubts: int, plan: Plan, unequal_weights: bool) -> int:
    """The doubts about an analysis of variance, from those of one of its fits."""
    if plan.fits != 1:
        return names.ROBUST_ANOVA
    # A difference of two deltas shows an error that is small in each.
    ignored = unequal_weights and plan.exact_statistics and plan.rule == _NETLIB
    return doubts & names.OF_INTERVALS or names.UNEQUAL_WEIGHTS * ignored


def sound_range(low: Any, high: Any) -> tuple[Any, Any]:
    """y's range, and its width again on either side."""
    slack = (high - low) + _ROUNDING * (abs(low) + abs(high))
    return low - slack, high + slack


def is_exact(s: Any, low: Any, high: Any, lowess_neighbors: Any = None) -> Any:
    """See `Baseline`."""
    exact = s <= _ROUNDING * (high - low)
    return exact if lowess_neighbors is None else exact & (lowess_neighbors > _INTERPOLATING)


def fits_most_rows_exactly(report: Report) -> Any:
    """Whether the scale of some robust pass was only rounding, though the fit misses some rows."""
    rounding, found = _ROUNDING * (report.last.high - report.last.low), report.rejections
    return (found.least_scale <= rounding) & (found.worst > rounding)


def _of_smoother(report: Report, plan: Plan) -> Any:
    """From the fit before any robust pass, which the statistics are those of."""
    plain, rows = report.plain, report.counted
    wild = _beyond(plain.least, plain.most, plain.low, plain.high)
    if plan.direct:
        return names.WILD_FIT * wild
    (trace, least, most), delta1, _ = report.statistics
    varies = (plain.high - plain.low) > _ROUNDING * abs(plain.high)
    worse = plain.rss > (1 + _WORSE_THAN_MEAN + _ROWS_WORSE / rows) * plain.tss
    impossible = (
        (trace < _LEAST_TRACE)
        | (trace > rows)
        | (delta1 + 2 * trace - rows > rows * (1 + _ROUNDING))  # more parameters than rows
        | (least < _LEAST_LEVERAGE)
        | (most > _MOST_LEVERAGE)
    )
    return names.UNSOUND_SURFACE * (wild | impossible | worse & varies & (plan.form.degree > 0))


def _of_lines(report: Report, plan: Plan) -> Any:
    plain, neighbors, miss = report.plain, report.neighbors, report.join_miss
    rounding = _ROUNDING * (plain.high - plain.low)
    # The robust passes can leave just the rows that the lines go through.
    left_so = (plan.fits != 1) & (report.rejections.scale <= rounding) & (plain.rss > rounding**2)
    returns_y = (neighbors <= _ALWAYS_INTERPOLATING) | (neighbors <= _INTERPOLATING) & left_so
    return _first_of(
        names.INTERPOLATES * (returns_y & (rounding > 0)),
        names.COARSE_DELTA * ((miss > report.join_noise) & _shows(miss, report.last, _GLARING)),
    )


def _of_passes(report: Report, plan: Plan) -> Any:
    last, found = report.last, report.rejections
    mostly_one_value = (found.tied > _MOST_ROWS) & (found.kept < _RARE_VALUES_KEPT)
    two_values = (found.extreme == 1) & (found.kept < _TWO_VALUES_KEPT)
    moving = (found.moved > _STILL_MOVING * found.scale) & _shows(found.moved, last, _VISIBLE)
    misses = found.worst > _VISIBLE * (last.high - last.low)
    no_second_opinion = report.second.difference != report.second.difference
    return _first_of(
        names.DISCRETE * ((mostly_one_value | two_values) & misses),
        names.WILD_VALUE * _was_misled(report),
        names.STRETCH * (_shows(found.drift, last, _GLARING) & misses | _dropped_a_stretch(report)),
        names.WILD_PASSES * _beyond(last.least, last.most, last.low, last.high),
        names.RESTLESS * (moving & (plan.fits == UNTIL_SETTLED)),
        names.COLLAPSED_SCALE * (not plan.lowess and _has_collapsed(report)),
        names.RESTLESS * no_second_opinion,
    )


def _dropped_a_stretch(report: Report) -> Any:
    run, rows = report.rejections.stretch, report.weighted
    by_chance = rows * (run.scattered / rows) ** run.rows > _BY_CHANCE
    off = (run.miss > _OFF_THE_FIT * report.rejections.scale) | (run.jump > _ABRUPT * run.step)
    return off & _shows(run.miss, report.last, _SHOWING) & (by_chance == 0)


def _was_misled(report: Report) -> Any:
    """Whether passes that start without a value that stands out end elsewhere, and nearer to y."""
    safe = report.second
    is_code = safe.worst > _CODE * safe.scale
    limit = (_TIPPED + (_TIPPED_BY_CODE - _TIPPED) * is_code) * safe.scale
    stands_out = safe.worst > safe.most - safe.least
    differs = (safe.difference > limit) & _shows(safe.difference, safe, _VISIBLE)
    margin = _CLOSER * safe.scale**2
    no_worse = (safe.gain > -margin / 4) & (safe.difference > _APART * safe.scale)
    return stands_out & differs & ((safe.gain > margin) | no_worse)


def _has_collapsed(report: Report) -> Any:
    """The robust scale can implode where the fit is able to pass through half of the rows."""
    s, rows, found, statistics = report.s, report.counted, report.rejections, report.statistics
    first = found.first_scale / _NORMAL_SCALE * (rows / statistics.delta1) ** 0.5
    cramped = (statistics.leverages.trace > _CRAMPED * rows) & (s < _SHRUNK * first)
    vanished = (s < _VANISHED[0] * found.worst) & (s < _VANISHED[1] * first)
    return cramped | vanished & (found.rejected > _MANY_REJECTED * rows)


def _of_fills(report: Report, plan: Plan) -> Any:
    """The fitted values of rows without y or without weight are predictions."""
    last, fills = report.last, report.fills
    exact = is_exact(report.s, last.low, last.high, report.neighbors if plan.lowess else None)
    width = (report.neighbors / report.n) ** (1 / plan.form.d)
    far = (fills.farthest > _FAR * width) & (exact == 0) & (plan.fill == Fill.ALL)
    wild = _is_wild(fills, last.low, last.high, exact) & (far == 0)
    weightless = _beyond(last.least_anywhere, last.most_anywhere, last.low, last.high)
    steps = _of_notes(fills.notes) & names.STAIRCASE
    return names.FAR_FILL * far | names.WILD_FILL * (wild | weightless) | steps


def _of_weights(report: Report) -> Any:
    """netlib's statistics are those of equal weights."""
    _, delta1, delta2 = report.statistics
    right1, right2 = report.weighted_delta1, report.weighted_delta2
    miscounted = report.counted - report.weighted > _S_SQUARED_OFF * delta1
    off = (abs(delta1 - right1) > _DELTA1_OFF * right1) | (
        abs(delta2 - right2) > _DELTA2_OFF * right2
    )
    return _first_of(names.ZERO_WEIGHTS * miscounted, names.UNEQUAL_WEIGHTS * (off & (right1 > 0)))


def _of_notes(notes: Any) -> Any:
    if isinstance(notes, float | int):
        return int(_OF_NOTES[int(notes)]) if notes else 0
    return _OF_NOTES[np.asarray(notes).astype(int)]


def _is_wild(points: Reading, low: Any, high: Any, exact: Any) -> Any:
    floor, ceiling = sound_range(low, high)
    outside = (points.least_outside < floor) | (points.most_outside > ceiling)
    inside = (points.least < floor) | (points.most > ceiling)
    return (points.points > 0) & (inside | outside & (exact == 0))


def _beyond(least: Any, most: Any, low: Any, high: Any) -> Any:
    floor, ceiling = sound_range(low, high)
    return (least < floor) | (most > ceiling)


def _shows(size: Any, fit: Any, share: float) -> Any:
    """Whether it is more than this share of the range of a fit."""
    return size > share * (fit.most - fit.least) + _ROUNDING * abs(fit.most)


def _first_of(*candidates: Any) -> Any:
    doubts = candidates[0]
    for candidate in candidates[1:]:
        doubts = doubts + candidate * (doubts == 0)
    return doubts
