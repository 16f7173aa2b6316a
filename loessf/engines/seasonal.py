"""STL's kernel (see fortran/fast/seasonal/)."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from loessf.engines.packing import length, packed
from loessf.engines.records import Loops, Season, SeasonalReport
from loessf.support import extension
from loessf.support.arguments import Floats, Ints


class Components(NamedTuple):
    """Each has a row for each series, and the positions along its last axis."""

    trend: Floats
    seasons: Floats  # with an axis for the periods between those
    remainder: Floats
    weights: Floats  # of no positions, if there are no outer passes

    @classmethod
    def empty(cls, count: int, n: int, periods: int, weighted: bool) -> "Components":
        shapes = (count, n), (count, periods, n), (count, n), (count, n * weighted)
        return cls(*map(np.empty, shapes))

    def rows(self, start: int, stop: int) -> "Components":
        return Components(*[part[start:stop] for part in self])


def empty_reports(count: int) -> Floats:
    """A row for each series' `SeasonalReport`."""
    return np.empty((count, length(SeasonalReport)))


def decompose(
    y: Floats, seasons: tuple[Season, ...], loops: Loops, found: Components, reports: Floats
) -> None:
    """Each row of y."""
    plan, outputs = _packed(seasons, loops), [part.ravel() for part in (*found, reports)]
    extension.fortran.decompose_series(*y.shape[::-1], len(seasons), *plan, y.ravel(), *outputs)


@lru_cache(maxsize=64)
def _packed(seasons: tuple[Season, ...], loops: Loops) -> tuple[Ints, Ints]:
    return packed(seasons, np.int32), packed(loops, np.int32)
