"""From the text below a header to columns of cells."""

import re
import sys
from collections.abc import Iterable, Sequence

import numpy as np

from loessf.support.errors import LoessError
from loessf.tables.cells import holds_value, is_value, tidy
from loessf.tables.grid import Grid, Skipped
from loessf.tables.heading import Heading
from loessf.tables.layout import Layout
from loessf.tables.options import LONGEST_LINE, Reading
from loessf.tables.parts import around_a_fault
from loessf.tables.remedies import Doubt, Refusal, Remedy
from loessf.tables.rows import NOTE, BadQuote, Kind, Row, kind_of, split_rows
from loessf.tables.stored_cells import Block, BlockColumn

_UNUSUAL_START = re.compile(r"\n(?![^\W_]|[-+.]\.?\d)")


class Body:
    """Puts the rows into a grid, a block at a time, so that unwanted columns take no memory."""

    def __init__(
        self, layout: Layout, grid: Grid, used: Sequence[int], reading: Reading, above: list[str]
    ) -> None:
        """`used` are the columns of values, with x first; `above`, the lines before the rows."""
        self._layout, self._grid, self._used = layout, grid, used
        self._codes, self._most_rows = reading.missing, reading.rows or sys.maxsize
        self._width, self._line = len(layout.header), layout.line + 1
        self._heading = Heading(layout, above)
        self._short: list[int] = []
        self._commented: list[int] = []
        self._remarked: list[int] = []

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
        self._grid.skipped.sort()
        self._tell_doubts()

    def _tell_doubts(self) -> None:
        self._doubt(
            self._short,
            f"there are fewer than {self._width} cells, and the last were taken as empty; if "
            "another is the one that is lacking, write NA for it",
        )
        count = len(self._commented)
        self._doubt(
            self._commented,
            f"{count} full row{'s' * (count > 1)} skipped as comments; to keep one, remove its "
            "mark or, if that is part of a label, quote it",
        )
        self._doubt(self._remarked, "a remark follows the last column, and is skipped")
        texts = [line for line, kind in self._grid.skipped if kind is Skipped.TEXT]
        self._doubt(texts, "there is text in place of a row, which is skipped")

    def _add_plain(self, text: str) -> bool:
        """If all rows are blank, or splitting is enough: no quotes, padding, notes or gaps."""
        delimiter, body = self._layout.delimiter, text.rstrip("\n")
        if not body.strip(f" \n{delimiter}"):
            self._line += text.count("\n")
            return True
        padded = " " in delimiter or (" " in body and delimiter + " " in body)
        if padded or '"' in body or not delimiter.isascii() or self._heading.may_be_in(body):
            return False
        block = Block.of(body, delimiter, self._width)
        if block is None or _has_unusual_start(block, body):
            return False
        kept = {j: place for place, j in enumerate(self._grid.columns)}
        part = block.part(self._most_rows - self._grid.rows, list(kept))
        lines = range(self._line, self._line + part.rows)
        self._grid.extend(lambda j: BlockColumn(part, kept[j]), lines)
        self._line += block.rows - 1 + len(text) - len(body)
        return True

    def _add_rows(self, text: str) -> str:
        """Returns the text of a row that goes on in the next block."""
        rows: list[list[str]] = []
        lines: list[int] = []
        done, unfinished, room = text.count("\n"), "", self._most_rows - self._grid.rows
        try:
            for row in split_rows(text, self._layout.delimiter):
                cells, line = row.cells, self._line + row.start
                usual = len(cells) == self._width and cells[0][:1].isalnum()
                if usual and row.stop == row.start + 1 and cells[0] not in self._heading.starts:
                    rows.append(cells)
                elif kind := self._to_be_skipped(row, line):
                    self._grid.skipped.append((line, kind))
                    if kind is Skipped.HEADER:
                        self._drop_titles(rows, lines)
                    continue
                elif not self._is_blank(row):
                    rows.append(cells)
                else:
                    continue
                lines.append(line)
                if len(rows) == room:
                    break
        except BadQuote as bad:
            if not bad.unclosed:
                self._add(rows, lines)
                problem = f"a quote is out of place ({bad.problem})"
                raise self._error(self._line + bad.start, problem) from None
            done, unfinished = bad.start, text.split("\n", bad.start)[-1]
        self._add(rows, lines)
        self._line += done
        return unfinished

    def _is_blank(self, row: Row) -> bool:
        return kind_of(row, self._width, self._layout.delimiter, self._used) is not Kind.DATA

    def _to_be_skipped(self, row: Row, line: int) -> Skipped | None:
        cells, delimiter = row.cells, self._layout.delimiter
        if any(cell.startswith("\n") and delimiter in cell for cell in cells):
            raise self._error(line, "a lone quote, perhaps a ditto mark, swallows the next row")
        kind = kind_of(row, self._width, delimiter, self._used)
        if kind is Kind.COMMENTED:
            self._commented.append(line)
        if kind is not Kind.DATA:
            if not cells or not NOTE.match(cells[0]):
                return None
            return Skipped.NOTED_HEADER if self._heading.has(cells) else Skipped.NOTE
        if self._heading.has(cells):
            return Skipped.HEADER
        fits = self._width <= len(cells) <= self._layout.cells
        if fits or any(map(holds_value, self._picked(cells))):
            return None
        # A label by itself may be a row that lacks its values.
        label = len(cells) < self._width and " " not in delimiter and not any(self._picked(cells))
        return None if label or 2 * sum(map(is_value, cells)) > len(cells) else Skipped.TEXT

    def _picked(self, cells: list[str]) -> list[str]:
        return tidy([cells[j] if j < len(cells) else "" for j in self._used], self._codes)

    def _drop_titles(self, rows: list[list[str]], lines: list[int]) -> None:
        """Those above a header that comes again. They were taken for rows until now."""
        while rows and not any(map(holds_value, self._picked(rows[-1]))):
            if len(rows[-1]) == self._width and any(map(is_value, rows[-1])):
                break
            rows.pop()
            self._grid.skipped.append((lines.pop(), Skipped.TEXT))

    def _add(self, rows: list[list[str]], lines: list[int]) -> None:
        for i in [i for i, cells in enumerate(rows) if len(cells) != self._width]:
            try:
                rows[i] = self._fitted_to_header(rows[i], lines[i])
            except LoessError as error:
                self._add(rows[:i], lines[:i])
                raise Refusal(str(error), *self._other_tables(lines[i])) from None
        self._grid.extend(lambda j: [cells[j] for cells in rows], lines)

    def _other_tables(self, line: int) -> list[Remedy]:
        """If this line, which does not fit the rows so far, stands apart from them."""
        rows = self._grid.rows
        apart = rows and line > self._grid.line(rows - 1) + 1
        return around_a_fault(self._grid, rows) if apart else []

    def _fitted_to_header(self, row: list[str], line: int) -> list[str]:
        layout, width = self._layout, self._width
        # Remarks at the end of a row may be left off, or added, if the values are in place.
        in_place = len(row) >= layout.valued and holds_value(row[layout.valued - 1])
        surplus = "".join(row[width:]).strip()
        if surplus and in_place and _is_remark(row[layout.valued :], width - layout.valued):
            marked = surplus == "*" and not layout.header_line  # as provisional
            self._remarked += [line] * (not marked)
            return row[:width]
        # Between spaces, an empty cell leaves no trace of where it was.
        gap = len(row) < width and " " in layout.delimiter and not (in_place and layout.valued > 1)
        if gap or len(row) > layout.cells or surplus:
            header = layout.header_line
            model = f"the header on line {header} has" if header else "others have"
            hint = "name each column, and " * bool(header) + "quote a cell that needs it"
            hint = "write NA for a gap" if gap else hint
            raise self._error(line, f"there are {len(row)} cells, but {model} {width}; {hint}")
        if len(row) < width and not in_place:
            self._short.append(line)
        return row[:width] + [""] * (width - len(row))

    def _error(self, line: int, problem: str) -> LoessError:
        return LoessError(f"{self._grid.source}, line {line}: {problem}")

    def _doubt(self, lines: list[int], problem: str) -> None:
        if not lines:
            return
        more = f" and {len(lines) - 5:,} more" if lines[5:] else ""
        listing = ", ".join(map(str, lines[:5]))
        places = f"{self._grid.source}, line{'s' * (len(lines) > 1)} {listing}{more}"
        self._grid.doubts.append(Doubt(f"{places}: {problem}"))


def _is_remark(cells: list[str], named: int) -> bool:
    """Of the cells after the last column of values, the first `named` are under the header. A
    value there, or right after them, would show that the row has shifted."""
    words = [cell.strip() for cell in cells]
    first = next(filter(None, words[named:]))
    return not any(map(holds_value, tidy(words[:named]))) and not re.match(r"[-+.]?\d", first)


def _has_unusual_start(block: Block, text: str) -> bool:
    """Whether a line may be a note or a rule. Lines that start with numbers need no search."""
    codes, starts, _ = block.spans(0)
    digits = codes[starts + (codes[starts] == ord("-"))] - np.uint8(ord("0"))
    return bool((digits > 9).any() and _UNUSUAL_START.search("\n" + text))
