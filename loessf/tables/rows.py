"""From lines to rows of cells, and which rows are data."""

import csv
import enum
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from loessf.tables.cells import is_value
from loessf.tables.options import MOST_COLUMNS

ALIGNED = "  "  # tabs, or two or more spaces, so that a cell can have one
_DELIMITERS = (",", ";", "\t", "|", ALIGNED, " ")  # the earlier wins a tie
NOTE = re.compile(r"#(?!N/A)|%|```")
_MOST_FAULTS = 20
_RULE = re.compile(r"(?=.*(?:--|==|__|:-|-:|\u2500))[-=_:+|\s\u2500-\u257f]+")


class Row(NamedTuple):
    cells: list[str]
    start: int  # its lines, as a slice
    stop: int
    quoted: bool  # whether its first cell is


class BadQuote(Exception):
    def __init__(self, start: int, problem: str, unclosed: bool) -> None:
        self.start, self.problem, self.unclosed = start, problem, unclosed


class Kind(enum.Enum):
    DATA = enum.auto()
    NOTHING = enum.auto()  # blank, a note or a rule
    COMMENTED = enum.auto()  # a note that could be a row


def delimiters_for(given: str | None) -> tuple[str, ...]:
    """Those to choose from."""
    return (ALIGNED, " ") if given == " " else (given,) if given else _DELIMITERS


def split_rows(text: str, delimiter: str) -> Iterator[Row]:
    text, delimiter = _without_padding(text, delimiter)
    lines = [line + "\n" for line in text.removesuffix("\n").split("\n")]
    start = 0
    while start < len(lines):
        first, rest = start, map(lines.__getitem__, range(start, len(lines)))
        reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
        try:
            for cells in reader:
                stop = first + reader.line_num
                if stop > start + 1 and _is_prose(lines[start], cells):
                    break
                yield Row(cells, start, stop, lines[start][0] == '"')
                start = stop
        except csv.Error as error:
            unclosed, line = "end of data" in str(error), lines[start]
            if unclosed or not _is_prose(line, line.split(delimiter)):
                raise BadQuote(start, str(error), unclosed) from None
        start += 1  # past a note, whose quotes are only prose


def lenient_rows(lines: list[str], delimiter: str) -> Iterator[Row]:
    """A line whose quotes are at fault is split without regard to them: it may be a title."""
    done = 0
    for _ in range(_MOST_FAULTS):
        first = done
        with suppress(BadQuote):
            for row in split_rows("\n".join(lines[first:]), delimiter):
                done = first + row.stop
                yield row._replace(start=first + row.start, stop=done)
        if done >= len(lines):
            return
        bare = lines[done] if lines[done].count('"') % 2 else lines[done].replace('"', "")
        yield Row(bare.split(delimiter, MOST_COLUMNS), done, done + 1, False)
        done += 1


def split_line(line: str, delimiter: str) -> Row | None:
    """One line by itself; None for a part of a quoted cell."""
    try:
        return None if line.count('"') % 2 else next(split_rows(line, delimiter), None)
    except BadQuote:
        return Row(line.split(delimiter), 0, 1, False)


def _is_prose(line: str, cells: list[str]) -> bool:
    return line.startswith(("# ", "% ")) and not any(map(is_value, cells[1:]))


def _without_padding(text: str, delimiter: str) -> tuple[str, str]:
    """Also returns the one character that then stands between cells."""
    if " " in delimiter:
        quoted, run = r'(?<![^ \t\n])"[^"]*(?:""[^"]*)*"', r"(?<![ \t])[ \t]+"
        text = _replace_outside(quoted, rf"^[ \t]+|{run}$", "", text)
        if delimiter == ALIGNED:
            return _replace_outside(quoted, r"[ \t]{2,}", "\t", text), "\t"
        return _replace_outside(quoted, r"\t", " ", text), " "
    if '" ' in text:
        mark = re.escape(delimiter)
        quoted = rf'(?<![^{mark}\n]) *"[^"]*(?:""[^"]*)*"'
        text = _replace_outside(quoted, rf'(?<=") +(?={mark}|$)', "", text)
    return text, delimiter


def _replace_outside(quoted: str, pattern: str, new: str, text: str) -> str:
    if '"' not in text or not re.search(pattern, text, re.MULTILINE):
        return re.sub(pattern, new, text, flags=re.MULTILINE)
    return re.sub(f"({quoted})|{pattern}", lambda found: found[1] or new, text, flags=re.MULTILINE)


def kind_of(row: Row, width: int, delimiter: str, used: Sequence[int] = ()) -> Kind:
    """`used` are the columns that must hold values.

    "#1" and "% change" can be a row's label, and "#N/A" is a missing value.
    """
    cells, text = row.cells, "".join(row.cells).strip()
    if not text or (_RULE.fullmatch(text) and any(len(cell.strip()) > 1 for cell in cells)):
        return Kind.NOTHING
    if not NOTE.match(cells[0]):
        return Kind.DATA
    if len(cells) == 1:
        return Kind.NOTHING
    if " " in delimiter and len(cells) != width:
        return Kind.NOTHING
    rest = [cells[j] for j in used if 0 < j < len(cells) and cells[j].strip()]
    valued = all(map(is_value, rest)) if rest else any(map(is_value, cells[1:]))
    if re.match(r"#+(\s|$)", cells[0]):
        if not valued or len(cells) < width:
            return Kind.NOTHING
        return Kind.DATA if row.quoted and 0 not in used else Kind.COMMENTED
    if cells[0][0] == "%" and 0 in used and not re.match(r"%\d", cells[0]):
        return Kind.COMMENTED if valued and len(cells) == width else Kind.NOTHING
    label_alone = cells[0][0] == "#" and 0 not in used and not rest and len(cells) == width
    return Kind.DATA if valued or label_alone or re.match(r".\d", cells[0]) else Kind.NOTHING
