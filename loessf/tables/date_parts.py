"""One date from columns for its year, its month and perhaps its day."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.tables.cells import BadCell
from loessf.tables.remedies import each_of

# How the names start in the languages of western Europe, without their accents.
_MONTHS = (
    *("jan|ene|gen", "fe[bv]", "mar|maa|mr[tz]", "a[pvb]r", "ma[yigj]|mei", "jun|juin|giu"),
    *("jul|juil|lug", "aug|aou|ago", "se[pt]", "o[cktu]t", "nov", "de[czs]|dic"),
)
_WHOLE = re.compile(r"(\d{1,4})(?:[.,]0*)?", re.ASCII)
_LACKING = -1


class BadPart(Exception):
    """`codes` are all the different cells of its column that can be no such part."""

    def __init__(self, part: int, cell: BadCell, codes: Sequence[str] = ()) -> None:
        self.part, self.cell, self.codes = part, cell, codes


def joined(columns: Sequence[Sequence[str]], first_year: int | None) -> NDArray[Any]:
    """Of tidy cells. A row that lacks a part has no date."""
    readers = (lambda cell: _year(cell, first_year), _month, _day)
    years, months, *rest = (
        _read(part, cells, read)
        for part, (cells, read) in enumerate(zip(columns, readers, strict=False))
    )
    days = rest[0] if rest else np.ones_like(years)
    starts = (12 * (years - 1970) + months - 1).astype("M8[M]")
    dates = starts.astype("M8[D]") + (days - 1)
    known = (years != _LACKING) & (months != _LACKING) & (days != _LACKING)
    for row in np.flatnonzero(known & (dates.astype("M8[M]") != starts))[:1].tolist():
        raise BadPart(2, BadCell(row, f"is not a day of {starts[row]}"))
    return np.where(known, dates.astype("M8[us]"), np.datetime64("NaT", "us"))


def _read(part: int, cells: Sequence[str], read: Callable[[str], int]) -> NDArray[np.int64]:
    numbers = {"": _LACKING}
    faults: dict[str, BadCell] = {}
    for cell in filter(None, dict.fromkeys(cells)):
        try:
            numbers[cell] = read(cell)
        except BadCell as bad:
            faults[cell] = bad
    for cell, fault in faults.items():
        fault.row = cells.index(cell)
        raise BadPart(part, fault, list(faults))
    return np.fromiter(map(numbers.__getitem__, cells), np.int64, len(cells))


def _whole(cell: str, low: int, high: int, what: str) -> int:
    found = _WHOLE.fullmatch(cell)
    if not found or not low <= int(found[1]) <= high:
        raise BadCell(0, f"is not a {what}")
    return int(found[1])


def _year(cell: str, first_year: int | None) -> int:
    year = _whole(cell, 0, 9999, "year")
    if year > 99:
        return year
    if first_year is None:
        centuries = each_of("to settle it", "first_year", [1969, 1900])
        raise BadCell(0, "is a year of unclear century", *centuries)
    return first_year + (year - first_year) % 100


def _month(cell: str) -> int:
    word = unicodedata.normalize("NFKD", cell).encode("ascii", "ignore").decode().lower()
    for number, start in enumerate(_MONTHS, 1):
        if re.fullmatch(rf"(?:{start})[a-z]*\.?", word):
            return number
    return _whole(re.sub(r"(?i)^m[a-z]*|[\u6708\uc6d4]$", "", cell), 1, 12, "month")  # as M01


def _day(cell: str) -> int:
    return _whole(cell, 1, 31, "day")
