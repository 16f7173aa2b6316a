"""From cells to dates and times."""

import datetime
import itertools
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.tables.numbers import BadCell

_ISO = re.compile(r"\d{4}-\d\d(-\d\d([T ]\d\d:\d\d(:\d\d(\.\d{1,9})?)?)?)?")
_TIME = re.compile(r"(.*?)(?:(?:T|,? +)(\d\d?:\d\d.*))?", re.DOTALL)
_TWO_DIGIT_YEAR = re.compile(r"\d\d?[-./ ](\d\d?|[A-Za-z]{3})[-./ ]\d\d")
_DATE_FORMATS = (
    *(f"%Y{mark}%m{mark}%d" for mark in "-/."),
    *(f"%d{mark}%m{mark}%Y" for mark in "-/."),
    *(f"%m{mark}%d{mark}%Y" for mark in "-/"),  # nobody puts the month first between dots
    *(form.replace("%b", month) for month in ("%b", "%B") for form in ("%d %b %Y", "%d-%b-%Y")),
    *(form.replace("%b", month) for month in ("%b", "%B") for form in ("%b %d, %Y", "%b %d %Y")),
    *("%b %Y", "%B %Y", "%b-%Y", "%Y-%m", "%Y/%m", "%m/%Y", "%d%b%Y"),
)
_CLOCK = re.compile(
    r"(\d\d?):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?([AP]M)? ?(Z|UTC|GMT|([-+])(\d\d):?(\d\d)?)?",
    re.IGNORECASE,
)


def looks_like_dates(cells: Sequence[str], date_format: str | None) -> bool:
    """Judged by the first of these tidy cells that is not missing."""
    first = next(filter(None, cells), "")
    if date_format and _parse(first, [date_format]):
        return True
    day = _day_and_time(first)[0]
    return bool(_parse(day, _DATE_FORMATS) or _TWO_DIGIT_YEAR.fullmatch(day))


def read_dates(cells: Sequence[str], date_format: str | None) -> NDArray[Any]:
    """datetime64 values of tidy cells, in UTC if they name a zone."""
    first = next(filter(None, cells), "")
    if date_format and (_parse(first, [date_format]) or not _ISO.match(first)):
        return _each(cells, [date_format], f"does not follow --date-format {date_format}")
    if all(map(_ISO.fullmatch, filter(None, cells))):
        try:
            return np.array(cells, "M8[us]")
        except ValueError:
            pass  # the slow way finds the line
    days, times = zip(*map(_day_and_time, cells), strict=True)
    microseconds, in_zone = {}, zoned(first)
    for time in dict.fromkeys(itertools.compress(times, days)):
        clock = _clock(time)
        if clock is None or clock[1] != in_zone:
            row = next(row for row, day in enumerate(days) if day and times[row] == time)
            mixed = "has a time zone where the first date has none, or the reverse"
            raise BadCell(row, mixed if clock else "has no valid time of day")
        microseconds[time] = clock[0]
    since_midnight = np.array([microseconds.get(time, 0) for time in times], "m8[us]")
    dates: NDArray[Any] = _read_days(days) + since_midnight
    return dates


def zoned(cell: str) -> bool:
    clock = _clock(_day_and_time(cell)[1])
    return clock is not None and clock[1]


def _clock(time: str | None) -> tuple[int, bool] | None:
    """Microseconds since midnight in UTC, and whether a zone was named."""
    parts = _CLOCK.fullmatch(time or "0:00")
    if not parts or int(parts[1]) > (12 if parts[4] else 24):
        return None
    hour, minute, second, half, zone, sign, zone_hour, zone_minute = parts.groups("")
    hours = int(hour) % 12 + 12 * (half.upper() == "PM") if half else int(hour)
    offset = int(f"{sign}1") * (60 * int(zone_hour or 0) + int(zone_minute or 0))
    seconds = 60 * (60 * hours + int(minute) - offset) + float(second.replace(",", ".") or 0)
    return round(1e6 * seconds), bool(zone)


def _read_days(days: Sequence[str]) -> NDArray[Any]:
    start, first = next((row, day) for row, day in enumerate(days) if day)
    readings, failures = [], []
    for form in _DATE_FORMATS:
        if _parse(first, [form]):
            try:
                readings.append(_each(days, [form], "is not a date like those above it"))
            except BadCell as failure:
                failures.append(failure)
    if not readings:
        problem = "is a date of unclear century or order; give a --date-format such as %d/%m/%y"
        raise max(failures, key=lambda failure: failure.row, default=BadCell(start, problem))
    differing = np.flatnonzero(readings[0].view(np.int64) != readings[-1].view(np.int64))
    if differing.size:
        mark = "/" if "/" in first else "-"
        forms = f"%d{mark}%m{mark}%Y or %m{mark}%d{mark}%Y"
        raise BadCell(
            int(differing[0]), f"may be day first or month first; give --date-format {forms}"
        )
    return readings[0]


def _each(cells: Sequence[str], formats: Sequence[str], problem: str) -> NDArray[Any]:
    """Parses each distinct cell once."""
    index = {cell: number for number, cell in enumerate(dict.fromkeys(cells))}
    parsed = []
    for cell in index:
        parsed.append(_parse(cell, formats))
        if cell and not parsed[-1]:
            raise BadCell(cells.index(cell), problem)
    return np.array(parsed, "M8[us]")[list(map(index.__getitem__, cells))]


def _day_and_time(cell: str) -> tuple[str, str | None]:
    parts = _TIME.fullmatch(cell)
    assert parts is not None
    return parts[1], parts[2]


def _parse(text: str, formats: Sequence[str]) -> datetime.datetime | None:
    for form in formats:
        try:
            moment = datetime.datetime.strptime(text, form)
        except (ValueError, re.error):
            continue
        return moment.replace(tzinfo=None) - (moment.utcoffset() or datetime.timedelta())
    return None
