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
from loessf.model.batches.results import BatchFit
from loessf.model.batches.shared import SharedSmoother
from loessf.model.driver import approximation_holds
from loessf.model.settings import Settings


def fit_batch(batch: Batch, given: Settings, shared: SharedSmoother | None = None) -> BatchFit:
    """`shared` is that of an earlier batch on the same x, with the same weights and options."""
    result, jobs = BatchFit(batch, given, len(batch)), CompiledJobs(batch, given)
    rest = np.arange(len(batch), dtype=np.int64)
    shared = shared or SharedSmoother.of(batch, given)
    if shared is not None and shared.factors:
        rest = _by_shared_smoother(result, batch, shared)
    if rest.size:
        with np.errstate(all="ignore"):  # on the records of series that failed
            rest = _by_driver(result, jobs, rest, shared)
    result.fit_alone(rest)
    return result


def _by_shared_smoother(result: BatchFit, batch: Batch, shared: SharedSmoother) -> Indices:
    """Returns the series that it cannot fit."""
    shape, table, like = (len(batch), -1), result.table, shared.estimate
    spread, done, found = shared.apply(batch.y.reshape(shape), result.fitted.reshape(shape))
    with np.errstate(invalid="ignore"):
        s = np.sqrt(spread.rss / like.one_delta)
    _fill(
        table,
        np.arange(len(done)),
        done,
        ok=True,
        n=shared.n,
        counted=like.counted,
        doubts=found,
        span=shared.span,
        s=s,
        trace_hat=like.trace_hat,
        one_delta=like.one_delta,
        two_delta=like.two_delta,
        rss=spread.rss,
        low=spread.low,
        high=spread.high,
    )
    result.remarks.add_doubts(found * done)
    result.remarks.add(shared.notes, done)
    return np.flatnonzero(~done)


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
    rows = which[done]
    for name, values in columns.items():
        table[name][rows] = values[done] if np.ndim(values) else values
