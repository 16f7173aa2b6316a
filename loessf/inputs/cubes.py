"""Series in an xarray DataArray, whose results get its dimensions and coordinates."""

from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from loessf.core.layout import MAX_PREDICTORS
from loessf.inputs.alignment import Axis, index_of, matched
from loessf.inputs.stacks import NewPoints, Stack
from loessf.support import arguments
from loessf.support.errors import LoessError
from loessf.support.kinds import Kind, kind_of
from loessf.support.tabular import name_of, table_columns

_XARRAY = Kind.XARRAY, Kind.XARRAY_VARIABLE


class CubeStack(Stack):
    def __init__(self, cube: Any, axis: Any) -> None:
        super().__init__(cube, _position(cube, axis))
        self._like, self._name, self._attrs = type(cube), cube.name, dict(cube.attrs)
        self._coords, self._sizes = cube.coords.to_dataset(), dict(cube.sizes)
        self._dim, self.y_name = cube.dims[self.axis], name_of(cube)
        index = index_of(cube, self._dim)
        self.rows = None if index is None else Axis(index, self._dim)

    def wrap(self, values: Any, at: NewPoints | None = None) -> Any:
        coords = self._coords if at is None else self._across().assign_coords(self._coords_at(at))
        values = super().wrap(values)
        return self._like(values, coords.coords, tuple(self._sizes), self._name, dict(self._attrs))

    def without_units(self) -> Stack:
        """Or any other of y's attributes, such as its valid range."""
        bare = cast(CubeStack, super().without_units())
        bare._attrs = {}
        return bare

    def wrap_each(self, values: NDArray[Any]) -> Any:
        dims = [dim for dim in self._sizes if dim != self._dim]
        return self._like(values.reshape(self.shape), self._across().coords, dims)

    def alike(self, weights: Any) -> Stack | None:
        if kind_of(weights) not in _XARRAY:
            return super().alike(weights)
        if any(self._sizes.get(dim) != size for dim, size in weights.sizes.items()):
            raise LoessError(f"weights have the sizes {dict(weights.sizes)}, which y has not")
        if weights.dims == (self._dim,):
            return None
        variable = weights
        if kind_of(weights) is Kind.XARRAY:
            variable = weights.variable
            for dim in weights.dims:
                own, wanted = index_of(weights, dim), index_of(self._coords, dim)
                if own is not None and wanted is not None:
                    order = matched(own, wanted, f"weights along {dim!r}", follow=True)
                    variable = variable if order is None else variable.isel({dim: order})
        return Stack(variable.set_dims(self._sizes), self.axis, "weights")

    def check_along(self, values: Any, description: str) -> None:
        for part in table_columns(values) if kind_of(values) is Kind.MAPPING else [values]:
            dims = set(part.dims if kind_of(part) in _XARRAY else ()) & set(self._sizes)
            dims.discard(self._dim)
            if dims:
                raise LoessError(f"{description} must lie along {self._dim!r}, not {dims.pop()!r}")

    def _across(self) -> Any:
        """The coordinates that do not lie along the axis."""
        return self._coords.drop_dims(self._dim, errors="ignore")

    def _coords_at(self, at: NewPoints) -> dict[Any, Any]:
        """Each predictor under its own name, and what else the points were labelled with."""
        names, taken = at.schema.names, {*self._across().coords, *self._sizes} - {self._dim}
        if names is None:
            is_dim = len(at.columns) == 1 and (self.rows is None or at.is_along(self.rows.index))
            names = (self._dim,) if is_dim else at.schema.labels
        coords = {}
        if kind_of(at.given) is Kind.XARRAY and at.given.dims == (self._dim,):
            along = (c for c in at.given.coords.values() if c.dims and c.name not in taken)
            stacked = kind_of(index_of(at.given, self._dim)) is Kind.PANDAS_LEVELS
            coords = {} if stacked else {c.name: c.variable for c in along}
        for j, name in enumerate(names):
            attrs = dict(self._coords[name].attrs) if name in self._coords.coords else {}
            attrs.pop("bounds", None)
            labels = at.labels(j, index_of(self._coords, name))
            coords[name + "_" if name in taken else name] = self._dim, labels, attrs
        return coords


def read_cube(x: Any, cube: Any, axis: Any) -> tuple[Any, Stack]:
    """Also the predictors, which x may name. They settle the axis if they lie along one."""
    if names := names_in(x):
        x = coordinates(cube, names)
    parts = table_columns(x) if kind_of(x) is Kind.MAPPING else [x]
    along = [part.dims[0] for part in parts if kind_of(part) in _XARRAY and part.ndim]
    if names and (len(set(along)) != 1 or any(part.ndim != 1 for part in parts)):
        raise LoessError(f"{' and '.join(map(repr, names))} must lie along one dimension of y")
    if not along or along[0] not in cube.dims:
        return x, CubeStack(cube, axis)
    is_default = isinstance(axis, int | np.integer) and axis == 0
    if not is_default and cube.dims[_position(cube, axis)] != along[0]:
        raise LoessError(f"x lies along {along[0]!r}, but axis is {axis!r}; leave axis out")
    return x, CubeStack(cube, cube.dims.index(along[0]))


def names_in(x: Any) -> list[str]:
    """Those that an argument gives in place of values; none if it gives values."""
    names = [x] if isinstance(x, str) else x if isinstance(x, list | tuple) else []
    return (
        list(names)
        if len(names) <= MAX_PREDICTORS and all(isinstance(name, str) for name in names)
        else []
    )


def labels_in(cube: Any, by: Any) -> Any:
    """The labels that `by` gives, or names in a DataArray or a Dataset."""
    names = names_in(by)
    known = {
        *cube.coords,
        *cube.sizes,
        *(cube.data_vars if kind_of(cube) is Kind.XARRAY_DATASET else ()),
    }
    named = isinstance(by, str) or (names and all(n.partition(".")[0] in known for n in names))
    return coordinates(cube, names) if named else by


def coordinates(cube: Any, names: list[str]) -> dict[str, Any]:
    """By name, which may be one of xarray's own such as "time.month"."""
    try:
        return {name: cube[name] for name in names}
    except (KeyError, AttributeError):
        known = list({**cube.sizes, **cube.coords})
        lacking = next((name for name in names if name not in known), names[0])
        raise LoessError(f"y has no dimension or coordinate {lacking!r}; it has {known}") from None


def _position(cube: Any, axis: Any) -> int:
    if not isinstance(axis, str):
        return arguments.integer("axis", axis, -max(cube.ndim, 1), max(cube.ndim - 1, 0))
    if axis not in cube.dims:
        raise LoessError(f"y has no dimension {axis!r}; it has {list(cube.dims)}")
    return int(cube.dims.index(axis))
