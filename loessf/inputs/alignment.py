"""Matching the rows and columns of labelled inputs.

xarray's labels are followed, as xarray would follow them. Any others that disagree are matched by
position, with a warning.
"""

from typing import Any, NamedTuple

import numpy as np

from loessf.support.errors import warn
from loessf.support.kinds import Kind, computed, kind_of
from loessf.support.tabular import is_table, table_columns, table_names


class Axis(NamedTuple):
    index: Any  # pandas's
    dim: Any = None  # xarray's name for it


def index_of(cube: Any, dim: Any) -> Any:
    """That of an xarray dimension, if it has one that pandas can hold."""
    try:
        return cube.xindexes[dim].to_pandas_index()
    except (KeyError, TypeError):
        return None


def rows_of(values: Any) -> Axis | None:
    kind = kind_of(values)
    if kind in (Kind.PANDAS_SERIES, Kind.PANDAS_FRAME):
        return Axis(values.index)
    if kind is Kind.XARRAY and values.ndim:
        index = index_of(values, values.dims[0])
        return None if index is None else Axis(index, values.dims[0])
    if kind in (Kind.MAPPING, Kind.XARRAY_DATASET):
        return next(filter(None, map(rows_of, table_columns(values))), None)
    return None


def aligned(rows: Axis | None, **inputs: Any) -> list[Any]:
    """The inputs in the order of y's rows; if those have no labels, of the first that has."""
    found = []
    for description, values in inputs.items():
        values = computed(values)
        rows = rows or rows_of(values)
        found.append(values if rows is None else _in_order(values, rows, description))
    return found


def _in_order(values: Any, rows: Axis, description: str) -> Any:
    if kind_of(values) in (Kind.MAPPING, Kind.XARRAY_DATASET):
        return {name: _in_order(computed(values[name]), rows, description) for name in values}
    own = rows_of(values)
    if own is None:
        return values
    order = matched(
        own.index, rows.index, description, follow=bool(own.dim and own.dim == rows.dim)
    )
    return values if order is None else values.isel({own.dim: order})


def matched(index: Any, wanted: Any, description: str, follow: bool) -> Any:
    """The positions that put labels in the wanted order; None if they are to stay as they are."""
    if index is wanted or len(index) != len(wanted) or index.equals(wanted):
        return None
    order = _reordering(index, wanted)
    if order is not None and (order == np.arange(len(order))).all():
        return None
    if order is not None and follow:
        return order
    if order is not None or not (_is_default(index) or _is_default(wanted)):
        fault = "differ from" if order is None else "are in another order than"
        _by_position(f"the labels of {description} {fault} those of the other data")
    return None


def with_columns(table: Any, names: list[Any], description: str) -> Any:
    """A table with just these columns, in their order; anything else as it is."""
    own = table_names(table) if is_table(table) else names
    if own == names or len(own) != len(names):
        return table
    if len(own) == len(set(own) & set(names)):
        columns = dict(zip(own, table_columns(table), strict=True))
        return {name: columns[name] for name in names}
    if list(range(len(own))) not in (own, names):
        _by_position(f"the columns of {description} are {own}, and not {names}")
    return table


def _reordering(index: Any, wanted: Any) -> Any:
    if not (index.is_unique and wanted.is_unique):
        return None
    try:
        order = index.get_indexer(wanted)
    except Exception:  # they cannot be compared, which pandas says in several ways
        return None
    return order if order.min() >= 0 else None


def _is_default(index: Any) -> bool:
    """0, 1, 2 and so on is what pandas gives to data without labels."""
    counts = index.dtype.kind == "i" and index.is_unique and index.is_monotonic_increasing
    return bool(counts and index[0] == 0 and index[-1] == len(index) - 1)


def _by_position(fault: str) -> None:
    warn(
        f"{fault}, so they were matched by position; align them first, or give plain arrays if "
        "that is meant",
        doubts=("by_position",),
    )
