"""Columns that can be read, but may not mean what they seem to."""

import datetime
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.support.arguments import Floats
from loessf.tables.cells import as_lines, first_misfit
from loessf.tables.clocks import MIDNIGHT
from loessf.tables.remedies import Doubt, Remedy, each_of

_CODE = re.compile(
    r"-9|-?(9{2,}[89]?(\.9+)?|9\.9+|8{3,}(\.8+)?|7{3,}(\.7+)?|6{3,}|3276[78]|65535|214748364[78])"
    r"|-?(1|9\.9+|9\.969\d*|3\.40\d*|1\.797\d*)e\+([2-9]\d|\d{3})"
)
_MOST_CODES = 4  # at each end of a column's range
_YEAR, _MONTH, _DAY = r"(?:1[6-9]|2[01])\d\d", "(?:0[1-9]|1[0-2])", r"(?:0[1-9]|[12]\d|3[01])"
_HOUR, _SIXTY = r"(?:[01]\d|2[0-3])", r"[0-5]\d"
_COMPACT_DATES = {
    "%Y%m": _YEAR + _MONTH,
    "%Y.%m": rf"{_YEAR}\.(?:{_MONTH}|1)",  # as a number, October loses its zero
    "%m.%Y": rf"(?:{_MONTH}|[1-9])\.{_YEAR}",
    "%G%V": rf"{_YEAR}(?!00)(?:[0-4]\d|5[0-3])",
    "%Y%j": rf"{_YEAR}(?!000)(?:[0-2]\d\d|3[0-5]\d|36[0-6])",
    "%Y%m%d": _YEAR + _MONTH + _DAY,
    "%Y%m%d%H": _YEAR + _MONTH + _DAY + _HOUR,
    "%Y%m%d%H%M": _YEAR + _MONTH + _DAY + _HOUR + _SIXTY,
    "%Y%m%d%H%M%S": _YEAR + _MONTH + _DAY + _HOUR + _SIXTY + _SIXTY,
}


def missing_codes(values: Floats, given: Sequence[str]) -> Doubt | None:
    """Values such as -999 that stand at an end of the range, far from the rest."""
    gaps = np.isnan(values)
    rest = values[~gaps] if gaps.any() else values
    lows: list[float] = []
    highs: list[float] = []
    for codes, extreme in ((lows, np.min), (highs, np.max)):
        while rest.size and len(codes) < _MOST_CODES and _is_code(float(extreme(rest))):
            codes.append(float(extreme(rest)))
            rest = rest[rest != codes[-1]]
    if rest.size < 3 or not (lows or highs):
        return None
    low, high = float(rest.min()), float(rest.max())
    # Data often have a long upper tail, and prices end in nines: a high code must be farther out.
    far = [code for code in lows if low - code > (high - low) * (0.5 if code < 0 else 3)]
    far += [code for code in lows if code < 0 <= low and code not in far]
    far += [code for code in highs if code - high > high - low]
    if not far:
        return None
    count, texts = int(np.isin(values, far).sum()), list(map(_spelled, far))
    return Doubt(
        f"has {' or '.join(texts)} in {count:,} row{'s' * (count > 1)}, far from its other values",
        Remedy("if that stands for a missing value", {"missing": (*given, *texts)}),
    )


def _spelled(value: float) -> str:
    return repr(value).removesuffix(".0")


def _is_code(value: float) -> bool:
    """It may have come through single precision, as -99.98999786 has."""
    return any(_CODE.fullmatch(_spelled(each)) for each in (value, float(f"{value:.7g}")))


def has_code(values: Floats, codes: Sequence[float]) -> NDArray[np.bool_]:
    """Which values are among the codes, even if single precision has rounded a fraction."""
    found = np.isin(values, codes)
    for code in codes:
        if not (code.is_integer() and abs(code) < 1e15):
            found |= np.abs(values / 2 - code / 2) < 5e-8 * abs(code)
    return found


def flagged(flags: Sequence[str]) -> Doubt | None:
    if not flags:
        return None
    kinds = list(dict.fromkeys(flags))
    listing = ", ".join(map(repr, kinds[:5])) + ", ..." * bool(kinds[5:])
    count = f"{len(flags):,} value{'s' * (len(flags) > 1)}"
    return Doubt(f"has {listing} after {count}; that is taken as a flag, and ignored")


def compact_dates(cells: Sequence[str]) -> Doubt | None:
    """Numbers such as 202401."""
    first = next(filter(None, cells), "").strip()
    for form, pattern in _COMPACT_DATES.items():
        if re.fullmatch(pattern, first) and first_misfit(as_lines(cells), f" *{pattern} *") is None:
            return Doubt("is read as numbers", Remedy("for dates", {"date_format": form}))
    return None


def century(dates: NDArray[Any]) -> Doubt | None:
    """Two-digit years that were put in the future."""
    years = np.unique(dates[~np.isnat(dates)].astype("M8[Y]").astype(np.int64)) + 1970
    ahead = years[years > datetime.date.today().year + 1]
    if not ahead.size:
        return None
    return Doubt(
        f"has two-digit years that are read as {years[0]} to {years[-1]}",
        *each_of("to settle the century", "first_year", [int(ahead[0]) - 100, int(years[0])]),
    )


def merged_times(cells: Sequence[str], times: NDArray[Any]) -> Doubt | None:
    """Those that only their nanoseconds told apart."""
    if not re.search(r":\d\d[.,]\d{7}", as_lines(cells[:1000])):
        return None
    if len(np.unique(times[~np.isnat(times)])) == len(set(filter(None, cells))):
        return None
    return Doubt("has times under a microsecond apart, which are read as one; give them as numbers")


def midnight(times: NDArray[Any]) -> Doubt | None:
    """Times of day that rise but for a fall of half a day or more."""
    steps = np.diff(times[~np.isnat(times)]) / np.timedelta64(1, "h")
    falls = steps[steps < 0]
    if not falls.size or falls.max() > -12 or np.nanmax(times) > MIDNIGHT + np.timedelta64(1, "D"):
        return None
    return Doubt(
        "has times that start again, and all are taken as of one day; if not, add their dates"
    )
