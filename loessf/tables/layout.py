"""From the text below a header to columns of cells."""

import re
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from loessf.support.errors import LoessError
from loessf.tables.cells import is_value
from loessf.tables.grid import Grid
from loessf.tables.options import LONGEST_LINE, Reading
from loessf.tables.remedies import Doubt
from loessf.tables.rows import BadQuote, Kind, Row, kind_of, split_rows

_UNUSUAL_START = re.compile(r"\n(?![^\W_]|[-+.]\.?\d)")


@dataclass(frozen=True)
class Layout:
    header: list[str]
    line: int  # the last before the rows, counted from 1
    delimiter: str
    cells: int  # that a row may have, with any empty ones at its end
    valued: int  # how many columns there are up to the last with values
    header_line: int | None = None
    doubts: tuple[Doubt, ...] = ()


class Body:
    """Puts the rows into a grid, a block at a time, so that unwanted columns take no memory."""

    def __init__(self, layout: Layout, grid: Grid, used: Sequence[int], reading: Reading) -> None:
        self._layout, self._grid, self._used = layout, grid, used
        self._most_rows = reading.rows or sys.maxsize
        self._width, self._line = len(layout.header), layout.line + 1
        self._short: list[int] = []
        self._commented: list[int] = []

    def read(self, blocks: Iterable[str]) -> None:
        unfinished = ""
        for block in filter(None, blocks):
            text = unfinished + block
            unfinished = "" if self._add_plain(text) else self._add_rows(text)
            if self._grid.rows == self._most_rows:
                break
            if len(unfinished) > LONGEST_LINE:
                raise self._error(self._line, f"a quote is open for {LONGEST_LINE:,} characters")
        if unfinished:
            raise self._error(self._line, "a quote is out of place (it is never closed)")
        if not self._grid.rows:
            raise LoessError(f"{self._grid.source} has no rows below its header")
        if self._short:
            self._doubt(
                self._short,
                f"there are fewer than {self._width} cells, and the last were taken as empty; if "
                "another is the one that is lacking, write NA for it",
            )
        if self._commented:
            count = len(self._commented)
            self._doubt(
                self._commented,
                f"{count} full row{'s' * (count > 1)} skipped as comments; to keep one, remove its "
                "mark or, if that is part of a label, quote it",
            )

    def _add_plain(self, text: str) -> bool:
        """If all rows are blank, or splitting is enough: no quotes, padding, notes or gaps."""
        delimiter, body = self._layout.delimiter, text.rstrip("\n")
        if not body.strip(f" \n{delimiter}"):
            self._line += text.count("\n")
            return True
        special = '"' in body or " " in delimiter or delimiter + " " in body
        if special or _UNUSUAL_START.search("\n" + body):
            return False
        if not delimiter.isascii() or not _is_rectangular(body, delimiter, self._width):
            return False
        cells = body.replace("\n", delimiter).split(delimiter)
        del cells[(self._most_rows - self._grid.rows) * self._width :]
        numbers = range(self._line, self._line + len(cells) // self._width)
        self._grid.extend(lambda j: cells[j :: self._width], numbers)
        self._line += text.count("\n")
        return True

    def _add_rows(self, text: str) -> str:
        """Returns the text of a row that goes on in the next block."""
        rows, numbers, done, unfinished = [], [], text.count("\n"), ""
        try:
            for row in split_rows(text, self._layout.delimiter):
                cells, line = row.cells, self._line + row.start
                usual = len(cells) == self._width and cells[0][:1].isalnum()
                if usual and row.stop == row.start + 1:
                    rows.append(cells)
                elif self._is_data(row, line):
                    rows.append(self._fitted_to_header(cells, line))
                else:
                    continue
                numbers.append(line)
                if self._grid.rows + len(rows) == self._most_rows:
                    break
        except BadQuote as bad:
            if not bad.unclosed:
                problem = f"a quote is out of place ({bad.problem})"
                raise self._error(self._line + bad.start, problem) from None
            done, unfinished = bad.start, text.split("\n", bad.start)[-1]
        self._grid.extend(lambda j: [cells[j] for cells in rows], numbers)
        self._line += done
        return unfinished

    def _is_data(self, row: Row, line: int) -> bool:
        kind = kind_of(row, self._width, self._layout.delimiter, self._used)
        if kind is Kind.COMMENTED:
            self._commented.append(line)
        return kind is Kind.DATA

    def _fitted_to_header(self, row: list[str], line: int) -> list[str]:
        layout, width = self._layout, self._width
        if any(cell.startswith("\n") and layout.delimiter in cell for cell in row):
            raise self._error(line, "a lone quote, perhaps a ditto mark, swallows the next row")
        if not layout.header_line and " " in layout.delimiter and row[width:] == ["*"]:
            return row[:width]  # marked as provisional
        # Between spaces, an empty cell leaves no trace of where it was.
        gap = len(row) < width and " " in layout.delimiter
        if gap or len(row) > layout.cells or "".join(row[width:]).strip():
            model = (
                f"the header on line {layout.header_line} has"
                if layout.header_line
                else "others have"
            )
            surplus = (
                "name each column, and " * bool(layout.header_line) + "quote a cell that needs it"
            )
            hint = "write NA for a gap" if gap else surplus
            raise self._error(line, f"there are {len(row)} cells, but {model} {width}; {hint}")
        # Remarks at the end of a row may be left off, if the values before them are in place.
        in_place = len(row) >= layout.valued and is_value(row[layout.valued - 1])
        if len(row) < width and not in_place:
            self._short.append(line)
        return row[:width] + [""] * (width - len(row))

    def _error(self, line: int, problem: str) -> LoessError:
        return LoessError(f"{self._grid.source}, line {line}: {problem}")

    def _doubt(self, lines: list[int], problem: str) -> None:
        more = f" and {len(lines) - 5:,} more" if lines[5:] else ""
        listing = ", ".join(map(str, lines[:5]))
        places = f"{self._grid.source}, line{'s' * (len(lines) > 1)} {listing}{more}"
        self._grid.doubts.append(Doubt(f"{places}: {problem}"))


def _is_rectangular(text: str, delimiter: str, width: int) -> bool:
    """Whether each line has this many cells."""
    codes = np.frombuffer(f"{text}\n".encode(errors="surrogatepass"), np.uint8)
    ends = codes[(codes == ord(delimiter)) | (codes == ord("\n"))] == ord("\n")
    return len(ends) == width * np.count_nonzero(ends) and bool(ends[width - 1 :: width].all())
