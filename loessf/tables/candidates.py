"""The ways in which a line could be a header, each with a sample of the rows below it."""

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from loessf.tables.cells import holds_value, is_time, is_value, tidy
from loessf.tables.head import MOST_TITLES, Head
from loessf.tables.layout import Layout
from loessf.tables.names import as_number, folded, matching
from loessf.tables.options import Reading, Wanted
from loessf.tables.prose import are_units, count_annotations, signs_of_a_sentence
from loessf.tables.remedies import Doubt, Remedy
from loessf.tables.rows import NOTE, Kind, Row, delimiters_for, kind_of

_JUDGED = 60  # cells of a row
_NO_DELIMITER = "\x1f"
_ROW_NAMES = Doubt(
    "each row has a cell more than this header, and the first is taken as R's row name; "
    "if it is not, name each column"
)
MAY_BE_A_TITLE = Doubt("this is taken as the header; if it is a title, give the columns by number")
_FLAGGED = Doubt(
    "this is taken as the header, but may be a row with flags",
    Remedy("if it is one", {"header": False}),
)
_CODES = Doubt("a row under this header has a word for x, and is skipped as one of codes")


@dataclass(frozen=True)
class Candidate:
    """One line, split at one delimiter."""

    names: list[str]
    line: int  # its last, counted from 1
    last_line: int  # of the units or codes below it, if there are any
    delimiter: str
    cells: int  # that a row may have, with any empty ones at its end
    rows: list[list[str]]
    doubt: Doubt | None = None

    @property
    def agreement(self) -> int:
        return sum(len(self.names) <= len(row) <= self.cells for row in self.rows)

    @property
    def suits_its_rows(self) -> bool:
        return 2 * self.agreement > len(self.rows)

    def heads_data(self, column: int) -> bool:
        """Whether the next row has a value under this name, as the line after a title has not."""
        row = self.rows[0] if self.rows else []
        remarked = all(map(holds_value, row[: self.cells])) and not any(
            map(is_value, row[self.cells :])
        )
        if len(row) < len(self.names) or (len(row) > self.cells and not remarked):
            return False
        return is_value(row[column]) or bool(re.search(r"^$|\d", tidy([row[column]])[0]))

    def looks_like_data(self) -> bool:
        pairs = list(zip(self.names, self.rows[0] if self.rows else [], strict=False))
        alike = all(is_value(name) == is_value(cell) for name, cell in pairs if name and cell)
        return any(is_value(name) for name, _ in pairs) and alike and not self.is_an_axis()

    def has_a_label_of_its_own(self) -> bool:
        """A word that the next row has not. So it may be a header with numbers for names."""
        pairs = zip(self.names, self.rows[0] if self.rows else [], strict=False)
        return any(name and name != cell.strip() and not holds_value(name) for name, cell in pairs)

    def has_units_in_its_names(self) -> bool:
        """Such as "24 h", which would be a value with a flag if the rows below had flags too."""
        columns = [j for j, name in enumerate(self.names) if holds_value(name)]
        below = tidy([row[j] for row in self.rows for j in columns if j < len(row)])
        plain = any(below) and all(map(is_value, filter(None, below)))
        return plain and not any(map(is_value, self.names))

    def is_an_axis(self) -> bool:
        """Whether its values count up, as pandas's stand-ins for names do, or are years or dates
        above other numbers."""
        values = {j: name for j, name in enumerate(self.names) if is_value(name)}
        if len(set(values.values())) < max(2, len(values)):
            return False
        below = [[row[j] for j in values if j < len(row)] for row in self.rows[:9]]
        if _count_up(list(values.values())) and not any(map(_count_up, below)):
            return True
        if not all(map(is_time, values.values())):
            return False
        unlike = 0
        for j, name in itertools.islice(values.items(), _JUDGED):
            cells = tidy([row[j] for row in self.rows[:9] if j < len(row)])
            alike = sum(is_time(cell) and cell.isdigit() == name.isdigit() for cell in cells)
            unlike += 3 * alike < sum(map(bool, cells))
        return unlike > 1


def _count_up(cells: list[str]) -> bool:
    if not all(re.fullmatch("[0-9]{1,6}", cell) for cell in cells):
        return False
    numbers = list(map(int, cells))
    steps = {b - a for a, b in itertools.pairwise(numbers)}
    return len(steps) == 1 and (len(numbers) > 3 or (steps == {1} and not 0 < numbers[0] < 1600))


class Candidates:
    def __init__(self, head: Head, wanted: Wanted, reading: Reading) -> None:
        self._head, self._wanted, self._codes = head, wanted, reading.missing
        self.delimiters = delimiters_for(reading.delimiter)

    def lines_with(self, names: Sequence[str]) -> Iterator[int]:
        """Those with a word of some name, or with a quote, after which one may follow."""
        words = {(re.findall(r'[^\s"]+', folded(name)) or [""])[0] for name in names}
        for start, line in enumerate(self._head.lines[:MOST_TITLES]):
            text = folded(line)
            if line.count('"') % 2 or any(word in text for word in words):
                yield start

    def above(self, rows: Layout) -> Candidate | None:
        """The nearest line that has a name for each column of these rows, and not their units."""
        end, found = rows.line - self._head.skipped, None
        for start in reversed(range(max(0, end - 30), end)):
            way = self.fitting(start, rows)
            if found and not (way and way.last_line == found.last_line):
                break
            found = way or found
            if found and not are_units(found.names):
                break
        return found

    def first_of(self, rows: Layout) -> Candidate | None:
        """The first of these rows, if it is their header: it has a row of years or of dates, a
        word above a column of numbers, or names such as "24 h"."""
        way = self.fitting(rows.line - self._head.skipped, rows)
        if way is None or not way.rows or NOTE.match(way.names[0]):
            return None
        (first,) = tidy(way.names[:1], self._codes)
        worded = re.fullmatch(r"\D+", first) and not holds_value(first)
        named = worded and all(is_value(row[0]) for row in way.rows[:9])
        if named or way.is_an_axis():
            return way
        return replace(way, doubt=_FLAGGED) if way.has_units_in_its_names() else None

    def fitting(self, start: int, rows: Layout) -> Candidate | None:
        """This line, if it can be split as these rows are."""
        for way in self.on_line(start, lambda cells: True):
            alike = way.delimiter == rows.delimiter or (way.delimiter + rows.delimiter).isspace()
            unnamed = [row for row in way.rows[:9] if any(map(is_value, row[len(way.names) :]))]
            fits = (
                len(way.names) <= rows.cells <= way.cells or rows.valued <= way.cells < rows.cells
            )
            if fits and not unnamed and (alike or rows.cells == 1):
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
            if not re.search(r"[^-=_:+|]", "".join(names)) or not keep(names):
                continue
            own = delimiter if len(header.cells) > 1 else _NO_DELIMITER
            ways = [self._with_rows(header, names, start, text, own)]
            if text != line and len(names) > 1 and not ways[0].suits_its_rows:
                # A note need not have the rows' delimiter.
                others = (self._with_rows(header, names, start, text, d) for d in self.delimiters)
                ways += [way for way in others if way.suits_its_rows]
            for way in ways:
                in_words = " " in own or way.delimiter != own
                if not in_words or signs_of_a_sentence(line, self._is_apart(start)) < 2:
                    yield way
                elif self._is_asked_for(way) and not self._is_apart(start):
                    yield replace(way, doubt=MAY_BE_A_TITLE)

    def _is_asked_for(self, way: Candidate) -> bool:
        """Whether every column is named by one of its words, which outweighs its wording."""
        names = self._wanted.names
        in_words = all(as_number(name) is None for name in names)
        return in_words and way.suits_its_rows and count_named(way.names, names) == len(names)

    def _is_apart(self, start: int) -> bool:
        """Whether more notes follow this line."""
        notes = itertools.takewhile(NOTE.match, filter(None, self._head.lines[start + 1 :]))
        return any(re.search(r"\w", note) for note in notes)

    def _with_rows(
        self, header: Row, names: list[str], start: int, text: str, delimiter: str
    ) -> Candidate:
        head = self._head
        _, *below = [*head.split(head.sample(start, text), delimiter, start)] or [header]
        used = [j for name in self._wanted.values for j in matching(names, name)]
        rows = [
            row
            for row in below
            if kind_of(row, len(names), delimiter, used) is Kind.DATA or self._may_be_header(row)
        ]
        count = count_annotations([row.cells for row in rows], len(names), used, self._codes)
        if any(self._has_names(row.cells) for row in rows[:count]):  # then this is a title
            count = 0
        annotations, rows = rows[:count], rows[count:]
        sample, cells, doubt = [row.cells for row in rows], len(header.cells), None
        if rows and all(len(row) == cells + 1 for row in sample):
            if not any(row[-1].strip() for row in sample):  # a delimiter ends each row
                cells += 1
            elif header.quoted or rows[0].start == header.stop:  # as R writes it, with row names
                quoted = header.quoted and all(row.quoted for row in rows[:4])
                found, doubt = (True, None) if quoted else _row_names(sample, delimiter)
                names, cells = [""] * found + names, cells + found
        coded = (row.cells[j] for row in annotations for j in used if j < len(row.cells))
        if any(map(is_value, tidy(list(coded)))):
            doubt = _CODES
        line, last = (
            head.skipped + start + row.stop for row in (header, [header, *annotations][-1])
        )
        return Candidate(names, line, last, delimiter, cells, sample, doubt)

    def _has_names(self, cells: list[str]) -> bool:
        names = self._wanted.values
        return count_named([cells[0].lstrip("#% "), *cells], names) == len(names)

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
