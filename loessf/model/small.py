"""One small fit by the compiled driver, with as little Python around it as there can be."""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from loessf.engines import DONE, SmallFit, notes_of, surface_of
from loessf.engines.interface import Surface
from loessf.inputs.columns import Schema
from loessf.model import compiled, doubts
from loessf.model.data import Data
from loessf.model.driver import Estimate, approximation_holds
from loessf.model.options import Options, check_options
from loessf.model.problem import Problem
from loessf.model.settings import Settings
from loessf.support.arguments import Floats
from loessf.support.caching import lazy

MOST_ROWS = 2000  # beyond that, sorting them costs more than Python does


@dataclass(frozen=True)
class Plan:
    """All that depends only on the options and the sizes."""

    options: Options
    neighbors: int
    tau: int
    axes: list[int] | None  # if they are not the columns in order
    call: SmallFit | None  # None if the fit is not for the compiled driver


def plan_for(options: Options, rows: int, n: int, weighted: bool) -> Plan:
    """For n complete rows among `rows`."""
    neighbors, bucket, axes = options.neighbors(n), options.leaf_size(n), list(options.axes)
    suitable = rows <= MOST_ROWS and options.statistics != "exact" and compiled.can_compile(options)
    call = None
    if suitable and n and compiled.cost(options, n, neighbors, bucket) <= compiled.LONGEST_FIT:
        call = SmallFit(
            compiled.recipe_for(options, weighted), rows, neighbors, bucket, options.span
        )
    return Plan(options, neighbors, options.tau, None if axes == sorted(axes) else axes, call)


def checked_plan(data: Data, given: Settings) -> Plan:
    """Checks the options, or remembers having done so."""
    key: Any = data.schema.names, data.d, len(data.y), data.n, data.weights is not None, *given
    try:
        return _checked_plan(*key)
    except TypeError:  # an option is a list
        return _checked_plan.__wrapped__(*key)


@functools.lru_cache(maxsize=512, typed=True)
def _checked_plan(
    names: tuple[str, ...] | None, d: int, rows: int, n: int, weighted: bool, *given: Any
) -> Plan:
    return plan_for(
        check_options(Schema(names, (None,) * d), n, Settings(*given)), rows, n, weighted
    )


class _Described(Estimate):
    """Its surface is unpacked only if it is needed."""

    description: Floats
    d: int
    plan: Plan

    def __init__(self) -> None:
        pass

    @lazy
    def surface(self) -> Surface | None:
        return surface_of(self.description, self.d) if self.description.size else None


def small_estimate(data: Data, plan: Plan) -> tuple[Estimate, list[str]] | None:
    """As `driver.estimate`; None for anything unusual, which that can fit or explain."""
    call, options = plan.call, plan.options
    if call is None:
        return None
    x = data.x if plan.axes is None else np.asfortranarray(data.x[:, plan.axes])
    report, fitted, robust, description = call.run(x, data.y, data.weights)
    status, n, counted, notes, trace, _, _, delta1, delta2, squares = report.record[:10]
    if (
        status != DONE
        or n != data.n
        or not approximation_holds(trace, delta1, delta2, counted, plan.tau)
    ):
        return None

    def second_opinion(suspect: bool) -> Any:
        return suspect and compiled.doubts_of_start(call.second_opinion(x, data.y, data.weights))

    result = _Described()
    result.fitted, result.robust = data.used(fitted), data.used(robust) if robust.size else None
    result.description, result.d, result.plan = description, data.d, plan
    result.trace_hat, result.one_delta, result.two_delta = trace, delta1, delta2
    result.s, result.counted = math.sqrt(squares / delta1), int(counted)
    result.doubts = compiled.judge(
        report, options, plan.neighbors, result.s, delta1, second_opinion
    )
    record, last = report.record, report.last
    # Only these fills have the bits that a loaded fit would give them.
    if n < len(fitted) and record.farthest_fill <= 0 and description.size and data.d <= 2:
        wild = doubts.beyond_range(record.least_fill, record.most_fill, last.low, last.high)
        result.filled = fitted[data.lacks_only_y], doubts.WILD_FILL * wild
    return result, notes_of(int(notes)) if notes else []


def by_refitting(
    problem: Problem, estimate: Estimate, z: Floats, with_errors: bool
) -> tuple[Floats, Floats | None] | None:
    """The values and standard errors at (m, d) points; None if there is anything to warn of.

    A small fit is made again in less time than its surface is unpacked.
    """
    data = problem.data
    if estimate.doubts or not 0 < len(z) <= MOST_ROWS:
        return None
    if isinstance(estimate, _Described):
        plan = estimate.plan
    else:
        plan = plan_for(problem.options, len(data.y), data.n, data.weights is not None)
    if plan.call is None or plan.axes is not None:
        return None
    record, values, variances = plan.call.at_points(data.x, data.y, data.weights, z, with_errors)
    if record.status != DONE or record.outside or record.query_notes:
        return None
    floor, ceiling = doubts.sound_range(*data.ranges[:, -1].tolist())
    if not floor <= values.min() <= values.max() <= ceiling:  # NaN fails too
        return None
    return values, estimate.s * np.sqrt(variances) if with_errors else None
