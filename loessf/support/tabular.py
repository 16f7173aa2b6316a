"""The names and the columns of any library's table."""

from typing import Any

import numpy as np

from loessf.support.kinds import Kind, kind_of

_TABLES = {
    Kind.MAPPING,
    Kind.PANDAS_FRAME,
    Kind.PANDAS_LEVELS,
    Kind.POLARS_FRAME,
    Kind.ARROW_TABLE,
    Kind.ASTROPY_TABLE,
    Kind.XARRAY_DATASET,
}
_NAMED = {
    Kind.PANDAS_SERIES,
    Kind.PANDAS_INDEX,
    Kind.POLARS_SERIES,
    Kind.XARRAY,
    Kind.ASTROPY_COLUMN,
}


def is_table(values: Any) -> bool:
    if isinstance(values, np.ndarray):
        return bool(values.dtype.names)
    return kind_of(values) in _TABLES


def table_names(table: Any) -> list[Any]:
    kind = kind_of(table)
    if isinstance(table, np.ndarray):
        return list(table.dtype.names or ())
    if kind is Kind.PANDAS_LEVELS:
        return [j if name is None else name for j, name in enumerate(table.names)]
    if kind is Kind.ARROW_TABLE:
        return list(table.column_names)
    return list(table if kind in (Kind.MAPPING, Kind.XARRAY_DATASET) else table.columns)


def table_columns(table: Any) -> list[Any]:
    """By position, since names may repeat."""
    kind = kind_of(table)
    if kind is Kind.PANDAS_FRAME:
        return [column for _, column in table.items()]
    if kind is Kind.PANDAS_LEVELS:
        return list(map(table.get_level_values, range(table.nlevels)))
    if kind is Kind.ARROW_TABLE:
        return list(table.columns)
    return [table[name] for name in table_names(table)]


def name_of(values: Any) -> str | None:
    """The name of a series, or of a table's first column."""
    name = values.name if kind_of(values) in _NAMED else None
    if is_table(values):
        name = next(iter(table_names(values)), None)
    return name if isinstance(name, str) and name else None
