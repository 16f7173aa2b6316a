"""The smoother that complete series have in common, if their x, weights and span are the same."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from loessf.batches.layout import Layout
from loessf.batches.methods import Loess, Lowess, Method
from loessf.engines import Factors, Panels
from loessf.engines.records import Report
from loessf.inputs.stacks import Stack
from loessf.model.data import Data
from loessf.model.driver import run
from loessf.model.lowess.driver import Scatterplot
from loessf.model.problem import Problem
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError


class SharedFits(NamedTuple):
    y: Panels
    fitted: Floats
    reports: Report
    valid: NDArray[np.bool_]  # the others have gaps, or values near the limits of a float


class SharedSmoother:
    """The report of a plain fit to zeros, and where they are small enough its matrices."""

    def __init__(self, report: Report, matrices: list[Floats], blank: Data, method: Method) -> None:
        self._report, self._threads, self.statistics = report, method.threads, report.statistics
        self._factors = Factors(matrices, blank.w) if matrices else None

    @classmethod
    def of(cls, layout: Layout, method: Method) -> "SharedSmoother | None":
        if layout.own_weights is not None or not layout.y.count:
            return None
        blank = layout.blank()
        linear = method.plan.fits == 1 and blank.complete is None
        try:
            if isinstance(method, Lowess):
                return cls._of_lowess(blank, method) if linear else None
            return cls._of_loess(blank, method, linear)
        except LoessError:  # each series will meet it
            return None

    @classmethod
    def _of_lowess(cls, blank: Data, method: Lowess) -> "SharedSmoother":
        plot = Scatterplot(blank, method.options).smooth()
        return cls(plot.report, plot.factors(), blank, method)

    @classmethod
    def _of_loess(cls, blank: Data, method: Loess, linear: bool) -> "SharedSmoother | None":
        wanted = method.specification
        if wanted.criterion or wanted.options.engine != "fast":
            return None
        problem = Problem(blank, replace(wanted.for_rows(blank.n), family="gaussian"))
        report = run(problem)[0].report
        return cls(report, problem.engine.factors(blank.w) if linear else [], blank, method)

    def apply(self, stack: Stack, start: int, stop: int) -> SharedFits | None:
        """None if it has no matrices."""
        if self._factors is None:
            return None
        view = stack.view(start, stop)
        rows = stack.block(start, stop) if view is None else view
        copy, fitted, spread = self._factors.apply(rows, self._threads)
        with np.errstate(all="ignore"):
            top = np.maximum(-spread.low, spread.high)
            valid = np.isfinite(spread.rss) & (top <= 1e50) & ((top >= 1e-50) | (top == 0))
            s = np.sqrt(spread.rss / self.statistics.delta1)
        reports = self._report._replace(plain=spread, last=spread, s=s)
        return SharedFits(copy, fitted, reports, valid)
