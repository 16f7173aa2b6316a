"""Smoothed values alone, a block of series at a time, and lazily on Dask."""

import importlib
from dataclasses import dataclass, replace
from functools import reduce
from operator import or_
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from loessf.batches.batch import Predictors
from loessf.batches.fitting import fit_on_one_x
from loessf.batches.layout import Layout
from loessf.batches.methods import Loess, Lowess, Method
from loessf.batches.predictions import Predictions
from loessf.batches.shared import SharedSmoother
from loessf.batches.tally import Tally
from loessf.doubts.names import names_of
from loessf.inputs.columns import Schema, computed
from loessf.inputs.stacks import Stack, is_lazy
from loessf.inputs.types import Points, Stacked
from loessf.model.keywords import Keywords
from loessf.model.lowess.driver import LowessOptions
from loessf.model.specification import specify
from loessf.support import arguments
from loessf.support.annotations import Unpack
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError, warn
from loessf.support.memory import require_memory
from loessf.support.parallel import report

_BLOCK = 2**20  # numbers at a time


class SmoothKeywords(Keywords, total=False):
    """With those of `lowess`."""

    f: float
    nsteps: int | Literal["auto"]
    delta: float | None


@dataclass(frozen=True)
class _Task:
    """All that a block needs besides its own values; it travels to Dask's workers."""

    columns: list[NDArray[Any]]
    schema: Schema
    weights: Floats | None  # if the series share them
    method: Method
    at: list[NDArray[Any]] | None
    extrapolate: bool
    axis: int

    @property
    def length(self) -> int:
        return len((self.at or self.columns)[0])

    def run(self, layout: Layout, tally: Tally) -> Floats:
        """The values, with y's axes."""
        stack, shared = layout.y, SharedSmoother.of(layout, self.method)
        require_memory(8 * stack.count * self.length, "the smoothed values", "give a Dask array")
        values = np.empty((stack.count, self.length))
        step = 1 + _BLOCK // (max(stack.length, self.length) + 100)
        for start in range(0, stack.count, step):
            stop = min(start + step, stack.count)
            found = self._smooth(layout, start, stop, shared, tally)
            values[start:stop] = found.reshape(stop - start, self.length)
            report("series", stop / stack.count)
        return stack.arranged(values)

    def __call__(self, y: Any, w: Any = None, block_info: Any = None) -> Floats:
        """For one chunk of a Dask array."""
        stack = Stack(y, self.axis)
        corner = [
            low for k, (low, _) in enumerate(block_info[0]["array-location"]) if k != self.axis
        ]

        def key(j: int) -> Any:
            place = tuple(
                int(a + b)
                for a, b in zip(
                    np.unravel_index(j, stack.shape) if corner else (), corner, strict=True
                )
            )
            return place[0] if len(place) == 1 else place

        layout = Layout(self.columns, self.schema, stack, self.weights if w is None else w)
        tally = Tally(stack.count, key, self.method.dialect)
        values = self.run(layout, tally)
        tally.warn()
        return values

    def _smooth(
        self,
        layout: Layout,
        start: int,
        stop: int,
        shared: SharedSmoother | None,
        tally: Tally,
    ) -> Floats:
        at = None
        if self.at is not None:
            at = Predictions(
                Predictors.shared(self.at, self.schema, stop - start), self.extrapolate
            )
        fits = fit_on_one_x(layout, start, stop, self.method, shared, at)
        tally.add_failures(fits, start).add(at.doubts if at else fits.table["doubts"], start)
        return at.values if at else fits.fitted


def smooth(
    x: Points,
    y: Stacked,
    *,
    axis: int | str = 0,
    at: Points = None,
    method: Literal["loess", "lowess"] = "loess",
    extrapolate: bool = False,
    **options: Unpack[SmoothKeywords],
) -> Any:
    """Smooth every series along an axis of y, and return the values in y's container.

    Parameters
    ----------
    x, y, axis
        As for `loess_many`. y may be an xarray Dataset too. If it is backed by Dask, so is the
        result, and nothing is computed yet.
    at : array_like or data frame, optional
        Where to give the values, in place of at x.
    method : {"loess", "lowess"}
    extrapolate : bool
        Fit at points of `at` outside a series' range, which otherwise get NaN.
    **options
        Those of `loess`, or of `lowess`.

    Examples
    --------
    >>> smooth([0, 1, 2, 3, 4, 5, 6, 7], [0, 2, 4, np.nan, 8, 10, 12, 14]).round(9).tolist()[2:5]
    [4.0, 6.0, 8.0]
    """
    work = _each_variable if hasattr(y, "data_vars") else _one_variable
    values, notes, doubts = work(
        x, y, axis=axis, at=at, method=method, extrapolate=extrapolate, **options
    )
    warn(*notes, doubts=names_of(doubts))
    return values


def _one_variable(
    x: Points,
    y: Any,
    axis: int | str,
    at: Points,
    method: str,
    extrapolate: bool,
    **given: Any,
) -> tuple[Any, list[str], int]:
    layout = Layout.read(x, y, axis, given.pop("weights", None))
    stack, own = layout.y, layout.own_weights
    task = _Task(
        columns=layout.columns,
        schema=layout.schema,
        weights=layout.weights,
        method=_checked(method, given, layout),
        at=None if at is None else _new_points(layout.schema, at),
        extrapolate=arguments.flag("extrapolate", extrapolate),
        axis=stack.axis,
    )
    if is_lazy(stack.array):
        return stack.wrap(_lazily(task, stack.array, own and own.array), task.at), [], 0
    if own is not None:
        own.array = computed(own.array)
    tally = Tally(stack.count, stack.key, task.method.dialect)
    return stack.wrap(task.run(layout, tally), task.at), tally.sentences(), tally.union


def _checked(method: str, options: dict[str, Any], layout: Layout) -> Method:
    if arguments.choice("method", method, ("loess", "lowess")) == "loess":
        wanted = specify(layout.schema, options)
        wanted.for_rows(layout.y.length)  # a mistake that every series would share
        return Loess(wanted)
    for name in options.keys() - {"f", "nsteps", "delta", "threads"}:
        raise TypeError(f"lowess has no option {name!r}; it has f, nsteps, delta and weights")
    if len(layout.columns) != 1:
        raise LoessError(f"lowess takes one predictor, not {len(layout.columns)}")
    return Lowess(LowessOptions.checked(**options))


def _new_points(schema: Schema, at: Points) -> list[NDArray[Any]]:
    schema.read(at)  # which refuses infinity
    return [np.array(column) for column in schema.columns_of(at)]


def _lazily(task: _Task, y: Any, w: Any) -> Any:
    arrays: Any = importlib.import_module("dask.array")

    if y.numblocks[task.axis] > 1:  # each series must be whole
        y = y.rechunk({k: -1 if k == task.axis else "auto" for k in range(y.ndim)})
    if task.method.threads is None:  # Dask has the threads
        task = replace(task, method=task.method.on_threads(1))
    inputs = [y] if w is None else [y, arrays.asarray(w).rechunk(y.chunks)]
    chunks = [(task.length,) if k == task.axis else sizes for k, sizes in enumerate(y.chunks)]
    meta = np.empty((0,) * y.ndim)
    return arrays.map_blocks(task, *inputs, chunks=chunks, dtype=float, meta=meta, token="smooth")


def _each_variable(x: Points, dataset: Any, **options: Any) -> tuple[Any, list[str], int]:
    """Those that are numbers and lie along x are smoothed."""
    names: Any = [x] if isinstance(x, str) else x
    known = list({**dataset.sizes, **dataset.coords})
    listed = isinstance(names, list | tuple) and len(names) > 0
    if not listed or not all(isinstance(name, str) and name in known for name in names):
        raise LoessError(f"with a Dataset, x must name one of {known}")
    along = set(dataset[names[0]].dims)
    chosen = {
        name: _one_variable(x, cube, **options)
        for name, cube in dataset.data_vars.items()
        if along <= set(cube.dims) and cube.dtype.kind in "biuf"
    }
    rest = dataset if options["at"] is None else dataset.drop_dims(along)
    notes = [f"{name!r}: {note}" for name, (_, own, _) in chosen.items() for note in own]
    doubts = reduce(or_, (found for _, _, found in chosen.values()), 0)
    return rest.assign({name: values for name, (values, _, _) in chosen.items()}), notes, doubts
