"""What a job of the compiled drivers is given, and what it reports."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from loessf.engines.evidence import Rejections, Spread
from loessf.engines.robustness import RULES, Rule
from loessf.support.arguments import Floats, Ints

DONE, REFUSED, LEFT_OVER = 0, 1, 2  # what became of a job
_NONE = np.empty(0)


class Recipe(NamedTuple):
    """What the jobs of a call have in common, in the kernel's order."""

    fits: int
    tau: int
    exact_trace: bool
    cross_validate: bool
    extrapolate: bool
    second_opinion: bool
    direct: bool
    normalize: bool
    longest_edge: bool
    linear: bool
    weighted: bool
    d: int
    distance_axes: int
    degree: int
    drop_square: tuple[bool, ...]

    def packed(self) -> Ints:
        return np.array([*self[:-1], False, *self.drop_square], np.int32)


class LowessRecipe(NamedTuple):
    fits: int
    rule: Rule
    as_statsmodels: bool
    extrapolate: bool
    second_opinion: bool
    weighted: bool

    def packed(self) -> Ints:
        return np.array([self.fits, RULES[self.rule], *self[2:]], np.int32)


class Jobs(NamedTuple):
    """Each field is an array with an entry for each job, or one number for all."""

    x_at: Any
    y_at: Any
    w_at: Any
    z_at: Any
    results_at: Any
    rows: Any
    points: Any
    neighbors: Any
    bucket: Any

    def packed(self) -> NDArray[np.int64]:
        return np.column_stack(np.broadcast_arrays(*self)).astype(np.int64, copy=False)


class Record(NamedTuple):
    """Of one job, or with arrays of many."""

    status: Any
    n: Any
    counted: Any
    notes: Any  # the bits of the local fits' status
    trace: Any
    least_leverage: Any
    most_leverage: Any
    delta1: Any  # by the approximation
    delta2: Any
    squares: Any  # of the residuals that estimate s
    left_out: Any  # the sum of squares of the leave-one-out residuals
    least_fill: Any  # of the rows that lack only y
    most_fill: Any
    farthest_fill: Any  # outside the data, as a share of its range
    outside: Any  # how many new points are
    difference: Any  # between the second opinion and the fit
    query_notes: Any
    join_miss: Any  # of LOWESS's straight lines
    join_noise: Any  # the size of the residuals there


_PLAIN = len(Record._fields)
_LAST = _PLAIN + len(Spread._fields)
_REJECTIONS = _LAST + len(Spread._fields)
RECORD_FIELDS = _REJECTIONS + len(Rejections._fields)


class Report(NamedTuple):
    record: Record
    plain: Spread
    last: Spread
    rejections: Rejections

    @classmethod
    def of(cls, fields: Sequence[Any] | Floats) -> "Report":
        new = tuple.__new__  # a small fit would notice the named tuples' own constructors
        return new(
            cls,
            (
                new(Record, fields[:_PLAIN]),
                new(Spread, fields[_PLAIN:_LAST]),
                new(Spread, fields[_LAST:_REJECTIONS]),
                new(Rejections, fields[_REJECTIONS:]),
            ),
        )


class Results(NamedTuple):
    """Arrays for the jobs to fill; an empty one is not wanted."""

    fitted: Floats = _NONE
    robust: Floats = _NONE
    values: Floats = _NONE
    variances: Floats = _NONE

    @property
    def wanted(self) -> int:
        return sum(1 << bit for bit, array in enumerate(self) if array.size)
