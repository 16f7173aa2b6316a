"""What a single cell says: that it is missing, or that it holds some value."""

import re
from collections.abc import Collection, Sequence

from loessf.tables.remedies import Remedy

_WORDS = ("", "na", "n/a", "#n/a", "<na>", "nan", "nat", "null", "none")
_SIGNS = ("?", ":", "\u2026", "\u2013", "\u2014")
_RUNS = (sign * count for sign in "*.-" for count in range(1, 41))
MISSING = frozenset([*_WORDS, *_SIGNS, *_RUNS])

# Unicode's currency symbols.
CURRENCY = (
    "$\xa2-\xa5\u058f\u060b\u07fe\u07ff\u09f2\u09f3\u09fb\u0af1\u0bf9\u0e3f\u17db\u20a0-\u20cf"
    "\ua838\ufdfc\ufe69\uff04\uffe0\uffe1\uffe5\uffe6"
)
UNIT = rf"(?:[A-Z]{{0,3}}[{CURRENCY}]|[%\uff05])"
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_NUMBER = (
    rf"\(?[-+\u2212]?(?:{UNIT}\s?[-+]?)?[.,]?\d(?:[.,'\u2019]?\d|\s\d{{3}})*\.?"
    rf"(?:[ed][-+\u2212]?\d+)?(?:\s?{UNIT})?\)?"
)
_DAY = (
    rf"\d+[-/.]\d+(?:[-/.]\d+)?|(?:\d+[-/. ]?)?{_MONTH}[-/. ]?\d+(?:,? \d+)?|\d+[-/ ]?{_MONTH}"
    r"|\d{4}[-/ ]?[qmwhs]\d\d?|\d?q\d?[-/ ]?\d{4}"
)
_CLOCK = r"\d\d?:\d\d[\d:.]*(?: ?[ap]m)?(?: ?(?:z|utc|gmt|[-+][\d:]+))?"
DURATION = r"(-)?(?:(\d{1,5})(?: days?,? \+?|\.))?(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?"
_MOMENT = rf"(?:{_DAY})(?:(?:t|,? +){_CLOCK})?|{_CLOCK}|{DURATION}"
_VALUE = re.compile(rf"{_NUMBER}|{_MOMENT}|true|false", re.I)
_TIME = rf"(?i)(?:1[6-9]|2[01])\d\d|(?!\d+\.\d+$)(?:{_MOMENT})"
# As in "52 b" for a break in the series, or "8.1*" for an estimate. Eurostat joins more, as "bep".
FLAG = r"(?:[ \xa0]+(?:[A-Za-z]{1,2}|(?=[a-z]{3})b?d?e?f?i?n?p?u?)| ?[*#\u2020])"
_NEARLY_A_VALUE = rf"(?i)(?:{_NUMBER}|:){FLAG}|[-+]?inf(?:inity)?"
_MARKED = re.compile(r"'\s*[-+=@]")


class BadCell(Exception):
    """A cell that cannot be read, or that can be read in two ways."""

    def __init__(self, row: int, problem: str, *remedies: Remedy) -> None:
        self.row, self.problem, self.remedies = row, problem, remedies


class NoNumber(BadCell):
    def __init__(self, row: int) -> None:
        super().__init__(row, "is not a finite number; mend it, or write NA")


def unmarked(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    return cell[1:].lstrip() if _MARKED.match(cell) else cell


def tidy(cells: Sequence[str], codes: Collection[str] = ()) -> list[str]:
    """Without padding, and with every spelling of "missing" as the empty text."""
    missing, bare = MISSING.union(code.strip().lower() for code in codes), map(str.strip, cells)
    if "'" in "".join(cells):
        bare = map(unmarked, bare)
    return ["" if cell.lower() in missing else cell for cell in bare]


def is_value(cell: str) -> bool:
    """Whether it looks like a number or a date, or says that one is missing. For finding the rows
    of a table, not for reading them."""
    cell = unmarked(cell.strip())
    return 0 < len(cell) < 60 and (cell.lower() in MISSING or bool(_VALUE.fullmatch(cell)))


def is_time(cell: str) -> bool:
    """Whether it looks like a year, a date or a time."""
    return bool(re.fullmatch(_TIME, cell.strip()))


def holds_value(cell: str) -> bool:
    """Also with a flag, or infinite: such a cell is in a row of data, whatever becomes of it."""
    return is_value(cell) or (len(cell) < 60 and bool(re.fullmatch(_NEARLY_A_VALUE, cell.strip())))


def as_lines(cells: Sequence[str]) -> str:
    """One text, for work on a whole column at once."""
    text = "\n".join(cells)
    if text.count("\n") >= len(cells):  # some cell has several lines
        text = "\n".join(cell.replace("\n", "?") for cell in cells)
    return text


def first_misfit(text: str, pattern: str) -> int | None:
    """The first line of the text that is neither empty nor of this pattern."""
    misfit = re.search(rf"(?m)^(?!(?:{pattern})?$)", text)
    return None if misfit is None else text.count("\n", 0, misfit.start())
