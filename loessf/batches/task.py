"""Smoothed values alone, found a block of series at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from loessf.batches.batch import Predictors
from loessf.batches.fitting import fit_batch, fit_on_one_x
from loessf.batches.grouping import Grouping
from loessf.batches.layout import Layout
from loessf.batches.methods import Method
from loessf.batches.predictions import Predictions
from loessf.batches.shared import SharedSmoother
from loessf.batches.tally import Tally
from loessf.inputs.columns import Schema
from loessf.support.arguments import Floats
from loessf.support.memory import require_memory
from loessf.support.parallel import report

_BLOCK = 2**20  # numbers at a time


@dataclass(frozen=True)
class Task:
    """All that series need besides their own values; it travels to Dask's workers."""

    columns: list[NDArray[Any]]
    schema: Schema
    weights: Floats | None  # if the series share them
    method: Method
    at: list[NDArray[Any]] | None
    extrapolate: bool
    groups: Grouping | None

    @property
    def length(self) -> int:
        """Of each series' result."""
        return len((self.at or self.columns)[0])

    def run(self, layout: Layout, key: Callable[[int], Any]) -> tuple[Floats, Tally]:
        """The values, with y's axes. `key` gives what the user calls a series."""
        stack, tally = layout.y, self._tally(layout.y.count, key)
        shared = None if self.groups else SharedSmoother.of(layout, self.method)
        require_memory(8 * stack.count * self.length, "the smoothed values", "give a Dask array")
        values = np.empty((stack.count, self.length))
        fits = len(self.groups.labels) + 1 if self.groups else 1
        step = 1 + _BLOCK // (max(stack.length, self.length) + 100 * fits)
        for start in range(0, stack.count, step):
            stop = min(start + step, stack.count)
            if self.groups:
                values[start:stop] = self._in_groups(self.groups, layout, start, stop, tally)
            else:
                found = self._whole(layout, start, stop, shared, tally)
                values[start:stop] = found.reshape(stop - start, self.length)
            report("series", stop / stack.count)
        return stack.arranged(values), tally

    def _whole(
        self, layout: Layout, start: int, stop: int, shared: SharedSmoother | None, tally: Tally
    ) -> Floats:
        at, places = None, slice(start, stop)
        if self.at is not None:
            points = Predictors.shared(self.at, self.schema, stop - start)
            at = Predictions(points, self.extrapolate)
        fits = fit_on_one_x(layout, start, stop, self.method, shared, at)
        tally.add_fits(fits, places, at.doubts if at else None)
        return at.values if at else fits.fitted

    def _in_groups(
        self, groups: Grouping, layout: Layout, start: int, stop: int, tally: Tally
    ) -> Floats:
        batch, sources = groups.split(layout.batch(start, stop))
        fits, count = fit_batch(batch, self.method), len(groups.labels)
        places = np.add.outer(np.arange(count), np.arange(start, stop) * count).ravel()
        tally.add_fits(fits, places)
        values = np.full((stop - start, self.length), np.nan)
        values.ravel()[sources] = fits.fitted
        return values

    def _tally(self, count: int, key: Callable[[int], Any]) -> Tally:
        if self.groups is None:
            return Tally(count, key, self.method.dialect)
        labels = self.groups.labels

        def group(place: int) -> Any:
            series, label = key(place // len(labels)), labels[place % len(labels)]
            return label if series == () else _GroupOfSeries(series, label)

        return Tally(count * len(labels), group, self.method.dialect, of_groups=True)


class _GroupOfSeries(NamedTuple):
    series: Any
    group: Any

    def __repr__(self) -> str:
        return f"{self.group!r} of series {self.series!r}"
