"""The smoother that complete series have in common, if their x, weights and span are the same."""

import numpy as np
from numpy.typing import NDArray

from loessf.engines import Spread, apply_factors
from loessf.model import doubts
from loessf.model.batches.batch import Batch, Indices
from loessf.model.data import Data
from loessf.model.driver import estimate
from loessf.model.options import check_options
from loessf.model.problem import Problem
from loessf.model.settings import Settings
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError


class SharedSmoother:
    """Its statistics, and where they are small enough its matrices."""

    def __init__(self, data: Data, given: Settings) -> None:
        options = check_options(data.schema, data.n, given)
        self._problem = Problem.pose(
            data, check_options(data.schema, data.n, given._replace(family="gaussian"))
        )
        self.estimate, self.notes = estimate(self._problem)
        self.n, self.span, self.factors = data.n, options.span, []
        if not options.robust and data.complete is None:
            self.factors = self._problem.engine.factors(data.w)
        if self.factors:
            self._leverage = self._problem.engine.leverage(data.w)

    @classmethod
    def of(cls, batch: Batch, given: Settings) -> "SharedSmoother | None":
        n = len(batch.x.columns[0])
        own_weights = batch.w is not None and batch.own_weights
        if (
            not (batch.on_one_x and len(batch))
            or own_weights
            or isinstance(given.span, str)
            or given.engine != "fast"
        ):
            return None
        try:
            return cls(Data.read(batch.x.of(0), np.zeros(n), batch.w), given)
        except LoessError:  # each series will meet it
            return None

    def apply(self, y: Floats, fitted: Floats) -> tuple[Spread, NDArray[np.bool_], Indices]:
        """Fits each row of y. Returns their measurements, which are valid, and the doubts."""
        options, like = self._problem.options, self.estimate
        spread = apply_factors(self.factors, y, self._problem.data.w, fitted, options.threads)
        exact = "exact" in (options.trace_hat, options.statistics)
        leverages = (self._leverage.min(), self._leverage.max()) if exact else (0, 1)
        with np.errstate(all="ignore"):
            size = np.maximum(-spread.low, spread.high)
            valid = np.isfinite(spread.rss) & (size <= 1e50) & ((size >= 1e-50) | (size == 0))
            found = doubts.of_smoother(
                spread,
                like.trace_hat,
                leverages,
                like.enp,
                like.counted,
                options.degree,
                options.surface == "direct",
            )
            return spread, valid, doubts.first_of(found, doubts.of_weightless_rows(spread))
