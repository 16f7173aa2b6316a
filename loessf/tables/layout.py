"""From the text below a header to columns of cells."""

import csv
import gc
import io
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from loessf.support.errors import LoessError

ALIGNED = "  "  # tabs, or two or more spaces, so that a cell can have one


@dataclass(frozen=True)
class Layout:
    source: str
    header: list[str]
    header_line: int
    delimiter: str
    cells: int  # that a row may have, with any empty ones at its end
    body: str

    def columns(self) -> list[Sequence[str]]:
        """The cells under each name of the header."""
        width, lines = len(self.header), self.body.rstrip("\n").split("\n")
        if self._is_plain() and {line.count(self.delimiter) for line in lines} == {width - 1}:
            cells = self.delimiter.join(lines).split(self.delimiter)
            return [cells[j::width] for j in range(width)]
        collecting = gc.isenabled()
        gc.disable()  # it would look through every row, again and again
        try:
            rows = [row for _, row in self._rows()]
            if not rows:
                raise LoessError(f"{self.source} has no rows below its header")
            return list(zip(*rows, strict=True))
        finally:
            if collecting:
                gc.enable()

    def _is_plain(self) -> bool:
        """Whether splitting is enough: no quotes, padding, comments or blank rows."""
        special = '"' in self.body or " " in self.delimiter or self.delimiter + " " in self.body
        return not special and not re.search(r"\n(?![-+.\w])", "\n" + self.body.rstrip("\n"))

    def place(self, row: int) -> str:
        """Where a row is, for a message."""
        return f"{self.source}, line {next(itertools.islice(self._rows(), row, None))[0]}"

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        reader, width = split_cells(self.body, self.delimiter), len(self.header)
        line = self.header_line + 1
        try:
            for row in reader:
                one_line = line == self.header_line + reader.line_num
                if len(row) == width and one_line and row[0][:1].isalnum():  # the usual case
                    yield line, row
                elif is_data(row, width, self.delimiter):
                    yield line, self._fitted_to_header(row, line)
                line = self.header_line + reader.line_num + 1
        except csv.Error as error:
            raise LoessError(
                f"{self.source}, line {line}: a quote is out of place ({error})"
            ) from None

    def _fitted_to_header(self, row: list[str], line: int) -> list[str]:
        width, where = len(self.header), f"{self.source}, line {line}"
        if any(cell.startswith("\n") and self.delimiter in cell for cell in row):
            raise LoessError(f"{where}: a lone quote, perhaps a ditto mark, swallows the next row")
        # Between spaces, an empty cell leaves no trace of where it was.
        short = len(row) < width and " " in self.delimiter
        if short or len(row) > self.cells or "".join(row[width:]).strip():
            hint = (
                "write NA for a gap"
                if short
                else "name each column, and quote a cell that needs it"
            )
            raise LoessError(
                f"{where}: there are {len(row)} cells, but the header on line "
                f"{self.header_line} has {width}; {hint}"
            )
        return row[:width] + [""] * (width - len(row))


def is_data(row: list[str], width: int, delimiter: str) -> bool:
    """Neither blank nor a comment. "#1" can be a row's label, and "#N/A" a missing value."""
    if not "".join(row).strip():
        return False
    alone = len(row) == 1 or (" " in delimiter and len(row) != width)
    marked = re.match(r"#(?!N/A)|```", row[0])
    return not (marked and (alone or re.match(r"#+(\s|$)", row[0])))


def split_cells(text: str, delimiter: str) -> Any:
    """A csv.reader."""
    if " " in delimiter:
        text = re.sub(r"(?m)^[ \t]+|[ \t]+$", "", text)
        if delimiter == ALIGNED:
            text, delimiter = re.sub(r"[ \t]{2,}|\t", "\t", text), "\t"
        else:
            text = text.replace("\t", " ")
    if '"' in text and delimiter != " ":  # padding after a closing quote
        text = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
