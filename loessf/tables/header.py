"""Finding the header and the delimiter. The wanted names, and the rows below, show which fit."""

import csv
import difflib
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from loessf.support.errors import LoessError
from loessf.tables.decoding import folded
from loessf.tables.layout import ALIGNED, Layout, is_data, split_cells
from loessf.tables.numbers import tidy

_DELIMITERS = (",", ";", "\t", "|", ALIGNED, " ")  # the earlier wins a tie
_NO_DELIMITER = "\x1f"
_TITLE_LINES = 300  # at most
_SAMPLE = 100  # rows to judge a header by


@dataclass(frozen=True)
class _Candidate:
    """One line, split at one delimiter."""

    names: list[str]
    line: int  # its last, counted from 1
    delimiter: str
    cells: int  # that a row may have, with any empty ones at its end
    rows: list[list[str]]

    @property
    def agreement(self) -> int:
        return sum(len(self.names) <= len(row) <= self.cells for row in self.rows)

    def found(self, wanted: Sequence[str]) -> list[int]:
        names = list(map(folded, self.names))
        return [names.index(folded(name)) for name in wanted if folded(name) in names]

    def heads_data(self, column: int) -> bool:
        """Whether the next row has a value under this name, as the line after a title has not."""
        row = self.rows[0] if self.rows else []
        fits = len(self.names) <= len(row) <= self.cells
        return fits and bool(re.search(r"^$|\d", tidy([row[column]])[0]))


def find_layout(text: str, source: str, wanted: Sequence[str]) -> Layout:
    """The header is the first line with all the names and with data below. Titles may be above."""
    lines = text.split("\n", _TITLE_LINES + _SAMPLE)
    hashed = any(name.startswith("#") for name in wanted)
    seen: list[_Candidate] = []
    chosen = fallback = None
    for start, line in enumerate(lines[:_TITLE_LINES]):
        if len(seen) > 60 and not any(folded(name) in folded(line) for name in wanted):
            continue
        first = line if hashed else re.sub(r"^#( +|(?=\w))", "", line)  # as numpy.savetxt writes
        ways = list(_candidates([first, *lines[start + 1 : start + _SAMPLE]], start))
        seen += ways
        complete = [way for way in ways if len(way.found(wanted)) == len(wanted)]
        good = [way for way in complete if way.heads_data(way.found(wanted)[0])]
        if good:
            # Not splitting at all is the last resort.
            chosen = max(good, key=lambda way: (len(way.names) > 1, way.agreement))
            # A header that comes again further down is a fault in the rows, not a new start.
            if fallback and list(map(folded, fallback.names)) == list(map(folded, chosen.names)):
                chosen = fallback
            break
        # If nothing better comes, the rows below this one will say what is wrong with them.
        plausible = (way for way in complete if way.agreement or " " not in way.delimiter)
        fallback = fallback or next(plausible, None)
    chosen = chosen or fallback
    if chosen is None:
        raise _not_found(seen, source, wanted)
    body = "\n".join(lines[chosen.line :])
    return Layout(source, chosen.names, chosen.line, chosen.delimiter, chosen.cells, body)


def _candidates(lines: list[str], start: int) -> Iterator[_Candidate]:
    text = "\n".join(lines)
    for delimiter in _DELIMITERS:
        try:
            header: list[str] = next(split_cells(text, delimiter), [])
        except csv.Error:
            continue
        names = [cell.strip() for cell in header]
        while names and not names[-1]:
            names.pop()
        if not names:
            continue
        delimiter = delimiter if len(header) > 1 else _NO_DELIMITER
        reader = split_cells(text, delimiter)
        rows: list[list[str]] = []
        try:
            next(reader)
            line = start + reader.line_num
            rows.extend(row for row in reader if is_data(row, len(names), delimiter))
        except csv.Error:  # perhaps only because the sample ends inside a quote
            pass
        cells = len(header)
        if rows and all(len(row) == cells + 1 for row in rows):
            if not any(row[-1].strip() for row in rows):  # a delimiter ends each row
                cells += 1
            elif all(line.startswith('"') for line in itertools.takewhile(bool, lines[:5])):
                names, cells = ["", *names], cells + 1  # R's write.table, with row names
        yield _Candidate(names, line, delimiter, cells, rows)


def _not_found(seen: list[_Candidate], source: str, wanted: Sequence[str]) -> LoessError:
    if not seen:
        return LoessError(f"{source} is empty")
    best = max(
        seen,
        key=lambda way: (
            len(way.found(wanted)) * (way.agreement > 0 or not way.rows),
            len(way.names) > 1 and way.agreement > 0,
        ),
    )
    missing = next((name for name in wanted if not best.found([name])), wanted[0])
    close = difflib.get_close_matches(missing, best.names, 1)
    listing = ", ".join(map(repr, best.names[:12])) + (", ..." if best.names[12:] else "")
    return LoessError(
        f"{source} has no column {missing!r}; line {best.line} has {listing[:300]}"
        + (f"; did you mean {close[0]!r}?" if close else "")
    )
