"""Series in a frame or a cube, whose results go back into the same container."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.inputs.columns import is_table, table_names
from loessf.inputs.stacks import Stack, as_array
from loessf.support.errors import LoessError


class _Frame(Stack):
    """pandas, Polars or Arrow, or a mapping of columns."""

    def __init__(self, frame: Any, axis: Any) -> None:
        pandas = hasattr(frame, "iloc")
        axis = {"index": 0, "columns": 1}.get(axis, axis) if pandas else axis
        super().__init__(as_array(frame, "y"), axis)
        self._frame, self._pandas = frame, pandas
        self._names: Any = None
        if self.array.ndim == 2 and (pandas or self.axis == 0):
            self._names = frame.axes[1 - self.axis] if pandas else table_names(frame)
        elif self.array.ndim == 1 and isinstance(frame.name, str):
            self.y_name = frame.name or None

    def wrap(self, values: Any, at: Any = None) -> Any:
        frame = self._frame
        if self._pandas:
            axes = list(frame.axes)
            if at is not None:
                axes[self.axis] = _pandas_index(at)
            if values.ndim == 1:
                return frame._constructor(values, index=axes[0], name=frame.name)
            return frame._constructor(values, index=axes[0], columns=axes[1], copy=False)
        if values.ndim == 1:
            return type(frame)(frame.name, values)
        if at is not None and self.axis == 1:
            return values
        columns = dict(zip(table_names(frame), values.T, strict=True))
        if hasattr(frame, "from_pydict"):
            return type(frame).from_pydict(columns)
        return type(frame)(columns) if hasattr(frame, "to_numpy") else columns

    def wrap_each(self, values: NDArray[Any]) -> Any:
        if self._pandas and self._names is not None:
            return self._frame._constructor_sliced(values, index=self._names)
        return super().wrap_each(values)

    def key(self, j: int) -> Any:
        if self._names is None:
            return super().key(j)
        return self._names[j : j + 1].tolist()[0] if self._pandas else self._names[j]

    def number(self, key: Any) -> int:
        """A label, or else a position."""
        if self._names is None or key not in self._names:
            return super().number(key)
        found = self._names.get_loc(key) if self._pandas else self._names.index(key)
        if not isinstance(found, int | np.integer):
            raise KeyError(f"several series are named {key!r}; give a position")
        return int(found)


class _Cube(Stack):
    """xarray."""

    def __init__(self, cube: Any, axis: Any, along: list[str]) -> None:
        """`along` names the coordinates that are the predictors, if any do."""
        if isinstance(axis, str) and axis not in cube.dims:
            raise LoessError(f"y has no dimension {axis!r}; it has {list(cube.dims)}")
        super().__init__(cube.data, cube.dims.index(axis) if isinstance(axis, str) else axis)
        self._cube, self._dim, self._along = cube, cube.dims[self.axis], along
        self.y_name = cube.name if isinstance(cube.name, str) else None

    def wrap(self, values: Any, at: Any = None) -> Any:
        cube, coords = self._cube, dict(self._cube.coords)
        if at is not None:
            coords = self._other_coords()
            names = self._along or [self._dim] * (len(at) == 1)
            coords |= {name: (self._dim, column) for name, column in zip(names, at, strict=False)}
        return type(cube)(values, coords, cube.dims, cube.name, dict(cube.attrs))

    def wrap_each(self, values: NDArray[Any]) -> Any:
        dims = [dim for dim in self._cube.dims if dim != self._dim]
        return type(self._cube)(values.reshape(self.shape), self._other_coords(), dims)

    def alike(self, weights: Any) -> Stack | None:
        if hasattr(weights, "dims") and weights.dims != (self._dim,):  # matched by name
            if any(self._cube.sizes.get(dim) != size for dim, size in weights.sizes.items()):
                raise LoessError(f"weights have the sizes {dict(weights.sizes)}, which y has not")
            weights = weights.variable.set_dims(dict(self._cube.sizes)).data
        return super().alike(weights)

    def _other_coords(self) -> dict[Any, Any]:
        return {name: c for name, c in self._cube.coords.items() if self._dim not in c.dims}


def read_stack(x: Any, y: Any, axis: Any) -> tuple[Any, Stack]:
    """Also the predictors, since with a cube x may be names."""
    if hasattr(y, "data_vars"):
        raise LoessError("y is a Dataset; give one of its variables, as in y['name']")
    names = [x] if isinstance(x, str) else x if isinstance(x, list | tuple) else []
    names = list(names) if len(names) <= 8 and all(isinstance(name, str) for name in names) else []
    if hasattr(y, "dims"):
        return _read_cube(x, y, axis, names)
    if isinstance(x, str):
        raise LoessError(f"x can be a name, {x!r}, only if y is an xarray object; give its values")
    labelled = is_table(y) or (hasattr(y, "to_numpy") and hasattr(y, "name") and not _is_index(y))
    if hasattr(y, "npartitions") and hasattr(y, "iloc"):  # a Dask frame has no known length
        y = y.compute()
    return x, _Frame(y, axis) if labelled else Stack(as_array(y, "y"), axis)


def _read_cube(x: Any, cube: Any, axis: Any, names: list[str]) -> tuple[Any, Stack]:
    for name in names:
        if name not in cube.coords and name not in cube.dims:
            known = list({**cube.sizes, **cube.coords})
            raise LoessError(f"y has no dimension or coordinate {name!r}; it has {known}")
    if names:
        dims = {cube[name].dims for name in names}
        if len(dims) > 1 or len(cube[names[0]].dims) != 1:
            raise LoessError(f"{' and '.join(map(repr, names))} must lie along one dimension of y")
        return {name: cube[name].to_numpy() for name in names}, _Cube(cube, dims.pop()[0], names)
    along = [dim for dim in getattr(x, "dims", ()) if dim in cube.dims]
    return x, _Cube(
        cube,
        along[0] if along else axis,
        [x.name] if along and x.ndim == 1 and x.name in cube.coords else [],
    )


def _is_index(values: Any) -> bool:
    return hasattr(values, "get_loc")


def _pandas_index(columns: list[NDArray[Any]]) -> Any:
    """Labels for new points; pandas makes a MultiIndex of several columns."""
    return columns[0] if len(columns) == 1 else list(columns)
