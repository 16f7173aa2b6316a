"""A batch's fits at new points. A batch keeps no surfaces, so each series is fitted again."""

import numpy as np

from loessf.batches.batch import Indices, Predictors
from loessf.batches.results import BatchFit
from loessf.batches.scheduling import Scheduler
from loessf.doubts.rules import judge_points
from loessf.engines import in_line
from loessf.engines.records import Outcome, Reading
from loessf.support.errors import LoessError


class Predictions:
    """Flat arrays, with each series' points in turn; NaN for those of a series that failed."""

    def __init__(self, z: Predictors, extrapolate: bool, with_errors: bool = False) -> None:
        if np.isinf(z.floats).any():
            raise LoessError("z has an infinite value; remove it, or make it NaN")
        self.z, self.extrapolate, self._with_errors = z, extrapolate, with_errors
        self.values = np.full(int(z.rows.sum()), np.nan)
        self.variances = np.full(len(self.values) * with_errors, np.nan)
        self.doubts = np.zeros(len(z.rows), np.int64)  # of each series
        self._pending = z.rows > 0

    def enter(self, fits: BatchFit, which: Indices, readings: Reading) -> None:
        """Judges these series, whose values have been found."""
        baseline = fits.baseline(which)
        self.doubts[which] = judge_points(baseline, readings, self.extrapolate, self._with_errors)
        self._pending[which] = False

    def complete(self, fits: BatchFit) -> "Predictions":
        """Finds the values that are still missing."""
        table, method, z = fits.table, fits.method, self.z
        which = np.flatnonzero(table["ok"] & self._pending)
        if fits.batch is not None and method.goes_in_line and which.size:
            plan = method.plan._replace(
                exact_trace=False, values_only=True, extrapolate=self.extrapolate
            )
            outputs = in_line.Outputs(values=self.values, variances=self.variances)
            found = Scheduler(fits.batch, method).run(
                plan, which, table["n"][which], table["span"][which], outputs, z
            )
            done = found.outcome == Outcome.DONE
            self.enter(fits, which[done], Reading(*(field[done] for field in found.new_points)))
            which = which[~done]
        for j in which.tolist():
            values, reading, variances = method.read(
                fits.single(j), z.of(j), self.extrapolate, self._with_errors
            )
            self.values[z.results_of(j)] = values
            if self._with_errors:
                self.variances[z.results_of(j)] = variances
            self.enter(fits, np.array([j]), reading)
        if not table["ok"].all():  # the kernel may have begun on them
            self.values[~table["ok"].repeat(z.rows)] = np.nan
        return self
