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
_EIGHTHS = np.arange(9) / 8
_HOPELESS = 7  # steps of the scan in a row that were each worse than the one before
_MINIMA = 3  # that are refined


def search(n: Counts, fewest: int, trial: Trial) -> tuple[Counts, Floats]:
    """Each series' best number of neighbours, since the fit changes only with that, and its rank.

    Of equal ranks the larger number wins.
    """
    everything = [(np.arange(len(n)), n, np.full(len(n), np.inf))]  # series, counts and ranks

    def tried(series: Counts, counts: Counts) -> Floats:
        # By count, so that series on one x follow each other with the same smoother.
        pairs, back = np.unique(counts * len(n) + series, return_inverse=True)
        counts, series = np.divmod(pairs, len(n))
        everything.append((series, counts, ranks := trial(series, counts)))
        return ranks[back]

    series, low, high = _dips(*_scan(n, fewest, tried))
    # The criterion is jagged, as the tree changes with the span: look at several points.
    while (wide := high - low > np.maximum(1, _PRECISION * low)).any():
        series, low, high = series[wide], low[wide], high[wide]
        grid = np.rint(low[:, None] + (high - low)[:, None] * _EIGHTHS).astype(np.int64)
        least = tried(series.repeat(9), grid.ravel()).reshape(-1, 9).argmin(axis=1)
        each, exhausted = np.arange(len(grid)), high - low <= 8
        low, high = grid[each, np.maximum(least - 1, 0)], grid[each, np.minimum(least + 1, 8)]
        high = np.where(exhausted, low, high)
    series, counts, ranks = map(np.concatenate, zip(*everything, strict=True))
    order = np.lexsort((-counts, ranks, series))
    best = order[series[order].searchsorted(np.arange(len(n)))]
    return counts[best], ranks[best]


def _scan(n: Counts, fewest: int, trial: Trial) -> tuple[Counts, Floats]:
    """Falling counts and their ranks, a row for each series; 0 and NaN past its last."""
    sizes = sorted(set(n.tolist()))
    ladders = [_ladder(size, fewest) for size in sizes]
    table = np.zeros((len(sizes), max(map(len, ladders), default=0) + 2), np.int64)
    for row, ladder in zip(table, ladders, strict=True):
        row[1 : len(ladder) + 1] = ladder
    counts = table[np.searchsorted(sizes, n)]
    ranks, tiny = np.full(counts.shape, np.nan), (counts > 0) & (counts < n[:, None] / 100)
    # Tiny spans are costly: try them one by one, until they have long been getting worse.
    after_tiny = np.zeros_like(tiny)
    after_tiny[:, 1:] = tiny[:, :-1]
    wanted = (counts > 0) & ~after_tiny
    if wanted.any():
        ranks[wanted] = trial(wanted.nonzero()[0], counts[wanted])
    for step in np.flatnonzero(after_tiny.any(axis=0)).tolist():
        last = ranks[:, max(0, step - _HOPELESS - 1) : step]
        hopeless = after_tiny[:, step] & (last[:, 1:] > last[:, :-1]).all(axis=1)
        counts[hopeless, step:] = 0
        going = np.flatnonzero(after_tiny[:, step] & (counts[:, step] > 0))
        if going.size:
            ranks[going, step] = trial(going, counts[going, step])
    return counts, ranks


def _ladder(count: int, fewest: int) -> list[int]:
    """The counts of the coarse scan, from all the rows down."""
    counts = []
    while count >= fewest:
        counts.append(count)
        count = min(count - 1, round(count / _RATIO))
    return counts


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
