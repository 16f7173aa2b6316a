"""Predictors, responses and weights as columns of floats. Missing values are NaN."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.core.layout import MAX_PREDICTORS
from loessf.inputs import dates
from loessf.inputs.codecs import NUMBERS, Codec, Column, read_column
from loessf.support import arguments, extension
from loessf.support.arguments import FLOAT, Floats
from loessf.support.caching import lazy
from loessf.support.errors import LoessError
from loessf.support.kinds import Kind, computed, kind_of
from loessf.support.memory import new_floats
from loessf.support.tabular import is_table, name_of, table_columns, table_names
from loessf.support.unwrapping import unwrap

Range = tuple[float, float]
_WIDEST_ROW = 10_000  # a longer series is not worth searching for the names of the predictors


@dataclass(frozen=True)
class Schema:
    """What the predictors were, so that new points can be read the same way."""

    names: tuple[str, ...] | None
    codecs: tuple[Codec, ...]

    def to_plain(self) -> dict[str, Any]:
        kinds = [codec._asdict() for codec in self.codecs]
        return {"names": self.names, "origins": [c.pop("origin") for c in kinds], "codecs": kinds}

    @classmethod
    def from_plain(cls, data: Mapping[str, Any]) -> "Schema":
        origins = data["origins"]
        kinds = data.get("codecs") or [{"kind": "date" if o else "unrecorded"} for o in origins]
        codecs = (Codec(origin=o, **kind) for o, kind in zip(origins, kinds, strict=True))
        return cls(data["names"] and tuple(data["names"]), tuple(codecs))

    @lazy
    def origins(self) -> tuple[str | None, ...]:
        return tuple(codec.origin for codec in self.codecs)

    def with_origins(self, origins: tuple[str | None, ...]) -> "Schema":
        """For some of the rows, whose dates count from their own first."""
        pairs = zip(self.codecs, origins, strict=True)
        return Schema(self.names, tuple(codec._replace(origin=origin) for codec, origin in pairs))

    @property
    def labels(self) -> tuple[str, ...]:
        """The names, or stand-ins for them."""
        d = len(self.codecs)
        return self.names or (("x",) if d == 1 else tuple(f"x{j}" for j in range(d)))

    @lazy
    def descriptions(self) -> list[str]:
        """Of each column, for a message."""
        return _described(self.names, len(self.codecs))

    def read(self, z: Any) -> Floats:
        """New points as an (m, d) array. Named columns are matched by name."""
        if self._is_plain(z):
            arrays = [z] if z.ndim == 1 else list(z.T)
        else:
            arrays = [column.values for column in self.columns_of(z)]
        return _stacked(arrays, self.origins, self._descriptions_in_z)[0]

    def view(self, z: Any) -> Floats:
        """As `read`, but an array of floats is left as it is: flat perhaps, and unchecked."""
        if type(z) is float or (type(z) is list and set(map(type, z)) == {float}):
            z = np.array(z, ndmin=1)
        return z if self._is_plain(z) else self.read(z)

    def _is_plain(self, z: Any) -> bool:
        floats = type(z) is np.ndarray and z.dtype is FLOAT and z.ndim > 0
        return floats and z.shape[1:] in self._plain_shapes

    @lazy
    def _plain_shapes(self) -> tuple[tuple[int, ...], ...]:
        """Those of a row of points that need no conversion."""
        d = len(self.codecs)
        return () if any(self.origins) else ((), (1,)) if d == 1 else ((d,),)

    @lazy
    def _descriptions_in_z(self) -> list[str]:
        return [f"column {label!r} of z" for label in self.labels]

    def floats(self, columns: list[NDArray[Any]], origins: list[Any] | None = None) -> Floats:
        """Columns of one length as an (m, d) array, whose values are not yet checked.

        `origins` may give each row of a column of dates its own.
        """
        stacked = np.empty((len(columns[0]), len(columns)), order="F")
        for j, (column, origin) in enumerate(zip(columns, origins or self.origins, strict=True)):
            stacked[:, j] = (
                dates.days_since(column, origin)
                if column.dtype.kind == "M" and origin is not None
                else arguments.numbers(self.descriptions[j], column)
            )
        return stacked

    def columns_of(self, z: Any) -> list[Column]:
        """Those of new points, each in the terms of its predictor."""
        d, parts = len(self.codecs), self._matched(computed(z))
        if len(parts) != d:
            raise LoessError(f"z must have {d} columns, one for each predictor, not {len(parts)}")
        descriptions = self._descriptions_in_z
        columns = list(map(Codec.read, self.codecs, parts, descriptions))
        for column, description in zip(columns, descriptions, strict=True):
            if len(column.values) != len(columns[0].values):
                raise LoessError(
                    f"{description} has {len(column.values)} rows, not {len(columns[0].values)}"
                )
        return columns

    def _matched(self, z: Any) -> list[Any]:
        d = len(self.codecs)
        names = self.names or tuple(map(str, range(d)))  # which are pandas's stand-ins
        is_row = d > 1 and kind_of(z) is Kind.PANDAS_SERIES and len(z) <= _WIDEST_ROW
        if is_row and set(names) <= set(map(str, z.index)):
            z = {label: [value] for label, value in z.items()}
        if kind_of(z) is Kind.ASTROPY_ROW:
            z = {name: [z[name]] for name in z.colnames}
        if not is_table(z):
            return _split("z", z, one_row=d > 1)
        given, columns = list(map(str, table_names(z))), table_columns(z)
        if self.names is None and sorted(given) != sorted(names):
            return columns
        for name in names:
            if given.count(name) != 1:
                fault = "repeats" if name in given else "lacks"
                raise LoessError(f"z {fault} the column {name!r}; it has {given}")
        return [columns[given.index(name)] for name in names]

    def restore(self, values: Floats, j: int) -> NDArray[Any]:
        """Numbers on axis j as dates, if the predictor was."""
        origin = self.origins[j]
        return values if origin is None else dates.dates_at(values, origin)


ONE_NUMBER = Schema(None, (NUMBERS,))


def read_predictors(x: Any) -> tuple[Floats, list[Range], Schema]:
    """A new (n, d) array in Fortran order, its columns' ranges (see `_copy`), and its schema."""
    arrays, schema = predictor_columns(x)
    return *_stacked(arrays, schema.origins, schema.descriptions), schema


def predictor_columns(x: Any) -> tuple[list[NDArray[Any]], Schema]:
    """The columns as NumPy arrays, whose values are not yet checked."""
    if type(x) is np.ndarray and x.dtype is FLOAT and x.ndim and x.shape[1:] in ((), (1,)):
        return [x.ravel()], ONE_NUMBER
    x = computed(x)
    parts = _split("x", x, one_row=False)
    if not 1 <= len(parts) <= MAX_PREDICTORS:
        raise LoessError(
            f"x has {len(parts)} columns, and loess takes 1 to {MAX_PREDICTORS} predictors; "
            "it must have a row for each observation",
            101,
        )
    keys = table_names(x) if is_table(x) else [name_of(x) or 0]
    numbered = len(keys) != len(parts) or keys == list(range(len(keys)))
    names = None if numbered else tuple(map(str, keys))
    if names and len(set(names)) < len(names):
        raise LoessError(f"the columns of x must have different names, not {list(names)}")
    arrays, codecs, _ = zip(*map(read_column, parts, _described(names, len(parts))), strict=True)
    return list(arrays), Schema(names, codecs)


def read_vector(values: Any, description: str, n: int) -> tuple[Floats, Range]:
    """A new array of n floats, and its range (see `_copy`)."""
    copy = new_floats(n)
    return copy, _copy(single_column(values, description, n), copy, description)


def single_column(values: Any, description: str, n: int) -> NDArray[Any]:
    if type(values) is np.ndarray and values.dtype is FLOAT and values.shape == (n,):
        return values
    parts = _split(description, computed(values), one_row=False)
    if len(parts) != 1:
        raise LoessError(f"{description} must be one column, not {len(parts)}")
    array = read_column(parts[0], description).values
    if len(array) != n:
        raise LoessError(f"{description} has {len(array)} rows, but x has {n}")
    return array


def _described(names: tuple[str, ...] | None, d: int) -> list[str]:
    if names:
        return [f"column {name!r}" for name in names]
    return ["x"] if d == 1 else [f"column {j} of x" for j in range(d)]


def _split(description: str, values: Any, one_row: bool) -> list[Any]:
    """The columns. A flat array is one column, or with `one_row` one point."""
    if is_table(values):
        return table_columns(values)
    if one_row and isinstance(values, list | tuple) and values and not np.iterable(values[0]):
        return [[item] for item in values]  # each may be of its own kind
    bare = unwrap(values, description)
    array = np.atleast_1d(bare.filled())
    if array.ndim > 2:
        raise LoessError(f"{description} must have one or two dimensions, not shape {array.shape}")
    parts = list(array.T) if array.ndim == 2 else list(array[:, None]) if one_row else [array]
    return [bare._replace(array=part) for part in parts]


def _stacked(
    arrays: list[NDArray[Any]], origins: tuple[str | None, ...], descriptions: list[str]
) -> tuple[Floats, list[Range]]:
    ranges, n = [], len(arrays[0])
    stacked = new_floats(len(arrays) * n).reshape(len(arrays), n)
    for array, origin, description, copy in zip(arrays, origins, descriptions, stacked):  # noqa: B905
        if len(array) != n:
            raise LoessError(f"{description} has {len(array)} rows, not {n}")
        if origin is not None and array.dtype.kind == "M":
            array = dates.days_since(array, origin)
        ranges.append(_copy(array, copy, description))
    return stacked.T, ranges


def _copy(array: NDArray[Any], copy: Floats, description: str) -> Range:
    """Returns the least and the greatest value; NaN if any is missing."""
    floats, n = array if array.dtype is FLOAT else arguments.numbers(description, array), len(array)
    if n > arguments.INT_MAX:
        raise LoessError(f"{description} has {n} rows, and at most {arguments.INT_MAX} fit")
    low, high, unusual = extension.fortran.copy_column(n, floats, copy)
    if not unusual:
        return low, high
    if np.isinf(floats).any():
        row = np.flatnonzero(np.isinf(floats))[0]
        raise LoessError(
            f"{description} is {floats[row]} in row {row}; remove that row, or make the value NaN"
        )
    return math.nan, math.nan
