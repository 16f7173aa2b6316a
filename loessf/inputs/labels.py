"""The labels that put rows into groups."""

import datetime
import importlib
from collections.abc import Hashable, Iterator, Sequence, Set, ValuesView
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.inputs.zones import by_instant
from loessf.support.errors import LoessError
from loessf.support.kinds import Kind, computed, kind_of, kind_of_type
from loessf.support.tabular import is_table, table_columns
from loessf.support.unwrapping import Bare, is_missing, unwrap

_PANDAS = Kind.PANDAS_SERIES, Kind.PANDAS_INDEX, Kind.PANDAS_ARRAY
# They hold labels of any type, and have their own quick ways to tell which are equal.
_COLUMNAR = *_PANDAS, Kind.POLARS_SERIES, Kind.ARROW_ARRAY
_LABELS = Kind.UNKNOWN, Kind.SEQUENCE  # scalars and tuples

Rows = NDArray[np.intp]


def grouped_order(codes: Rows, count: int) -> tuple[Rows, Rows]:
    """The rows of each of `count` codes in turn, and how many each has. -1 is no code."""
    sizes = np.bincount(codes + 1, minlength=count + 1)
    keys = (codes + 1).astype(np.min_scalar_type(count))  # short integers sort by radix
    return np.argsort(keys, kind="stable")[sizes[0] :], sizes[1:]


def label_codes(groups: Any, n: int) -> tuple[list[Any], Rows]:
    """The distinct labels in order of first appearance, and each row's place among them.

    A row with a missing label has -1. Several columns give tuples.
    """
    groups = computed(groups)
    columns = [_coded(c, n) for c in (table_columns(groups) if is_table(groups) else [groups])]
    if not columns:
        raise _misshapen(n)
    if len(columns) == 1:
        return _without_missing(*columns[0])
    codes = np.zeros(n, np.intp)
    for labels, column in columns:
        first, codes = _number(codes * len(labels) + column)
    parts = [[labels[code] for code in column[first].tolist()] for labels, column in columns]
    return _without_missing(list(zip(*parts, strict=True)), codes)


def _coded(column: Any, n: int) -> tuple[list[Any], Rows]:
    """As `label_codes` for one column, but what is missing counts as a label."""
    column, kind = computed(column), kind_of(column)
    if isinstance(column, str) or not (np.iterable(column) or kind is Kind.NETCDF):
        raise _misshapen(n)
    if kind is Kind.XARRAY and column.ndim == 1 and not isinstance(column.dtype, np.dtype):
        column = column.to_index()
    elif isinstance(column, Iterator | Set | Sequence | ValuesView):
        column = list(column)
        if any(kind_of_type(of) not in _LABELS for of in set(map(type, column))):
            column = [_label(item) for item in column]
    elif kind_of(column) not in _COLUMNAR:
        column = unwrap(column, "groups").array
    if getattr(column, "ndim", 1) != 1 or len(column) != n:
        raise _misshapen(n)
    keys = _keys(column) if n else None
    if keys is not None:
        first, codes = _number(keys)
        chosen = column[first] if kind_of(column) is Kind.POLARS_SERIES else column.take(first)
        return _as_list(chosen), codes
    items = _as_list(column)
    if not all(issubclass(kind, Hashable) for kind in set(map(type, items))):
        raise _misshapen(n)
    numbers = {label: number for number, label in enumerate(dict.fromkeys(items))}
    return list(numbers), np.fromiter(map(numbers.__getitem__, items), np.intp, n)


def _keys(column: Any) -> NDArray[Any] | None:
    """Numbers that are equal where the labels are, if the container can give them quickly."""
    keys, kind = None, kind_of(column)
    try:
        if kind in _PANDAS:
            keys = column.factorize()[0]
        elif kind is Kind.ARROW_ARRAY:
            whole = (
                importlib.import_module("pyarrow")
                .chunked_array(getattr(column, "chunks", [column]))
                .dictionary_encode()
            )
            whole = whole.unify_dictionaries().combine_chunks()
            if len(whole.dictionary.unique()) == len(whole.dictionary):
                keys = np.asarray(whole.indices.cast("int64").fill_null(-1))
        elif kind is Kind.POLARS_SERIES:
            physical = column.to_physical()
            fits = physical.dtype.is_integer() and "128" not in str(physical.dtype)
            if fits and not physical.null_count():
                keys = _keys(physical.to_numpy())
        elif kind is Kind.NUMPY:
            if column.dtype.kind in "biumM":
                keys = column.astype(np.int64)
            elif column.dtype.kind == "f":
                keys = column
            elif column.dtype.kind in "SU":
                keys = _text_keys(column)
    except (TypeError, NotImplementedError):  # nested values
        return None
    return keys


def _text_keys(column: NDArray[Any]) -> Rows | None:
    """By a hash, which is then checked."""
    unit = np.uint32 if column.dtype.kind == "U" else np.uint8
    letters: Any = np.ascontiguousarray(column).view(unit).reshape(len(column), -1)
    factors = np.random.default_rng(0).integers(2**64, size=letters.shape[1], dtype=np.uint64)
    first, codes = _number(np.einsum("ij,j->i", letters, factors).view(np.int64))
    return codes if np.array_equal(letters[first].take(codes, axis=0), letters) else None


def _number(keys: NDArray[Any]) -> tuple[Rows, Rows]:
    """The rows where a new key appears, and each row's place among those."""
    n = len(keys)
    if n and keys.dtype.kind == "i" and int(keys.max()) - int(keys.min()) < 4 * n:
        slots = keys - keys.min()
    else:
        slots = np.unique(keys, return_inverse=True)[1]
    first = np.full(slots.max(initial=0) + 1, n, np.intp)
    np.minimum.at(first, slots, np.arange(n))
    rows = np.sort(first[first < n])
    first[slots[rows]] = np.arange(len(rows))
    return rows, first[slots]


def _label(item: Any) -> Any:
    """One of a list, which may be masked or have a unit."""
    if kind_of(item) in _LABELS:
        return item
    bare = unwrap(item, "groups")
    if bare.unit is not None:
        raise LoessError("groups must be bare labels or one quantity, and not a list of quantities")
    return bare.array.tolist()


def _as_list(column: Any) -> list[Any]:
    """With Python's own types, and None where an entry is masked."""
    kind = kind_of(column)
    if isinstance(column, np.ndarray) and column.dtype.kind in "mM":
        return list(Bare(column).filled())
    if kind is Kind.ARROW_ARRAY:
        column = column.to_pylist()
    elif kind is not Kind.SEQUENCE:
        column = column.to_list() if kind is Kind.POLARS_SERIES else column.tolist()
    timed = any(issubclass(of, datetime.datetime | tuple) for of in set(map(type, column)))
    return list(map(by_instant, column) if timed else column)


def _without_missing(labels: list[Any], codes: Rows) -> tuple[list[Any], Rows]:
    present = np.fromiter(map(_present, labels), bool, len(labels))
    if present.all():
        return labels, codes
    kept = [labels[j] for j in np.flatnonzero(present)]
    return kept, np.where(present, np.cumsum(present) - 1, -1)[codes]


def _present(label: Any) -> bool:
    if isinstance(label, tuple):
        return all(map(_present, label))
    return not is_missing(label)


def _misshapen(n: int) -> LoessError:
    return LoessError(f"groups must hold one label for each of the {n} rows")
