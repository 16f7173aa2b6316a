"""One loess fit: its steps are taken in line or with an engine, and their report is judged."""

from dataclasses import dataclass, replace

import numpy as np

from loessf.doubts.rules import judge
from loessf.engines import (
    ENGINES,
    Result,
    in_line,
    order_by_value,
    packed,
    take_steps,
    unpacked,
    zeros,
)
from loessf.engines.interface import Surface
from loessf.engines.records import Fill, Job, Outcome, Plan, Report
from loessf.model.data import Data
from loessf.model.options import Options, sizes, too_small
from loessf.model.prediction import fill_gaps
from loessf.model.problem import Problem, can_go_in_line
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError

_TOO_SMALL_A_SPAN = 104, 120, 121  # netlib's error numbers


@dataclass
class Estimate:
    """A fit in the user's unit of y."""

    fitted: Floats  # of every row: NaN if it is incomplete, unless it lacks only y
    robust: Floats | None  # of the complete rows; None is all ones
    surface: Surface | None
    trace_hat: float
    one_delta: float
    two_delta: float
    s: float
    counted: int  # the rows that those four count as observations
    rss: float  # in `Data.y_unit`, where it cannot overflow
    doubts: int
    report: Report | None = None  # which is not saved

    @property
    def enp(self) -> float:
        return (self.one_delta + 2 * self.trace_hat) - self.counted


def estimate(problem: Problem) -> Estimate:
    (report, fitted, robust, surface), unit = run(problem)
    if unit != 1:
        fitted, surface = fitted * unit, surface and surface.times(unit)
    (trace, _, _), delta1, delta2 = report.statistics
    numbers = trace, delta1, delta2, report.s * unit, int(report.counted), report.last.rss
    return Estimate(fitted, robust, surface, *numbers, judge(report, problem.plan), report)


def run(problem: Problem) -> tuple[Result, float]:
    """The result, with its arrays as in `Estimate`, and the unit of y that it is in."""
    data = problem.data
    call = problem.call_in_line
    result = call and call.fit(problem.options.in_axes(data.x), data.y, data.weights)
    if result:
        if data.complete is not None and result.robust is not None:
            result = result._replace(robust=data.used(result.robust))
        return result, 1.0
    return _with_engine(problem, problem.plan), data.y_unit


def reports_at(data: Data, options: Options, plan: Plan, spans: Floats) -> Report:
    """Those of the fits at some spans, in `Data.y_unit`. Too small a span is refused."""
    is_small = in_line.is_small(*data.x.shape)
    if can_go_in_line(options, data.complete is None) and is_small and data.y_unit == 1:
        jobs = Job(
            0, 0, -(data.weights is None), 0, 0, len(data.y), 0, *sizes(options, data.n, spans)
        )
        inputs = in_line.Inputs(options.in_axes(data.x), data.y, data.weights)
        fields = in_line.fit_many(plan, jobs, spans, inputs, in_line.Outputs(), 1)
    else:
        fields = np.tile(packed(zeros(Report)._replace(outcome=Outcome.LEFT_OVER)), (len(spans), 1))
    reports = unpacked(Report, fields.T)  # a view, so it sees what is written to `fields`
    outcomes = reports.outcome
    for j in np.flatnonzero(outcomes == Outcome.LEFT_OVER).tolist():
        try:
            trial = Problem(data, replace(options, span=float(spans[j])))
            fields[j] = packed(_with_engine(trial, plan).report)
        except LoessError as error:
            if error.code not in _TOO_SMALL_A_SPAN:
                raise
            outcomes[j] = Outcome.REFUSED
    return reports


def variances_in_line(problem: Problem, z: Floats, extrapolate: bool) -> Floats | None:
    """Of the fit at (m, d) points, in units of s squared; None if that takes an engine."""
    data, call = problem.data, problem.call_in_line
    if not (call and len(z) and in_line.is_small(*z.shape)):
        return None
    x, z = problem.options.in_axes(data.x), problem.options.in_axes(z)
    return call.variances(x, data.y, data.weights, z, extrapolate)


def first_report(data: Data, counted: int, neighbors: int, span: float) -> Report:
    """What the steps start from."""
    return zeros(Report)._replace(
        n=data.n, weighted=data.weighted, counted=counted, neighbors=neighbors, span=span
    )


def _with_engine(problem: Problem, plan: Plan) -> Result:
    data, options = problem.data, problem.options
    if plan.exact_statistics:
        problem.engine.check_exact()
    report, fitted, robust, surface = _take_steps(problem, plan)
    if report.outcome == Outcome.INTERPOLATES:
        raise too_small(options, data.n, data.weighted)
    if report.outcome == Outcome.SCALE_OVERFLOWS:
        raise LoessError(
            "the robust scale is undefined, as the residuals are too extreme to square; "
            "use family='gaussian'",
            124,
        )
    if problem.faithful and plan.exact_statistics and data.w is not None and np.ptp(data.w):
        _, delta1, delta2 = ENGINES["fast"](problem.points, problem.spec).traces(data.w)
        report = report._replace(weighted_delta1=delta1, weighted_delta2=delta2)
    fitted = data.spread(fitted)
    if plan.fill != Fill.NONE and data.lacks_only_y.size:
        fitted[data.lacks_only_y], fills = fill_gaps(
            problem, surface, robust, plan.fill == Fill.ALL
        )
        report = report._replace(fills=fills)
    return Result(report, fitted, robust, surface)


def _take_steps(problem: Problem, plan: Plan) -> Result:
    data, options = problem.data, problem.options
    x, y, w = problem.points, data.response, data.w
    counted = data.n if problem.faithful else data.weighted
    start = first_report(data, counted, options.neighbors(data.n), options.span)
    if plan.fits == 1 and not plan.whiten:
        return take_steps(plan, start, problem.engine, x, y, w)
    order = order_by_value(problem.options.in_axes(data.used(data.x)), y, w)
    if problem.faithful:
        # netlib's bits depend on the order of the rows, and on the y of those without weight.
        return take_steps(plan, start, problem.engine, x, data.used(data.y) / data.y_unit, w, order)

    # Robust passes can magnify rounding, so even that must not depend on the order of the rows.
    ordered = x.T.take(order, axis=1).T
    engine = ENGINES["fast"](ordered, replace(problem.spec, as_given=x))
    w = None if w is None else w.take(order)
    result = take_steps(plan, start, engine, ordered, y.take(order), w)
    fitted, robust = np.empty(data.n), np.empty(data.n)
    fitted[order], robust[order] = result.fitted, 1 if result.robust is None else result.robust
    return result._replace(fitted=fitted, robust=None if result.robust is None else robust)
