"""Searching for the best span."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from loessf.model import doubts
from loessf.model.data import Data
from loessf.model.driver import estimate
from loessf.model.fit import LoessFit
from loessf.model.options import Options, too_small
from loessf.model.problem import Problem
from loessf.model.settings import Criterion
from loessf.support import arguments
from loessf.support.errors import LoessError

CRITERIA = get_args(Criterion)
_RATIO = 1.2  # between the spans of the coarse scan
_PRECISION = 0.005  # of the refined span, relative
_MINIMA = 3  # that are refined
Rank = tuple[bool, float]  # whether a fit is unsound, then its score
_UNFIT = True, math.inf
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
        self._ranks: dict[float, Rank] = {}
        self.best: tuple[Rank, float, LoessFit, list[str]] | None = None
        self._first: Problem | None = None

    def score(self, span: float) -> Rank:
        if span not in self.rows:
            # The approximate trace is far too low for tiny spans, which would then win.
            options = replace(self.options, span=span, trace_hat="exact")
            if options.neighbors(self.data.n) <= options.terms:
                return _UNFIT
            self._first = self._first or Problem.pose(self.data, options)
            problem = replace(self._first, options=options)
            try:
                result, notes = estimate(problem)
            except LoessError as error:
                if error.code not in (104, 120, 121):  # each says that the span is too small
                    raise
                return _UNFIT
            fit = LoessFit(problem, result)
            score = getattr(fit, self.criterion)
            self.rows[span] = span, fit.neighbors, fit.trace_hat, fit.rss, score
            unsound = bool(result.doubts & doubts.OF_THE_SURFACE)
            # The criterion of an unsound fit can be anything, so the smoothest of those is best.
            rank = self._ranks[span] = (
                _UNFIT if score == math.inf else (unsound, -span if unsound else score)
            )
            if self.best is None or (rank, -span) < self.best[:2]:
                self.best = rank, -span, fit, notes
        return self._ranks[span]


def select(
    data: Data, options: Options, criterion: Criterion, spans: Iterable[float] | None
) -> tuple[Selection, list[str]]:
    """Also returns the notes of the chosen fit."""
    trials = _Trials(data, options, arguments.choice("the criterion", criterion, CRITERIA))
    if spans is None:
        largest = 1.0
        _search(trials)
    else:
        listed = list(spans) if np.iterable(spans) else []
        if not listed:
            raise LoessError(f"spans must be a list of at least one span, not {spans!r}")
        checked = [arguments.real("each of spans", span) for span in listed]
        largest = max(checked)
        for span in checked:
            trials.score(span)
    if trials.best is None:
        raise too_small(replace(options, span=largest), data.n)
    rank, _, fit, notes = trials.best
    if rank == _UNFIT:
        raise LoessError(
            f"{criterion} is undefined for every span tried, as the fits leave too few degrees of "
            "freedom; try larger spans, a lower degree or another criterion"
        )
    table = np.rec.array(sorted(trials.rows.values()), [*_FIELDS, (criterion, float)])
    return Selection(fit.span, fit, table, criterion), notes


def _search(trials: _Trials) -> None:
    """Over whole numbers of neighbours, since the fit changes only with those."""
    n, fewest = trials.data.n, trials.options.terms + 2
    scores: dict[int, Rank] = {}
    count = n
    while count >= fewest:
        scores[count] = trials.score(count / n)
        # Tiny spans are costly: give up on them once they have long been getting worse.
        recent = list(scores.values())[-8:]
        if count < n / 100 and all(a < b for a, b in pairwise(recent)):
            break
        count = min(count - 1, round(count / _RATIO))

    counts = sorted(scores)
    brackets = zip(counts[:1] + counts, counts, counts[1:] + counts[-1:], strict=False)
    dips = [b for b in brackets if scores[b[1]] <= min(scores[b[0]], scores[b[2]])]
    for low, _, high in sorted(dips, key=lambda bracket: scores[bracket[1]])[:_MINIMA]:
        # The criterion is jagged, as the tree changes with the span: look at several points.
        while high - low > max(1, _PRECISION * low):
            grid = sorted(set(np.linspace(low, high, 9).round().astype(int).tolist()))
            best = min(range(len(grid)), key=lambda i: trials.score(grid[i] / n))
            if len(grid) == high - low + 1:
                break
            low, high = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
