"""Meets the requests of a fit's steps with an engine, which has threads and takes any option.

fortran/fast/driver/steps.f90 states the steps, and `in_line` is the other way to meet them.
"""

from typing import NamedTuple

import numpy as np

from loessf.engines.formulas import or_empty
from loessf.engines.interface import Engine, Smoother, Solution, Surface
from loessf.engines.packing import length, packed, packed_plan, structure, unpacked
from loessf.engines.records import Column, Plan, Progress, Report, Request
from loessf.support import extension
from loessf.support.arguments import Floats, Ints
from loessf.support.errors import LoessError


class Result(NamedTuple):
    """What the steps leave, whichever way their requests were met."""

    report: Report
    fitted: Floats
    robust: Floats | None  # None without robust passes
    surface: Surface | None


def take_steps(
    plan: Plan,
    start: Report,
    smoother: Smoother,
    x: Floats,
    y: Floats,
    w: Floats | None,
    sequence: Ints | None = None,
) -> Result:
    """`start` holds the counts and the span. `sequence` is the rows' `order_by_value`,
    if the plan needs it, unless they are in that order.

    What the kept fit gives at rows without y, and LOWESS's joins, are left to the caller.
    """
    n, fields, state = len(y), packed(start), np.zeros(length(Progress))
    report, work = fields.view(structure(Report)), np.empty((len(Column), n))
    statistics, asked = report["statistics"], work[Column.ASKED - 1]
    rows = np.arange(1, n * (plan.fits != 1 or plan.whiten) + 1, dtype=np.int32)
    rows = rows if sequence is None else sequence + 1
    given = packed_plan(plan), n, x, y, len(or_empty(w)), or_empty(w), len(rows), rows
    notes, kept = 0, Solution(y, None, None, 0)
    last = kept
    while request := extension.fortran.take_step(*given, last.fitted, work.T, state, fields):
        if request == Request.FIT_PLAINLY:
            last = smoother.fit(y, w, plan.exact_trace)
            statistics["leverages"], notes = last.leverages or 0, last.notes
        elif request == Request.FIND_EXACT_STATISTICS:
            trace, statistics["delta1"], statistics["delta2"] = _as_engine(smoother).traces(w)
            statistics["leverages"]["trace"] = trace
        elif request == Request.FIND_LEVERAGES:
            work[Column.LEVERAGES - 1] = _as_engine(smoother).leverage(w)
        elif request == Request.KEEP:
            kept = last
            report["notes"] = int(report["notes"][0]) | notes | kept.notes
        elif request == Request.FIT_PSEUDOVALUES:
            last = smoother.fit(asked, w)
        else:
            try:
                last = smoother.fit(y, asked)
            except LoessError:  # netlib's, for a neighbourhood without weight
                if request != Request.TRY_TO_REFIT:
                    raise
                last = Solution(np.full(n, np.nan), None, None, 0)
            report["passing_notes"] = int(report["passing_notes"][0]) | last.notes
    robust = None if plan.fits == 1 else work[Column.ROBUST - 1].copy()
    return Result(unpacked(Report, fields.tolist()), kept.fitted, robust, kept.surface)


def _as_engine(smoother: Smoother) -> Engine:
    """Only loess's steps ask for statistics."""
    return smoother  # type: ignore[return-value]
