"""What a column's values mean: numbers in a unit, dates in a zone or a calendar, or durations."""

import re
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from loessf.inputs import calendars, dates, zones
from loessf.support import arguments
from loessf.support.errors import LoessError
from loessf.support.unwrapping import Bare, is_missing, unwrap

_WORDS = {"number": "numbers", "date": "dates", "duration": "durations", "calendar": "dates"}


class Codec(NamedTuple):
    """All but plain numbers are measured in days."""

    # Fits that were saved without their kind may have been of any but "date".
    kind: Literal["number", "date", "duration", "calendar", "unrecorded"] = "number"
    origin: str | None = None  # a date's day 0, as ISO text in UTC
    zone: str | None = None
    calendar: str | None = None
    unit: str | None = None

    def read(self, values: Any, description: str) -> "Column":
        """New points, in the terms of the column that this is the codec of."""
        bare = _flat(values, description)
        if bare.unit is not None:
            unit = "day" if self.kind == "duration" else self.unit
            if unit is None:
                raise LoessError(
                    f"{description} is in {bare.unit.text}, but the fit's data had no unit; give "
                    "bare numbers, or fit to a quantity"
                )
            bare = bare.in_unit(unit, description)
        elif bare.declared and self.unit and _spelt(bare.declared) != _spelt(self.unit):
            raise LoessError(
                f"{description} is in {bare.declared}, and the fit's data was in {self.unit}; "
                "convert it, or give bare numbers"
            )
        if self.calendar is not None:
            bare = _in_calendar(bare, self.calendar, description)
        column = _decoded(bare, description, self)
        found = column.codec
        calendars_met = {found.calendar, self.calendar} - {None}
        if len(calendars_met) > 1 and calendars_met != set(calendars.REAL_WORLD):
            raise LoessError(
                f"{description} has dates of the {found.calendar} calendar, and the fit's data "
                f"those of {self.calendar}; give those, or ISO text"
            )
        # Bare numbers are taken as the fit gives them, in `x` and `grid`.
        loosely = found.kind == "number" or self.kind == "unrecorded"
        if found.kind == self.kind or (loosely and "date" not in (found.kind, self.kind)):
            return column
        if not column.values.size:
            return Column(np.empty(0), self, np.empty(0))
        wanted = _WORDS.get(self.kind, "numbers")
        wanted += " of NumPy's calendar" * (found.kind == "calendar" and self.kind == "date")
        raise LoessError(f"{description} must give {wanted}, as the fit's data did")


class Column(NamedTuple):
    values: NDArray[Any]  # numbers that are not yet checked, or datetime64 in UTC
    codec: Codec
    labels: NDArray[Any]  # the same as they should label a result


NUMBERS = Codec()


def read_column(values: Any, description: str) -> Column:
    return _decoded(_flat(values, description), description, NUMBERS)


def _spelt(unit: str) -> str:
    """So that the usual ways to write one unit are equal."""
    unit = re.sub(r"\bkilomet(er|re)s?\b", "km", re.sub(r"\bmet(er|re)s?\b", "m", unit))
    return re.sub(r"\bdeg(ree)?s?_?(n|N|e|E|north|east)?\b", "deg", unit).replace(" ", "")


def _flat(values: Any, description: str) -> Bare:
    bare = values if isinstance(values, Bare) else unwrap(values, description)
    array = np.atleast_1d(bare.filled())
    if array.ndim != 1:
        raise LoessError(f"{description} must be flat, not of shape {array.shape}")
    return bare._replace(array=array)


def _decoded(bare: Bare, description: str, wanted: Codec) -> Column:
    """If dates are `wanted`, text is read as such, and times without a zone are in its zone."""
    array, zone = bare.array, bare.zone
    if array.dtype.kind in "OUST":
        first = next((item for item in array if not is_missing(item)), None)
        if first is None:  # NaT still tells the kind
            first = next((item for item in array if item is not None), None)
        if calendars.has_own_calendar(first):
            calendar = first.calendar  # type: ignore[union-attr]
            days = calendars.day_numbers(array, calendar, description)
            return Column(days, Codec("calendar", calendar=calendar), array)
        if dates.is_duration(first):
            return Column(dates.read_durations(array, description), Codec("duration"), array)
        if dates.is_date(first) or (wanted.kind == "date" and isinstance(first, str | None)):
            zone, array = getattr(first, "tzinfo", None), dates.read_dates(array, description)
            if wanted.zone is not None:
                local = np.fromiter(map(dates.is_wall_clock, bare.array), bool, len(array))
                array[local] = zones.from_wall_clock(array[local], wanted.zone, description)
        elif isinstance(first, str | bytes):
            raise LoessError(
                f"{description} holds text, such as {str(first)!r}, and must be numbers"
            )
        else:
            array = arguments.numbers(description, array)
    elif array.dtype.kind == "M" and bare.wall_clock and wanted.zone is not None:
        array = zones.from_wall_clock(array, wanted.zone, description)
    if array.dtype.kind == "m":
        return Column(dates.duration_in_days(array, description), Codec("duration"), array)
    if array.dtype.kind != "M":
        return Column(array, Codec(unit=bare.unit.text if bare.unit else bare.declared), array)
    if np.datetime_data(array.dtype)[0] in ("Y", "M", "generic"):
        array = array.astype("M8[D]")
    return Column(array, Codec("date", dates.origin_of(array), zones.zone_name(zone)), array)


def _in_calendar(bare: Bare, calendar: str, description: str) -> Bare:
    """Text becomes dates of this calendar, and so do the real world's if it is that."""
    array = bare.array
    if array.dtype.kind == "M" or (array.dtype.kind == "O" and any(map(dates.is_date, array))):
        if calendar not in calendars.REAL_WORLD:
            raise LoessError(
                f"{description} has dates of the real world, and the fit's data those of the "
                f"{calendar} calendar; give those, or ISO text"
            )
        array = _decoded(bare, description, NUMBERS).values.astype("M8[us]").astype(str)
    if array.dtype.kind in "OUT" and any(isinstance(item, str) for item in array):
        return Bare(calendars.parsed(array, calendar, description))
    return bare
