"""Searching for the best span."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from loessf.model.data import Data
from loessf.model.distances import Frame
from loessf.model.driver import estimate
from loessf.model.fit import LoessFit
from loessf.model.options import Options, too_small
from loessf.model.problem import Problem
from loessf.model.searching import rank, search
from loessf.model.settings import Criterion
from loessf.model.small import plan_for, small_estimate
from loessf.support import arguments
from loessf.support.errors import LoessError

CRITERIA = get_args(Criterion)
_FIELDS = [("span", float), ("neighbors", int), ("trace_hat", float), ("rss", float)]


@dataclass(frozen=True, eq=False)
class Selection:
    """The result of `select_span`.

    `table` is a structured array, by rising span, with the fields ``span``, ``neighbors``,
    ``trace_hat``, ``rss`` and one that is named after the criterion.
    """

    span: float
    fit: LoessFit
    table: NDArray[Any]
    criterion: Criterion


class _Trials:
    """Scores spans, and keeps only the best fit."""

    def __init__(self, data: Data, options: Options, criterion: Criterion) -> None:
        self.data, self.options, self.criterion = data, options, criterion
        self.rows: dict[float, tuple[float, int, float, float, float]] = {}
        self._ranks: dict[float, float] = {}
        self.best: tuple[float, float, LoessFit, list[str]] | None = None
        self._frame: Frame | None = None

    def rank(self, span: float) -> float:
        if span not in self._ranks:
            self._ranks[span] = math.inf
            options = replace(self.options, span=span)
            if options.neighbors(self.data.n) <= options.terms:
                return math.inf
            self._frame = self._frame or Problem.pose(self.data, options).frame
            try:
                self._ranks[span] = self._fit(Problem(self.data, options, self._frame))
            except LoessError as error:
                if error.code not in (104, 120, 121):  # each says that the span is too small
                    raise
        return self._ranks[span]

    def _fit(self, problem: Problem) -> float:
        data, options, span = self.data, problem.options, problem.options.span
        plan = plan_for(options, len(data.y), data.n, data.weights is not None)
        result, notes = small_estimate(data, plan) or estimate(problem)
        fit = LoessFit(problem, result)
        score = getattr(fit, self.criterion)
        self.rows[span] = span, fit.neighbors, fit.trace_hat, fit.rss, score
        found = float(rank(score, result.doubts))
        if self.best is None or (found, -span) < self.best[:2]:
            self.best = found, -span, fit, notes
        return found


def select(
    data: Data, options: Options, criterion: Criterion, spans: Iterable[float] | None
) -> tuple[Selection, list[str]]:
    """Also returns the notes of the chosen fit."""
    trials = _Trials(data, options, criterion)
    if spans is None:
        largest = 1.0
        search(
            np.array([data.n]),
            options.terms + 2,
            lambda _, counts: np.array([trials.rank(count / data.n) for count in counts.tolist()]),
        )
    else:
        listed = list(spans) if np.iterable(spans) else []
        if not listed:
            raise LoessError(f"spans must be a list of at least one span, not {spans!r}")
        checked = [arguments.real("each of spans", span) for span in listed]
        largest = max(checked)
        for span in checked:
            trials.rank(span)
    if trials.best is None:
        raise too_small(replace(options, span=largest), data.n)
    least, _, fit, notes = trials.best
    if least == math.inf:
        raise LoessError(
            f"{criterion} is undefined for every span tried, as the fits leave too few degrees of "
            "freedom; try larger spans, a lower degree or another criterion"
        )
    table = np.rec.array(sorted(trials.rows.values()), [*_FIELDS, (criterion, float)])
    return Selection(fit.span, fit, table, criterion), notes
