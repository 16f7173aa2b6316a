"""Records to and from the flat arrays that the kernels take."""

from collections.abc import Callable
from functools import cache, lru_cache
from itertools import count
from operator import itemgetter, methodcaller
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from loessf.engines.records import Job, Plan

R = TypeVar("R", bound=tuple[Any, ...])


def _fields(record: tuple[Any, ...], found: list[Any]) -> list[Any]:
    for field in record:
        _fields(field, found) if isinstance(field, tuple) else found.append(field)
    return found


def packed(record: tuple[Any, ...], dtype: DTypeLike = np.float64) -> NDArray[Any]:
    return np.array(_fields(record, []), dtype)


def packed_jobs(jobs: Job, count: int) -> NDArray[np.int64]:
    """A row for each. A field may be one number for all."""
    table = np.empty((count, len(jobs)), np.int64)
    for column, field in zip(table.T, jobs, strict=True):
        column[:] = field
    return table


@lru_cache(maxsize=256)
def packed_plan(plan: Plan) -> NDArray[np.int32]:
    return packed(plan, np.int32)


@cache
def structure(kind: type) -> np.dtype[Any]:
    """A view of this type gives the fields of packed floats by name, to be written to."""
    fields = kind.__annotations__.items()
    return np.dtype(
        [(name, structure(of) if hasattr(of, "_fields") else "f8") for name, of in fields]
    )


@cache
def length(kind: type) -> int:
    return structure(kind).itemsize // 8


@cache
def _assembly(kind: type) -> tuple[list[type], list[Callable[[list[Any]], Any]]]:
    """Each record within one and then itself, and what picks its fields from a list of all the
    numbers followed by the records before it."""
    kinds: list[type] = []
    pickers: list[Callable[[list[Any]], Any]] = []
    numbers = count()

    def place(of: type) -> int:
        if not hasattr(of, "_fields"):
            return next(numbers)
        pickers.append(itemgetter(*map(place, of.__annotations__.values())))
        kinds.append(of)
        return length(kind) + len(kinds) - 1

    place(kind)
    return kinds, pickers


def unpacked(kind: type[R], fields: Any) -> R:
    """From a list of numbers, or from an array with a row for each field."""
    (kinds, pickers), items = _assembly(kind), list(fields)
    # A small fit would notice a loop, or the named tuples' own constructors.
    items += map(tuple.__new__, kinds, map(methodcaller("__call__", items), pickers))
    record: R = items[-1]
    return record


def zeros(kind: type[R]) -> R:
    return unpacked(kind, [0.0] * length(kind))
