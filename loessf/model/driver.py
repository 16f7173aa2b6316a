"""Fitting: the first pass and its statistics, then the robust passes and the scale."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from loessf.core import extension
from loessf.core.arguments import Floats
from loessf.core.statistics import lowesp
from loessf.engines.fast.robustness import robustness
from loessf.engines.interface import Solution, Surface
from loessf.model.options import too_small
from loessf.model.problem import Problem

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
        last, robust, compared = _robust_passes(problem, first)
        notes += last.notes
    s = math.sqrt(sum_of_squares(*compared, data.w) / delta1)
    fitted, surface, unit = last.fitted, last.surface, data.y_unit
    if unit != 1:
        fitted, surface = fitted * unit, surface and Surface(surface.tree, surface.vval * unit)
    return Estimate(fitted, robust, surface, trl, delta1, delta2, s * unit), notes


def sum_of_squares(y: Floats, fitted: Floats, w: Floats | None) -> float:
    w = y[:0] if w is None else w
    return float(extension.fortran.residual_squares(len(y), y, fitted, len(w), w))


def combined_weights(w: Floats | None, robust: Floats | None) -> Floats | None:
    return w if robust is None else robust if w is None else w * robust


def _approximate(problem: Problem, first: Solution, notes: list[str]) -> tuple[float, float, float]:
    options, data, engine = problem.options, problem.data, problem.engine
    n = data.n
    trl = first.trace
    if trl is None:
        trl = extension.fortran.ehg196(options.tau, data.d, options.span)
    delta1, delta2 = extension.fortran.lowesa(trl, n, data.d, options.tau, 0)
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


def _robust_passes(
    problem: Problem, solution: Solution
) -> tuple[Solution, Floats, tuple[Floats, Floats]]:
    """The last fit, the robustness weights that it used, and the two arrays whose difference
    estimates s."""
    data, engine = problem.data, problem.engine
    y, w = data.response, np.ones(data.n) if data.w is None else data.w
    robust = np.ones(data.n)

    def mostly_exact(fitted: Floats, ignored: Any = False) -> bool:
        """Whether the median residual is rounding, and so no scale to judge outliers by."""
        rounding = engine.resolution * np.abs(fitted)
        return bool(2 * np.count_nonzero((np.abs(y - fitted) <= rounding) | ignored) > data.n)

    for _ in range(problem.options.iterations - 1):
        if mostly_exact(solution.fitted):
            break
        weights, _, _ = robustness(y - solution.fitted)
        combined = w * weights
        if not combined.any():
            break
        solution, robust = engine.fit(y, combined), weights

    if mostly_exact(solution.fitted, w == 0):  # which the pseudovalues would divide by
        return solution, robust, (robust * y, robust * solution.fitted)
    pseudo = lowesp(y, solution.fitted, w, robust)
    return solution, robust, (pseudo, engine.fit(pseudo, data.w).fitted)
