"""Arrays, pandas and Polars objects and dates, as columns of floats. Missing values are NaN."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.core.layout import MAX_PREDICTORS
from loessf.inputs import dates
from loessf.support import arguments, extension
from loessf.support.arguments import Floats
from loessf.support.caching import lazy
from loessf.support.errors import LoessError

_FLOAT = np.dtype(np.float64)
Range = tuple[float, float]


@dataclass(frozen=True)
class Schema:
    """What the predictors were, so that new points can be read the same way."""

    names: tuple[str, ...] | None
    # A column of dates is measured in days from its origin, an ISO text. Others have None.
    origins: tuple[str | None, ...]

    def to_plain(self) -> dict[str, Any]:
        return {"names": self.names, "origins": self.origins}

    @classmethod
    def from_plain(cls, data: Mapping[str, Any]) -> "Schema":
        return cls(data["names"] and tuple(data["names"]), tuple(data["origins"]))

    @property
    def labels(self) -> tuple[str, ...]:
        """The names, or stand-ins for them."""
        d = len(self.origins)
        return self.names or (("x",) if d == 1 else tuple(f"x{j}" for j in range(d)))

    def describe(self, j: int) -> str:
        """Column j, for a message."""
        if self.names:
            return f"column {self.names[j]!r}"
        return "x" if len(self.origins) == 1 else f"column {j} of x"

    @lazy
    def descriptions(self) -> list[str]:
        return list(map(self.describe, range(len(self.origins))))

    def read(self, z: Any) -> Floats:
        """New points as an (m, d) array. Named columns are matched by name."""
        descriptions = [f"column {label!r} of z" for label in self.labels]
        return self._stack(self.columns_of(z), descriptions)[0]

    def view(self, z: Any) -> Floats:
        """As `read`, but an array of floats is left as it is: flat perhaps, and unchecked."""
        if type(z) in (float, list) and self._plain_shapes:
            with suppress(ValueError):  # ragged
                floats = np.array(z, ndmin=1)
                z = floats if floats.dtype == _FLOAT else z
        plain = type(z) is np.ndarray and z.dtype == _FLOAT and z.ndim
        return z if plain and z.shape[1:] in self._plain_shapes else self.read(z)

    @lazy
    def _plain_shapes(self) -> tuple[tuple[int, ...], ...]:
        """Those of a row of points that need no conversion."""
        d = len(self.origins)
        return () if any(self.origins) else ((), (1,)) if d == 1 else ((d,),)

    def floats(self, columns: list[NDArray[Any]], origins: list[Any] | None = None) -> Floats:
        """Columns of one length as an (m, d) array, whose values are not yet checked.

        `origins` may give each row of a column of dates its own.
        """
        stacked = np.empty((len(columns[0]), len(columns)), order="F")
        for j, (column, origin) in enumerate(zip(columns, origins or self.origins, strict=True)):
            stacked[:, j] = (
                dates.days_since(column, origin)
                if column.dtype.kind == "M" and origin is not None
                else arguments.numbers(self.describe(j), column)
            )
        return stacked

    def columns_of(self, z: Any) -> list[NDArray[Any]]:
        """Those of new points, as arrays of numbers or dates."""
        d, z = len(self.origins), computed(z)
        if self.names and is_table(z):
            given = {str(name): name for name in table_names(z)}
            missing = [name for name in self.names if name not in given]
            if missing:
                raise LoessError(f"z lacks the column {missing[0]!r}; it has {list(given)}")
            columns = [z[given[name]] for name in self.names]
        elif self.names and d > 1 and set(self.names) <= set(map(str, _row_labels(z))):
            columns = [[z[name]] for name in self.names]
        elif is_table(z) and set(table_names(z)) == set(range(d)):  # pandas's stand-ins for names
            columns = [z[j] for j in range(d)]
        else:
            columns = _split("z", z, one_row=d > 1)
        if len(columns) != d:
            raise LoessError(f"z must have {d} columns, one for each predictor, not {len(columns)}")
        arrays = [_plain(c, "z", bool(o)) for c, o in zip(columns, self.origins, strict=True)]
        for j, array in enumerate(arrays):
            if (array.dtype.kind == "M") != (self.origins[j] is not None) and array.size:
                kind = "numbers" if self.origins[j] is None else "dates"
                raise LoessError(
                    f"z must give {kind} for {self.describe(j)}, as the fit's data did"
                )
            if len(array) != len(arrays[0]):
                raise LoessError(
                    f"column {self.labels[j]!r} of z has {len(array)} rows, not {len(arrays[0])}"
                )
        return arrays

    def _stack(
        self, arrays: list[NDArray[Any]], descriptions: list[str]
    ) -> tuple[Floats, list[Range]]:
        ranges = []
        stacked = np.empty((len(arrays[0]), len(arrays)), order="F")
        for j, (array, origin) in enumerate(zip(arrays, self.origins, strict=True)):
            if len(array) != len(stacked):
                raise LoessError(f"{descriptions[j]} has {len(array)} rows, not {len(stacked)}")
            if array.dtype.kind == "M" and origin is not None:
                array = dates.days_since(array, origin)
            ranges.append(_copy(array, stacked[:, j], descriptions[j]))
        return stacked, ranges

    def restore(self, values: Floats, j: int) -> NDArray[Any]:
        """Numbers on axis j as the user's own kind of value."""
        origin = self.origins[j]
        return values if origin is None else dates.dates_at(values, origin)


_ONE_UNNAMED = Schema(None, (None,))


def read_predictors(x: Any) -> tuple[Floats, list[Range], Schema]:
    """A new (n, d) array in Fortran order, its columns' ranges (see `_copy`), and its schema."""
    arrays, schema = predictor_columns(x)
    return *schema._stack(arrays, schema.descriptions), schema


def predictor_columns(x: Any) -> tuple[list[NDArray[Any]], Schema]:
    """The columns as NumPy arrays, whose values are not yet checked."""
    if type(x) is np.ndarray and x.dtype is _FLOAT and x.shape[1:] in ((), (1,)) and x.ndim:
        return [x.ravel()], _ONE_UNNAMED
    x = computed(x)
    columns = _split("x", x, one_row=False)
    if not 1 <= len(columns) <= MAX_PREDICTORS:
        raise LoessError(
            f"x has {len(columns)} columns, and loess takes 1 to {MAX_PREDICTORS} predictors; "
            "it must have a row for each observation",
            101,
        )
    keys = table_names(x) if is_table(x) else [name_of(x) or 0]
    numbered = len(keys) != len(columns) or keys == list(range(len(keys)))
    names = None if numbered else tuple(map(str, keys))
    if names and len(set(names)) < len(names):
        raise LoessError(f"the columns of x must have different names, not {list(names)}")
    describe = Schema(names, (None,) * len(columns)).describe
    arrays = [_plain(column, describe(j)) for j, column in enumerate(columns)]
    return arrays, Schema(names, tuple(map(dates.origin_of, arrays)))


def read_vector(values: Any, description: str, n: int) -> tuple[Floats, Range]:
    """A new array of n floats, and its range (see `_copy`)."""
    copy = np.empty(n)
    return copy, _copy(single_column(values, description, n), copy, description)


def single_column(values: Any, description: str, n: int) -> NDArray[Any]:
    if type(values) is np.ndarray and values.dtype is _FLOAT and values.shape == (n,):
        return values
    columns = _split(description, computed(values), one_row=False)
    if len(columns) != 1:
        raise LoessError(f"{description} must be one column, not {len(columns)}")
    array = _plain(columns[0], description)
    if len(array) != n:
        raise LoessError(f"{description} has {len(array)} rows, but x has {n}")
    return array


def name_of(values: Any) -> str | None:
    """The name of a pandas or Polars series, or of a table's first column."""
    if type(values) is np.ndarray and not values.dtype.names:
        return None
    name = getattr(values, "name", None) if hasattr(values, "to_numpy") else None
    if is_table(values):
        name = next(iter(table_names(values)), None)
    return name if isinstance(name, str) and name else None


def computed(values: Any) -> Any:
    """The contents of a Dask collection or of a lazy Polars frame; anything else as it is."""
    if hasattr(type(values), "collect_schema") and hasattr(type(values), "collect"):
        return values.collect()
    return values.compute() if hasattr(type(values), "__dask_graph__") else values


def table_columns(table: Any) -> list[Any]:
    if hasattr(table, "iloc"):
        return [table.iloc[:, j] for j in range(table.shape[1])]
    if hasattr(type(table), "column_names"):  # Arrow, whose names may repeat
        return list(table.columns)
    return [table[key] for key in table_names(table)]


def in_order_of(table: Any, names: Any) -> Any:
    """A table with just these columns in another order, put in theirs; anything else as it is."""
    own, names = table_names(table) if is_table(table) else [], list(names)
    if own == names or not len(own) == len(names) == len(set(own) & set(names)):
        return table
    columns = dict(zip(own, table_columns(table), strict=True))
    return {name: columns[name] for name in names}


def is_table(values: Any) -> bool:
    fields = isinstance(values, np.ndarray) and values.dtype.names
    return bool(fields) or isinstance(values, Mapping) or _has_columns(values)


def _has_columns(values: Any) -> bool:
    # A series makes attributes of its index's labels, and a Dask series has `columns` too.
    return hasattr(values, "columns") and getattr(values, "ndim", 2) != 1


def table_names(table: Any) -> list[Any]:
    if isinstance(table, np.ndarray):
        return list(table.dtype.names or ())
    if hasattr(type(table), "column_names"):
        return list(table.column_names)
    return list(table if isinstance(table, Mapping) else table.columns)


def _row_labels(values: Any) -> Any:
    """Those of one row of a pandas frame."""
    return values.index if hasattr(values, "iloc") and len(values) <= 10_000 else ()


def _split(description: str, values: Any, one_row: bool) -> list[Any]:
    """The columns. A flat array is one column, or with `one_row` one point."""
    if is_table(values):
        return table_columns(values)
    if hasattr(values, "to_numpy") and np.ndim(values) == 1 and not one_row:
        return [values]
    try:
        array = np.atleast_1d(np.asanyarray(values) if np.ma.isMA(values) else np.asarray(values))
    except (TypeError, ValueError) as error:
        raise LoessError(f"{description} must be a rectangular array: {error}") from None
    if array.dtype.kind in "mM" and isinstance(values, list | tuple):
        array = _unmixed(values, array)
    if array.ndim > 2:
        raise LoessError(f"{description} must have one or two dimensions, not shape {array.shape}")
    if array.ndim == 1:
        array = array[None, :] if one_row else array[:, None]
    return list(array.T)


def _unmixed(values: Any, array: NDArray[Any]) -> NDArray[Any]:
    """A list's dates as objects, since NumPy's common unit for them may have wrapped."""
    if array.ndim == 1:
        return np.fromiter(values, object, len(values))
    return np.array([_unmixed(row, part) for row, part in zip(values, array, strict=True)])


def _plain(column: Any, description: str, dated: bool = False) -> NDArray[Any]:
    """A flat NumPy array, whose dates are datetime64 in UTC. If `dated`, text is ISO dates."""
    if type(column) is np.ndarray and column.ndim == 1 and column.dtype.kind == "f":
        return column
    if np.ma.isMA(column):
        if column.dtype.kind not in "mM":
            return arguments.numbers(description, column)
        column = column.filled(column.dtype.type("NaT"))
    dtype: Any = getattr(column, "dtype", None)
    if hasattr(column, "dims") and not isinstance(dtype, np.dtype):  # xarray, around pandas
        column = column.to_index()
    if getattr(dtype, "tz", None) is not None:
        column = column.to_numpy(f"M8[{dtype.unit}]")  # pandas gives UTC
    elif type(dtype).__name__ == "PeriodDtype":
        column = getattr(column, "array", column).to_timestamp()
    array = np.atleast_1d(np.asarray(column))
    if array.ndim != 1:
        raise LoessError(f"{description} must be flat, not of shape {array.shape}")
    if array.dtype.kind in "mM" and isinstance(column, list | tuple):
        array = _unmixed(column, array)
    if array.dtype.kind in "OUT":
        if hasattr(column, "isna"):
            array = np.where(column.isna(), None, array)  # type: ignore[call-overload]
        first = next((item for item in array.flat if not dates.is_missing(item)), None)
        if first is None:  # NaT still tells the kind
            first = next((item for item in array.flat if item is not None), None)
        if dates.is_date(first) or (dated and isinstance(first, str | None)):
            return dates.read_dates(array, description)
        if dates.has_own_calendar(first):
            return dates.read_day_numbers(array, description)
        if dates.is_duration(first):
            return dates.read_durations(array, description)
        if isinstance(first, str):
            raise LoessError(
                f"{description} holds text, such as {str(first)!r}, and must be numbers"
            )
    if array.dtype.kind == "M" and np.datetime_data(array.dtype)[0] in ("Y", "M", "generic"):
        return array.astype("M8[D]")
    return dates.duration_in_days(array, description) if array.dtype.kind == "m" else array


def _copy(array: NDArray[Any], copy: Floats, description: str) -> Range:
    """Returns the least and the greatest value; NaN if any is missing."""
    floats, n = arguments.numbers(description, array), len(array)
    if n > arguments.INT_MAX:
        raise LoessError(
            f"{description} has {n} rows, and at most {arguments.INT_MAX} can be fitted"
        )
    low, high, unusual = extension.fortran.copy_column(n, floats, copy)
    if not unusual:
        return low, high
    if np.isinf(floats).any():
        row = np.flatnonzero(np.isinf(floats))[0]
        raise LoessError(
            f"{description} is {floats[row]} in row {row}; remove that row, or make the value NaN"
        )
    return math.nan, math.nan
