"""strptime for a whole column.

Cells that differ only in their digits have their fields in the same places. So the format is
matched once for each such shape, and the digits are read as arrays. What that leaves over, such as
a rare directive or a faulty cell, goes to strptime itself.
"""

import calendar
import datetime
import functools
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.tables.cells import BadCell, as_lines

Numbers = NDArray[np.int64]

_SHAPE = str.maketrans("123456789", "0" * 9)
_MONTHS = {
    name.lower(): number
    for names in (calendar.month_abbr, calendar.month_name)
    for number, name in enumerate(names)
}
_PATTERNS = {
    **{field: f"(?P<{field}>00?)" for field in "mdHIMS"},
    "Y": "(?P<Y>0000)",
    "y": "(?P<y>00)",
    "j": "(?P<j>0{1,3})",
    "f": "(?P<f>0{1,6})",
    "b": f"(?P<b>{'|'.join(calendar.month_abbr[1:])})",
    "B": f"(?P<b>{'|'.join(calendar.month_name[1:])})",
    "a": f"(?:{'|'.join(calendar.day_abbr)})",
    "A": f"(?:{'|'.join(calendar.day_name)})",
    "p": "(?P<p>am|pm)",
    "z": "(?:(?-i:Z)|(?P<sign>[-+])(?P<zone_H>00):?(?P<zone_M>00))",
    "Z": "(?:utc|gmt)",
    "%": "%",
}
_RANGES = {
    **{"Y": (1, 9999), "m": (1, 12), "d": (1, 31), "j": (1, 365), "H": (0, 23), "I": (1, 12)},
    **{"M": (0, 59), "S": (0, 59), "zone_H": (0, 23), "zone_M": (0, 59)},
}
_CLASHES = ({"Y", "y"}, {"m", "b"}, {"H", "I"}, {"j", "d"}, {"j", "m"}, {"j", "b"}, {"H", "p"})


def parse_one(text: str, form: str) -> datetime.datetime | None:
    """In UTC, if it names a zone."""
    for ending, whole in _completed(form):
        with suppress(ValueError, OverflowError, re.error):
            moment = datetime.datetime.strptime(text + ending, whole)
            return moment.replace(tzinfo=None) - (moment.utcoffset() or datetime.timedelta())
    return None


@functools.cache
def _completed(form: str) -> list[tuple[str, str]]:
    """Formats to try, each with an ending for the text. By itself strptime ignores a week without
    a weekday, and PM beside %H."""
    fields, ending = set(re.findall("%(.)", form)), ""
    if fields & set("UWV") and not fields & set("aAwudj"):
        form = form.replace("%Y", "%G") if "V" in fields else form
        form, ending = f"{form}|%w", "|0" if "U" in fields else "|1"
    forms = [form.replace("%H", "%I"), form] if fields >= {"H", "p"} else [form]
    return [(ending, each) for each in forms]


def shapes_of(text: str) -> list[str]:
    """Its lines, with a zero for each digit."""
    return text.translate(_SHAPE).split("\n")


def parse_all(cells: Sequence[str], form: str, problem: str) -> NDArray[Any]:
    """datetime64 values, with NaT for empty cells."""
    dates = np.full(len(cells), np.datetime64("NaT", "us"))
    text, pattern = as_lines(cells), _compiled(form)
    characters = np.frombuffer(text.encode("ascii", "replace") + b"\n", np.uint8)
    ends = np.flatnonzero(characters == ord("\n"))
    starts = np.append(0, ends[:-1] + 1)
    if pattern:
        shapes = shapes_of(text)
        index = {shape: number for number, shape in enumerate(dict.fromkeys(shapes))}
        codes = np.fromiter(map(index.__getitem__, shapes), np.intp, len(shapes))
        order, stops = np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))
        for shape, number in index.items():
            if found := pattern.fullmatch(shape):
                rows = order[stops[number - 1] if number else 0 : stops[number]]
                dates[rows] = _of_one_shape(found, characters, starts[rows])
    left = np.flatnonzero(np.isnat(dates) & (ends > starts)).tolist()
    parsed: dict[str, datetime.datetime | None] = {}
    for row in left:
        if cells[row] not in parsed:
            parsed[cells[row]] = parse_one(cells[row], form)
        if not parsed[cells[row]]:
            raise BadCell(row, problem)
    dates[left] = np.array([parsed[cells[row]] for row in left], "M8[us]")
    return dates


def _compiled(form: str) -> re.Pattern[str] | None:
    """The pattern of the format's shapes; None if only strptime can read it."""
    parts = []
    for piece in re.findall(r"%.?|\s+|.", form):
        if piece.isdigit() or (piece[0] == "%" and piece[1:] not in _PATTERNS):
            return None
        literal = r"\s+" if piece.isspace() else re.escape(piece)
        parts.append(_PATTERNS[piece[1:]] if piece[0] == "%" else literal)
    try:
        pattern = re.compile("".join(parts), re.IGNORECASE)
    except re.error:  # a directive comes twice
        return None
    return None if any(pair <= set(pattern.groupindex) for pair in _CLASHES) else pattern


def _of_one_shape(found: re.Match[str], characters: NDArray[np.uint8], starts: Numbers) -> Any:
    """NaT where a field is out of its range."""
    words = {name: text.lower() for name, text in found.groupdict().items() if text}
    fields: dict[str, Any] = {}
    valid = np.ones(len(starts), bool)
    for name in (name for name, text in words.items() if text[0] == "0"):
        value = np.zeros(len(starts), np.int64)
        for place in range(*found.span(name)):
            value = 10 * value + (characters[starts + place] - ord("0"))
        low, high = _RANGES.get(name, (0, 999_999))
        valid &= (low <= value) & (value <= high)
        fields[name] = value
    year = fields.get("Y", np.full(len(starts), 1900))
    if "y" in fields:
        year = fields["y"] + np.where(fields["y"] < 69, 2000, 1900)
    month = _MONTHS.get(words["b"], 0) if "b" in words else fields.get("m", 1)
    months = (12 * (year - 1970) + month - 1).astype("M8[M]")
    days = months.astype("M8[D]") + np.asarray(fields.get("d", 1) - 1).astype("m8[D]")
    valid &= (days.astype("M8[M]") == months) & (month > 0)
    hour = fields["I"] % 12 + 12 * (words.get("p") == "pm") if "I" in fields else fields.get("H", 0)
    zone = 60 * fields.get("zone_H", 0) + fields.get("zone_M", 0)
    minutes = 60 * hour + fields.get("M", 0) + (zone if words.get("sign") == "-" else -zone)
    seconds = 86400 * (fields.get("j", 1) - 1) + 60 * minutes + fields.get("S", 0)
    microseconds = 10**6 * seconds + fields.get("f", 0) * 10 ** (6 - len(words.get("f", "")))
    dates = days.astype("M8[us]") + np.asarray(microseconds).astype("m8[us]")
    return np.where(valid, dates, np.datetime64("NaT", "us"))
