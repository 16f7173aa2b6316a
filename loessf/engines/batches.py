"""Whole fits in one call of a kernel: see fortran/fast/batch_entry_points.f90."""

import numpy as np

from loessf.core.tree import Tree
from loessf.engines.formulas import or_empty
from loessf.engines.interface import Surface
from loessf.engines.jobs import RECORD_FIELDS, Jobs, LowessRecipe, Recipe, Record, Report, Results
from loessf.support import extension
from loessf.support.arguments import Floats
from loessf.support.parallel import over_ranges

_NONE = np.empty(0)
_POINTS = Jobs._fields.index("points")
_RANGE_COST = 2e6  # nanoseconds of work, roughly, for one call of the kernel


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
        self._quick = recipe._replace(exact_trace=False, extrapolate=False).packed()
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

    def at_points(
        self, x: Floats, y: Floats, w: Floats | None, z: Floats, with_variances: bool
    ) -> tuple[Record, Floats, Floats]:
        """Fits again, and gives the values and the variances at z."""
        job, record, values = self._job.copy(), np.empty(RECORD_FIELDS), np.empty(len(z))
        job[_POINTS] = len(z)
        variances = np.empty(len(z)) if with_variances else _NONE
        extension.fortran.fit_jobs(
            self._quick, job, self._span, 1, 1, self._rows, x, y, or_empty(w), len(z), z,
            4 + 8 * with_variances, record, _NONE, _NONE, values, variances, 0, _NONE,
        )  # fmt: skip
        return Report.of(record.tolist()).record, values, variances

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
