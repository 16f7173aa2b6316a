"""Fitting: the first pass and its statistics, then the robust passes and the scale."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from loessf.engines import (
    UNTIL_SETTLED,
    Reweighting,
    RobustFit,
    Rule,
    Spread,
    approximate_deltas,
    approximate_trace,
    measure_fit,
    measure_rejections,
    sum_of_squares,
)
from loessf.engines.interface import Solution, Surface
from loessf.model import doubts
from loessf.model.options import too_small
from loessf.model.problem import Problem
from loessf.model.robust import judge_passes
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError

_SMALL = 2000  # rows for which exact statistics are always cheap


@dataclass
class Estimate:
    """Arrays cover the complete rows."""

    fitted: Floats
    robust: Floats | None  # None is all ones
    surface: Surface | None
    trace_hat: float
    one_delta: float
    two_delta: float
    s: float
    counted: int  # the rows that those four count as observations
    doubts: int
    filled: tuple[Floats, int] | None = None  # what `fill_gaps` would give, if that is known

    @property
    def enp(self) -> float:
        return (self.one_delta + 2 * self.trace_hat) - self.counted


def estimate(problem: Problem) -> tuple[Estimate, list[str]]:
    """Also returns notes for the user, other than the doubts."""
    options, data, engine = problem.options, problem.data, problem.engine
    exact, direct = options.statistics == "exact", options.surface == "direct"
    if exact:
        engine.check_exact()
    first = engine.fit(
        data.response, data.w, not exact and (options.trace_hat == "exact" or direct)
    )
    notes, counted = list(first.notes), data.n if problem.faithful else data.weighted
    trl, delta1, delta2 = (
        engine.traces(data.w) if exact else _approximate(problem, first, counted, notes)
    )
    if not min(delta1, delta2) > 1e-12 * data.n:  # the fit passes through every point
        raise too_small(options, data.n, data.weighted)

    spread = measure_fit(data.response, data.w, first.fitted)
    rss = sum_of_squares(data.response, first.fitted, data.w) if problem.faithful else spread.rss
    result = Estimate(
        first.fitted, None, first.surface, trl, delta1, delta2, math.sqrt(rss / delta1), counted, 0
    )
    found = doubts.of_smoother(
        spread, trl, first.leverages, result.enp, counted, options.degree, direct
    )
    if options.robust:
        result, spread = _refit_robustly(problem, result, notes)
    found = found or result.doubts or doubts.of_weightless_rows(spread)
    if problem.faithful:
        found |= _doubts_about_weights(problem, result)
    return _in_users_unit(replace(result, doubts=found), data.y_unit), notes


def doubts_in_hindsight(problem: Problem, result: Estimate) -> int:
    """What can be told of a fit that was saved without its doubts."""
    options, data = problem.options, problem.data
    fitted, direct = result.fitted / data.y_unit, options.surface == "direct"
    spread = measure_fit(data.response, data.w, fitted)
    plain = (
        spread
        if result.robust is None
        else spread._replace(rss=0, least=spread.low, most=spread.high)
    )
    found = doubts.of_smoother(
        plain, result.trace_hat, (0, 1), result.enp, data.n, options.degree, direct
    )
    if result.robust is not None and not found:
        rejections = measure_rejections(
            problem.points,
            data.response,
            data.w,
            data.response,  # in place of the plain fit
            fitted,
            result.robust,
            options.neighbors(data.n),
            np.zeros(5),
        )
        vanished = (
            result.s / data.y_unit < 1e-9 * rejections.worst and rejections.rejected > 0.1 * data.n
        )
        found = doubts.of_rejections(spread, rejections, False) or doubts.COLLAPSED * vanished
    found = found or doubts.of_weightless_rows(spread)
    return int(found | doubts.of_counting(result.counted, data.weighted, result.one_delta))


def combined_weights(w: Floats | None, robust: Floats | None) -> Floats | None:
    return w if robust is None else robust if w is None else w * robust


def approximation_holds(trace: Any, delta1: Any, delta2: Any, n: Any, tau: int) -> Any:
    """The empirical formula fails for fits that come close to interpolating."""
    least = 1e-12 * n
    return (tau < n) & (trace > 0) & (trace < n * (1 - 1e-9)) & (delta1 > least) & (delta2 > least)


def _approximate(
    problem: Problem, first: Solution, n: int, notes: list[str]
) -> tuple[float, float, float]:
    options, data, engine = problem.options, problem.data, problem.engine
    trl = first.trace
    if trl is None:
        trl = approximate_trace(options.tau, data.d, options.span)
    delta1, delta2 = approximate_deltas(trl, n, data.d, options.tau)
    if approximation_holds(trl, delta1, delta2, n, options.tau):
        return trl, delta1, delta2

    if data.n <= _SMALL:
        return engine.traces(data.w)
    trl = float(engine.leverage(data.w).sum())
    if not 0 < trl < n * (1 + 1e-6):  # the blending is unsound, as the doubts will say
        delta = n - min(trl, 0)
        return trl, delta, delta
    notes.append(
        "the span is too small for the approximate statistics, so s and the intervals are rough; "
        "use a larger span or statistics='exact'"
    )
    return trl, n - trl, n - trl


def _refit_robustly(problem: Problem, plain: Estimate, notes: list[str]) -> tuple[Estimate, Spread]:
    options, data, engine = problem.options, problem.data, problem.engine
    rule: Rule = "netlib" if problem.faithful else "ours"
    # netlib's weights depend on the y of rows without weight.
    y = data.used(data.y) / data.y_unit if problem.faithful else data.response
    last = Solution(plain.fitted, None, plain.surface, [])

    def smooth(w: Floats) -> Floats:
        nonlocal last
        last = engine.fit(y, w)
        return last.fitted

    def scale(fit: RobustFit) -> float:
        pseudo, made = passes.pseudovalues(rule, fit)
        if not np.isfinite(pseudo).all():
            raise LoessError(
                "the robust scale is undefined, as the residuals are too extreme to square; "
                "use family='gaussian'",
                124,
            )
        centre = engine.fit(pseudo, data.w).fitted if made else np.zeros(data.n)
        return math.sqrt(sum_of_squares(pseudo, centre, data.w) / plain.one_delta)

    passes = Reweighting(problem.points, y, data.w, options.neighbors(data.n), smooth)
    fit = passes.run(rule, options.fits, plain.fitted, options.fits == UNTIL_SETTLED)
    solution, s = last, scale(fit)
    notes += solution.notes
    of_scale = doubts.of_scale(s, fit.rejections, plain.trace_hat, plain.one_delta, plain.counted)
    found, spread = judge_passes(passes, rule, options.fits, plain.fitted, fit, of_scale)
    return replace(
        plain, fitted=fit.fitted, robust=fit.weights, surface=solution.surface, s=s, doubts=found
    ), spread


def _doubts_about_weights(problem: Problem, result: Estimate) -> int:
    """netlib's statistics are those of equal weights."""
    data = problem.data
    found = doubts.of_counting(result.counted, data.weighted, result.one_delta)
    if found or problem.options.statistics != "exact" or data.w is None or np.ptp(data.w) == 0:
        return found
    _, right1, right2 = problem.fast_engine().traces(data.w)
    return doubts.of_exact_deltas(result.one_delta, result.two_delta, right1, right2)


def _in_users_unit(result: Estimate, unit: float) -> Estimate:
    if unit == 1:
        return result
    surface = result.surface and Surface(result.surface.tree, result.surface.vval * unit)
    return replace(result, fitted=result.fitted * unit, surface=surface, s=result.s * unit)
