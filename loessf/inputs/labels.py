"""The labels that put rows into groups."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.inputs.columns import is_table
from loessf.support.errors import LoessError

Rows = NDArray[np.intp]


def rows_by_label(groups: Any, n: int) -> dict[Any, Rows]:
    """The rows of each label, in the order in which the labels first appear."""
    if is_table(groups):  # several columns give tuples
        columns = [_labels(groups[name], n) for name in getattr(groups, "columns", groups)]
        labels = columns[0] if len(columns) == 1 else list(zip(*columns, strict=True))
    else:
        labels = _labels(groups, n)
    numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
    codes = np.fromiter(map(numbers.__getitem__, labels), np.intp, n)
    parts = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes)))
    return {label: part for label, part in zip(numbers, parts, strict=False) if _present(label)}


def _labels(column: Any, n: int) -> list[Any]:
    # Lists have Python's own types, and None where an entry is masked.
    if hasattr(column, "to_list"):
        column = column.to_list()
    elif isinstance(column, np.ndarray) and column.dtype.kind not in "mM":
        column = column.tolist()
    labels = list(column) if np.iterable(column) and not isinstance(column, str) else []
    if len(labels) != n or not all(issubclass(kind, Hashable) for kind in set(map(type, labels))):
        raise LoessError(f"groups must hold one label for each of the {n} rows")
    return labels


def _present(label: Any) -> bool:
    if isinstance(label, tuple):
        return all(map(_present, label))
    # NaN is not equal to itself, and pandas's NA will not say.
    equal = label == label
    return label is not None and isinstance(equal, bool | np.bool_) and bool(equal)
