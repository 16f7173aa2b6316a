"""Fitting: the first pass and its statistics, then the robust passes and the scale."""

import math
from dataclasses import dataclass

from loessf.engines import approximate_deltas, approximate_trace, sum_of_squares
from loessf.engines.interface import Solution, Surface
from loessf.model.data import Data
from loessf.model.options import too_small
from loessf.model.problem import Problem
from loessf.model.robust import refit_robustly
from loessf.support.arguments import Floats

_SMALL = 2000  # rows for which exact statistics are always cheap


@dataclass(frozen=True)
class Estimate:
    """Arrays cover the complete rows."""

    fitted: Floats
    robust: Floats | None  # None is all ones
    surface: Surface | None
    trace_hat: float
    one_delta: float
    two_delta: float
    s: float

    def enp(self, n: int) -> float:
        return (self.one_delta + 2 * self.trace_hat) - n


def estimate(problem: Problem) -> tuple[Estimate, list[str]]:
    """Also returns notes for the user."""
    options, data, engine = problem.options, problem.data, problem.engine
    exact = options.statistics == "exact"
    if exact:
        engine.check_exact()
    wants_trace = not exact and (options.trace_hat == "exact" or options.surface == "direct")
    first = last = engine.fit(data.response, data.w, wants_trace)
    notes = list(first.notes)
    trl, delta1, delta2 = engine.traces(data.w) if exact else _approximate(problem, first, notes)
    if not min(delta1, delta2) > 1e-12 * data.n:  # the fit passes through every point
        raise too_small(options, data.n)

    robust, compared = None, (data.response, first.fitted)
    if options.family == "symmetric" and options.iterations > 1:
        refit = refit_robustly(problem, first)
        last, robust, compared = refit.solution, refit.weights, refit.compared
        notes += last.notes
    if last.surface is not None and _overshoots(last.fitted, data):
        notes.append(
            "the interpolated fit goes far beyond the range of y, as it can where the points lie "
            "along a curve or in tight clusters; use surface='direct' or a lower degree"
        )
    s = math.sqrt(sum_of_squares(*compared, data.w) / delta1)
    fitted, surface, unit = last.fitted, last.surface, data.y_unit
    if unit != 1:
        fitted, surface = fitted * unit, surface and Surface(surface.tree, surface.vval * unit)
    return Estimate(fitted, robust, surface, trl, delta1, delta2, s * unit), notes


def combined_weights(w: Floats | None, robust: Floats | None) -> Floats | None:
    return w if robust is None else robust if w is None else w * robust


def _approximate(problem: Problem, first: Solution, notes: list[str]) -> tuple[float, float, float]:
    options, data, engine = problem.options, problem.data, problem.engine
    n = data.n
    trl = first.trace
    if trl is None:
        trl = approximate_trace(options.tau, data.d, options.span)
    delta1, delta2 = approximate_deltas(trl, n, data.d, options.tau)
    if options.tau < n and 0 < trl < n * (1 - 1e-9) and delta1 > 0 and delta2 > 0:
        return trl, delta1, delta2

    # The empirical formula fails for fits that come close to interpolating.
    if n <= _SMALL:
        return engine.traces(data.w)
    trl = float(engine.leverage(data.w).sum())
    notes.append(
        "the span is too small for the approximate statistics, so s and the intervals are rough; "
        "use a larger span or statistics='exact'"
    )
    return trl, n - trl, n - trl


def _overshoots(fitted: Floats, data: Data) -> bool:
    """Whether the fit leaves the range of y by more than twice that range."""
    low, high = data.ranges[:, -1] / data.y_unit
    slack = 2 * (high - low) + 1e-9 * abs(high)
    return bool(fitted.min() < low - slack or fitted.max() > high + slack)
