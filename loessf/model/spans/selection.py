"""Choosing the span of one fit."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.engines import rising_order
from loessf.engines.records import Fill, Outcome
from loessf.model.data import Data
from loessf.model.driver import estimate, reports_at
from loessf.model.fit import LoessFit
from loessf.model.keywords import Criterion
from loessf.model.options import Options, too_small
from loessf.model.problem import Problem
from loessf.model.spans.criteria import plan_for, score
from loessf.model.spans.search import search
from loessf.support import arguments
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError
from loessf.support.pickling import Pickled

_FIELDS = [("span", float), ("neighbors", int), ("trace_hat", float), ("rss", float)]


@dataclass(frozen=True, eq=False)
class Selection(Pickled):
    """The result of `select_span`.

    `table` is a structured array, by rising span, with the fields ``span``, ``neighbors``,
    ``trace_hat``, ``rss`` and one that is named after the criterion.
    """

    span: float
    fit: LoessFit
    table: NDArray[Any]
    criterion: Criterion

    @property
    def doubts(self) -> tuple[str, ...]:
        return self.fit.doubts


class _Trials:
    """Ranks spans, each once."""

    def __init__(self, data: Data, options: Options, criterion: Criterion) -> None:
        self._data, self._options, self._criterion = _in_order(data, options), options, criterion
        self._plan = plan_for(options.plan, criterion)
        self.ranks: dict[float, float] = {}
        self.rows: list[Floats] = []  # of the table, in batches

    def __call__(self, spans: Floats) -> Floats:
        new, unit = np.array(sorted({*spans.tolist()} - self.ranks.keys())), self._data.y_unit
        if new.size:
            found = reports_at(self._data, self._options, self._plan, new)
            scores, ranks = score(found, self._plan, self._criterion, unit)
            self.ranks.update(zip(new.tolist(), ranks.tolist(), strict=True))
            with np.errstate(over="ignore"):
                rss = found.last.rss * unit * unit
            rows = np.array([new, found.neighbors, found.statistics.leverages.trace, rss, scores])
            self.rows.append(rows.T[found.outcome == Outcome.DONE])
        return np.array([self.ranks[span] for span in spans.tolist()])


def _in_order(data: Data, options: Options) -> Data:
    """The complete rows of one predictor by rising x, which spares each trial most of its work."""
    if data.d > 1 or options.engine != "fast" or options.alltree or not data.n:
        return data
    order, x = rising_order(data.used(data.x)[:, 0])
    y, w = data.used(data.y).take(order), None if data.w is None else data.w.take(order)
    return replace(data, x=x[:, None], y=y, weights=w)


def select(
    data: Data,
    options: Options,
    criterion: Criterion,
    spans: Iterable[float] | None,
    fill: Fill = Fill.ALL,
) -> Selection:
    trials = _Trials(data, options, criterion)
    if spans is None:
        search(np.array([data.n]), options.terms + 2, lambda _, counts: trials(counts / data.n))
    else:
        listed = list(spans) if np.iterable(spans) else []
        if not listed:
            raise LoessError(f"spans must be a list of at least one span, not {spans!r}")
        trials(np.array([arguments.real("each of spans", span) for span in listed]))
    # Of equal ranks the larger span wins. If none could be fitted, the largest will say why.
    best = min(trials.ranks, key=lambda span: (trials.ranks[span], -span), default=None)
    if best is None:
        raise too_small(replace(options, span=1.0), data.n)
    problem = Problem(data, replace(options, span=best), fill=fill)
    fit = LoessFit(problem, estimate(problem))
    if trials.ranks[best] == math.inf:
        if criterion == "ar1" and len(np.unique(problem.points)) < data.n:
            raise LoessError(
                "span='ar1' needs one row for each value of x, and some are tied; choose the span "
                "otherwise, and use clusters= for the intervals"
            )
        raise LoessError(
            f"{criterion} is undefined for every span tried, as the fits leave too few degrees of "
            "freedom; try larger spans, a lower degree or another criterion"
        )
    rows = np.concatenate(trials.rows)
    table = np.rec.fromarrays(rows[rows[:, 0].argsort()].T, [*_FIELDS, (criterion, float)])
    return Selection(best, fit, table, criterion)
