"""The smoother that complete series have in common, if their x, weights and span are the same."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from loessf.batches.layout import Layout
from loessf.batches.methods import Loess, Method
from loessf.engines import Factors
from loessf.engines.records import Report
from loessf.inputs.stacks import Stack
from loessf.model.data import Data
from loessf.model.driver import run
from loessf.model.options import Options
from loessf.model.problem import Problem
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError
from loessf.support.memory import aligned_floats


class SharedFits(NamedTuple):
    y: Floats  # a flat copy
    fitted: Floats
    reports: Report
    valid: NDArray[np.bool_]  # the others have gaps, or values near the limits of a float


class SharedSmoother:
    """The report of a plain fit to zeros, and where they are small enough its matrices."""

    def __init__(self, blank: Data, options: Options) -> None:
        problem = Problem(blank, replace(options, family="gaussian"))
        self._report, self._threads = run(problem)[0].report, options.threads
        self.statistics = self._report.statistics
        linear = not options.robust and blank.complete is None
        matrices = problem.engine.factors(blank.w) if linear else []
        self._factors = Factors(matrices, blank.w) if matrices else None

    @classmethod
    def of(cls, layout: Layout, method: Method) -> "SharedSmoother | None":
        if not isinstance(method, Loess) or layout.own_weights is not None or not layout.y.count:
            return None
        wanted, blank = method.specification, layout.blank()
        if wanted.criterion or wanted.options.engine != "fast":
            return None
        try:
            return cls(blank, wanted.for_rows(blank.n))
        except LoessError:  # each series will meet it
            return None

    def apply(self, stack: Stack, start: int, stop: int) -> SharedFits | None:
        """None if it has no matrices."""
        if self._factors is None:
            return None
        view, size = stack.view(start, stop), (stop - start) * stack.length
        rows = stack.block(start, stop) if view is None else view
        copy, fitted = None if view is None else aligned_floats(size), aligned_floats(size)
        spread = self._factors.apply(rows, copy, fitted, self._threads)
        with np.errstate(all="ignore"):
            top = np.maximum(-spread.low, spread.high)
            valid = np.isfinite(spread.rss) & (top <= 1e50) & ((top >= 1e-50) | (top == 0))
            s = np.sqrt(spread.rss / self.statistics.delta1)
        reports = self._report._replace(plain=spread, last=spread, s=s)
        return SharedFits(rows.ravel() if copy is None else copy, fitted, reports, valid)
