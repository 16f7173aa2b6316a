"""What is kept of the fits to a batch."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.model.api import fit_with_notes
from loessf.model.batches.batch import Batch, Indices
from loessf.model.batches.remarks import Remarks
from loessf.model.fit import LoessFit
from loessf.model.settings import Settings
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError
from loessf.support.parallel import report

_FIELDS = [("ok", bool), ("n", np.int64), ("counted", np.int64), ("doubts", np.int64)]
_NUMBERS = "span", "s", "trace_hat", "one_delta", "two_delta", "rss", "low", "high"


class BatchFit:
    """`table` has columns of numbers, with NaN for a series that failed."""

    def __init__(
        self, batch: Batch | None, given: Settings, count: int, fitted: Floats | None = None
    ) -> None:
        self.batch, self.given = batch, given
        # A column each, since those of a structured array are slow to fill.
        self.table: dict[str, NDArray[Any]] = {
            name: np.zeros(count, kind) for name, kind in _FIELDS
        }
        self.table |= {name: np.full(count, np.nan) for name in _NUMBERS}
        self.fitted = np.empty(0 if batch is None else len(batch.y)) if fitted is None else fitted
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
