"""From a grid's cells to numbers, dates and labels."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.support.arguments import Floats
from loessf.support.caching import lazy
from loessf.support.errors import LoessError, warn
from loessf.tables import dates, doubts, numbers
from loessf.tables.cells import BadCell, is_value, tidy, unmarked
from loessf.tables.grid import Grid
from loessf.tables.names import named
from loessf.tables.options import Reading, Wanted
from loessf.tables.texts import Column, date_texts

_TO_POINT = str.maketrans(",", ".", ".")
_SPACES = str.maketrans("\xa0\u2007\u202f", "   ", "\u200b\u2060")


class Columns:
    """Reading a column also gives it its plain spelling, for when it is written out again."""

    def __init__(
        self, grid: Grid, wanted: Wanted, reading: Reading, like: "Columns | None" = None
    ) -> None:
        """`like` is a file that this one goes with, and may share its decimal mark with."""
        self._wanted, self._reading, self._like = wanted, reading, like
        self._grid = grid
        self.source, self.header, self.rows = self._grid.source, self._grid.header, self._grid.rows
        self.position = self._grid.position
        self._values: dict[tuple[int, bool], NDArray[Any]] = {}
        self._plain: dict[int, Sequence[str] | NDArray[Any]] = {}

    def has(self, name: str) -> bool:
        return bool(named(self.header, name))

    def spelling(self, name: str) -> str:
        """The name as the file has it; as given, if the file's would not tell the column."""
        own = self.header[self.position(name)]
        return own if own and self.header.count(own) == 1 else name

    def place(self, row: int, name: str) -> str:
        cell = self._as_typed(name)[row].strip()[:40]
        return f"{self._grid.place(row)}: {cell!r} in column {self.spelling(name)!r}"

    def copied(self) -> list[Column]:
        """Every column, as text or as dates."""
        columns = self._grid.columns
        texts = (self.header, *columns.values())
        if self._grid.caveat and not all("".join(cells).isascii() for cells in texts):
            warn(self._grid.caveat)
        return [
            (self.header[j], self._plain[j] if j in self._plain else self._portable(cells))
            for j, cells in columns.items()
        ]

    def labels(self, name: str) -> list[str | None]:
        """Only an empty cell, or a code that was given, is missing: NA may be North America."""
        cells = self._as_typed(name)
        labels = {cell: self._label(cell) for cell in set(cells)}
        return list(map(labels.__getitem__, cells))

    def predictors(self, names: Sequence[str]) -> dict[str, NDArray[Any]]:
        columns = {self.spelling(name): self.values(name, allow_dates=True) for name in names}
        form = self._reading.date_format
        if form and not any(column.dtype.kind == "M" for column in columns.values()):
            raise LoessError(f"{self.place(0, names[0])} does not follow --date-format {form}")
        return columns

    def values(self, name: str, allow_dates: bool = False) -> NDArray[Any]:
        """Numbers, or where allowed dates. Missing cells are NaN or NaT."""
        key = self.position(name), allow_dates
        if key not in self._values:
            try:
                self._values[key], notes = self._read(name, allow_dates)
            except BadCell as bad:
                problem = (
                    self._above_the_rows(bad.row, name)
                    or self._another_header(bad.row)
                    or bad.problem
                )
                raise LoessError(f"{self.place(bad.row, name)} {problem}") from None
            for note in filter(None, notes):
                warn(f"column {self.spelling(name)!r} of {self.source} {note}")
        return self._values[key]

    def as_given(self, name: str, values: NDArray[Any]) -> Sequence[str] | NDArray[Any]:
        """New values of a column, for writing: times of day get no date that they never had."""
        if values.dtype.kind != "M" or not self._has_times(name):
            return values
        texts = date_texts(values, with_time=True)
        times = [text.removeprefix(f"{dates.DAY_OF_TIMES}T") for text in texts]
        return values if "T" in "".join(times) else times

    def _above_the_rows(self, row: int, name: str) -> str | None:
        """The way past lines of units or notes between the header and the rows."""
        cells = [tidy(self._as_typed(each)[:30]) for each in self._wanted.values]
        valued = [all(map(is_value, each)) for each in zip(*cells, strict=True)]
        if self._grid.header_line is None or True not in valued or valued.index(True) <= row:
            return None
        beside_values = any(is_value(column[row]) for column in cells)
        if beside_values and re.search(r"\d", self._as_typed(name)[row]):  # a faulty value, then
            return None
        first = self._grid.line(valued.index(True))
        return (
            f"is not a value; mend it or, if the rows start on line {first}, give --skip "
            f"{first - 1} --no-header and the columns' numbers ({self.position(name) + 1} for this)"
        )

    def _another_header(self, row: int) -> str | None:
        """The way to a table that follows a smaller one, after a blank line."""
        grid, cells = self._grid, [self._as_typed(name)[row] for name in self._wanted.values]
        if grid.header_line is None or not row or any(map(is_value, cells)):
            return None
        line = grid.line(row)
        if line == grid.line(row - 1) + 1:
            return None
        return f"is not a value; mend it or, if this is the header you want, give --skip {line - 1}"

    def _has_times(self, name: str) -> bool:
        cells = tidy(self._as_typed(name)[:1000], self._reading.missing)
        return not self._reading.date_format and dates.is_time_of_day(max(cells, key=bool))

    def _as_typed(self, name: str) -> list[str]:
        return self._grid.columns[self.position(name)]

    def _label(self, cell: str) -> str | None:
        label = unmarked(unicodedata.normalize("NFC", cell).translate(_SPACES).strip())
        return label if label and label not in self._reading.missing else None

    def _read(self, name: str, allow_dates: bool) -> tuple[NDArray[Any], list[str | None]]:
        """Also returns the doubts about the column."""
        j, reading = self.position(name), self._reading
        cells: Sequence[str] = self._as_typed(name)
        values = None if allow_dates and reading.date_format else self._quickly(cells)
        if values is None:
            cells = tidy(cells, reading.missing)
            if allow_dates and dates.looks_like_dates(cells, reading.date_format):
                return self._read_dates(name, cells)
            if (truths := numbers.truth_values(cells)) is not None:
                self._plain[j] = cells
                return truths, []
            values, cells = self._read_numbers(cells, allow_dates)
        coded = doubts.has_code(values, self._codes)
        if coded.any():
            values[coded] = np.nan
            cells = np.where(coded, "", np.array(cells, object)).tolist()
        self._plain[j] = cells
        compact = doubts.compact_dates(cells) if allow_dates else None
        return values, [compact, doubts.missing_codes(values, reading.missing)]

    def _quickly(self, cells: Sequence[str]) -> Floats | None:
        # A column of 1.234 and the like needs a second look where commas may be the decimal mark.
        decimal = self._reading.decimal
        points = decimal == "." or (not decimal and numbers.decimal_marks(cells[:200]) == ["."])
        whole = not points and re.fullmatch(r"[-0-9]*", "".join(cells))
        return numbers.plain_numbers(cells) if points or whole else None

    def _read_dates(self, name: str, cells: list[str]) -> tuple[NDArray[Any], list[str | None]]:
        reading, values = self._reading, dates.read_dates(cells, self._reading)
        if self._has_times(name):
            self._plain[self.position(name)] = cells
            return values, [doubts.midnight(values), doubts.merged_times(cells, values)]
        if not dates.zoned(next(filter(None, cells))):  # whose zone must stay in view
            self._plain[self.position(name)] = values
        guessed = "%y" in (reading.date_format or "") and reading.first_year is None
        return values, [
            doubts.century(values) if guessed else None,
            doubts.merged_times(cells, values),
        ]

    def _read_numbers(self, cells: Sequence[str], allow_dates: bool) -> tuple[Floats, list[str]]:
        bare = numbers.without_unit(cells)
        try:
            return numbers.read_numbers(bare, self._decimal_marks(bare))
        except BadCell as bad:
            cell = cells[bad.row]
            if "write NA" in bad.problem:
                dated = allow_dates and not any(cells[: bad.row]) and re.search(r"\d", cell)
                flag = "its --date-format" if dated else "it as a --missing code"
                bad.problem = f"is not a finite number; mend it, write NA, or give {flag}"
            raise

    @lazy
    def _codes(self) -> list[float]:
        """The codes for a missing value that are numbers, which -999.0 matches as -999 does."""
        found = (numbers.plain_numbers([code]) for code in self._reading.missing)
        return [float(values[0]) for values in found if values is not None]

    def _portable(self, cells: list[str]) -> Sequence[str]:
        """A copied column. A fraction such as 1,234 would be a thousand among our numbers."""
        with suppress(BadCell):
            if self._grid.delimiter and _either_mark(cells[:20]) and _either_mark(cells):
                bare = numbers.without_unit(tidy(cells))
                if re.search("[.,]", "".join(bare)) and self._decimal_marks(bare) == ",":
                    pairs = zip(cells, bare, strict=True)
                    return [cell.translate(_TO_POINT) if kept else cell for cell, kept in pairs]
        return cells

    @lazy
    def _marks_shown(self) -> set[str]:
        """The decimal marks that the named columns leave no doubt about."""
        shown = set()
        for name in self._wanted.names:
            with suppress(BadCell):
                cells = tidy(self._as_typed(name)[:1000], self._reading.missing)
                marks = numbers.decimal_marks(numbers.without_unit(cells))
                shown.update(marks if len(marks) == 1 else [])
        return shown

    def _decimal_marks(self, cells: Sequence[str]) -> str:
        """Those that a column may have: by its own cells, else by the others, else by custom."""
        delimiter = self._grid.delimiter
        if delimiter is None and "," not in "".join(cells):
            return "."
        if self._reading.decimal:
            return self._reading.decimal
        own = numbers.decimal_marks(cells)
        if len(own) < 2 or delimiter is None:
            return "".join(own) or ".,"
        if self._marks_shown:
            return "".join(sorted(self._marks_shown))
        # Any mark here has three digits after it. Custom can make it a decimal mark, but never a
        # thousands separator. Beside whole numbers, as in 980 and 1.020, it may well be one.
        usual, other = (",", ".") if delimiter == ";" else (".", ",")
        mixed = delimiter != "," and any(cell.lstrip("+-").isdigit() for cell in cells)
        contrary = other in "".join(cells) or (self._like and other in self._like._marks_shown)
        return ".," if (mixed and not self._grid.long_fractions) or contrary else usual


def _either_mark(cells: Sequence[str]) -> bool:
    return len(numbers.decimal_marks(numbers.without_unit(tidy(cells)))) == 2
