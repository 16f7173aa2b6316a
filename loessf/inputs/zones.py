"""Time zones: their names, and the instants that their clocks mean."""

import datetime
import re
import zoneinfo
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.support.errors import LoessError

_OFFSET = re.compile(r"([+-])(\d\d):?(\d\d)")
_STEP = "M8[15m]"  # clocks change only on a quarter of an hour


def zone_name(zone: Any) -> str | None:
    """Its name in the IANA database, or its offset, as in "+09:00". None for UTC."""
    name = zone if isinstance(zone, str | None) else None
    if isinstance(zone, datetime.tzinfo):
        filed = re.search(r"zoneinfo/([\w/+-]+)|^tzfile\('([\w/+-]+)'\)", repr(zone))  # dateutil
        name = getattr(zone, "key", None) or getattr(zone, "zone", None)
        name = name or (filed and (filed[1] or filed[2]))
        name = name or datetime.datetime(2000, 1, 1, tzinfo=zone).isoformat()[19:25]
    return None if name in ("UTC", "+00:00", "") else name


def zone_of(name: str) -> datetime.tzinfo:
    if offset := _OFFSET.fullmatch(name):
        size = datetime.timedelta(hours=int(offset[2]), minutes=int(offset[3]))
        return datetime.timezone(-size if offset[1] == "-" else size)
    try:
        return zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise LoessError(
            f"the time zone {name!r} is unknown here; install tzdata, or give times with an offset"
        ) from None


def from_wall_clock(times: NDArray[Any], name: str, description: str) -> NDArray[Any]:
    """The instants, in UTC, at which this zone's clocks showed these times."""
    zone = zone_of(name)
    quarters, back = np.unique(times.astype(_STEP), return_inverse=True)

    def offset(time: Any) -> datetime.timedelta:
        if not isinstance(time, datetime.datetime):  # missing, or outside the years 1..9999
            return datetime.timedelta()
        first, second = (time.replace(tzinfo=zone, fold=fold).utcoffset() for fold in (0, 1))
        if first is None or first != second:
            raise LoessError(
                f"{description} has a time near {time}, which the clocks of {name} skipped or "
                "showed twice; give it with its offset, as in 2024-11-03T01:30-05:00"
            )
        return first

    offsets = np.array(list(map(offset, quarters.astype("M8[s]").tolist())), "m8[s]")
    return np.asarray(times - offsets[back])


def by_instant(label: Any) -> Any:
    """Python takes the two times that a clock shows twice for equal. With offsets they are not."""
    if type(label) is tuple:
        return tuple(map(by_instant, label))
    if not isinstance(label, datetime.datetime) or label != label or label.tzinfo is None:
        return label
    clock = datetime.datetime(*label.timetuple()[:6], tzinfo=label.tzinfo)
    if clock.utcoffset() == clock.replace(fold=1).utcoffset():
        return label
    return label.astimezone(datetime.timezone(label.utcoffset() or datetime.timedelta()))
