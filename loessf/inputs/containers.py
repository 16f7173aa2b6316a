"""Series in a frame or a cube, whose results go back into the same container."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.inputs.columns import computed, in_order_of, is_table, name_of, table_names
from loessf.inputs.stacks import Stack, as_array, is_lazy
from loessf.support.errors import LoessError


class _Pandas(Stack):
    """It keeps the labels and not the frame, which the caller may go on to change."""

    def __init__(self, frame: Any, axis: Any) -> None:
        super().__init__(as_array(frame, "y"), {"index": 0, "columns": 1}.get(axis, axis))
        self._axes, self._like = [index.copy() for index in frame.axes], frame._constructor
        self._names = self._name = None
        if frame.ndim == 2:
            self._names, self._series = self._axes[1 - self.axis], frame._constructor_sliced
        else:
            self._name = frame.name
            self.y_name = name_of(frame)

    def wrap(self, values: Any, at: Any = None) -> Any:
        axes = [index.view() for index in self._axes]
        if at is not None:  # pandas makes a MultiIndex of several columns
            axes[self.axis] = _labels(at[0], axes[self.axis]) if len(at) == 1 else list(at)
        if values.ndim == 1:
            return self._like(values, index=axes[0], name=self._name)
        return self._like(values, index=axes[0], columns=axes[1], copy=False)

    def wrap_each(self, values: NDArray[Any]) -> Any:
        if self._names is None:
            return super().wrap_each(values)
        return self._series(values, index=self._names.view())

    def key(self, j: int) -> Any:
        return super().key(j) if self._names is None else self._names[j : j + 1].tolist()[0]

    def number(self, key: Any) -> int:
        """A label, or else a position."""
        if self._names is None or key not in self._names:
            return super().number(key)
        found = self._names.get_loc(key)
        if not isinstance(found, int | np.integer):
            raise KeyError(f"several series are named {key!r}; give a position")
        return int(found)

    def alike(self, weights: Any) -> Stack | None:
        if self._names is not None and hasattr(weights, "iloc") and weights.ndim == 2:
            order = _reordering(weights.axes[1 - self.axis], self._names)
            weights = weights if order is None else weights.take(order, axis=1 - self.axis)
        elif self._names is not None and self.axis == 0:
            weights = in_order_of(weights, self._names)
        return super().alike(weights)


class _Table(Stack):
    """Polars or Arrow, or a mapping of columns."""

    def __init__(self, table: Any, axis: Any) -> None:
        super().__init__(as_array(table, "y"), axis)
        self._names = table_names(table) if self.array.ndim == 2 else [table.name]
        self._by_name = self.array.ndim == 2 and self.axis == 0
        self._like: Any = type(table) if hasattr(table, "to_numpy") else dict
        self._like = getattr(type(table), "from_pydict", self._like)
        self.y_name = None if self.array.ndim == 2 else name_of(table)

    def wrap(self, values: Any, at: Any = None) -> Any:
        if values.ndim == 1:
            return self._like(self._names[0], values)
        if at is not None and self.axis == 1:
            return values
        return self._like(dict(zip(self._names, values.T, strict=True)))

    def key(self, j: int) -> Any:
        return self._names[j] if self._by_name else super().key(j)

    def number(self, key: Any) -> int:
        """A label, or else a position."""
        named = self._by_name and key in self._names
        return self._names.index(key) if named else super().number(key)

    def alike(self, weights: Any) -> Stack | None:
        return super().alike(in_order_of(weights, self._names))


class _Cube(Stack):
    """xarray."""

    def __init__(self, cube: Any, axis: Any, along: list[str]) -> None:
        """`along` names the coordinates that are the predictors, if any do."""
        if isinstance(axis, str) and axis not in cube.dims:
            raise LoessError(f"y has no dimension {axis!r}; it has {list(cube.dims)}")
        super().__init__(cube.data, cube.dims.index(axis) if isinstance(axis, str) else axis)
        self._like, self._name, self._attrs = type(cube), cube.name, dict(cube.attrs)
        self._coords, self._indexes = dict(cube.coords), dict(cube.indexes)
        self._sizes, self._dim, self.along = dict(cube.sizes), cube.dims[self.axis], along
        self.y_name = cube.name if isinstance(cube.name, str) else None

    def wrap(self, values: Any, at: Any = None) -> Any:
        coords = self._coords if at is None else self._other_coords() | self._coords_at(at)
        return self._like(values, coords, tuple(self._sizes), self._name, dict(self._attrs))

    def wrap_each(self, values: NDArray[Any]) -> Any:
        dims = [dim for dim in self._sizes if dim != self._dim]
        return self._like(values.reshape(self.shape), self._other_coords(), dims)

    def alike(self, weights: Any) -> Stack | None:
        if not hasattr(weights, "dims"):
            return super().alike(weights)
        if any(self._sizes.get(dim) != size for dim, size in weights.sizes.items()):
            raise LoessError(f"weights have the sizes {dict(weights.sizes)}, which y has not")
        variable = as_given = getattr(weights, "variable", weights)
        for dim in set(weights.dims) & set(getattr(weights, "indexes", ())) & set(self._indexes):
            order = _reordering(weights.indexes[dim], self._indexes[dim])
            variable = variable if order is None else variable.isel({dim: order})
        if variable.dims == (self._dim,) and variable is as_given:
            return None
        return Stack(variable.set_dims(self._sizes).data, self.axis, "weights")

    def _other_coords(self) -> dict[Any, Any]:
        return {name: c for name, c in self._coords.items() if self._dim not in c.dims}

    def _coords_at(self, at: list[NDArray[Any]]) -> dict[Any, Any]:
        coords = {}
        for name, column in zip(self.along or [self._dim] * (len(at) == 1), at, strict=False):
            attrs = self._coords[name].attrs if self.along and name in self._coords else {}
            coords[name] = self._dim, _labels(column, self._indexes.get(name)), dict(attrs)
        return coords


def read_stack(x: Any, y: Any, axis: Any) -> tuple[Any, Stack]:
    """Also the predictors, since with a cube x may be names."""
    if hasattr(y, "data_vars"):
        raise LoessError("y is a Dataset; give one of its variables, as in y['name']")
    names = [x] if isinstance(x, str) else x if isinstance(x, list | tuple) else []
    names = list(names) if len(names) <= 8 and all(isinstance(name, str) for name in names) else []
    if hasattr(y, "dims") and hasattr(y, "coords"):
        return _read_cube(x, y, axis, names)
    if isinstance(x, str):
        raise LoessError(f"x can be a name, {x!r}, only if y is an xarray object; give its values")
    return x, stack_of(y if is_lazy(y) else computed(y), axis, [])  # a lazy frame has no length


def stack_of(y: Any, axis: Any, along: list[str]) -> Stack:
    if hasattr(y, "dims") and hasattr(y, "coords"):
        return _Cube(y, axis, along)
    if hasattr(y, "iloc"):
        return _Pandas(y, axis)
    labelled = is_table(y) or (hasattr(y, "to_numpy") and hasattr(y, "name") and not _is_index(y))
    return _Table(y, axis) if labelled else Stack(as_array(y, "y"), axis)


def _read_cube(x: Any, cube: Any, axis: Any, names: list[str]) -> tuple[Any, Stack]:
    for name in names:
        if name not in cube.coords and name not in cube.dims:
            known = list({**cube.sizes, **cube.coords})
            raise LoessError(f"y has no dimension or coordinate {name!r}; it has {known}")
    if names:
        dims = {cube[name].dims for name in names}
        if len(dims) > 1 or len(cube[names[0]].dims) != 1:
            raise LoessError(f"{' and '.join(map(repr, names))} must lie along one dimension of y")
        return {name: cube[name] for name in names}, _Cube(cube, dims.pop()[0], names)
    along = [dim for dim in getattr(x, "dims", ()) if dim in cube.dims]
    return x, _Cube(
        cube,
        along[0] if along else axis,
        [x.name] if along and x.ndim == 1 and x.name in cube.coords else [],
    )


def _is_index(values: Any) -> bool:
    return hasattr(values, "get_loc")


def _reordering(index: Any, wanted: Any) -> Any:
    """The positions that put a pandas index in the order of another with the same labels."""
    if index.equals(wanted) or len(index) != len(wanted) or not index.is_unique:
        return None
    order = index.get_indexer(wanted)
    return order if order.min() >= 0 and wanted.is_unique else None


def _labels(points: NDArray[Any], index: Any) -> Any:
    """New points as labels like those of a pandas index: dates get its zone, or its periods."""
    if points.dtype.kind != "M" or not hasattr(index, "freq") or index.dtype.kind == "m":
        return points
    import pandas

    dates = pandas.DatetimeIndex(points, name=index.name)
    if hasattr(index, "tz"):
        return dates if index.tz is None else dates.tz_localize("UTC").tz_convert(index.tz)
    periods = pandas.PeriodIndex(dates, dtype=index.dtype)
    return periods if periods.to_timestamp().equals(dates) else dates
