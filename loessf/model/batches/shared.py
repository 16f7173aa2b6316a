"""The smoother that complete series have in common, if their x, weights and span are the same."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from loessf.engines import Factors, Spread
from loessf.inputs.stacks import Stack
from loessf.model import doubts
from loessf.model.batches.batch import Indices
from loessf.model.batches.layout import Layout
from loessf.model.data import Data
from loessf.model.driver import estimate
from loessf.model.options import check_options
from loessf.model.problem import Problem
from loessf.model.settings import Settings
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError
from loessf.support.memory import aligned_floats


class SharedFits(NamedTuple):
    y: Floats  # a flat copy
    fitted: Floats
    spread: Spread
    valid: NDArray[np.bool_]  # the others have gaps, or values near the limits of a float
    doubts: Indices


class SharedSmoother:
    """Its statistics, and where they are small enough its matrices."""

    def __init__(self, data: Data, given: Settings) -> None:
        options = check_options(data.schema, data.n, given)
        self._problem = Problem.pose(
            data, check_options(data.schema, data.n, given._replace(family="gaussian"))
        )
        self.estimate, self.notes = estimate(self._problem)
        self.n, self.span, engine = data.n, options.span, self._problem.engine
        matrices = [] if options.robust or data.complete is not None else engine.factors(data.w)
        self._factors = Factors(matrices, data.w) if matrices else None
        if matrices:
            self._leverage = engine.leverage(data.w)

    @classmethod
    def of(cls, layout: Layout, given: Settings) -> "SharedSmoother | None":
        own = layout.own_weights is not None or isinstance(given.span, str)
        if own or given.engine != "fast" or not layout.y.count:
            return None
        try:
            return cls(layout.blank(), given)
        except LoessError:  # each series will meet it
            return None

    def apply(self, stack: Stack, start: int, stop: int) -> SharedFits | None:
        """None if it has no matrices."""
        if self._factors is None:
            return None
        options, like = self._problem.options, self.estimate
        view, size = stack.view(start, stop), (stop - start) * stack.length
        rows = stack.block(start, stop) if view is None else view
        copy, fitted = None if view is None else aligned_floats(size), aligned_floats(size)
        spread = self._factors.apply(rows, copy, fitted, options.threads)
        exact = "exact" in (options.trace_hat, options.statistics)
        leverages = (self._leverage.min(), self._leverage.max()) if exact else (0, 1)
        with np.errstate(all="ignore"):
            top = np.maximum(-spread.low, spread.high)
            valid = np.isfinite(spread.rss) & (top <= 1e50) & ((top >= 1e-50) | (top == 0))
            found = doubts.of_smoother(
                spread,
                like.trace_hat,
                leverages,
                like.enp,
                like.counted,
                options.degree,
                options.surface == "direct",
            )
            found = doubts.first_of(found, doubts.of_weightless_rows(spread))
        return SharedFits(rows.ravel() if copy is None else copy, fitted, spread, valid, found)
