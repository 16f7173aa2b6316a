"""Choosing the stack that suits the container of many series."""

from typing import Any

import numpy as np

from loessf.inputs.cubes import CubeStack, read_cube
from loessf.inputs.frames import PandasStack, TableStack
from loessf.inputs.stacks import Stack
from loessf.support.arguments import FLOAT
from loessf.support.errors import LoessError
from loessf.support.kinds import Kind, computed, kind_of
from loessf.support.tabular import is_table


def read_stack(x: Any, y: Any, axis: Any) -> tuple[Any, Stack]:
    """Also the predictors, since with a cube x may be names."""
    if kind_of(y) is Kind.XARRAY:
        return read_cube(x, y, axis)
    stack = stack_of(y, axis)
    if isinstance(x, str):
        raise LoessError(f"x can be a name, {x!r}, only if y is an xarray object; give its values")
    return x, stack


def stack_of(y: Any, axis: Any) -> Stack:
    if type(y) is np.ndarray and y.dtype is FLOAT:
        return Stack(y, axis)
    y = y if kind_of(y) is Kind.DASK_ARRAY else computed(y)  # a lazy frame has no known length
    kind = kind_of(y)
    if kind is Kind.XARRAY_DATASET:
        raise LoessError("y is a Dataset; give one of its variables, as in y['name']")
    if kind is Kind.XARRAY:
        return CubeStack(y, axis)
    if kind in (Kind.PANDAS_FRAME, Kind.PANDAS_SERIES):
        return PandasStack(y, axis)
    return TableStack(y, axis) if kind is Kind.POLARS_SERIES or is_table(y) else Stack(y, axis)
