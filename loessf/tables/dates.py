"""From cells to dates and times."""

import datetime
import itertools
import re
import shlex
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.tables.cells import BadCell
from loessf.tables.clocks import MIDNIGHT, is_duration, read_durations
from loessf.tables.date_formats import parse_all, parse_one
from loessf.tables.options import Reading
from loessf.tables.remedies import Remedy, each_of

_ISO = re.compile(r"\d{4}-\d\d(-\d\d([T ]\d\d:\d\d(:\d\d(\.\d{1,9})?)?)?)?", re.ASCII)
_TIME = re.compile(r"(?:T|,? {1,20})(\d\d?:\d\d.*)", re.DOTALL)
_TWO_DIGIT_YEAR = re.compile(r"\d\d?[-./ ](\d\d?|[A-Za-z]{3})[-./ ]\d\d")
_DATE_FORMATS = (
    *(f"%Y{mark}%m{mark}%d" for mark in "-/."),
    *(f"%d{mark}%m{mark}%Y" for mark in "-/."),
    *(f"%m{mark}%d{mark}%Y" for mark in "-/"),  # nobody puts the month first between dots
    *(form.replace("%b", month) for month in ("%b", "%B") for form in ("%d %b %Y", "%d-%b-%Y")),
    *(form.replace("%b", month) for month in ("%b", "%B") for form in ("%b %d, %Y", "%b %d %Y")),
    *("%b %Y", "%B %Y", "%b-%Y", "%Y-%m", "%Y/%m", "%m/%Y", "%d%b%Y"),
    *("%Y %b", "%Y %B", "%Y-%b", "%B-%Y", "%b%Y", "%m-%Y", "%YM%m", "%Y-M%m", "%Y M%m", "%Y-%b-%d"),
)
_DOUBTFUL_FORMATS = (  # only ever suggested
    *(
        mark.join(fields.split())
        for fields in ("%d %m %y", "%m %d %y", "%y %m %d", "%d %b %y", "%d %B %y", "%b %d %y")
        for mark in "/-. "
    ),
    *(mark.join(f.split()) for f in ("%b %y", "%B %y", "%y %b") for mark in ("-", "/", " ", "")),
    *("%m/%y", "%m-%y", "%d%b%y", "%b %d, %y", "%m.%d.%Y", "%d/%b/%Y", "%Y%m%dT%H%M%S"),
    *("%a, %d %b %Y", "%a %d %b %Y", "%A, %B %d, %Y", "%a %b %d %Y", "%Y-%j"),
)
_CLOCK = re.compile(
    r"(\d\d?):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?([AP]M)? ?"
    r"(Z|UTC|GMT|(?:UTC|GMT)?([-+])(\d\d|(?<=[CT].)\d):?(\d\d)?)?",
    re.IGNORECASE,
)
_SPLIT_YEAR = re.compile(r"(\d{4})[-/\u2013](\d\d|\d{4})", re.ASCII)
_SEPT = re.compile("sept(?![a-z])", re.IGNORECASE)
_PERIODS = [
    re.compile(pattern, re.IGNORECASE | re.ASCII)
    for pattern in (
        r"(?P<year>\d{4})[-/: ]?(?P<kind>[QHSW])(?P<number>\d\d?)",
        r"(?P<kind>[QH])(?P<number>\d)[-/ ]?(?P<year>\d{4})",
        r"(?P<number>\d)(?P<kind>[QH])[-/ ]?(?P<year>\d{4})",
    )
]


def looks_like_dates(cells: Sequence[str], date_format: str | None) -> bool:
    """Judged by the first of these tidy cells that is not missing."""
    first = _SEPT.sub("Sep", _first(cells))
    day = _day_and_time(first)[0]
    if date_format and (parse_one(first, date_format) or parse_one(day, date_format)):
        return True
    if _period(first) or is_clock(first) or _TWO_DIGIT_YEAR.fullmatch(day):
        return True
    if _are_split_years(cells):
        return True
    return any(parse_one(day, form) for form in (*_DATE_FORMATS, *_DOUBTFUL_FORMATS))


def read_dates(cells: Sequence[str], reading: Reading) -> NDArray[Any]:
    """datetime64 values of tidy cells, in UTC if they name a zone."""
    if "ept" in "".join(cells).lower():
        cells = [_SEPT.sub("Sep", cell) for cell in cells]
    first, form = _first(cells), reading.date_format
    # ISO dates, such as we write, are understood beside any format.
    if form and not parse_one(first, form) and _ISO.match(first):
        form = form if parse_one(_day_and_time(first)[0], form) else None
    if form:
        if form == "%Y.%m" and any(cell[4:6] == ".0" for cell in cells):
            cells = [cell + "0" * cell.endswith(".1") for cell in cells]  # October, as a number
        problem = f"does not follow --date-format {shlex.quote(form)}"
        if parse_one(first, form) or not parse_one(_day_and_time(first)[0], form):
            dates = parse_all(cells, form, problem)
        else:
            days, times = _days_and_times(cells)
            dates = parse_all(days, form, problem) + times
        return _from_year(dates, reading.first_year) if "%y" in form else dates
    if _period(first):
        return _read_periods(cells)
    if _are_split_years(cells):
        return np.array([cell[:4] or "NaT" for cell in cells], "M8[us]")
    if is_clock(first):
        if not any(_CLOCK.fullmatch(cell) for cell in set(cells) if not is_duration(cell)):
            return read_durations(cells)
        cells = [cell and f"{MIDNIGHT.item():%F} {cell}" for cell in cells]  # with PM, or a zone
    elif all(map(_ISO.fullmatch, filter(None, cells))):
        with suppress(ValueError):  # the slow way finds the line
            return np.array(cells, "M8[us]")
    days, times = _days_and_times(cells)
    return _read_days(days) + times  # type: ignore[no-any-return]


def is_clock(cell: str) -> bool:
    """A time of day or a duration."""
    return bool(_CLOCK.fullmatch(cell)) or is_duration(cell)


def kind_of_period(cell: str) -> str | None:
    """What a column of such cells would hold, as in "quarters"."""
    if re.fullmatch(r"\d{4}", cell):
        return "years"
    if parts := _period_parts(cell):
        return {"Q": "quarters", "W": "weeks"}.get(parts["kind"].upper(), "half years")
    form = next((form for form in _DATE_FORMATS if parse_one(_SEPT.sub("Sep", cell), form)), None)
    return form and ("days" if "%d" in form else "months")


def zoned(cell: str) -> bool:
    clock = _clock(_day_and_time(cell)[1])
    return clock is not None and clock[1]


def _first(cells: Sequence[str]) -> str:
    return next(filter(None, cells), "")


def _from_year(dates: NDArray[Any], first_year: int | None) -> NDArray[Any]:
    """Moved by whole centuries into the hundred years from this one."""
    if first_year is None:
        return dates
    months = dates.astype("M8[M]")
    years = months.astype("M8[Y]").astype(np.int64) + 1970
    shift = np.where(np.isnat(dates), 0, (years - first_year) // 100)
    return (months - (1200 * shift).astype("m8[M]")) + (dates - months)  # type: ignore[no-any-return]


def _period_parts(cell: str) -> re.Match[str] | None:
    return next(filter(None, (pattern.fullmatch(cell) for pattern in _PERIODS)), None)


def _period(cell: str) -> datetime.date | None:
    """The first day of a quarter, a half year or an ISO week."""
    parts = _period_parts(cell)
    if not parts:
        return None
    year, kind, number = int(parts["year"]), parts["kind"].upper(), int(parts["number"])
    try:
        if kind == "W":
            return datetime.date.fromisocalendar(year, number, 1)
        return datetime.date(year, (3 if kind == "Q" else 6) * (number - 1) + 1, 1)
    except ValueError:
        return None


def _are_split_years(cells: Sequence[str]) -> bool:
    """Such as 2019-20 and 2020/2021, for fiscal years and seasons. A few may be ISO months."""
    if not _is_split_year(_first(cells)):
        return False
    distinct = set(filter(None, cells))
    months = len(distinct) < 4 and all(parse_one(cell, "%Y-%m") for cell in distinct)
    return not months and all(map(_is_split_year, distinct))


def _is_split_year(cell: str) -> bool:
    parts = _SPLIT_YEAR.fullmatch(cell)
    return parts is not None and str(int(parts[1]) + 1).endswith(parts[2])


def _read_periods(cells: Sequence[str]) -> NDArray[Any]:
    index = {cell: number for number, cell in enumerate(dict.fromkeys(cells))}
    starts = list(map(_period, index))
    for cell, start in zip(index, starts, strict=True):
        if cell and not start:
            raise BadCell(cells.index(cell), "is not a period like those above it")
    return np.array(starts, "M8[us]")[list(map(index.__getitem__, cells))]


def _days_and_times(cells: Sequence[str]) -> tuple[Sequence[str], NDArray[Any]]:
    """The days as text, and the times since their midnights."""
    for width, form in ((9, " %H:%M:%S"), (6, " %H:%M")):  # the usual endings, quickly
        if re.fullmatch(rf"[^:]*\d \d\d(:\d\d){{{width // 3 - 1}}}", _first(cells)):
            with suppress(BadCell):
                moments = parse_all([cell[-width:] for cell in cells], form, "")
                return [cell[:-width] or cell for cell in cells], moments - MIDNIGHT
    days, times = zip(*map(_day_and_time, cells), strict=True)
    microseconds, in_zone = {}, zoned(_first(cells))
    for time in dict.fromkeys(itertools.compress(times, days)):
        clock = _clock(time)
        if clock is None or clock[1] != in_zone:
            row = next(row for row, day in enumerate(days) if day and times[row] == time)
            mixed = "has a time zone where the first date has none, or the reverse"
            raise BadCell(
                row,
                mixed if clock else "has no valid time of day; mend it",
            )
        microseconds[time] = clock[0]
    return days, np.array([microseconds.get(time, 0) for time in times], "m8[us]")


def _day_and_time(cell: str) -> tuple[str, str | None]:
    time = _TIME.search(cell, 1)
    return (cell[: time.start()], time[1]) if time else (cell, None)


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
    readings, failures = _readings(days, _DATE_FORMATS)
    if not readings and not failures:
        readings, failures = _readings(days, _DOUBTFUL_FORMATS)
        if readings or not failures:
            problem = "is a date of unclear century or order"
            raise BadCell(days.index(_first(days)), problem, *_formats(readings))
    if not readings:
        raise max(failures, key=lambda failure: failure.row)
    first, *_, last = [*readings.values()] * 2
    differing = np.flatnonzero(first.view(np.int64) != last.view(np.int64))
    if differing.size:
        raise BadCell(int(differing[0]), "may be day first or month first", *_formats(readings))
    return first


def _readings(
    days: Sequence[str], formats: Sequence[str]
) -> tuple[dict[str, NDArray[Any]], list[BadCell]]:
    """By each format that fits the whole column, and the failures of those that fit its start."""
    readings, failures = {}, []
    for form in formats:
        if parse_one(_first(days), form):
            try:
                readings[form] = parse_all(days, form, "is not a date like those above it")
            except BadCell as failure:
                failures.append(failure)
    return readings, failures


def _formats(readings: dict[str, NDArray[Any]]) -> list[Remedy]:
    return each_of("to settle it", "date_format", readings)
