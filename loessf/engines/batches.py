"""Whole fits in one call of a kernel: see fortran/fast/batch_entry_points.f90."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from loessf.core.tree import Tree
from loessf.engines.evidence import Rejections, Spread
from loessf.engines.formulas import or_empty
from loessf.engines.interface import Surface
from loessf.engines.robustness import RULES, Rule
from loessf.support import extension
from loessf.support.arguments import Floats, Ints
from loessf.support.parallel import over_ranges

DONE, REFUSED, LEFT_OVER = 0, 1, 2  # what became of a job
_NONE = np.empty(0)
_RANGE_COST = 2e6  # nanoseconds of work, roughly, for one call of the kernel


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


def fit_many(
    recipe: Recipe,
    jobs: Jobs,
    spans: Floats,
    x: Floats,
    y: Floats,
    w: Floats | None,
    z: Floats,
    results: Results,
    cost: float,
    threads: int | None,
) -> Floats:
    """The fields of a `Report`, a row for each job. `cost` is that of one job."""
    options, table, records = recipe.packed(), jobs.packed(), np.empty((len(spans), RECORD_FIELDS))

    def task(start: int, stop: int) -> None:
        extension.fortran.fit_jobs(
            options=options,
            jobs=table.ravel(),
            spans=spans,
            first=start + 1,
            last=stop,
            n=len(x),
            x=x.ravel("F"),
            y=y,
            w=or_empty(w),
            m=len(z),
            z=z.ravel("F"),
            wanted=results.wanted,
            reports=records.ravel(),
            fitted=results.fitted,
            robust=results.robust,
            values=results.values,
            variances=results.variances,
            room=0,
            description=_NONE,
        )

    over_ranges(task, len(spans), 1 + int(_RANGE_COST / cost), threads, "series")
    return records


def lowess_many(
    recipe: LowessRecipe,
    jobs: Jobs,
    delta: float,
    x: Floats,
    y: Floats,
    w: Floats | None,
    z: Floats,
    results: Results,
    threads: int | None,
) -> Floats:
    """As `fit_many`. A negative delta is that share of each series' range."""
    options, table = recipe.packed(), jobs.packed()
    reports = np.empty((len(table), RECORD_FIELDS))

    def task(start: int, stop: int) -> None:
        extension.fortran.lowess_jobs(
            options=options,
            jobs=table.ravel(),
            delta=delta,
            first=start + 1,
            last=stop,
            x=x,
            y=y,
            w=or_empty(w),
            z=z,
            wanted=results.wanted,
            reports=reports.ravel(),
            fitted=results.fitted,
            robust=results.robust,
            values=results.values,
        )

    cost = 500 * (np.mean(jobs.rows) + np.mean(jobs.points) + 10)
    over_ranges(task, len(table), 1 + int(_RANGE_COST / cost), threads, "series")
    return reports


def lowess_one(
    recipe: LowessRecipe, neighbors: int, delta: float, x: Floats, y: Floats, w: Floats | None
) -> tuple[Report, Floats, Floats]:
    """Also the fitted values and the robustness weights."""
    report, fitted, robust = np.empty(RECORD_FIELDS), np.empty(len(x)), np.empty(len(x))
    job = np.array(Jobs(0, 0, 0, 0, 0, len(x), 0, neighbors, 0), np.int64)
    extension.fortran.lowess_jobs(
        options=recipe.packed(),
        jobs=job,
        delta=delta,
        first=1,
        last=1,
        x=x,
        y=y,
        w=or_empty(w),
        z=_NONE,
        wanted=3,
        reports=report,
        fitted=fitted,
        robust=robust,
        values=_NONE,
    )
    return Report.of(report.tolist()), fitted, robust


class SmallFit:
    """The call for one series of a given size, prepared once for any number of them."""

    def __init__(self, recipe: Recipe, rows: int, neighbors: int, bucket: int, span: float) -> None:
        self._options, self._again = recipe.packed(), recipe._replace(second_opinion=True).packed()
        self._job = Jobs(0, 0, 0, 0, 0, rows, 0, neighbors, bucket).packed().ravel()
        self._span, self._rows, self._robust = np.array([span]), rows, recipe.fits != 1
        cells = min(2 * rows, 8 * rows // max(bucket, 1)) + 1
        self._room = (
            0 if recipe.direct else 2 * cells + (recipe.d + 1) * 2**recipe.d * (2 + cells // 4)
        )

    def run(self, x: Floats, y: Floats, w: Floats | None) -> tuple[Report, Floats, Floats, Floats]:
        """Also the fitted values and the robustness weights, and a description for `surface_of`."""
        n, room = self._rows, self._room
        record, fitted, description = np.empty(RECORD_FIELDS), np.empty(n), np.empty(room)
        robust = np.empty(n) if self._robust else _NONE
        # By position, as keywords would take a tenth of a small fit's time.
        extension.fortran.fit_jobs(
            self._options, self._job, self._span, 1, 1, n, x, y, or_empty(w), 0, _NONE,
            1 + 2 * self._robust, record, fitted, robust, _NONE, _NONE, room, description,
        )  # fmt: skip
        return Report.of(record.tolist()), fitted, robust, description

    def second_opinion(self, x: Floats, y: Floats, w: Floats | None) -> Report:
        record = np.empty(RECORD_FIELDS)
        extension.fortran.fit_jobs(
            self._again, self._job, self._span, 1, 1, self._rows, x, y, or_empty(w), 0, _NONE,
            0, record, _NONE, _NONE, _NONE, _NONE, 0, _NONE,
        )  # fmt: skip
        return Report.of(record.tolist())


def surface_of(description: Floats, d: int) -> Surface:
    cells, vertices = int(description[0]), int(description[1])
    axes = 2 + 2 * d
    cuts, values = axes + cells, axes + 2 * cells
    box = description[2:axes].reshape(2, d)
    tree = Tree.from_cuts(box, description[axes:cuts].astype(np.int32), description[cuts:values])
    return Surface(tree, description[values : values + vertices * (d + 1)].reshape(-1, d + 1))


def apply_factors(
    factors: Sequence[Floats], y: Floats, w: Floats | None, fitted: Floats, threads: int | None
) -> Spread:
    """Sets each row of `fitted` to that of y times the matrices, and measures those fits."""
    count, n = y.shape
    # Every product has the same shape, so a series' bits do not depend on which others it is with.
    tile = 48 * max(1, min(4, 1000 // n))
    found, w = np.empty((count, len(Spread._fields))), or_empty(w)

    def task(start: int, stop: int) -> None:
        for first in range(start, stop, tile):
            rows = slice(first, min(first + tile, stop))
            size = rows.stop - first
            product = y[rows] if size == tile else np.pad(y[rows], ((0, tile - size), (0, 0)))
            with np.errstate(all="ignore"):
                for factor in factors[:-1]:
                    product = product @ factor
                if size == tile:
                    np.matmul(product, factors[-1], out=fitted[rows])
                else:
                    fitted[rows] = (product @ factors[-1])[:size]
            extension.fortran.measure_fits(
                n, size, y[rows].ravel(), len(w), w, fitted[rows].ravel(), found[rows].ravel()
            )

    over_ranges(task, count, tile * (1 + 2**18 // (tile * n)), threads, "series")
    return Spread(*np.ascontiguousarray(found.T))
