"""Records to and from the flat arrays that the kernels take."""

from collections.abc import Iterator
from functools import cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

R = TypeVar("R", bound=tuple[Any, ...])


def _fields(record: tuple[Any, ...]) -> Iterator[Any]:
    for field in record:
        yield from _fields(field) if isinstance(field, tuple) else [field]


def packed(record: tuple[Any, ...], dtype: DTypeLike = np.float64) -> NDArray[Any]:
    return np.array(list(_fields(record)), dtype)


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
def _nesting(kind: type, at: int = 0) -> list[tuple[type, slice]]:
    """Each record within one, and then itself, with its place once those before it are folded."""
    nesting = []
    for j, of in enumerate(kind.__annotations__.values()):
        nesting += _nesting(of, at + j) if hasattr(of, "_fields") else []
    return [*nesting, (kind, slice(at, at + len(kind.__annotations__)))]


def unpacked(kind: type[R], fields: Any) -> R:
    """From a list of numbers, or from an array with a row for each field."""
    new = tuple.__new__  # a small fit would notice the named tuples' own constructors
    fields = list(fields)
    for of, place in _nesting(kind):
        fields[place] = (new(of, fields[place]),)
    record: R = fields[0]
    return record


def zeros(kind: type[R]) -> R:
    return unpacked(kind, [0.0] * length(kind))
