"""Arrays as the originals read them, by position and with dates as counts, but whole."""

from typing import Any

import numpy as np

from loessf.support import arguments
from loessf.support.arguments import FLOAT, Floats
from loessf.support.errors import LoessError
from loessf.support.kinds import computed
from loessf.support.tabular import is_table, table_columns
from loessf.support.unwrapping import unwrap

# What each column is counted in: a physical unit, NumPy's type of dates, or "" for bare numbers.
Terms = tuple[str, ...]
_TIMES = "datetime64", "timedelta64"


def bare_numbers(name: str, values: Any, wanted: Terms | None = None) -> tuple[Floats, Terms]:
    """New points are converted to the `wanted` terms, which are those of the data."""
    if type(values) is np.ndarray and values.dtype is FLOAT:
        return values, ("",)
    values = computed(values)
    if not is_table(values):
        if wanted and len(set(wanted)) > 1 and unwrap(values, name).unit:
            raise LoessError(f"the data's columns differ in their units, so give {name} as a table")
        floats, term = _column(name, values, wanted and wanted[0])
        return floats, (term,)
    parts = table_columns(values)
    terms = wanted if wanted and len(wanted) == len(parts) else [wanted and wanted[0]] * len(parts)
    columns = [_column(name, part, term) for part, term in zip(parts, terms, strict=True)]
    if len({floats.shape for floats, _ in columns}) != 1:
        raise LoessError(f"{name} must have columns, all of one length")
    return np.array([floats for floats, _ in columns]).T, tuple(term for _, term in columns)


def _column(name: str, values: Any, wanted: Any) -> tuple[Floats, str]:
    bare = unwrap(values, name)
    if bare.unit is not None and wanted is not None:
        if not wanted or wanted.startswith(_TIMES):
            raise LoessError(f"{name} is in {bare.unit.text}, but the data had no unit")
        bare = bare.in_unit(wanted, name)
    array = bare.filled()
    if array.dtype.kind not in "mM":
        return arguments.numbers(name, array), bare.unit.text if bare.unit else ""
    counts = np.where(np.isnat(array), np.nan, array.astype(float))
    if not (wanted and wanted.startswith(array.dtype.name[:9])):
        return counts, array.dtype.name
    try:
        steps: Any = map(np.datetime_data, (array.dtype, np.dtype(wanted)))
        ours, theirs = (np.timedelta64(1, step) for step in steps)
        return counts * (ours / theirs), wanted
    except TypeError:  # months and years have no fixed length
        return array.astype(wanted).astype(float), wanted
