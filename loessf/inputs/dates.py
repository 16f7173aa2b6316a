"""Dates and durations as days. NumPy wraps silently when it changes units, so that is done here."""

import datetime
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.support.arguments import Floats
from loessf.support.errors import LoessError
from loessf.support.unwrapping import is_missing

_PER_DAY = {"generic": 1, "D": 1, "h": 24, "m": 1440} | {
    unit: 86400 * 1000**k for k, unit in enumerate(("s", "ms", "us", "ns", "ps", "fs", "as"))
}
_MOST_TICKS = 2**63 - 1
_BASIC = re.compile(r"(\d{4})(\d\d)(\d\d)(?:[T ](\d\d):?(\d\d)(?::?(\d\d(?:\.\d+)?))?)?")
_ZONED = re.compile(r"(.*\d[T ][\d:.]+) ?(?:Z|([+-])([01]\d|2[0-3])(?::?([0-5]\d))?)")


def _ticks(array: NDArray[Any]) -> tuple[NDArray[np.int64], int, int]:
    """The counts (0 for NaT), and the length of one in days, as numerator and denominator."""
    unit, multiple = np.datetime_data(array.dtype)
    if unit in ("Y", "M"):
        return _ticks(array.astype("M8[D]"))
    counts = np.where(np.isnat(array), 0, array.astype(np.int64))
    return (counts, 7 * multiple, 1) if unit == "W" else (counts, multiple, _PER_DAY[unit])


def days_since(array: NDArray[Any], origin: str | NDArray[Any]) -> Floats:
    """`origin` is ISO text, or holds a date for each of the array's."""
    ticks, multiple, per_day = _ticks(array)
    start, start_multiple, start_per_day = _ticks(
        np.array([np.datetime64(origin)]) if isinstance(origin, str) else origin
    )
    start *= start_multiple
    finest = max(per_day, start_per_day)
    rough = ticks * (multiple / per_day) - start / float(start_per_day)
    # Arithmetic modulo 2**64 is exact wherever the true difference fits, whatever wraps on the way.
    scale = np.uint64(multiple * (finest // per_day) % 2**64)
    offset = start.view(np.uint64) * np.uint64(finest // start_per_day % 2**64)
    exact = (ticks.view(np.uint64) * scale - offset).view(np.int64) / float(finest)
    fits = np.abs(rough) < 0.999 * _MOST_TICKS / finest
    if not fits.all() and finest <= _MOST_TICKS // multiple:
        whole, rest = np.divmod(ticks, per_day)
        start_whole, start_rest = np.divmod(start, start_per_day)
        fraction = rest * multiple / per_day - start_rest / start_per_day
        rough = (whole * float(multiple) - start_whole) + fraction
    return np.where(np.isnat(array), np.nan, np.where(fits, exact, rough))


def dates_at(days: Floats, origin: str) -> NDArray[Any]:
    """The inverse of `days_since`, in the finest usual unit that can hold the dates."""
    start = np.datetime64(origin)
    ticks, _, per_day = _ticks(np.array([start]))
    known = np.isfinite(days)
    days = np.where(known, days, 0)
    reach = np.abs(np.append(days, 0) + ticks / float(per_day)).max()
    units = [u for u in _PER_DAY if _PER_DAY[u] <= max(per_day, _PER_DAY["us"])]
    unit = next((u for u in units[:0:-1] if reach * _PER_DAY[u] < _MOST_TICKS * (1 - 1e-12)), None)
    if unit is None:
        raise LoessError("these dates are too far away for datetime64")
    # Two steps, since the distance from the origin can be twice what an int64 holds.
    steps = np.round(days * float(_PER_DAY[unit]))
    half = np.trunc(steps / 2)
    counts = half.astype(np.int64) + int(ticks[0]) * _PER_DAY[unit] // per_day
    counts += (steps - half).astype(np.int64)
    return np.where(known, counts.view(f"M8[{unit}]"), np.datetime64("NaT", unit))  # type: ignore[call-overload]


def duration_in_days(array: NDArray[Any], description: str) -> Floats:
    if np.datetime_data(array.dtype)[0] in ("Y", "M"):
        raise LoessError(f"{description} is in months or years, which have no fixed length")
    ticks, multiple, per_day = _ticks(array)
    return np.where(np.isnat(array), np.nan, ticks * float(multiple) / float(per_day))


def origin_of(array: NDArray[Any]) -> str | None:
    if array.dtype.kind != "M":
        return None
    present = array[~np.isnat(array)]
    return str(present.min()) if present.size else "1970-01-01"


def _is_pandas(item: Any, name: str) -> bool:
    return type(item).__name__ == name and type(item).__module__.startswith("pandas")


def is_date(item: Any) -> bool:
    return isinstance(item, datetime.date | np.datetime64) or _is_pandas(item, "Period")


def is_duration(item: Any) -> bool:
    return isinstance(item, datetime.timedelta | datetime.time | np.timedelta64)


def is_wall_clock(item: Any) -> bool:
    """Whether a date says nothing of its zone. NumPy's are in UTC."""
    if isinstance(item, str):
        return not _ZONED.fullmatch(item.strip())
    return not isinstance(item, np.datetime64) and getattr(item, "tzinfo", None) is None


def read_durations(items: NDArray[Any], description: str) -> Floats:
    """Objects as days. A time of day counts from midnight."""

    def days(item: Any) -> float:
        if is_missing(item):
            return np.nan
        if isinstance(item, datetime.time):
            clock = datetime.datetime.combine(datetime.date.min, item, None)
            item = clock - datetime.datetime.min - (item.utcoffset() or datetime.timedelta())
        if _is_pandas(item, "Timedelta"):
            item = item.to_timedelta64()
        if isinstance(item, np.timedelta64):
            return float(duration_in_days(np.array([item]), description)[0])
        if not isinstance(item, datetime.timedelta):
            raise LoessError(f"{description} has a value that is not a duration: {item!r}")
        return item / datetime.timedelta(1)

    return np.fromiter(map(days, items), float, len(items))


def read_dates(items: NDArray[Any], description: str) -> NDArray[Any]:
    """Objects or ISO text as datetime64 in UTC, in the finest usual unit that holds them all."""
    try:
        moments = list(map(_moment, items))
        years = np.array(moments, "M8[D]").astype("M8[Y]")
        years = years[~np.isnat(years)].astype(np.int64)
        reach = np.abs(years).max(initial=0)
        fine = reach < 292 and any(moment.dtype == "M8[ns]" for moment in moments)
        unit = "ns" if fine else "us" if reach < 290_000 else "s" if reach < 2e11 else "D"
        return np.array(moments, f"M8[{unit}]")
    except (TypeError, ValueError, OverflowError) as error:
        raise LoessError(f"{description} has a value that is not a date: {error}") from None


def _moment(item: Any) -> Any:
    if is_missing(item):
        return np.datetime64("NaT", "D")
    if isinstance(item, str):
        return _parse(item.strip())
    if not is_date(item):
        raise TypeError(repr(item))
    item = item.start_time if _is_pandas(item, "Period") else item
    if _is_pandas(item, "Timestamp"):
        return item.to_datetime64()
    if isinstance(item, datetime.datetime) and (offset := item.utcoffset()) is not None:
        return np.datetime64(item.replace(tzinfo=None)) - np.timedelta64(offset)
    return np.datetime64(item)


def _parse(text: str) -> Any:
    minutes = 0
    if zoned := _ZONED.fullmatch(text):
        text = zoned[1]
        minutes = (int(zoned[3] or 0) * 60 + int(zoned[4] or 0)) * (-1 if zoned[2] == "-" else 1)
    if basic := _BASIC.fullmatch(text):
        text = "{}-{}-{}T{}:{}:{}".format(*basic.groups("00"))
    elif re.match(r"\d{5}|[+-]?\d{5,}$", text):  # NumPy would take it for a year
        raise ValueError(f"{text!r}; write dates as YYYY-MM-DD")
    moment = np.datetime64(text)
    if re.search(r"\.\d{7}", text):  # nanoseconds or finer, which reach only so far
        coarse = np.datetime64(text, "us")
        near = abs(int(coarse.astype(np.int64))) < _MOST_TICKS // 1000
        moment = np.datetime64(text, "ns") if near else coarse
    return moment - np.timedelta64(minutes, "m") if minutes else moment
