"""What is kept of the fits to a batch."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.batches.batch import Batch, Indices
from loessf.batches.methods import Method, Summary
from loessf.doubts.rules import Baseline, is_exact, judge
from loessf.engines.records import Report
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError
from loessf.support.parallel import report as report_progress

_NUMBERS = "span", "s", "trace_hat", "one_delta", "two_delta", "rss", "low", "high"
_OTHERS = {"ok": bool, "exact": bool, "n": np.int64, "counted": np.int64, "doubts": np.int64}


class BatchFit:
    """`table` has a column for each field of a `Summary`, and "ok". A series that failed has NaN.

    Without a batch, it holds fits that were made one by one.
    """

    def __init__(
        self, batch: Batch | None, method: Method, count: int, fitted: Floats | None = None
    ) -> None:
        self.batch, self.method = batch, method
        # A column each, since those of a structured array are slow to fill.
        self.table: dict[str, NDArray[Any]] = {
            **{name: np.zeros(count, kind) for name, kind in _OTHERS.items()},
            **{name: np.full(count, np.nan) for name in _NUMBERS},
        }
        self.fitted = np.empty(0 if batch is None else len(batch.y)) if fitted is None else fitted
        self.robust = np.empty(0)  # the robustness weights, if a caller makes room for them
        self.singles: dict[int, Any] = {}  # the series' own fits so far, or why there is none

    @property
    def enp(self) -> Floats:
        table = self.table
        enp: Floats = (table["one_delta"] + 2 * table["trace_hat"]) - table["counted"]
        return enp

    @property
    def df(self) -> Floats:
        df: Floats = self.table["one_delta"] ** 2 / self.table["two_delta"]
        return df

    def baseline(self, which: Any) -> Baseline:
        return Baseline(*(self.table[name][which] for name in Baseline._fields))

    def single(self, j: int) -> Any:
        """The series' own fit, or the exception that says why there is none."""
        if j not in self.singles:
            assert self.batch is not None
            span = float(self.table["span"][j]) if self.table["ok"][j] else None
            try:
                self.singles[j] = self.method.fit(self.batch.data(j), span)
            except (LoessError, MemoryError) as error:
                self.singles[j] = error.with_traceback(None)
        return self.singles[j]

    def fit_singly(self, which: Indices) -> None:
        assert self.batch is not None
        method: Any = self.method
        for done, j in enumerate(which.tolist(), 1):
            self.enter_single(j, fit := self.single(j))
            failed = isinstance(fit, Exception)
            self.fitted[self.batch.x.results_of(j)] = np.nan if failed else method.fitted(fit)
            if self.robust.size and not failed:
                self.robust[self.batch.x.results_of(j)] = method.robust(fit)
            report_progress("series", done / len(which))

    def enter_single(self, j: int, fit: Any) -> None:
        self.singles[j] = fit
        if not isinstance(fit, Exception):
            for name, value in _columns(self.method.summary(fit)).items():
                self.table[name][j] = value

    def enter_reports(self, which: Indices, reports: Report, done: NDArray[np.bool_]) -> None:
        """A field of `reports` is one number, or has one for each of these series."""
        plan, last, (leverages, delta1, delta2) = self.method.plan, reports.last, reports.statistics
        with np.errstate(all="ignore"):  # on the reports of series that failed
            neighbors = reports.neighbors if plan.lowess else None
            exact = is_exact(reports.s, last.low, last.high, neighbors)
            baseline = Baseline(judge(reports, plan), last.low, last.high, exact)
        numbers = reports.counted, reports.s, leverages.trace, delta1, delta2, last.rss
        columns = _columns(Summary(baseline, reports.n, reports.span, *numbers))
        if len(which) == len(self.table["ok"]):  # which spares the indexing
            for name, values in columns.items():
                np.copyto(self.table[name], values, "unsafe", done.all() or done)
            return
        rows = which[done]
        for name, values in columns.items():
            self.table[name][rows] = values[done] if np.ndim(values) else values

    def absorb(self, part: "BatchFit", start: int, rows_at: int) -> None:
        """Take over the results for a part of the batch."""
        for name, column in part.table.items():
            self.table[name][start : start + len(column)] = column
        self.fitted[rows_at : rows_at + len(part.fitted)] = part.fitted
        self.singles |= {start + j: fit for j, fit in part.singles.items()}


def _columns(summary: Summary) -> dict[str, Any]:
    columns = summary._asdict()
    return {"ok": True, **columns.pop("baseline")._asdict(), **columns}
