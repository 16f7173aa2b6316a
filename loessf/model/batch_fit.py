"""Loess on every series of a batch: by one shared smoother, by the compiled driver, or alone."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.engines import (
    DONE,
    LEFT_OVER,
    RECORD_FIELDS,
    REFUSED,
    Jobs,
    Recipe,
    Report,
    Results,
    fit_many,
    notes_of,
)
from loessf.model import compiled, doubts
from loessf.model.api import fit_with_notes, options_for_any_span
from loessf.model.batch import Batch, Indices, Points
from loessf.model.criteria import Scores
from loessf.model.driver import approximation_holds
from loessf.model.fit import LoessFit
from loessf.model.options import sizes
from loessf.model.remarks import Remarks
from loessf.model.searching import rank, search
from loessf.model.settings import Settings
from loessf.model.shared import SharedSmoother
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError
from loessf.support.parallel import report

_FIELDS = [("ok", bool), ("n", np.int64), ("counted", np.int64), ("doubts", np.int64)]
_NUMBERS = "span", "s", "trace_hat", "one_delta", "two_delta", "rss", "low", "high"
_SEARCHED_TOGETHER = 1024  # series, which bounds the memory of their trials


class BatchFit:
    """`table` has columns of numbers, with NaN for a series that failed."""

    def __init__(self, batch: Batch | None, given: Settings, count: int) -> None:
        self.batch, self.given = batch, given
        # A column each, since those of a structured array are slow to fill.
        self.table: dict[str, NDArray[Any]] = {
            name: np.zeros(count, kind) for name, kind in _FIELDS
        }
        self.table |= {name: np.full(count, np.nan) for name in _NUMBERS}
        self.fitted = np.empty(0 if batch is None else len(batch.y))
        self.remarks = Remarks(count)
        self._alone: dict[int, LoessFit | Exception] = {}

    @classmethod
    def of_fits(cls, fits: list[LoessFit | Exception]) -> "BatchFit":
        result = cls(None, Settings(), len(fits))
        for j, fit in enumerate(fits):
            result._enter(j, fit)
        return result

    @property
    def enp(self) -> Floats:
        enp: Floats = (self.table["one_delta"] + 2 * self.table["trace_hat"]) - self.table[
            "counted"
        ]
        return enp

    @property
    def df(self) -> Floats:
        df: Floats = self.table["one_delta"] ** 2 / self.table["two_delta"]
        return df

    def alone(self, j: int) -> LoessFit | Exception:
        """The series' own fit, or why there is none."""
        if j not in self._alone:
            given = self.given
            if isinstance(given.span, str) and self.table["ok"][j]:
                given = given._replace(span=float(self.table["span"][j]), trace_hat="exact")
            self._alone[j] = self._fit_alone(j, given)[0]
        return self._alone[j]

    def fit_alone(self, which: Indices) -> None:
        assert self.batch is not None
        for done, j in enumerate(which.tolist(), 1):
            fit, notes = self._fit_alone(j, self.given)
            self._enter(j, fit)
            self.remarks.add(notes, j)
            self.fitted[self.batch.x.results_of(j)] = (
                fit.fitted if isinstance(fit, LoessFit) else np.nan
            )
            report("series", done / len(which))

    def absorb(self, part: "BatchFit", start: int, rows_at: int) -> None:
        """Take over the results for a part of the batch."""
        for name, column in part.table.items():
            self.table[name][start : start + len(column)] = column
        self.fitted[rows_at : rows_at + len(part.fitted)] = part.fitted
        self._alone |= {start + j: fit for j, fit in part._alone.items()}
        self.remarks.absorb(part.remarks, start)

    def _fit_alone(self, j: int, given: Settings) -> tuple[LoessFit | Exception, list[str]]:
        assert self.batch is not None
        try:
            return fit_with_notes(self.batch.data(j), given)
        except (LoessError, MemoryError) as error:
            return error.with_traceback(None), []

    def _enter(self, j: int, fit: LoessFit | Exception) -> None:
        self._alone[j] = fit
        if isinstance(fit, LoessFit):
            numbers = (getattr(fit, name) for name in _NUMBERS[:-2])
            row = True, fit.n, fit._counted, fit._doubts, *numbers, *fit._problem.data.ranges[:, -1]
            for column, value in zip(self.table.values(), row, strict=True):
                column[j] = value


class CompiledJobs:
    """Runs the compiled driver on series of a batch, each with its own span."""

    def __init__(self, batch: Batch, given: Settings) -> None:
        self.batch, self.options = batch, options_for_any_span(batch.x.schema, given)
        self.recipe = compiled.recipe_for(self.options, batch.w is not None)
        self._x = self._in_axes(batch.x)

    def run(
        self,
        recipe: Recipe,
        which: Indices,
        n: Indices,
        spans: Floats,
        results: Results,
        z: Points | None = None,
    ) -> tuple[Report, Indices]:
        """n counts each one's complete rows. Also returns the numbers of neighbours."""
        batch, x = self.batch, self.batch.x
        neighbors, bucket = sizes(self.options, n, spans)
        points = 0 if z is None else z.rows[which]
        cost = compiled.cost(self.options, n, neighbors, bucket)
        # On one x the sorting is shared, so the driver pays for longer series too.
        can = cost <= compiled.LONGEST_FIT * (20 if batch.on_one_x else 1)
        can &= compiled.can_compile(self.options)
        if results.variances.size:  # they keep each vertex's share in each row
            can &= n * n < 10**7 * (bucket + 1) / 4 ** (recipe.d - 1)
        fields = np.zeros((len(which), RECORD_FIELDS))
        fields[:, 0] = LEFT_OVER
        if can.any():
            chosen = which[can]
            jobs = Jobs(
                x_at=x.at[chosen],
                y_at=x.results_at[chosen],
                w_at=batch.w_at[chosen],
                z_at=0 if z is None else z.at[chosen],
                results_at=0 if z is None else z.results_at[chosen],
                rows=x.rows[chosen],
                points=0 if z is None else z.rows[chosen],
                neighbors=neighbors[can],
                bucket=bucket[can],
            )
            at = np.empty((0, recipe.d)) if z is None else self._in_axes(z)
            typical = float(np.mean((cost + 50 * points)[can]))
            fields[can] = fit_many(
                recipe,
                jobs,
                spans[can],
                self._x,
                batch.y,
                batch.w,
                at,
                results,
                typical,
                self.options.threads,
            )
        return Report.of(np.ascontiguousarray(fields.T)), neighbors

    def doubts(
        self,
        which: Indices,
        spans: Floats,
        found: Report,
        neighbors: Indices,
        s: Floats,
        delta1: Floats,
    ) -> Indices:
        n = found.record.n.astype(np.int64)

        def second_opinion(suspect: NDArray[np.bool_]) -> Indices:
            verdict, suspect = (
                np.zeros(len(which), np.int64),
                suspect & (found.record.status == DONE),
            )
            if suspect.any():
                recipe = self.recipe._replace(second_opinion=True)
                second, _ = self.run(recipe, which[suspect], n[suspect], spans[suspect], Results())
                verdict[suspect] = compiled.doubts_of_start(second)
            return verdict

        result: Indices = compiled.judge(found, self.options, neighbors, s, delta1, second_opinion)
        return result

    def _in_axes(self, points: Points) -> Floats:
        return np.asfortranarray(points.floats[:, list(self.options.axes)])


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
    spans = _choose_spans(jobs, given, which, n)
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


def _choose_spans(jobs: CompiledJobs, given: Settings, which: Indices, n: Indices) -> Floats:
    """NaN where the compiled driver cannot tell."""
    if given.neighbors is not None:
        return np.where(given.neighbors <= n, given.neighbors / n, 0)
    if not isinstance(given.span, str):
        return np.full(len(which), jobs.options.span)
    if jobs.options.statistics == "exact":
        return np.full(len(which), np.nan)
    parts = [slice(j, j + _SEARCHED_TOGETHER) for j in range(0, len(which), _SEARCHED_TOGETHER)]
    return np.concatenate([_search(jobs, given.span, which[part], n[part]) for part in parts])


def _search(jobs: CompiledJobs, criterion: str, which: Indices, n: Indices) -> Floats:
    recipe = jobs.recipe._replace(cross_validate=criterion == "loocv")
    beyond = np.zeros(len(which), bool)

    def trial(series: Indices, counts: Indices) -> Floats:
        spans = counts / n[series]
        found, neighbors = jobs.run(recipe, which[series], n[series], spans, Results())
        record = found.record
        beyond[series[record.status == LEFT_OVER]] = True
        # The approximation fails close to interpolation, where these are close enough to lose.
        holds = approximation_holds(
            record.trace, record.delta1, record.delta2, record.counted, recipe.tau
        )
        delta1, delta2 = (
            np.where(holds, delta, record.counted - record.trace)
            for delta in (record.delta1, record.delta2)
        )
        doubted = jobs.doubts(
            which[series], spans, found, neighbors, np.sqrt(record.squares / delta1), delta1
        )
        scores = Scores(
            record.counted, record.trace, delta1, delta2, found.last.rss, record.left_out
        ).of(criterion)
        fitted = (record.status == DONE) & (delta1 > 1e-9 * record.n)
        return np.where(fitted, rank(scores, spans, doubted), np.inf)

    best, ranks = search(n, jobs.options.terms + 2, trial)
    return np.where(beyond, np.nan, np.where(ranks < np.inf, best / n, 0))


def _fill(
    table: dict[str, NDArray[Any]], which: Any, done: NDArray[np.bool_], **columns: Any
) -> None:
    """Each column is one value, or has one for each of the series `which`."""
    rows = which[done]
    for name, values in columns.items():
        table[name][rows] = values[done] if np.ndim(values) else values
