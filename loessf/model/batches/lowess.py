"""LOWESS on every series of a batch, for its values alone."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.engines import (
    DONE,
    LEFT_OVER,
    Jobs,
    LowessRecipe,
    Report,
    Results,
    lowess_many,
)
from loessf.model import doubts
from loessf.model.batches.batch import Batch, Indices, Points
from loessf.model.batches.query import wild_series
from loessf.model.batches.remarks import Remarks
from loessf.model.compiled import doubts_of_start
from loessf.model.lowess_driver import LowessOptions, Scatterplot
from loessf.support.errors import LoessError

_MOST_ROWS = 100_000  # for the compiled driver, which Ctrl-C has to wait for


class LowessBatch:
    """`values` is flat: at z, or else at the data, with a prediction where only y is missing."""

    def __init__(
        self, batch: Batch, options: LowessOptions, z: Points | None, extrapolate: bool
    ) -> None:
        self._batch, self._options, self._z, self._extrapolate = batch, options, z, extrapolate
        self._at = z or batch.x
        self.values = np.full(int(self._at.rows.sum()), np.nan)
        self.remarks, self.ok = Remarks(len(batch), "lowess"), np.zeros(len(batch), bool)
        for j in self._by_driver().tolist():
            self._alone(j)

    def cause(self, j: int) -> Exception | None:
        try:
            Scatterplot(self._batch.data(j), self._options)
        except LoessError as error:
            return error
        return None

    def _by_driver(self) -> Indices:
        """Returns the series that are left over."""
        batch, options, z, every = self._batch, self._options, self._z, np.arange(len(self._batch))
        if batch.x.rows.max(initial=0) > _MOST_ROWS or not len(batch):
            return every
        neighbors = options.neighbors(batch.complete_rows(every))
        recipe = options.recipe(batch.w is not None)._replace(extrapolate=self._extrapolate)
        results = Results(self.values) if z is None else Results(values=self.values)
        report = self._run(recipe, every, neighbors, results)
        record, last = report.record, report.last
        self.ok = record.status == DONE

        def second_opinion(suspect: NDArray[np.bool_]) -> Indices:
            verdict, which = np.zeros(len(batch), np.int64), np.flatnonzero(suspect & self.ok)
            if which.size:
                again = recipe._replace(second_opinion=True)
                verdict[which] = doubts_of_start(
                    self._run(again, which, neighbors[which], Results())
                )
            return verdict

        with np.errstate(all="ignore"):
            found = options.judge(report, neighbors, second_opinion)
            noise = np.sqrt(last.rss / record.n)
            exact = doubts.is_exact_line(last, record.n, neighbors)
            of_fills = doubts.of_fills(
                record.least_fill,
                record.most_fill,
                record.farthest_fill,
                options.f,
                noise,
                last.low,
                last.high,
                1,
            )
        found = (
            doubts.first_of(found, of_fills)
            if z is None
            else found & doubts.OF_THE_SURFACE & ~doubts.COARSE
        )
        self.remarks.add_doubts(found * self.ok)
        if z is not None:
            wild = wild_series(self.values, z, last.low, last.high) & (found == 0)
            wild &= ~(self._extrapolate & exact)
            self.remarks.add([doubts.wild_points("some", "lowess")], wild)
            self.remarks.add(
                [doubts.outside_points("some")] * (not self._extrapolate), record.outside > 0
            )
        return np.flatnonzero(record.status == LEFT_OVER)

    def _run(self, recipe: LowessRecipe, which: Any, neighbors: Any, results: Results) -> Report:
        batch, x, at = self._batch, self._batch.x, self._at
        jobs = Jobs(
            x_at=x.at[which],
            y_at=x.results_at[which],
            w_at=batch.w_at[which],
            z_at=at.at[which],
            results_at=at.results_at[which],
            rows=x.rows[which],
            points=at.rows[which],
            neighbors=neighbors,
            bucket=0,
        )
        delta, threads = self._options.delta, self._options.threads
        fields = lowess_many(
            recipe,
            jobs,
            -0.01 if delta is None else delta,
            x.floats[:, 0],
            batch.y,
            batch.w,
            at.floats[:, 0],
            results,
            threads,
        )
        return Report.of(np.ascontiguousarray(fields.T))

    def _alone(self, j: int) -> None:
        try:
            data = self._batch.data(j)
            plot = Scatterplot(data, self._options)
        except LoessError:
            return
        values, self.ok[j] = self.values[self._at.results_of(j)], True
        if self._z is not None:
            values[:], notes = plot.predict(
                data.schema.read(self._z.of(j))[:, 0], self._extrapolate
            )
            self.remarks.add(notes, j)
            return
        fitted = np.empty(data.n)
        fitted[plot.order] = plot.fitted
        values[:] = data.spread(fitted)
        values[data.lacks_only_y], notes = plot.predict(data.x[data.lacks_only_y, 0], True)
        self.remarks.add(doubts.messages(plot.doubts, "lowess") + notes, j)
