"""The series of a batch as jobs for the kernel that fits in line, and the choice of their spans."""

import numpy as np

from loessf.batches.batch import Batch, Indices, Predictors
from loessf.batches.methods import Loess, Method
from loessf.engines import in_line, unpacked
from loessf.engines.records import Job, Outcome, Plan, Report, Statistics
from loessf.model.spans.criteria import plan_for, score
from loessf.model.spans.search import search
from loessf.support.arguments import Floats

_SEARCHED_TOGETHER = 1024  # series, which bounds the memory of their trials


class Scheduler:
    def __init__(self, batch: Batch, method: Method, known: Statistics | None = None) -> None:
        """`known` holds the statistics of a series that has every row."""
        self._batch, self._method = batch, method
        x = self._in_axes(batch.x)
        self._inputs = in_line.Inputs(x, batch.y, batch.w, delta=method.delta, known=known)

    def run(
        self,
        plan: Plan,
        which: Indices,
        n: Indices,
        spans: Floats,
        outputs: in_line.Outputs,
        z: Predictors | None = None,
    ) -> Report:
        """n counts the complete rows of each of these series."""
        batch, x = self._batch, self._batch.x
        neighbors, bucket = self._method.sizes(n, spans)
        jobs = Job(
            x_at=x.at[which],
            y_at=x.results_at[which],
            w_at=-1 if batch.w is None else batch.w_at[which],
            z_at=0 if z is None else z.at[which],
            values_at=0 if z is None else z.results_at[which],
            rows=x.rows[which],
            points=0 if z is None else z.rows[which],
            neighbors=neighbors,
            bucket=bucket,
        )
        inputs = self._inputs if z is None else self._inputs._replace(z=self._in_axes(z))
        fields = in_line.fit_many(plan, jobs, spans, inputs, outputs, self._method.threads)
        return unpacked(Report, fields.T)

    def spans(self, which: Indices, n: Indices) -> Floats:
        """0 for a series that no span can fit, and NaN for one whose search is left over."""
        if not isinstance(self._method, Loess):
            return np.full(len(which), self._method.options.f)
        wanted = self._method.specification
        if wanted.neighbors is not None:
            return np.where(wanted.neighbors <= n, wanted.neighbors / np.maximum(n, 1), 0)
        if wanted.criterion is None:
            return np.full(len(which), wanted.options.span)
        parts = [slice(j, j + _SEARCHED_TOGETHER) for j in range(0, len(n), _SEARCHED_TOGETHER)]
        fewest = wanted.options.terms + 2
        return np.concatenate(
            [self._search(wanted.criterion, fewest, which[part], n[part]) for part in parts]
        )

    def _search(self, criterion: str, fewest: int, which: Indices, n: Indices) -> Floats:
        plan, left_over = plan_for(self._method.plan, criterion), np.zeros(len(which), bool)

        def trial(series: Indices, counts: Indices) -> Floats:
            found = self.run(plan, which[series], n[series], counts / n[series], in_line.Outputs())
            left_over[series[found.outcome == Outcome.LEFT_OVER]] = True
            return score(found, plan, criterion)[1]

        best, ranks = search(n, fewest, trial)
        return np.where(left_over, np.nan, np.where(ranks < np.inf, best / np.maximum(n, 1), 0))

    def _in_axes(self, points: Predictors) -> Floats:
        return np.asfortranarray(points.floats[:, self._method.axes])
