"""Many series along an axis of an array."""

import copy
import importlib
import math
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from loessf.inputs.alignment import Axis
from loessf.inputs.codecs import Column, read_column
from loessf.inputs.columns import Schema
from loessf.inputs.zones import UNNAMED, zone_of
from loessf.support import arguments, extension
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError
from loessf.support.kinds import Kind, computed, kind_of
from loessf.support.tabular import is_table, table_columns, table_names
from loessf.support.unwrapping import Bare, Unit, unwrap

_TILE = 2**15  # numbers that are converted at a time, to stay in the cache


class NewPoints(NamedTuple):
    """Points that take the place of a stack's axis, and label the values there."""

    given: Any
    columns: list[Column]
    schema: Schema
    x: list[NDArray[Any]]  # the predictors that they are new to

    @classmethod
    def read(cls, z: Any, schema: Schema, x: list[NDArray[Any]]) -> "NewPoints":
        z = computed(z)
        new = cls(z, schema.columns_of(z), schema, x)
        if np.isinf(schema.floats(new.values)).any():
            raise LoessError("z has an infinite value; remove it, or make it NaN")
        return new

    @property
    def values(self) -> list[NDArray[Any]]:
        return [np.array(column.values) for column in self.columns]

    @property
    def length(self) -> int:
        return len(self.columns[0].values)

    def is_along(self, index: Any) -> bool:
        """Whether the one predictor is just the labels of the axis."""
        try:
            labels = read_column(index, "the labels").values
        except LoessError:
            return False
        alike = (labels.dtype.kind == "M") == (self.x[0].dtype.kind == "M")
        return len(self.x) == 1 and alike and np.array_equal(labels, self.x[0], equal_nan=True)

    def labels(self, j: int, index: Any) -> Any:
        """Column j. Dates get the predictor's zone, or a pandas index's if they are its periods."""
        labels, zone = np.array(self.columns[j].labels), self.schema.codecs[j].zone
        if labels.dtype.kind != "M":
            return labels
        pandas = importlib.import_module("pandas")
        dates, own = pandas.DatetimeIndex(labels), getattr(index, "tz", None)
        if isinstance(index, pandas.PeriodIndex):
            periods = pandas.PeriodIndex(dates, dtype=index.dtype)
            return periods if periods.to_timestamp().equals(dates) else dates
        clock = own or (zone_of(zone) if zone and zone != UNNAMED else zone and "UTC")
        return dates.tz_localize("UTC").tz_convert(clock) if clock else dates


class Stack:
    """A NumPy or Dask array. Series are numbered in C order over the other axes."""

    def __init__(self, values: Any, axis: Any, description: str = "y") -> None:
        array, self._unit = _as_array(values, description)
        if not array.ndim:
            raise LoessError(f"{description} must have at least one dimension")
        if math.isnan(sum(array.shape)):
            raise LoessError(
                f"{description} has chunks of unknown size; call its compute_chunk_sizes() first"
            )
        self.array, self._description = array, description
        self.axis = arguments.integer("axis", axis, -array.ndim, array.ndim - 1) % array.ndim
        self.length = int(array.shape[self.axis])
        self.shape = tuple(array.shape[: self.axis] + array.shape[self.axis + 1 :])
        self.count = math.prod(self.shape)
        self.y_name: str | None = None
        self.rows: Axis | None = None  # the labels along the axis

    @property
    def is_lazy(self) -> bool:
        return kind_of(self.array) is Kind.DASK_ARRAY

    def compute(self) -> "Stack":
        if self.is_lazy:
            self.array, unit = _as_array(self.array.compute(), self._description)
            self._unit = self._unit or unit
        return self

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
        if not self.shape:
            return self.array[None]
        moved = np.moveaxis(self.array, self.axis, -1)
        return moved.reshape(self.count, self.length) if _joins(moved) else None

    def release(self) -> None:
        """Lets go of the caller's values. Results can still be arranged and labelled."""
        self.array = None

    def arranged(self, rows: Floats) -> Floats:
        """From a row for each series, to the axes of the input."""
        return np.moveaxis(rows.reshape(*self.shape, rows.shape[-1]), -1, self.axis)

    def wrap(self, values: Any, at: NewPoints | None = None) -> Any:
        """Values that are `arranged`, in the input's container. `at` labels new points."""
        return self._unit.attach(values) if self._unit else values

    def without_units(self) -> "Stack":
        bare = copy.copy(self)
        bare._unit = None
        return bare

    def wrap_each(self, values: NDArray[Any]) -> Any:
        """A number for each series, in the input's container."""
        return values.reshape(self.shape)[()]

    def key(self, j: int) -> Any:
        """What the user calls series j."""
        return j if len(self.shape) == 1 else tuple(map(int, np.unravel_index(j, self.shape)))

    def number(self, key: Any) -> int:
        place = key if isinstance(key, tuple) else (key,)
        if len(place) != len(self.shape) or not all(isinstance(k, int | np.integer) for k in place):
            example = self.key(0) if self.count else (0,) * len(self.shape)
            raise KeyError(f"a series is named by its position, as in {example!r}, not {key!r}")
        if not all(-size <= k < size for k, size in zip(place, self.shape, strict=True)):
            raise IndexError(f"there is no series {key!r} among {self.shape}")
        return int(np.ravel_multi_index(place, self.shape, mode="wrap")) if place else 0

    def check_along(self, values: Any, description: str) -> None:
        """Refuses values that are known to lie along another axis."""

    def alike(self, weights: Any) -> "Stack | None":
        """Weights of y's shape; None if they are one column for all the series."""
        if self.array.ndim == 1:
            return None
        array = _as_array(weights, "weights")[0]
        if array.ndim == 1:
            return None
        if array.shape != self.array.shape:
            raise LoessError(
                f"weights must have shape ({self.length},) or that of y, {self.array.shape}, "
                f"and not {array.shape}"
            )
        return Stack(array, self.axis, "weights")


def read_table(table: Any, description: str) -> tuple[Floats, list[Unit | None]]:
    """Its columns side by side, and their units."""
    arrays, units = [], []
    for name, column in zip(table_names(table), table_columns(table), strict=True):
        about = f"column {name!r} of {description}"
        bare = unwrap(column, about)
        values = read_column(bare, about).values
        if values.dtype.kind == "M":
            raise LoessError(
                f"{about} holds dates, and every column is taken as a series; leave it out, or "
                "make it the index of a pandas frame"
            )
        arrays.append(arguments.numbers(about, values))
        units.append(bare.unit)
        if len(arrays[-1]) != len(arrays[0]):
            raise LoessError(f"{about} has {len(arrays[-1])} rows, not {len(arrays[0])}")
    return np.array(arrays).reshape(len(arrays), len(arrays[0]) if arrays else 0).T, units


def _as_array(values: Any, description: str) -> tuple[Any, Unit | None]:
    """Numbers. An array that is large, masked or Dask's is converted later, a block at a time."""
    if type(values) is np.ndarray and values.dtype is arguments.FLOAT:
        return values, None
    values = values if kind_of(values) is Kind.DASK_ARRAY else computed(values)
    if kind_of(values) is Kind.PANDAS_FRAME and all(
        isinstance(kind, np.dtype) and kind.kind in "biuf" for kind in set(values.dtypes)
    ):
        return values.to_numpy(), None
    if is_table(values):
        return read_table(values, description)[0], None
    bare = unwrap(values, description, lazily=True)
    array = bare.array
    if array.dtype.kind in "mO" and kind_of(array) is not Kind.DASK_ARRAY:
        flat = read_column(Bare(array.ravel()), description).values
        array = arguments.numbers(description, flat).reshape(array.shape)
    return array, bare.unit


def _joins(array: NDArray[Any]) -> bool:
    """Whether all the axes but the last can be made one without a copy."""
    axes = [
        (size, step)
        for size, step in zip(array.shape[:-1], array.strides, strict=False)
        if size > 1
    ]
    return all(outer[1] == inner[0] * inner[1] for outer, inner in pairwise(axes))
