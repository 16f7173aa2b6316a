"""Many series along an axis of an array."""

import math
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.inputs.columns import is_table, single_column, table_columns, table_names
from loessf.support import arguments, extension
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError

_TILE = 2**15  # numbers that are converted at a time, to stay in the cache


class Stack:
    """A NumPy or Dask array. Series are numbered in C order over the other axes."""

    def __init__(self, array: Any, axis: Any, description: str = "y") -> None:
        if not array.ndim:
            raise LoessError(f"{description} must have at least one dimension")
        if np.isnan(array.shape).any():
            raise LoessError(
                f"{description} has chunks of unknown size; call its compute_chunk_sizes() first"
            )
        self.array, self._description = array, description
        self.axis = arguments.integer("axis", axis, -array.ndim, array.ndim - 1) % array.ndim
        self.length = int(array.shape[self.axis])
        self.shape = tuple(size for k, size in enumerate(array.shape) if k != self.axis)
        self.count = math.prod(self.shape)
        self.y_name: str | None = None
        self.along: list[str] = []  # the container's coordinates that are the predictors

    def view(self, start: int, stop: int) -> Floats | None:
        """A row for each of these series, if the array holds them as plain floats already."""
        flat = self._flat()
        plain = type(flat) is np.ndarray and flat.dtype == np.float64 and flat.flags.aligned
        return flat[start:stop] if plain and flat.size and min(flat.strides) >= 0 else None

    def block(self, start: int, stop: int) -> Floats:
        """The same as a new array, whatever the input."""
        flat, rows = self._flat(), np.empty((stop - start, self.length))
        by_columns = self.view(start, stop) is not None and flat.flags.f_contiguous
        step = max(16, _TILE // max(1, self.length))
        for first in range(start, stop, step):
            last = min(first + step, stop)
            if by_columns:
                source, target = flat.T.ravel()[first:], rows[first - start : last - start].ravel()
                extension.fortran.transpose_columns(
                    self.length, last - first, self.count, source, target
                )
                continue
            if flat is None:
                places = np.unravel_index(np.arange(first, last), self.shape)
                part = np.moveaxis(self.array, self.axis, -1)[places]
            else:
                part = flat[first:last]
            plain = type(part) is np.ndarray and part.dtype.kind == "f" and part.itemsize <= 8
            rows[first - start : last - start] = (
                part if plain else arguments.numbers(self._description, part)
            )
        return rows

    def _flat(self) -> Any:
        """A row for each series; None if that would take a copy."""
        moved = np.moveaxis(self.array, self.axis, -1)
        return moved.reshape(self.count, self.length) if _joins(moved) else None

    def release(self) -> None:
        """Lets go of the caller's values. Results can still be arranged and labelled."""
        self.array = None

    def arranged(self, rows: Floats) -> Floats:
        """From a row for each series, to the axes of the input."""
        return np.moveaxis(rows.reshape(*self.shape, rows.shape[-1]), -1, self.axis)

    def wrap(self, values: Any, at: Any = None) -> Any:
        """Values that are `arranged`, in the input's container. `at` labels new points."""
        return values

    def wrap_each(self, values: NDArray[Any]) -> Any:
        """A number for each series, likewise."""
        return values.reshape(self.shape)[()]

    def key(self, j: int) -> Any:
        """What the user calls series j."""
        return j if len(self.shape) == 1 else tuple(map(int, np.unravel_index(j, self.shape)))

    def number(self, key: Any) -> int:
        place = key if isinstance(key, tuple) else (key,)
        if len(place) != len(self.shape) or not all(isinstance(k, int | np.integer) for k in place):
            raise KeyError(f"a series is named by {len(self.shape)} whole numbers, not {key!r}")
        if not all(-size <= k < size for k, size in zip(place, self.shape, strict=True)):
            raise IndexError(f"there is no series {key!r} among {self.shape}")
        return int(np.ravel_multi_index(place, self.shape, mode="wrap")) if place else 0

    def alike(self, weights: Any) -> "Stack | None":
        """Weights of y's shape; None if they are one column for all the series."""
        if self.array.ndim == 1 or (np.ndim(weights) == 1 and not is_table(weights)):
            return None
        array = as_array(weights, "weights")
        if array.shape != self.array.shape:
            raise LoessError(
                f"weights must have shape ({self.length},) or that of y, {self.array.shape}, "
                f"and not {array.shape}"
            )
        return Stack(array, self.axis, "weights")


def is_lazy(array: Any) -> bool:
    return hasattr(array, "map_blocks") and hasattr(array, "chunks")


def as_array(values: Any, description: str) -> Any:
    """Without a copy if it can, and with a Dask array left as it is."""
    if hasattr(values, "dims"):
        return values.data
    if is_lazy(values) or np.ma.isMA(values):
        return values
    if (
        hasattr(values, "iloc")
        and values.ndim == 2
        and all(isinstance(kind, np.dtype) and kind.kind in "biuf" for kind in set(values.dtypes))
    ):
        return values.to_numpy()
    if is_table(values):
        named = [
            (f"column {name!r} of {description}", column)
            for name, column in zip(table_names(values), table_columns(values), strict=True)
        ]
        n = len(named[0][1]) if named else 0
        return (
            np.array(
                [arguments.numbers(name, single_column(column, name, n)) for name, column in named]
            )
            .reshape(len(named), n)
            .T
        )
    if hasattr(values, "to_numpy"):
        return arguments.numbers(description, single_column(values, description, len(values)))
    return (
        values
        if isinstance(values, np.ndarray) and type(values) is not np.matrix
        else arguments.numbers(description, values)
    )


def _joins(array: NDArray[Any]) -> bool:
    """Whether all the axes but the last can be made one without a copy."""
    axes = [
        (size, step)
        for size, step in zip(array.shape[:-1], array.strides, strict=False)
        if size > 1
    ]
    return all(outer[1] == inner[0] * inner[1] for outer, inner in pairwise(axes))
