"""Time zones: their names, and the instants that their clocks mean."""

import datetime
import re
import zoneinfo
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.support.errors import LoessError

_OFFSET = re.compile(r"([+-])(\d\d):?(\d\d)")
UNNAMED = "of no name"  # it cannot be saved, so times without an offset cannot be read in it
_STEP = "M8[15m]"  # clocks change only on a quarter of an hour


def zone_name(zone: Any) -> str | None:
    """Its name in the IANA database, or its offset, as in "+09:00". None for UTC."""
    name = zone if isinstance(zone, str | None) else None
    if isinstance(zone, datetime.tzinfo):
        filed = re.search(r"zoneinfo/([\w/+-]+)|^tzfile\('([\w/+-]+)'\)", repr(zone))  # dateutil
        name = getattr(zone, "key", None) or getattr(zone, "zone", None)
        name = name or (filed and (filed[1] or filed[2]))
        seasons = {datetime.datetime(2020, k, 1, tzinfo=zone).isoformat()[19:25] for k in (1, 7)}
        name = name or (seasons.pop() if len(seasons) == 1 else UNNAMED)
    return None if name in ("UTC", "+00:00", "") else name


def zone_of(name: str) -> datetime.tzinfo:
    if offset := _OFFSET.fullmatch(name):
        size = datetime.timedelta(hours=int(offset[2]), minutes=int(offset[3]))
        return datetime.timezone(-size if offset[1] == "-" else size)
    try:
        return zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise LoessError(
            f"the time zone {name!r} is unknown here; give times with an offset, or install tzdata"
        ) from None


def from_wall_clock(times: NDArray[Any], name: str, description: str) -> NDArray[Any]:
    """The instants, in UTC, at which this zone's clocks showed these times."""
    zone = zone_of(name)
    # Most days have one offset throughout, and are looked up only once.
    days = times.astype("M8[D]")
    first, last = (_offsets(days + np.timedelta64(k, "D"), zone, k) for k in (0, 1))
    changing = np.flatnonzero(first != last)
    quarters = times[changing].astype(_STEP)
    first[changing], second = (_offsets(quarters, zone, fold) for fold in (0, 1))
    for row in changing[first[changing] != second][:1]:
        raise LoessError(
            f"{description} has {times[row].astype('M8[s]')}, which the clocks of {name} skipped "
            "or showed twice; give it with its offset, as in 2024-11-03T01:30-05:00"
        )
    return np.asarray(times - first)


def to_wall_clock(instants: NDArray[Any], name: str | None) -> tuple[NDArray[Any], bool]:
    """What the zone's clocks showed at a few instants; or those in UTC, and False."""
    try:
        zone = zone_of(name or "+00:00")
        moments = (
            t.replace(tzinfo=datetime.timezone.utc) for t in instants.astype("M8[s]").tolist()
        )
        offsets = [moment.astimezone(zone).utcoffset() for moment in moments]
    except (LoessError, AttributeError, OverflowError):  # an unknown zone, or a year beyond 9999
        return instants, name is None
    return instants + np.array(offsets, "m8[s]"), True


def _offsets(times: NDArray[Any], zone: datetime.tzinfo, fold: int) -> NDArray[Any]:
    """0 for those that are missing, or outside the years 1..9999."""
    distinct, back = np.unique(times, return_inverse=True)
    found = [
        time.replace(tzinfo=zone, fold=fold).utcoffset()
        if isinstance(time, datetime.datetime)
        else 0
        for time in distinct.astype("M8[s]").tolist()
    ]
    return np.array(found, "m8[s]")[back]


def by_instant(label: Any) -> Any:
    """Python takes the two times that a clock shows twice for equal. With offsets they are not."""
    if type(label) is tuple:
        return tuple(map(by_instant, label))
    if not isinstance(label, datetime.datetime) or label != label or label.tzinfo is None:
        return label
    clock = datetime.datetime(*label.timetuple()[:6], tzinfo=label.tzinfo)
    # A zone of pytz has one offset, so there only the label's fold tells.
    if not label.fold and clock.utcoffset() == clock.replace(fold=1).utcoffset():
        return label
    return label.astimezone(datetime.timezone(label.utcoffset() or datetime.timedelta()))
