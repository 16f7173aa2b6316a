"""Judging a fit that was saved without its doubts, or without the values of its rows without y."""

from loessf.doubts import names
from loessf.doubts.rules import judge
from loessf.engines import measure_fit, measure_rejections
from loessf.engines.records import Leverages, Report, Rule, Statistics
from loessf.model.driver import Estimate, first_report
from loessf.model.prediction import fill_gaps
from loessf.model.problem import Problem
from loessf.support.arguments import Floats

# The scale of the first pass is lost. So small a guess, beside the worst residual, lets the judge
# see only a collapse that is beyond question.
_FIRST_SCALE = 1e-6


def doubts_in_hindsight(problem: Problem, fit: Estimate) -> int:
    # Whatever its engine, such a fit has netlib's statistics.
    return int(judge(_report(problem, fit), problem.options.plan._replace(rule=Rule.NETLIB)))


def fills_in_hindsight(problem: Problem, fit: Estimate) -> tuple[Floats, int]:
    """The values of the rows that lack only y, and the doubts about them."""
    unit = problem.data.y_unit
    values, fills = fill_gaps(problem, fit.surface and fit.surface.times(1 / unit), fit.robust)
    found = judge(_report(problem, fit)._replace(fills=fills), problem.options.plan)
    return values * unit, 0 if fit.doubts & names.OF_VALUES else found & names.OF_FILLS


def _report(problem: Problem, fit: Estimate) -> Report:
    """As much of it as can still be measured."""
    data, options = problem.data, problem.options
    fitted, neighbors = data.used(fit.fitted) / data.y_unit, options.neighbors(data.n)
    last = measure_fit(data.response, data.w, fitted)
    report = first_report(data, fit.counted, neighbors, options.span)._replace(
        s=fit.s / data.y_unit,
        statistics=Statistics(Leverages(fit.trace_hat, 0, 1), fit.one_delta, fit.two_delta),
        plain=last,
        last=last,
    )
    if fit.robust is None:
        return report
    found = measure_rejections(problem.points, data.response, data.w, fitted, fit.robust, neighbors)
    return report._replace(
        plain=last._replace(rss=0, least=last.low, most=last.high),
        rejections=found._replace(first_scale=_FIRST_SCALE * found.worst),
    )
