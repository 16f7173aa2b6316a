"""The one door for arrays: any library's becomes NumPy's, with its mask, unit and zone in hand."""

import importlib
from collections.abc import Callable
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from loessf.support.errors import LoessError
from loessf.support.kinds import Kind, computed, kind_of, kind_of_type

_CARRIED = "mask", "unit", "units", "columns", "coords"  # by a type that we do not know
_DEEPEST = 32  # lists within lists


class Unit(NamedTuple):
    text: str
    attach: Callable[[Any], Any]  # makes a quantity of numbers


class Bare(NamedTuple):
    array: Any  # NumPy's, perhaps masked; or Dask's, if that was asked for
    unit: Unit | None = None
    zone: Any = None  # a name or a tzinfo, of dates that are given here in UTC
    wall_clock: bool = False  # dates of a library that could have given them a zone, and did not
    declared: str | None = None  # a unit that is only text, as in netCDF's attribute `units`

    def filled(self) -> NDArray[Any]:
        """With NaN, NaT or None in place of what is masked."""
        array: Any = self.array
        if type(array) is np.ndarray or not isinstance(array, np.ma.MaskedArray):  # ma loads slowly
            return np.asarray(array)
        data, kind = np.asarray(array.data), array.dtype.kind
        gap = np.nan if kind in "biufc" else np.array("NaT", data.dtype) if kind in "mM" else None
        return np.where(np.ma.getmaskarray(array), gap, data)  # type: ignore[arg-type]

    def in_unit(self, text: str, description: str) -> "Bare":
        if self.unit is None or self.unit.text == text:
            return self
        try:
            return unwrap(self.unit.attach(self.filled()).to(text), description)
        except (TypeError, ValueError, AttributeError):  # the bases of both libraries' errors
            raise LoessError(
                f"{description} is in {self.unit.text}, which cannot be converted to {text}"
            ) from None


def unwrap(values: Any, description: str, lazily: bool = False) -> Bare:
    """Without a copy where none is needed. What cannot be honoured is refused, never dropped."""
    kind = kind_of(values)
    if kind is Kind.DASK_ARRAY and lazily:
        return Bare(values)
    if kind in (Kind.DASK_ARRAY, Kind.DASK_OTHER, Kind.POLARS_LAZY, Kind.NARWHALS):
        return unwrap(computed(values), description)
    if kind in _REFUSED:
        raise LoessError(f"{description} is {_REFUSED[kind]}")
    try:
        if kind in (Kind.XARRAY, Kind.XARRAY_VARIABLE):
            indexed = values.ndim == 1 and not isinstance(values.dtype, np.dtype)
            found = unwrap(values.to_index() if indexed else values.data, description, lazily)
            found = found._replace(wall_clock=found.zone is None)
            found = _declaring(found, values.attrs.get("units"))
        elif kind is Kind.PINT:
            found = _from_pint(values, description, lazily)
        else:
            found = _READERS.get(kind, _from_unknown)(values, description)
    except LoessError:
        raise
    except (TypeError, ValueError, OverflowError, RuntimeError) as error:
        raise LoessError(f"{description} must be a rectangular array: {error}") from None
    array = found.array
    if array.dtype.kind == "O" and type(array) is np.ndarray and _holds_wrappers(array.flat, 0):
        return _from_sequence(array.tolist(), description) if array.ndim else found
    return found


def is_missing(item: Any) -> bool:
    equal = item == item  # NaN and NaT are not equal to themselves, and pandas's NA gives itself
    return item is None or (not equal if isinstance(equal, bool | np.bool_) else equal is item)


def _from_unknown(values: Any, description: str) -> Bare:
    for name in _CARRIED:
        if getattr(values, name, None) is not None and not np.isscalar(values):
            if type(values).__module__.startswith("pandas"):  # a timestamp has a `unit`
                break
            raise LoessError(
                f"{description} is a {type(values).__name__}, whose {name} loessf cannot honour; "
                "give a NumPy array with NaN for what is missing, or a dict of such columns"
            )
    return Bare(np.asarray(values))


def _from_sequence(values: Any, description: str) -> Bare:
    if _holds_wrappers(values, _DEEPEST):
        return _joined([unwrap(item, description) for item in values], description)
    array = np.asarray(values)
    return Bare(_as_objects(values, array) if array.dtype.kind in "mM" else array)


def _holds_wrappers(items: Any, depth: int) -> bool:
    items = items if isinstance(items, list | tuple) else list(items)
    types = set(map(type, items))
    kinds = set(map(kind_of_type, types))
    if kinds == {Kind.SEQUENCE} and depth:
        return _holds_wrappers(chain.from_iterable(items), depth - 1)
    if any(issubclass(of, np.ndarray) for of in types if kind_of_type(of) is Kind.UNKNOWN):
        return True
    return not kinds <= {Kind.UNKNOWN, Kind.NUMPY, Kind.SEQUENCE, Kind.MAPPING}


def _joined(parts: list[Bare], description: str) -> Bare:
    """In the unit of the first that has one."""
    unit = next((part.unit for part in parts if part.unit), None)
    if unit is not None:
        bare = (part.filled() for part in parts if part.unit is None)
        if not all(np.isnan(array.astype(float)).all() for array in bare):
            raise LoessError(f"{description} mixes quantities with bare numbers; give all a unit")
        parts = [part.in_unit(unit.text, description) for part in parts]
    arrays = [part.filled() for part in parts]
    if len({array.dtype.kind in "mM" for array in arrays}) > 1:  # a masked date
        arrays = [_as_objects(array[None], array[None])[0] for array in arrays]
    return Bare(np.array(arrays), unit, parts[0].zone, parts[0].wall_clock)


def _as_objects(values: Any, array: NDArray[Any]) -> NDArray[Any]:
    """A list's dates, since NumPy's common unit for them may have wrapped."""
    if array.ndim == 1:
        return np.fromiter(values, object, len(values))
    return np.array([_as_objects(row, part) for row, part in zip(values, array, strict=True)])


def _from_pandas(values: Any, description: str) -> Bare:
    dtype = values.dtype
    if isinstance(dtype, np.dtype):
        return Bare(values.to_numpy(), wall_clock=True)
    pandas = importlib.import_module("pandas")
    array = values if kind_of(values) is Kind.PANDAS_ARRAY else values.array
    if isinstance(dtype, pandas.DatetimeTZDtype):
        return Bare(array.to_numpy(f"M8[{dtype.unit}]"), zone=dtype.tz)
    if isinstance(dtype, pandas.PeriodDtype):
        return Bare(array.to_timestamp().to_numpy(), wall_clock=True)
    if isinstance(dtype, pandas.ArrowDtype):
        return unwrap(array.__arrow_array__(), description)
    if isinstance(dtype, pandas.CategoricalDtype):
        if not len(dtype.categories):
            return Bare(np.full(len(array), np.nan))
        levels = unwrap(dtype.categories, description)
        return levels._replace(array=np.ma.array(levels.array[array.codes], mask=array.codes < 0))
    if type(dtype).__module__.startswith("pint_pandas"):
        return unwrap(array.quantity, description)
    if dtype.kind in "biuf":
        return Bare(array.to_numpy(float, na_value=np.nan))
    return Bare(np.ma.array(np.asarray(array), mask=np.asarray(array.isna())))


def _from_polars(values: Any, description: str) -> Bare:
    dtype = values.dtype
    if dtype.is_decimal() or (dtype.is_integer() and "128" in str(dtype)):
        values = values.cast(float)
    zone = getattr(dtype, "time_zone", None)
    return Bare(values.to_numpy(), zone=zone, wall_clock=zone is None)


def _from_arrow(values: Any, description: str) -> Bare:
    arrow = importlib.import_module("pyarrow")
    if arrow.types.is_dictionary(values.type):  # whose nulls NumPy would not see
        values = values.cast(values.type.value_type)
    zone = values.type.tz if arrow.types.is_timestamp(values.type) else None
    return Bare(np.asarray(values), zone=zone, wall_clock=zone is None)


def _from_astropy(values: Any, description: str) -> Bare:
    kind, unit, mask = kind_of(values), getattr(values, "unit", None), getattr(values, "mask", None)
    bare = values.unmasked if mask is not None and kind is not Kind.ASTROPY_COLUMN else values
    array = np.asarray(bare) if mask is None else np.ma.array(np.asarray(bare), mask=mask)
    if unit is None or not str(unit):
        return Bare(array)
    return Bare(array, Unit(str(unit), partial(_with_astropy_unit, unit)))


def _with_astropy_unit(unit: Any, numbers: Any) -> Any:
    return numbers << unit


def _from_pint(values: Any, description: str, lazily: bool) -> Bare:
    found = unwrap(values.magnitude, description, lazily)
    quantity: Any = type(values)
    unit = Unit(f"{values.units:D}", partial(quantity, units=values.units))
    return found if values.unitless and unit.text == "dimensionless" else found._replace(unit=unit)


def _from_netcdf(values: Any, description: str) -> Bare:
    found = unwrap(values[...], description)  # which masks and scales
    return _declaring(found, getattr(values, "units", None))


def _declaring(bare: Bare, units: Any) -> Bare:
    return bare._replace(declared=units.strip() or None) if isinstance(units, str) else bare


_READERS: dict[Kind, Callable[[Any, str], Bare]] = {
    Kind.NUMPY: lambda values, _: Bare(np.asarray(values)),
    Kind.MASKED: lambda values, _: Bare(values),
    Kind.SEQUENCE: _from_sequence,
    Kind.PANDAS_SERIES: _from_pandas,
    Kind.PANDAS_INDEX: _from_pandas,
    Kind.PANDAS_ARRAY: _from_pandas,
    Kind.POLARS_SERIES: _from_polars,
    Kind.ARROW_ARRAY: _from_arrow,
    Kind.ARROW_SCALAR: lambda values, description: unwrap(values.as_py(), description),
    Kind.NETCDF: _from_netcdf,
    Kind.ASTROPY_QUANTITY: _from_astropy,
    Kind.ASTROPY_MASKED: _from_astropy,
    Kind.ASTROPY_COLUMN: _from_astropy,
    Kind.SPARSE: lambda values, _: Bare(values.todense()),
}
_REFUSED = {
    Kind.ASTROPY_TIME: "an astropy Time, which has a scale of its own; give its .mjd or "
    ".datetime64, or for a TimeDelta .to('day')",
    Kind.SCIPY_SPARSE: "a sparse matrix; give its .toarray()",
    Kind.XARRAY_DATASET: "a Dataset; give one of its variables, as in data['name']",
    Kind.XARRAY_TREE: "a DataTree; give one of its variables, as in tree['node/name']",
}
