"""Which library's container a value is, by its real type and without importing the library."""

from collections.abc import Mapping
from enum import Enum
from functools import lru_cache
from typing import Any

import numpy as np


class Kind(Enum):
    """Each is named by its package, and the classes there that it or a base of it may have."""

    NUMPY = "numpy", "ndarray matrix memmap recarray"
    MASKED = "numpy", "MaskedArray"
    SEQUENCE = "builtins", "list tuple"
    PANDAS_FRAME = "pandas", "DataFrame"
    PANDAS_SERIES = "pandas", "Series"
    PANDAS_INDEX = "pandas", "Index"
    PANDAS_LEVELS = "pandas", "MultiIndex"
    PANDAS_ARRAY = "pandas", "ExtensionArray"
    POLARS_FRAME = "polars", "DataFrame"
    POLARS_LAZY = "polars", "LazyFrame"
    POLARS_SERIES = "polars", "Series"
    ARROW_TABLE = "pyarrow", "Table RecordBatch"
    ARROW_ARRAY = "pyarrow", "Array ChunkedArray"
    ARROW_SCALAR = "pyarrow", "Scalar"
    NARWHALS = "narwhals", "DataFrame LazyFrame Series"
    DASK_ARRAY = "dask", "Array"
    DASK_OTHER = "dask dask_expr", "DaskMethodsMixin"
    XARRAY = "xarray", "DataArray"
    XARRAY_VARIABLE = "xarray", "Variable"
    XARRAY_DATASET = "xarray", "Dataset"
    XARRAY_TREE = "xarray", "DataTree"
    NETCDF = "netCDF4", "Variable _Variable"
    ASTROPY_QUANTITY = "astropy", "Quantity"
    ASTROPY_MASKED = "astropy", "Masked"
    ASTROPY_COLUMN = "astropy", "BaseColumn"
    ASTROPY_TABLE = "astropy", "Table"
    ASTROPY_ROW = "astropy", "Row"
    ASTROPY_TIME = "astropy", "TimeBase"
    PINT = "pint", "Quantity PlainQuantity"
    SPARSE = "sparse", "SparseArray"
    SCIPY_SPARSE = "scipy", "spmatrix sparray"
    MAPPING = "", "any mapping"
    UNKNOWN = "", "scalars and all else"


_BY_CLASS = {
    (package, name): kind
    for kind in Kind
    for package in kind.value[0].split()
    for name in kind.value[1].split()
}


def kind_of(values: Any) -> Kind:
    return kind_of_type(type(values))  # type: ignore[arg-type]


@lru_cache(maxsize=256)
def kind_of_type(kind: type) -> Kind:
    for base in kind.__mro__:
        found = _BY_CLASS.get((str(base.__module__).partition(".")[0], base.__name__))
        if found is not None:
            # Another library's subclass of ndarray may mean more than its numbers.
            return Kind.UNKNOWN if base is np.ndarray and kind is not base else found
    return Kind.MAPPING if issubclass(kind, Mapping) else Kind.UNKNOWN


def computed(values: Any) -> Any:
    """The contents of a Dask collection or of a lazy frame; anything else as it is."""
    kind = kind_of(values)
    if kind is Kind.NARWHALS:
        return computed(values.to_native())
    if kind is Kind.POLARS_LAZY:
        return values.collect()
    return values.compute() if kind in (Kind.DASK_ARRAY, Kind.DASK_OTHER) else values
