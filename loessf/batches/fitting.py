"""Fitting every series of a batch: by one shared smoother, in line, or else one by one."""

import numpy as np

from loessf.batches.batch import Batch, Indices
from loessf.batches.layout import Layout
from loessf.batches.methods import Method
from loessf.batches.predictions import Predictions
from loessf.batches.results import BatchFit
from loessf.batches.scheduling import Scheduler
from loessf.batches.shared import SharedSmoother
from loessf.engines import in_line
from loessf.engines.records import Outcome, Reading, Statistics


def fit_batch(batch: Batch, method: Method, at: Predictions | None = None) -> BatchFit:
    """If `at` is given it is completed, and the fitted values at the data may be left out."""
    return _fit_rest(BatchFit(batch, method, len(batch)), None, at)


def fit_with_robustness(batch: Batch, method: Method) -> BatchFit:
    """It keeps the robustness weights too, which are NaN where there is no residual."""
    fits = BatchFit(batch, method, len(batch))
    fits.robust = np.ones(len(batch.y))
    _fit_rest(fits, None, None)
    fits.robust[np.isnan(batch.y - fits.fitted)] = np.nan
    return fits


def fit_on_one_x(
    layout: Layout,
    start: int,
    stop: int,
    method: Method,
    shared: SharedSmoother | None,
    at: Predictions | None = None,
) -> BatchFit:
    """As `fit_batch`, for some of a layout's series."""
    found = shared and shared.apply(layout.y, start, stop)
    batch = layout.batch(start, stop, found.y if found else None)
    fits = BatchFit(batch, method, len(batch), found.fitted if found else None)
    if found:
        fits.enter_reports(np.arange(len(batch)), found.reports, found.valid)
    return _fit_rest(fits, shared.statistics if shared else None, at)


def _fit_rest(fits: BatchFit, known: Statistics | None, at: Predictions | None) -> BatchFit:
    rest = np.flatnonzero(~fits.table["ok"])
    if rest.size and fits.method.goes_in_line:
        rest = _in_line(fits, rest, known, at)
    fits.fit_singly(rest)
    if at is not None:
        at.complete(fits)
    return fits


def _in_line(
    fits: BatchFit, which: Indices, known: Statistics | None, at: Predictions | None
) -> Indices:
    """Returns the series that are left over."""
    batch, plan = fits.batch, fits.method.plan
    assert batch is not None
    scheduler, n = Scheduler(batch, fits.method, known), batch.complete_rows(which)
    spans = scheduler.spans(which, n)
    outputs = in_line.Outputs(fits.fitted, robust=fits.robust)
    if at is not None:
        plan, outputs = plan._replace(extrapolate=at.extrapolate), in_line.Outputs(values=at.values)
    found = scheduler.run(plan, which, n, np.nan_to_num(spans), outputs, at.z if at else None)
    done = found.outcome == Outcome.DONE
    left_over = (found.outcome == Outcome.LEFT_OVER) | np.isnan(spans)
    fits.enter_reports(which, found, done)
    if at is not None:
        at.enter(fits, which[done], Reading(*(field[done] for field in found.new_points)))
    elif not (done | left_over).all():
        refused = np.zeros(len(batch), bool)
        refused[which[~done & ~left_over]] = True
        fits.fitted[refused.repeat(batch.x.rows)] = np.nan
    return which.compress(left_over)
