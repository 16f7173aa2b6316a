"""cftime's dates as day numbers. A climate model's year may have 360 days, or never 366."""

import importlib
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.support.arguments import Floats
from loessf.support.errors import LoessError
from loessf.support.unwrapping import is_missing

# Those that name a day as NumPy does, the first since 1582.
REAL_WORLD = "standard", "proleptic_gregorian"
_ISO = re.compile(
    r"(-?\d{4})(?:-?(\d\d)(?:-?(\d\d)(?:[T ](\d\d)(?::?(\d\d)(?::?(\d\d)(\.\d+)?)?)?Z?)?)?)?"
)


def has_own_calendar(item: Any) -> bool:
    return any(base.__module__.startswith("cftime") for base in type(item).__mro__)


def day_numbers(items: NDArray[Any], calendar: str, description: str) -> Floats:
    def number(item: Any) -> float:
        if is_missing(item):
            return np.nan
        if not has_own_calendar(item) or item.calendar != calendar:
            raise LoessError(f"{description} must be dates of one calendar, and has {item!r}")
        return float(item.toordinal(fractional=True))

    return np.fromiter(map(number, items), float, len(items))


def parsed(texts: Any, calendar: str, description: str) -> NDArray[Any]:
    """ISO text as dates of this calendar."""
    try:
        cftime = importlib.import_module("cftime")
    except ImportError:
        raise LoessError(f"dates of the {calendar} calendar need cftime; install it") from None

    def date(text: Any) -> Any:
        if not isinstance(text, str):
            return text
        if text == "NaT":
            return None
        found = _ISO.fullmatch(text.strip())
        try:
            if not found:
                raise ValueError("write dates as YYYY-MM-DD")
            day = (int(part or 1) for part in found.groups()[:3])
            clock = (int(part or 0) for part in found.groups()[3:6])
            microsecond = min(round(float(found[7] or 0) * 1e6), 999_999)
            return cftime.datetime(*day, *clock, microsecond, calendar=calendar)
        except ValueError as error:
            raise LoessError(
                f"{description} has {str(text)!r}, no date of the {calendar} calendar: {error}"
            ) from None

    return np.fromiter(map(date, texts), object, len(texts))
