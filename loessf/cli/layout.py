"""From text to a header and rows. The wanted names show which line and delimiter are right."""

import csv
import difflib
import gc
import io
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from loessf.cli.decoding import folded
from loessf.core.errors import LoessError

ALIGNED = "  "  # two or more spaces, so that a name can have one
_DELIMITERS = (",", ";", "\t", "|", " ", ALIGNED)
_NO_DELIMITER = "\x1f"
_TITLE_LINES = 1000  # at most


@dataclass(frozen=True)
class Layout:
    source: str
    header: list[str]
    header_line: int
    delimiter: str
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
        reader, width = _reader(self.body, self.delimiter), len(self.header)
        line = self.header_line + 1
        try:
            for row in reader:
                if len(row) == width and row[0][:1].isalnum():  # the usual case, quickly
                    yield line, row
                elif self._is_data(row):
                    yield line, self._fitted_to_header(row, line)
                line = self.header_line + reader.line_num + 1
        except csv.Error as error:
            raise LoessError(
                f"{self.source}, line {line}: a quote is out of place ({error})"
            ) from None

    def _is_data(self, row: list[str]) -> bool:
        filled = [cell for cell in row if cell.strip()]
        comment = len(row) < max(2, len(self.header)) or " " in self.delimiter
        return bool(filled) and not (comment and re.match(r"#(?!N/A)|```", row[0]))

    def _fitted_to_header(self, row: list[str], line: int) -> list[str]:
        width = len(self.header)
        # Between spaces, an empty cell leaves no trace of where it was.
        if "".join(row[width:]).strip() or (len(row) < width and " " in self.delimiter):
            hints = {",": "; quote any value that has a comma in it", " ": "; write NA for a gap"}
            raise LoessError(
                f"{self.source}, line {line}: there are {len(row)} cells, but the header on line "
                f"{self.header_line} has {width}{hints.get(self.delimiter[0], '')}"
            )
        return row[:width] + [""] * (width - len(row))


def find_layout(text: str, source: str, names: Sequence[str]) -> Layout:
    """The header is the first line with all the names; any lines above it are titles."""
    wanted = set(map(folded, names))
    lines = text.split("\n", _TITLE_LINES)
    best, best_score = None, (0, 0)
    for number, line in enumerate(lines[:_TITLE_LINES], 1):
        for delimiter in _DELIMITERS:
            header = _header(line, delimiter)
            found = wanted & set(map(folded, header))
            # Without any name to go by, a row of words makes a likelier header than a sentence.
            score = len(found), len(header) * (" " not in delimiter) * all(header)
            if header and (best is None or score > best_score):
                best, best_score = (header, number, delimiter), score
        if best and best_score[0] == len(wanted):
            header, number, delimiter = best
            delimiter = delimiter if len(header) > 1 else _NO_DELIMITER
            return Layout(source, header, number, delimiter, "\n".join(lines[number:]))
    if best is None:
        raise LoessError(f"{source} is empty")
    header, number, _ = best
    missing = next(name for name in names if folded(name) not in map(folded, header))
    close = difflib.get_close_matches(missing, header, 1)
    listing = ", ".join(map(repr, header[:12])) + (", ..." if header[12:] else "")
    raise LoessError(
        f"{source} has no column {missing!r}; line {number} has {listing[:300]}"
        + (f"; did you mean {close[0]!r}?" if close else "")
    )


def _header(line: str, delimiter: str) -> list[str]:
    line = line.removeprefix("# ")  # as numpy.savetxt writes it
    try:
        cells = [cell.strip() for cell in next(_reader(line, delimiter), [])]
    except csv.Error:
        return []
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _reader(text: str, delimiter: str) -> "csv._reader":  # type: ignore[name-defined]
    if " " in delimiter:
        text = re.sub(r"(?m)^[ \t]+|[ \t]+$", "", text)
        if delimiter == ALIGNED:
            text, delimiter = re.sub(r"[ \t]{2,}|\t", "\t", text), "\t"
        else:
            text = text.replace("\t", " ")
    if '"' in text and delimiter != " ":  # padding after a closing quote
        text = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
