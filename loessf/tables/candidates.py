"""The ways in which a line could be a header, each with a sample of the rows below it."""

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from loessf.tables.cells import is_value, tidy
from loessf.tables.head import MOST_TITLES, Head
from loessf.tables.layout import Layout
from loessf.tables.names import as_number, folded, matching
from loessf.tables.options import Wanted
from loessf.tables.remedies import Doubt
from loessf.tables.rows import ALIGNED, Kind, Row, kind_of

_DELIMITERS = (",", ";", "\t", "|", ALIGNED, " ")  # the earlier wins a tie
_NO_DELIMITER = "\x1f"
_ROW_NAMES = Doubt(
    "each row has a cell more than this header, and the first is taken as R's row name; "
    "if it is not, name each column"
)


@dataclass(frozen=True)
class Candidate:
    """One line, split at one delimiter."""

    names: list[str]
    line: int  # its last, counted from 1
    delimiter: str
    cells: int  # that a row may have, with any empty ones at its end
    rows: list[list[str]]
    doubt: Doubt | None = None

    @property
    def agreement(self) -> int:
        return sum(len(self.names) <= len(row) <= self.cells for row in self.rows)

    def heads_data(self, column: int) -> bool:
        """Whether the next row has a value under this name, as the line after a title has not."""
        row = self.rows[0] if self.rows else []
        if not len(self.names) <= len(row) <= self.cells:
            return False
        return is_value(row[column]) or bool(re.search(r"^$|\d", tidy([row[column]])[0]))

    def looks_like_data(self) -> bool:
        """Names that count up, as pandas's stand-ins and a row of years do, are not data."""
        pairs = list(zip(self.names, self.rows[0] if self.rows else [], strict=False))
        alike = all(is_value(name) == is_value(cell) for name, cell in pairs if name and cell)
        numbers = [int(name) for name in self.names if re.fullmatch("[0-9]{1,6}", name)]
        steps = {b - a for a, b in itertools.pairwise(numbers)}
        counted = len(steps) == 1 and len(numbers) == sum(map(is_value, self.names))
        counted = counted and (len(numbers) > 3 or (steps == {1} and not 0 < numbers[0] < 1600))
        return any(is_value(name) for name, _ in pairs) and alike and not counted


class Candidates:
    def __init__(self, head: Head, wanted: Wanted, delimiter: str | None) -> None:
        self._head, self._wanted = head, wanted
        given = (ALIGNED, " ") if delimiter == " " else (delimiter or "",)
        self.delimiters = given if delimiter else _DELIMITERS

    def lines_with(self, names: Sequence[str]) -> Iterator[int]:
        """Those with a word of some name, or with a quote, after which one may follow."""
        words = {(re.findall(r'[^\s"]+', folded(name)) or [""])[0] for name in names}
        for start, line in enumerate(self._head.lines[:MOST_TITLES]):
            text = folded(line)
            if line.count('"') % 2 or any(word in text for word in words):
                yield start

    def above(self, rows: Layout) -> Candidate | None:
        """The nearest line that has a name for each column of these rows."""
        end = rows.line - self._head.skipped
        for start in reversed(range(max(0, end - 30), end)):
            for way in self.on_line(start, lambda cells: True):
                alike = (
                    way.delimiter == rows.delimiter or (way.delimiter + rows.delimiter).isspace()
                )
                unnamed = any("".join(row[len(way.names) :]).strip() for row in way.rows[:3])
                fits = len(way.names) <= rows.cells <= way.cells and not unnamed
                if fits and (alike or rows.cells == 1):
                    return way
        return None

    def on_line(self, start: int, keep: Callable[[list[str]], bool]) -> Iterator[Candidate]:
        """The ways to split a line, of those whose names are worth a look at the rows below."""
        head, line = self._head, self._head.lines[start]
        hashed = any(name.startswith("#") for name in self._wanted.names)
        texts = [line if hashed else re.sub(r"^#( +|(?=\w))", "", line)]  # as numpy.savetxt writes
        texts += [line.lstrip("% ")] * line.startswith("%")
        for text, delimiter in itertools.product(texts, self.delimiters):
            enough = head.sample(start, text) if '"' in text else text
            header = next(head.split(enough, delimiter, start), None)
            if header is None or header.start:
                continue
            names = [cell.strip() for cell in header.cells]
            while names and not names[-1]:
                names.pop()
            if re.search(r"[^-=_:+|]", "".join(names)) and keep(names):
                delimiter = delimiter if len(header.cells) > 1 else _NO_DELIMITER
                _, *below = [*head.split(head.sample(start, text), delimiter, start)] or [header]
                yield self._with_rows(header, names, head.skipped + start, delimiter, below)

    def _with_rows(
        self, header: Row, names: list[str], above: int, delimiter: str, below: list[Row]
    ) -> Candidate:
        """`above` is the number of lines before the header."""
        used = [j for name in self._wanted.values for j in matching(names, name)]
        rows = [
            row
            for row in below
            if kind_of(row, len(names), delimiter, used) is Kind.DATA or self._may_be_header(row)
        ]
        sample, cells, doubt = [row.cells for row in rows], len(header.cells), None
        if rows and all(len(row) == cells + 1 for row in sample):
            if not any(row[-1].strip() for row in sample):  # a delimiter ends each row
                cells += 1
            elif (
                header.quoted or rows[0].start == header.stop
            ):  # as R writes it, with names for the rows
                quoted = header.quoted and all(row.quoted for row in rows[:4])
                found, doubt = (True, None) if quoted else _row_names(sample, delimiter)
                names, cells = [""] * found + names, cells + found
        return Candidate(names, above + header.stop, delimiter, cells, sample, doubt)

    def _may_be_header(self, note: Row) -> bool:
        """Such as "#x y" or "% change,x,y", which shows that the line above it is a title."""
        first, *rest = note.cells or [""]
        names = [first, first.lstrip("#"), *rest]
        return not re.match(r"#+(\s|$)", first) and count_named(names, self._wanted.values) > 0


def count_named(cells: list[str], names: Sequence[str]) -> int:
    present = set(map(folded, cells))
    return sum(folded(name) in present for name in names)


def _row_names(rows: list[list[str]], delimiter: str) -> tuple[bool, Doubt | None]:
    """Whether rows with a cell too many start with the names that R gives them, and any doubt."""
    firsts = [row[0].strip() for row in rows]
    if len(set(firsts)) < len(firsts) or len(rows) < 3:
        return False, None
    if delimiter == ",":  # which may instead be a decimal mark, or stand between thousands
        columns = list(zip(*rows, strict=True))[1:]
        grouped = any(all(re.fullmatch(r"\d{3}(\.\d*)?", c) for c in cells) for cells in columns)
        if grouped or not any("." in cell for cells in columns for cell in cells):
            return False, None
    numbers = [j for j in map(as_number, firsts) if j is not None]
    in_words = all(first[:1].isalpha() and not is_value(first) for first in firsts)
    if in_words or numbers == list(range(len(rows))):
        flagged = all(len(row[-1].strip()) <= 1 for row in rows)  # then the last may lack a name
        return True, _ROW_NAMES if flagged else None
    # What is left of R's numbers after rows were dropped or sorted; not a run, such as years.
    if len(numbers) == len(rows) and len({b - a for a, b in itertools.pairwise(numbers)}) > 1:
        return True, _ROW_NAMES
    return False, None
