"""The records and codes that cross between Python and Fortran.

This file is their one source: the build turns it into the Fortran module `records`, with
tools/fortran_records.py. So it imports nothing of the package. A record `Plan` is there
`type(plan_record)`, and a code `Outcome.DONE` is `OUTCOME_DONE`. All the fields of a record have
one type, so that it travels as a flat array.
"""

from enum import IntEnum
from typing import Annotated, Any, NamedTuple

# The field of one fit, or an array with that of each fit in a batch.
Real = Annotated[Any, "real(dp)"]
Count = Annotated[Any, "integer(int64)"]

UNTIL_SETTLED = 0  # in place of a number of fits
FEWEST_IN_A_STRETCH = 5  # rows; fewer in a row are outliers
BLOCK_COLUMNS = 31  # numbers that summarise a block of rows on a line
# Series in a panel of the shared smoother, and columns of its matrices that are taken together.
# Their sums fill eight registers, which hides the latency of an addition.
PANEL = 16
PAIR = 2


class Link(IntEnum):
    """What a tree keeps of each cell, counted from 1. The high son follows the low one."""

    FIRST_ROW = 1
    LAST_ROW = 2
    LOW_SON = 3
    AXIS = 4


class Growth(NamedTuple):
    """How far the building of a tree has come."""

    decided: int  # cells that were cut or left whole
    cells: int
    ambiguous: bool  # netlib's tree would depend on the order in which it happens to hold ties


class Form(NamedTuple):
    """The local polynomial, and the space that it lives in."""

    d: int
    distance_axes: int  # the leading ones; the rest are parametric
    degree: int
    spherical: bool
    dropped_squares: int  # a bit for each axis


class Mesh(NamedTuple):
    """The sizes and the rules of an interpolated surface."""

    d: int
    cells: int
    vertices: int
    linear: bool  # multilinear blending of the values alone
    cut_goes_high: bool  # where a point on a cut belongs
    periodic: bool  # the two ends of the first axis are one meridian


class AxisView(NamedTuple):
    """How to read one of a surface's axes from the caller's array of points."""

    start: Real  # of its column
    divisor: Real
    low: Real  # outside low..high the surface is NaN
    high: Real


class Rule(IntEnum):
    """Whose rule gives the robustness weights."""

    OURS = 0
    NETLIB = 1  # which counts rows of weight 0, knows no rounding, and sums in its own order
    LOWESS = 2
    STATSMODELS = 3


class Fill(IntEnum):
    """Which of the rows that lack only y get a value."""

    ALL = 0
    INSIDE = 1  # the range of the complete rows
    NONE = 2


class Plan(NamedTuple):
    """The options as the kernels need them. It is the same for all the series of a batch."""

    form: Form
    fits: int  # in all, or UNTIL_SETTLED
    rule: int
    lowess: bool = False
    tau: int = 0  # the number of terms, as the approximate statistics count them
    exact_trace: bool = False
    exact_statistics: bool = False
    direct: bool = False
    normalize: bool = False
    longest_edge: bool = False
    linear: bool = False
    cross_validate: bool = False
    whiten: bool = False
    values_only: bool = False  # of a fit that was judged before
    extrapolate: bool = False  # at new points
    fill: int = Fill.ALL


class Job(NamedTuple):
    """One series: where its parts start in the arrays of a call, counted from 0, and its sizes."""

    x_at: Count
    y_at: Count
    w_at: Count  # negative if it has no weights
    z_at: Count  # its new points
    values_at: Count  # and the results at those
    rows: Count
    points: Count
    neighbors: Count
    bucket: Count


class Request(IntEnum):
    """What the steps of a fit ask their caller to do next."""

    NOTHING = 0  # the report is complete
    FIT_PLAINLY = 1  # y with the prior weights; with the plan's exact trace, find that too
    FIND_EXACT_STATISTICS = 2  # the trace and the two deltas
    FIND_LEVERAGES = 3  # into Column.LEVERAGES
    REFIT = 4  # y with the weights in Column.ASKED
    KEEP = 5  # the last fit is the result: measure its fills, new points and joins
    FIT_PSEUDOVALUES = 6  # Column.ASKED with the prior weights
    TRY_TO_REFIT = 7  # as REFIT, but give NaN in place of an error


class Column(IntEnum):
    """The columns of the steps' work array, counted from 1."""

    ASKED = 1
    LEVERAGES = 2
    ROBUST = 3  # the robustness weights of the result
    PLAIN = 4
    KEPT = 5
    PREVIOUS = 6
    SAFE_ROBUST = 7  # those of the second opinion


class Passes(NamedTuple):
    """The state of the robust passes. A scale is the median size of the residuals."""

    first_scale: Real  # behind the first weights
    scale: Real  # and behind the last
    least_scale: Real  # and the least of all
    usual_scale: Real  # and behind those of the fourth fit
    moved: Real  # the largest change that the last pass made
    refits: Real
    passes: Real  # the refits, but for that of a safe start


class Progress(NamedTuple):
    """Where the steps of a fit have got to. It starts as zeros."""

    stage: Real
    passes: Passes


class Outcome(IntEnum):
    DONE = 0
    REFUSED = 1  # the data cannot be fitted; the checks in Python say why
    LEFT_OVER = 2  # it cannot be done in line, but an engine can do it
    INTERPOLATES = 3  # the fit passes through every point
    SCALE_OVERFLOWS = 4
    INTERRUPTED = 5


class Note(IntEnum):
    """Bits that say what an engine or the steps had to do."""

    WIDENED = 1
    FEWER_TERMS = 2
    SINGULAR = 4
    TREE_LIMITED = 8
    ROUGH_STATISTICS = 16
    STAIRCASE = 32


class Leverages(NamedTuple):
    trace: Real
    least: Real
    most: Real


class Statistics(NamedTuple):
    """What depends only on the points and their prior weights."""

    leverages: Leverages
    delta1: Real
    delta2: Real


class Spread(NamedTuple):
    """A fit beside its y. Rows of weight 0 do not count, unless a field says so."""

    low: Real  # the range of y
    high: Real
    least: Real  # the range of the fit
    most: Real
    least_anywhere: Real  # the same, with the rows of weight 0
    most_anywhere: Real
    rss: Real  # the weighted sum of squares about the fit
    tss: Real  # and about the mean


class Stretch(NamedTuple):
    """A run of neighbouring rows that the robust passes left out, but for codes. All 0 if none."""

    rows: Real
    miss: Real  # the typical size of their residuals
    first: Real  # the rows at its ends, counted from 1
    last: Real
    in_runs: Real  # the rows in all such runs
    scattered: Real  # about how many others are as far from the fit
    jump: Real  # the largest step in y into it, within it or out of it
    step: Real  # and the median one among all rows


class Rejections(NamedTuple):
    """What the robust passes left out, and how discrete y is."""

    first_scale: Real  # these four are those of the passes
    scale: Real
    least_scale: Real
    moved: Real
    rejected: Real  # rows of robustness weight 0
    worst: Real  # the largest residual
    drift: Real  # how far the fit left the plain one at a long run of rejected neighbours
    tied: Real  # the share of the rows that have y's commonest value
    extreme: Real  # the share that have its least or its greatest
    kept: Real  # the mean robustness weight of the rows off the commonest value
    bulk: Real  # the range of y, roughly, without its wild values
    stretch: Stretch


class SecondOpinion(NamedTuple):
    """The passes of "auto", which start without the wild values. All 0 if not needed."""

    difference: Real  # from the result, at most; NaN if the engine could not make them
    least: Real  # the range of their fit
    most: Real
    scale: Real
    worst: Real  # their largest residual
    gain: Real  # how much less their squared residuals are than the result's, but for wild ones


class Reading(NamedTuple):
    """A fit's values at points other than its data. A range of no values is inside out."""

    points: Real
    outside: Real  # how many of them are outside the range of the data
    farthest: Real  # and how far, as a share of that range
    notes: Real
    least: Real  # the range of the values inside
    most: Real
    least_outside: Real
    most_outside: Real


class Report(NamedTuple):
    """All that is measured of a fit, whichever way it was made."""

    outcome: Real
    n: Real  # complete rows
    weighted: Real  # those that have weight
    counted: Real  # those that the statistics count
    neighbors: Real
    span: Real
    notes: Real  # of the plain fit and of the result
    passing_notes: Real  # of the robust passes
    s: Real
    left_out: Real  # the weighted sum of squares of the leave-one-out residuals
    whitened: Real  # and of the residuals without their lag-1 correlation
    join_miss: Real  # how far LOWESS's straight lines are from local fits in between
    join_noise: Real  # and the median size of the residuals there
    weighted_delta1: Real  # where exact statistics ignore the weights, the right ones; else 0
    weighted_delta2: Real
    cells: Real  # of the surface's tree
    vertices: Real
    statistics: Statistics
    plain: Spread  # of the fit before any robust pass
    last: Spread
    rejections: Rejections
    second: SecondOpinion
    fills: Reading  # at the rows that lack only y
    new_points: Reading


class Window(NamedTuple):
    """One of STL's three smoothers."""

    width: int  # odd
    degree: int
    jump: int


class Season(NamedTuple):
    """STL for one period."""

    period: int
    seasonal: Window
    trend: Window
    low_pass: Window
    periodic: bool  # each phase of the season ends as its mean


class Loops(NamedTuple):
    inner: int
    outer: int
    rounds: int  # over all the periods
    shortest: int  # positions that a series must reach over


class Fault(IntEnum):
    """Why a series has no decomposition."""

    NONE = 0
    BLANK = 1
    TOO_LARGE = 2
    TOO_SHORT = 3
    EMPTY_PHASE = 4


class SeasonalReport(NamedTuple):
    """What STL measured of a series. Positions count from 0."""

    fault: Real
    fault_at: Real  # the position of the value, or the first of the phase
    fault_period: Real
    first: Real  # the positions of the first value and the last
    last: Real
    low: Real  # the range of y
    high: Real
    least_fill: Real  # that of trend + seasonal where y is missing
    most_fill: Real
    gap: Real  # the longest inside the series or in one phase, in windows of its smoother
    gap_from: Real  # its first position and its last
    gap_to: Real
    kept_slope: Real  # some fit is a line that netlib's STL would have made a mean
