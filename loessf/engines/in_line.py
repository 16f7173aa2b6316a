"""Whole fits in one call of a kernel, which meets the requests of their steps itself.

That spares a small fit, and each series of a batch, the way through Python at every step. What the
kernel cannot do it reports as left over, for `steps.take_steps`.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from loessf.engines.formulas import or_empty
from loessf.engines.interface import Surface
from loessf.engines.packing import length, packed, unpacked
from loessf.engines.records import Job, Outcome, Plan, Report, Statistics
from loessf.engines.steps import Result
from loessf.support import extension
from loessf.support.arguments import Floats, Ints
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


def is_small(rows: int, d: int) -> bool:
    """Whether a single fit is quicker in line. Its result is the same either way."""
    return rows << 2 * (d - 1) <= _MOST_ROWS


@lru_cache(maxsize=256)
def _packed_plan(plan: Plan) -> Ints:
    return packed(plan, np.int32)


def fit_many(
    plan: Plan, jobs: Job, spans: Floats, inputs: Inputs, outputs: Outputs, threads: int | None
) -> Floats:
    """The packed reports, a row for each job. A field of `jobs` may be one number for all."""
    table = np.column_stack(np.broadcast_arrays(*jobs, spans)[:-1]).astype(np.int64, copy=False)
    reports, (x, y, w, z, delta, known) = np.empty((len(spans), _REPORT_LENGTH)), inputs

    def task(start: int, stop: int) -> None:
        extension.fortran.fit_jobs(
            plan=_packed_plan(plan),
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
            nrobust=0,
            robust=_NONE,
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

    rows = (np.mean(jobs.rows) + np.mean(jobs.points) + 1) * 4 ** (plan.form.d - 1)
    step = np.clip(len(spans) / _FEWEST_RANGES, *np.divide(_RANGE_ROWS, rows))
    over_ranges(task, len(spans), 1 + int(step), threads, "series")
    return reports


def fit_one(
    plan: Plan,
    neighbors: int,
    bucket: int,
    span: float,
    x: Floats,
    y: Floats,
    w: Floats | None,
    delta: float = 0,
) -> Result | None:
    """None unless it is done. The result's arrays have an entry for every row, complete or not."""
    n, d = x.shape
    job = np.array((0, 0, -(w is None), 0, 0, n, 0, neighbors, bucket), np.int64)
    fields, fitted = np.empty(_REPORT_LENGTH), np.empty(n)
    robust = _NONE if plan.fits == 1 else np.empty(n)
    vval = box = cuts = _NONE
    axes = _NO_AXES
    if not (plan.direct or plan.lowess):
        room = min(2 * n, 8 * n // (bucket or 1)) + 16  # cells, as smoothers.f90 allows
        vval, box = np.empty((d + 1) * 2**d * (2 + room // 4)), np.empty(2 * d)
        axes, cuts = np.empty(room, np.int32), np.empty(room)
    # By position, as keywords would take a tenth of a small fit's time.
    extension.fortran.fit_jobs(
        _packed_plan(plan), job, np.array([span]), delta, _UNKNOWN, 1, 1, n, x, y, or_empty(w),
        0, _NONE, fields, n, fitted, len(robust), robust, 0, _NONE, 0, _NONE,
        len(vval), vval, box, axes, cuts,
    )  # fmt: skip
    report, surface = unpacked(Report, fields.tolist()), None
    if report.outcome != Outcome.DONE:
        return None
    if vval is not _NONE:
        cells, values = int(report.cells), int(report.vertices) * (d + 1)
        surface = Surface(
            box.reshape(2, d), axes[:cells], cuts[:cells], vval[:values].reshape(-1, d + 1)
        )
    return Result(report, fitted, None if robust is _NONE else robust, surface)
