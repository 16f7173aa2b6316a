"""Checks that turn a caller's arguments into what Fortran expects, or say what is wrong."""

import math
import operator
from collections.abc import Collection, Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from loessf.support.errors import LoessError
from loessf.support.tabular import is_table, table_columns
from loessf.support.unwrapping import is_missing, unwrap

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]

INT_MAX = 2**31 - 1
FLOAT = np.dtype(np.float64)

T = TypeVar("T")


def integer(
    name: str, value: Any, low: int, high: int | None = INT_MAX, code: int | None = None
) -> int:
    """A whole number in low..high."""
    whole = isinstance(value, float | np.floating) and float(value).is_integer()
    try:
        number = int(value) if whole else operator.index(value)
    except TypeError:
        raise LoessError(f"{name} must be a whole number, not {value!r}", code) from None
    if number < low:
        raise LoessError(f"{name} must be at least {low}, not {number}", code)
    if high is not None and number > high:
        raise LoessError(f"{name} must be at most {high}, not {number}", code)
    return number


def real(name: str, value: Any, *, zero: bool = False, code: int | None = None) -> float:
    """A finite positive number; `zero` admits 0 too."""
    try:
        if isinstance(value, str | bytes | complex | np.complexfloating) or np.ndim(value):
            raise TypeError
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        raise LoessError(f"{name} must be a number, not {value!r}", code) from None
    if not math.isfinite(number) or number < 0 or (number == 0 and not zero):
        bound = "not negative" if zero else "positive"
        raise LoessError(f"{name} must be finite and {bound}, not {number}", code)
    return number


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, int | np.integer | np.bool_) or value not in (0, 1):
        raise LoessError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def choice(name: str, value: T, allowed: Collection[str]) -> T:
    if not isinstance(value, str) or value not in allowed:
        raise LoessError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {value!r}")
    return value


def numbers(name: str, values: ArrayLike) -> Floats:
    """Any real array as float64, without a copy where none is needed. Masked entries are NaN."""
    if type(values) is np.ndarray and values.dtype is FLOAT:
        return values
    if type(values) is np.ndarray and values.dtype.kind in "biuf":
        array = values
    elif is_table(values) and not isinstance(values, Mapping):
        return np.array([numbers(name, column) for column in table_columns(values)]).T
    else:
        bare = unwrap(values, name)
        if bare.unit is not None:
            raise LoessError(f"{name} is in {bare.unit.text}; give bare numbers, all in one unit")
        array = bare.filled()
    try:
        if array.dtype.kind not in "biufO":
            raise TypeError(f"its type is {array.dtype}")
        if array.dtype.kind == "O" and any(
            kind.__name__ == "NAType" for kind in set(map(type, array.flat))
        ):
            array = np.where(np.vectorize(is_missing, [bool])(array), np.nan, array)
        with np.errstate(over="ignore"):
            return array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise LoessError(f"{name} must be an array of real numbers: {error}") from None


def finite(name: str, array: Floats) -> Floats:
    """The array in Fortran order, if it holds neither NaN nor infinity."""
    good = np.isfinite(array)
    if not good.all():
        where = tuple(np.argwhere(~good)[0])
        raise LoessError(
            f"{name}[{', '.join(map(str, where))}] is {array[where]}; "
            f"{name} must be finite, so remove or replace that row"
        )
    return np.asfortranarray(array)


def vector(name: str, values: ArrayLike, n: int | None = None) -> Floats:
    """A finite array of shape (n,); of any length above 0 if n is None."""
    array = numbers(name, values)
    if array.ndim == 2 and array.shape[1] == 1:
        array = array[:, 0]
    if array.ndim != 1 or not array.size or (n is not None and array.size != n):
        raise LoessError(f"{name} must have shape ({n or 'n'},) and not {array.shape}")
    integer(f"the length of {name}", array.size, 1)
    return finite(name, array)


def weights(name: str, values: ArrayLike | None, n: int) -> Floats:
    """Finite weights that are not negative; ones for None."""
    return np.ones(n) if values is None else not_negative(name, vector(name, values, n))


def not_negative(name: str, array: Floats) -> Floats:
    negative = np.flatnonzero(array < 0)
    if negative.size:
        row = negative[0]
        raise LoessError(f"{name}[{row}] is {array[row]}; weights must not be negative")
    return array


def points(name: str, values: ArrayLike, d: int, n: int | None = None) -> Floats:
    """A finite array of shape (n, d) in Fortran order; of any number of rows if n is None."""
    array = numbers(name, values)
    shape = array.shape
    if array.ndim < 2 and d == 1:
        array = array.reshape(-1, 1)
    if array.ndim != 2 or array.shape[1] != d or (n is not None and len(array) != n):
        raise LoessError(
            f"{name} must have shape ({n or 'm'}, {d}), a row for each point, and not {shape}"
        )
    integer(f"the size of {name}", array.size, 0)
    return finite(name, array)
