"""The series of a batch as jobs for the compiled driver, and the choice of their spans."""

import numpy as np
from numpy.typing import NDArray

from loessf.engines import (
    DONE,
    LEFT_OVER,
    RECORD_FIELDS,
    Jobs,
    Recipe,
    Report,
    Results,
    fit_many,
)
from loessf.model import compiled
from loessf.model.api import options_for_any_span
from loessf.model.batches.batch import Batch, Indices, Points
from loessf.model.criteria import Scores
from loessf.model.driver import approximation_holds
from loessf.model.options import sizes
from loessf.model.searching import rank, search
from loessf.model.settings import Settings
from loessf.support.arguments import Floats

_SEARCHED_TOGETHER = 1024  # series, which bounds the memory of their trials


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
        can &= compiled.can_compile(self.options) & x.are_precise[which]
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


def choose_spans(jobs: CompiledJobs, given: Settings, which: Indices, n: Indices) -> Floats:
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
        return np.where(fitted, rank(scores, doubted), np.inf)

    best, ranks = search(n, jobs.options.terms + 2, trial)
    return np.where(beyond, np.nan, np.where(ranks < np.inf, best / n, 0))
