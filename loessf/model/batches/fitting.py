"""Loess on every series of a batch: by one shared smoother, by the compiled driver, or alone."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.engines import (
    DONE,
    LEFT_OVER,
    REFUSED,
    Results,
    notes_of,
)
from loessf.model import doubts
from loessf.model.batches.batch import Batch, Indices
from loessf.model.batches.jobs import CompiledJobs, choose_spans
from loessf.model.batches.layout import Layout
from loessf.model.batches.results import BatchFit
from loessf.model.batches.shared import SharedFits, SharedSmoother
from loessf.model.driver import approximation_holds
from loessf.model.settings import Settings


def fit_batch(batch: Batch, given: Settings) -> BatchFit:
    return _fit_rest(BatchFit(batch, given, len(batch)), batch, None)


def fit_on_one_x(
    layout: Layout, start: int, stop: int, given: Settings, shared: SharedSmoother | None
) -> tuple[Batch, BatchFit]:
    """Some of a layout's series, and their fits."""
    fits = shared and shared.apply(layout.y, start, stop)
    batch = layout.batch(start, stop, fits.y if fits else None)
    result = BatchFit(batch, given, len(batch), fits.fitted if fits else None)
    if shared and fits:
        _enter_shared(result, shared, fits)
    return batch, _fit_rest(result, batch, shared)


def _fit_rest(result: BatchFit, batch: Batch, shared: SharedSmoother | None) -> BatchFit:
    rest = np.flatnonzero(~result.table["ok"])
    if rest.size:
        with np.errstate(all="ignore"):  # on the records of series that failed
            rest = _by_driver(result, CompiledJobs(batch, result.given), rest, shared)
    result.fit_alone(rest)
    return result


def _enter_shared(result: BatchFit, shared: SharedSmoother, fits: SharedFits) -> None:
    spread, done, like = fits.spread, fits.valid, shared.estimate
    with np.errstate(invalid="ignore"):
        s = np.sqrt(spread.rss / like.one_delta)
    _fill(
        result.table,
        np.arange(len(done)),
        done,
        ok=True,
        n=shared.n,
        counted=like.counted,
        doubts=fits.doubts,
        span=shared.span,
        s=s,
        trace_hat=like.trace_hat,
        one_delta=like.one_delta,
        two_delta=like.two_delta,
        rss=spread.rss,
        low=spread.low,
        high=spread.high,
    )
    result.remarks.add_doubts(fits.doubts * done)
    result.remarks.add(shared.notes, done)


def _by_driver(
    result: BatchFit, jobs: CompiledJobs, which: Indices, shared: SharedSmoother | None
) -> Indices:
    """Returns the series that are left over."""
    batch, options, given = jobs.batch, jobs.options, result.given
    n = batch.complete_rows(which)
    spans = choose_spans(jobs, given, which, n)
    found, neighbors = jobs.run(jobs.recipe, which, n, np.nan_to_num(spans), Results(result.fitted))
    record, last = found.record, found.last
    status, delta1, delta2 = (
        np.where(np.isnan(spans), LEFT_OVER, record.status),
        record.delta1,
        record.delta2,
    )
    known = approximation_holds(record.trace, delta1, delta2, record.counted, options.tau)
    known &= options.statistics != "exact"
    if shared is not None:
        same = (record.n == shared.n) & ~known
        delta1, delta2 = (
            np.where(same, shared.estimate.one_delta, delta1),
            np.where(same, shared.estimate.two_delta, delta2),
        )
        known |= same & (not shared.notes)
    status = np.where(n == 0, REFUSED, status)
    done = (status == DONE) & known

    s = np.sqrt(record.squares / delta1)
    doubted = jobs.doubts(which, spans, found, neighbors, s, delta1)
    of_fills = doubts.of_fills(
        record.least_fill,
        record.most_fill,
        record.farthest_fill,
        spans,
        s,
        last.low,
        last.high,
        jobs.recipe.d,
    )
    doubted |= of_fills * (doubted & doubts.OF_THE_SURFACE == 0)
    _fill(
        result.table,
        which,
        done,
        ok=True,
        n=n,
        counted=record.counted,
        doubts=doubted,
        span=spans,
        s=s,
        trace_hat=record.trace,
        one_delta=delta1,
        two_delta=delta2,
        rss=last.rss,
        low=last.low,
        high=last.high,
    )
    result.remarks.add_doubts(doubted * done, which)
    for bits in np.unique(record.notes[done]).tolist():
        result.remarks.add(notes_of(int(bits)), which[done & (record.notes == bits)])
    refused = np.zeros(len(batch), bool)
    refused[which[status == REFUSED]] = True
    if refused.any():
        result.fitted[refused.repeat(batch.x.rows)] = np.nan
    return which.compress(~done & (status != REFUSED))


def _fill(
    table: dict[str, NDArray[Any]], which: Any, done: NDArray[np.bool_], **columns: Any
) -> None:
    """Each column is one value, or has one for each of the series `which`."""
    if len(which) == len(table["ok"]):  # which spares the indexing
        for name, values in columns.items():
            np.copyto(table[name], values, "unsafe", done.all() or done)
        return
    rows = which[done]
    for name, values in columns.items():
        table[name][rows] = values[done] if np.ndim(values) else values
