"""Rows as positions on an evenly spaced grid, so that a date which is absent leaves a gap."""

import datetime
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from loessf.inputs import calendars, dates
from loessf.inputs.codecs import Column, read_column
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError
from loessf.support.kinds import Kind, kind_of
from loessf.support.unwrapping import is_missing

Indices = NDArray[np.intp]

BY_ROWS = "number the rows in place of the dates"  # the advice where no grid suits them

_ISO_DATE = re.compile(r"\d{4}-(0[1-9]|1[0-2])(-\d\d([T ].*)?)?")
_OFFSET = re.compile(r"(Z|[+-]\d\d(:?\d\d)?)\s*$")
_SHORTEST_MONTH = 28  # days
_DAYS_ADRIFT = 4  # from their usual day, as the first working days of months can be
_MOSTLY = 0.8  # the share of months with the very same day, which makes that day the rule
# By what share of a step two steps may differ. Numbers may be decimal years, with months of 28 to
# 31 days; a logger's clock may be a few seconds off in an hour.
_SLACK = {"": 0.15, "day": 0.004, "month": 0}
_YEARS = 364, 365, 366  # days
_MONDAY_TO_FRIDAY = np.arange(7) < 5
_SURE_WEEKS = 4  # after which a day of the week that never came is a day off
_SPARSEST, _ALWAYS_ALLOWED = 100, 10**6  # positions for each row, and in all


class Timeline(NamedTuple):
    length: int
    places: Indices | None = None  # of each row; None if they are 0, 1, 2 and so on
    step: float = 1
    unit: str = ""  # of the step: "month", "day" or "weekday"; none for numbers and bare rows
    labels: Any = None  # of the rows
    year: float = 365.25  # days
    week: int = 7  # its days that count

    @classmethod
    def of_index(cls, index: Any, length: int, periods: Sequence[int] = ()) -> "Timeline":
        """Labels that are not dates or durations say nothing of the spacing."""
        times = times_in(index)
        if times is None:
            return cls(length)
        column, clock = read_times(times)
        return cls.of_column(column, times, clock, periods)

    @classmethod
    def of_column(
        cls, column: Column, labels: Any, clock: Any = None, periods: Sequence[int] = ()
    ) -> "Timeline":
        """`clock` has zoned dates as their clocks show them. The `periods` say whether daily
        dates count every day, or only working days."""
        values, n = column.values, len(column.values)
        is_dated = values.dtype.kind == "M"
        times = dates.days_since(values, column.codec.origin or "") if is_dated else values * 1.0
        for row in np.flatnonzero(~np.isfinite(times))[:1]:
            raise LoessError(f"row {row} has no date; remove that row, or give it one")
        order = np.argsort(times, kind="stable")
        for row in np.sort(order[1:][np.diff(times[order]) == 0])[:1]:
            raise LoessError(
                f"the date {spelt(labels[row])} is repeated; give each date one row, by taking "
                "means or by decomposing each group of rows by itself"
            )
        if n < 2:
            return cls(n, labels=labels)
        best = None
        for grid in _grids(column, times, order, clock, periods):
            if best is None or grid.strays.sum() < best.strays.sum():
                best = grid
            if not best.strays.any():
                break
        assert best is not None
        year = {"360_day": 360, "noleap": 365, "all_leap": 366}.get(column.codec.calendar or "")
        places = np.empty(n, np.intp)
        places[order] = np.minimum(best.places - best.places[0], 2**62)
        plain = np.array_equal(places, np.arange(n))
        length = int(places.max()) + 1
        spacing = best.step, best.unit, labels, year or 365.25, best.week
        found = cls(length, None if plain else places, *spacing)
        for row in order[best.strays][:1]:
            in_utc = is_dated and (clock is None or np.array_equal(clock, values))
            raise LoessError(
                f"the date {spelt(labels[row])} is irregular: the others are {found.spacing} "
                f"apart; {_remedy(best, times, in_utc)}"
            )
        if length > max(_SPARSEST * n, _ALWAYS_ALLOWED):
            before, after = order[np.argmax(np.diff(best.places)) + np.arange(2)]
            raise LoessError(
                f"the dates are {found.spacing} apart, but leap from {spelt(labels[before])} to "
                f"{spelt(labels[after])}; correct them, or decompose each part by itself"
            )
        return found

    @property
    def spacing(self) -> str:
        size, unit = self.step, self.unit
        for finer, count in (("hour", 24), ("minute", 60), ("second", 60)):
            if unit not in ("", "month", "weekday") and size < 1 - 1e-6:
                size, unit = size * count, finer
        return f"{size:.6g} {unit}{'s' * (bool(unit) and f'{size:.6g}' != '1')}".strip()

    def where(self, place: float) -> str:
        """What the user calls a position, or else the row before it."""
        row = int(place)
        if self.places is not None:
            row = int(np.argmax(np.where(self.places <= place, self.places, -1)))
        name = f"row {row}" if self.labels is None else spelt(self.labels[row])
        steps = 0 if self.places is None else int(place - self.places[row])
        return f"{steps} step{'s' * (steps > 1)} after {name}" if steps else name


def times_in(index: Any) -> Any:
    """The dates or durations that a pandas index is, or has as one level; or None. Text counts if
    most of it is ISO dates, and intervals go by their starts."""
    if kind_of(index) is Kind.PANDAS_LEVELS:
        levels = (times_in(index.get_level_values(k)) for k in range(index.nlevels))
        found = [level for level in levels if level is not None]
        return found[0] if len(found) == 1 else None
    index = getattr(index, "left", index)
    if index is None or not len(index) or index.dtype.kind in "biufc":
        return None
    if index.dtype.kind in "mM":
        return index
    first = next((label for label in index if not is_missing(label)), None)
    if isinstance(first, str):
        texts = [label for label in np.asarray(index, object) if isinstance(label, str)]
        dated = sum(bool(_ISO_DATE.fullmatch(text)) for text in texts)
        return index if 2 * dated > len(texts) else None
    timed = dates.is_date(first) or dates.is_duration(first) or calendars.has_own_calendar(first)
    return index if timed else None


def read_times(times: Any) -> tuple[Column, Any]:
    """Those of `times_in`; and if they have a zone, the dates as their clocks show them."""
    if getattr(times, "tz", None) is not None:
        return read_column(times, "the index"), times.tz_localize(None).to_numpy()
    first = next((label for label in times if not is_missing(label)), None)
    is_text = isinstance(first, str)
    instants = dates.read_dates(np.asarray(times, object), "the index") if is_text else times
    column = read_column(instants, "the index")
    if column.codec.kind != "date" or dates.is_wall_clock(first):
        return column, None
    return column, dates.read_dates(np.array(list(map(_unzoned, times)), object), "the index")


def _unzoned(label: Any) -> Any:
    if isinstance(label, str) and not dates.is_wall_clock(label):
        return _OFFSET.sub("", label)
    return label.replace(tzinfo=None) if isinstance(label, datetime.datetime) else label


def spelt(label: Any) -> str:
    return re.sub(r"[T ]00:00(:00(\.0+)?)?$|\.0+$", "", str(label))


class _Grid(NamedTuple):
    """For the rows by rising time."""

    places: Floats
    step: float
    unit: str
    strays: NDArray[np.bool_]
    week: int = 7


def _remedy(grid: _Grid, times: Floats, in_utc: bool) -> str:
    """For strays. Local midnights that are kept in UTC move by an hour with the seasons."""
    hours = set(np.round(24 * times, 3) % 24)
    is_daily = grid.unit != "day" or grid.step > 0.9
    if in_utc and is_daily and grid.strays.sum() > 1 and hours in ({0, 1}, {0, 23}):
        return "if they are in UTC, convert them to the zone whose clocks they follow"
    return f"correct or remove it, resample the series, or {BY_ROWS}"


def _grids(
    column: Column, times: Floats, order: Indices, clock: Any, periods: Sequence[int]
) -> Iterator[_Grid]:
    """The ways in which the times might be evenly spaced, the likeliest first."""
    kind, times = column.codec.kind, times[order]
    is_monthly = _middle(np.diff(times)) >= _SHORTEST_MONTH
    if kind == "calendar" and is_monthly:
        items = column.labels[order]
        parts = np.array([(12 * t.year + t.month, t.day - 1, t.daysinmonth) for t in items])
        yield _in_months(parts.T, working=False)
    if kind != "date":
        yield _in_steps(times, "" if kind == "number" else "day")
        return
    shown = (column.values if clock is None else clock)[order]
    days = shown.astype("M8[D]")
    if is_monthly:
        months = days.astype("M8[M]")
        starts, ends = months.astype("M8[D]"), (months + np.timedelta64(1, "M")).astype("M8[D]")
        parts = np.array([v.astype(np.int64) for v in (months, days - starts, ends - starts)])
        yield _in_months(parts, working=bool(np.is_busday(days).all()))
    grids = [_in_steps(times, "day")]
    if clock is not None:  # where the clocks change, a day has 23 hours or 25
        grids.append(_in_steps(dates.days_since(shown, str(shown[0])), "day"))
        grids.sort(key=lambda grid: grid.places[-1] - grid.places[0])
    for grid in grids:
        if abs(grid.step - 1) < 1e-9 and (week := _working_week(days, periods)) is not None:
            places = np.busday_count(days[0], days, week.tolist()).astype(float)
            yield grid._replace(places=places, unit="weekday", week=int(week.sum()))
        yield grid


def _working_week(days: NDArray[Any], periods: Sequence[int]) -> NDArray[np.bool_] | None:
    """Which days count, from Monday on; None if all do."""
    seen = np.bincount((days - np.datetime64("1970-01-05")).astype(int) % 7, minlength=7) > 0
    count = int(seen.sum())
    if count == 7:
        return None
    is_sure = not periods and (days[-1] - days[0]).astype(int) >= 7 * _SURE_WEEKS
    if is_sure or count in periods or working_year(count) in periods:
        return seen
    has_weekends = any(period % 7 == 0 or period in _YEARS for period in periods)
    return None if has_weekends or seen[5:].any() else _MONDAY_TO_FRIDAY


def working_year(week: int) -> int:
    """The working days in a year, from those in a week."""
    return round(365.25 * week / 7)


def _in_months(parts: Indices, working: bool) -> _Grid:
    """From each date's month, its day counted from 0, and the month's length. Dates that are all
    `working` days may drift."""
    months, days, lengths = parts
    from_start = np.abs(days - np.minimum(_middle(days), lengths - 1))
    from_end = np.abs(lengths - days - _middle(lengths - days))
    from_middle = np.maximum(np.abs(days - lengths // 2) - 1, 0)
    adrift = min(
        from_start, from_end, from_middle, key=lambda off: (np.sum(off > _DAYS_ADRIFT), off.sum())
    )
    is_exact = np.mean(adrift == 0) > _MOSTLY and not working
    grid = _in_steps(months.astype(float), "month")
    return grid._replace(strays=grid.strays | (adrift > (0 if is_exact else _DAYS_ADRIFT)))


def _in_steps(times: Floats, unit: str) -> _Grid:
    """The step is the least difference that is common, since gaps make longer ones and strays
    make rare ones."""
    slack, differences = _SLACK[unit], np.diff(times)
    sizes = np.sort(differences[differences > 0])
    if not sizes.size:
        return _Grid(0 * times, 1, unit, np.arange(len(times)) > 0)
    step = sizes[0]
    if sizes[-1] > step * (1 + 1e-6):
        starts = np.flatnonzero(np.diff(sizes, prepend=0))
        ends = np.searchsorted(sizes, sizes[starts] * (1 + slack), "right")
        counts = ends - starts
        k = np.argmax(counts >= min(counts.max(), max(3, counts.max() / 4)))
        step = sizes[starts[k] : ends[k]].mean()
    exact = (times - times[0]) / step
    # Steps are counted from row to row, so that an error in their size does not add up.
    steps = differences / step
    places = np.append(0, np.cumsum(np.round(steps)))
    off = (np.abs(steps - np.round(steps)) > slack) | (steps < 0.5)
    if not off.any():
        return _Grid(places, float(step), unit, np.zeros(len(times), bool))
    anchor = exact[np.argmin(off)]
    strays = np.abs(exact - anchor - np.round(exact - anchor)) > slack
    strays[1:] |= off & (steps < 0.5 if strays.any() else True) & ~strays[:-1]
    return _Grid(places, float(step), unit, strays)


def _middle(values: NDArray[Any]) -> Any:
    return np.partition(values, len(values) // 2)[len(values) // 2]
