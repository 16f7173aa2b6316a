"""Whole fits in one call of a kernel, which meets the requests of their steps itself.

That spares a small fit, and each series of a batch, the way through Python at every step. What the
kernel cannot do it reports as left over, for `steps.take_steps`.
"""

from typing import NamedTuple

import numpy as np

from loessf.engines.formulas import or_empty
from loessf.engines.interface import Surface
from loessf.engines.packing import length, packed, packed_jobs, packed_plan, unpacked
from loessf.engines.records import Job, Plan, Report, Statistics
from loessf.engines.steps import Result
from loessf.support import extension
from loessf.support.arguments import Floats
from loessf.support.parallel import over_ranges

MOST_PREDICTORS = 4  # with more, the tree's memory must be checked first
# A single fit of more rows is worth threads. Each further predictor counts fourfold.
_MOST_ROWS = 2**14
# Rows in one call of the kernel, counted likewise. The series of a call can share their smoother,
# so it takes at least the first number; and the second is little enough to keep threads even.
_RANGE_ROWS = 2**11, 2**15
_FEWEST_RANGES = 16

_NONE, _NO_AXES = np.empty(0), np.empty(0, np.int32)
_UNKNOWN = np.zeros(length(Statistics))
_REPORT_LENGTH = length(Report)


class Inputs(NamedTuple):
    """The arrays that jobs point into. x and z have a column for each of the engine's axes."""

    x: Floats
    y: Floats
    w: Floats | None
    z: Floats = _NONE
    delta: float = 0  # LOWESS's; if it is negative, that share of each series' range
    known: Statistics | None = None  # of a series that has every row with an x


class Outputs(NamedTuple):
    """Arrays for jobs to fill; an empty one is not wanted."""

    fitted: Floats = _NONE
    values: Floats = _NONE  # at the new points
    variances: Floats = _NONE
    robust: Floats = _NONE  # of the complete rows, if there are robust passes


def is_small(rows: int, d: int) -> bool:
    """Whether a single fit is quicker in line. Its result is the same either way."""
    return rows << 2 * (d - 1) <= _MOST_ROWS


def fit_many(
    plan: Plan, jobs: Job, spans: Floats, inputs: Inputs, outputs: Outputs, threads: int | None
) -> Floats:
    """The packed reports, a row for each job. A field of `jobs` may be one number for all."""
    table = packed_jobs(jobs, len(spans))
    reports, (x, y, w, z, delta, known) = np.empty((len(spans), _REPORT_LENGTH)), inputs

    def task(start: int, stop: int) -> None:
        extension.fortran.fit_jobs(
            plan=packed_plan(plan),
            jobs=table.ravel(),
            spans=spans,
            delta=delta,
            known=_UNKNOWN if known is None else packed(known),
            first=start + 1,
            last=stop,
            n=len(x),
            x=x.ravel("F"),
            y=y,
            w=or_empty(w),
            m=len(z),
            z=z.ravel("F"),
            reports=reports.ravel(),
            nfitted=min(1, outputs.fitted.size),
            fitted=outputs.fitted,
            nrobust=min(1, outputs.robust.size) * (plan.fits != 1),
            robust=outputs.robust,
            nvalues=min(1, outputs.values.size),
            values=outputs.values,
            nvariances=min(1, outputs.variances.size),
            variances=outputs.variances,
            room=0,
            vertex_values=_NONE,
            box=_NONE,
            axes=_NO_AXES,
            cuts=_NONE,
        )

    average = Job(*table.sum(axis=0) / max(1, len(spans)))
    rows = (average.rows + average.points + 1) * 4 ** (plan.form.d - 1)
    step = min(max(len(spans) / _FEWEST_RANGES, _RANGE_ROWS[0] / rows), _RANGE_ROWS[1] / rows)
    over_ranges(task, len(spans), 1 + int(step), threads, "series")
    return reports


class SingleFit:
    """The call of the kernel for one series of n rows. It can be kept for the next of that size."""

    def __init__(
        self, plan: Plan, n: int, weighted: bool, neighbors: int, bucket: int, span: float
    ) -> None:
        self._plan, self._packed_plan, self._span = plan, packed_plan(plan), np.array([span])
        self._job = Job(0, 0, weighted - 1, 0, 0, n, 0, neighbors, bucket)
        self._packed_job, d = packed(self._job, np.int64), plan.form.d
        self._n, self._d, self._robust_rows = n, d, n * (plan.fits != 1)
        self._cells, self._vertices = 0, 1
        if not (plan.direct or plan.lowess):
            self._cells = min(2 * n, 8 * n // (bucket or 1)) + 16  # as smoothers.f90 allows
            self._vertices = 2**d * (2 + self._cells // 4)

    def fit(self, x: Floats, y: Floats, w: Floats | None, delta: float = 0) -> Result | None:
        """None unless it is done. The arrays have an entry for every row, complete or not."""
        n, room, empty = self._n, self._cells, np.empty
        fields, fitted = empty(_REPORT_LENGTH), empty(n)
        robust = empty(n) if self._robust_rows else None
        vval, box = empty((self._vertices, self._d + 1)), empty((2, self._d))
        axes, cuts = empty(room, np.int32), empty(room)
        # By position, as keywords would take a tenth of a small fit's time.
        extension.fortran.fit_jobs(
            self._packed_plan, self._packed_job, self._span, delta, _UNKNOWN, 1, 1, n, x, y,
            _NONE if w is None else w, 0, _NONE, fields, n, fitted,
            self._robust_rows, _NONE if robust is None else robust, 0, _NONE, 0, _NONE,
            room and vval.size, vval.T, box.T, axes, cuts,
        )  # fmt: skip
        report = unpacked(Report, fields.tolist())
        if report.outcome:
            return None
        cells = int(report.cells)
        surface = Surface(box, axes[:cells], cuts[:cells], vval[: int(report.vertices)])
        return Result(report, fitted, robust, surface if room else None)

    def variances(
        self, x: Floats, y: Floats, w: Floats | None, z: Floats, extrapolate: bool
    ) -> Floats | None:
        """Of the values at z, which y enters only by its gaps. None unless it is done."""
        plan = self._plan._replace(
            fits=1, exact_trace=False, values_only=True, extrapolate=extrapolate
        )
        job = np.array(self._job._replace(points=len(z)), np.int64)
        (values, found), fields = np.empty((2, len(z))), np.empty(_REPORT_LENGTH)
        extension.fortran.fit_jobs(
            packed_plan(plan), job, self._span, 0, _UNKNOWN, 1, 1, self._n, x, y, or_empty(w),
            len(z), z, fields, 0, _NONE, 0, _NONE, 1, values, 1, found,
            0, _NONE, _NONE, _NO_AXES, _NONE,
        )  # fmt: skip
        return None if unpacked(Report, fields.tolist()).outcome else found
