"""The search for the best span, for any number of series side by side."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from loessf.support.arguments import Floats

Counts = NDArray[np.int64]
# Fits some series, each with a number of neighbours, and gives their ranks.
Trial = Callable[[Counts, Counts], Floats]

_RATIO = 1.2  # between the spans of the coarse scan
_PRECISION = 0.005  # of the refined span, relative
_MINIMA = 3  # that are refined


def search(n: Counts, fewest: int, trial: Trial) -> tuple[Counts, Floats]:
    """Each series' best number of neighbours, since the fit changes only with that, and its rank.

    Of equal ranks the larger number wins.
    """
    best, best_rank = n.copy(), np.full(len(n), np.inf)

    def tried(series: Counts, counts: Counts) -> Floats:
        # By count, so that series on one x follow each other with the same smoother.
        pairs, back = np.unique(counts * len(n) + series, return_inverse=True)
        counts, series = np.divmod(pairs, len(n))
        ranks = trial(series, counts)
        order = np.lexsort((-counts, ranks, series))
        first = order[np.diff(series[order], prepend=-1) > 0]
        old_rank, old = best_rank[series[first]], best[series[first]]
        first = first[
            (ranks[first] < old_rank) | (ranks[first] == old_rank) & (counts[first] > old)
        ]
        best[series[first]], best_rank[series[first]] = counts[first], ranks[first]
        return ranks[back]

    series, low, high = _dips(*_scan(n, fewest, tried))
    # The criterion is jagged, as the tree changes with the span: look at several points.
    while (wide := high - low > np.maximum(1, _PRECISION * low)).any():
        series, low, high = series[wide], low[wide], high[wide]
        grid = np.linspace(low, high, 9, axis=1).round().astype(np.int64)
        least = tried(series.repeat(9), grid.ravel()).reshape(-1, 9).argmin(axis=1)
        each, exhausted = np.arange(len(grid)), high - low <= 8
        low, high = grid[each, np.maximum(least - 1, 0)], grid[each, np.minimum(least + 1, 8)]
        high = np.where(exhausted, low, high)
    return best, best_rank


def _scan(n: Counts, fewest: int, trial: Trial) -> tuple[Counts, Floats]:
    """Falling counts and their ranks, a row for each series; 0 and NaN past its last."""
    count, rising = n * (n >= fewest), np.zeros(len(n), np.int64)
    counts, ranks = [count * 0], [np.full(len(n), np.nan)]
    while count.any():
        going, found = np.flatnonzero(count), np.full(len(n), np.nan)
        found[going] = trial(going, count[going])
        rising = (rising + 1) * (found > ranks[-1])
        counts.append(count)
        ranks.append(found)
        # Tiny spans are costly: give up on them once they have long been getting worse.
        hopeless = (count < n / 100) & (rising >= 7)
        count = np.minimum(count - 1, (count / _RATIO).round().astype(np.int64))
        count[hopeless | (count < fewest)] = 0
    return np.column_stack([*counts, counts[0]]), np.column_stack([*ranks, ranks[0]])


def _dips(counts: Counts, ranks: Floats) -> tuple[Counts, Counts, Counts]:
    """The deepest local minima of each series' scan, with the counts on either side."""
    here = ranks[:, 1:-1]
    series, step = np.nonzero(~(np.isnan(here) | (here > ranks[:, :-2]) | (here > ranks[:, 2:])))
    order = np.lexsort((-step, here[series, step], series))
    series, step = series[order], step[order]
    deepest = np.arange(len(series)) - np.searchsorted(series, series) < _MINIMA
    series, step = series[deepest], step[deepest]
    above, at, below = (counts[series, step + offset] for offset in range(3))
    return series.astype(np.int64), np.where(below, below, at), np.where(above, above, at)
