"""From a grid's cells to numbers, dates and labels."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.support.arguments import Floats
from loessf.support.caching import lazy
from loessf.support.errors import LoessError, warn
from loessf.tables import breaks, clocks, date_parts, dates, doubts, faults, numbers, transposing
from loessf.tables.cells import BadCell, NoNumber, is_value, tidy, unmarked
from loessf.tables.date_formats import parse_one
from loessf.tables.grid import Grid
from loessf.tables.names import named
from loessf.tables.offsets import offsets
from loessf.tables.options import Reading, Wanted
from loessf.tables.remedies import Doubt, Refusal
from loessf.tables.texts import Column

_TO_POINT = str.maketrans(",", ".", ".")
_SPACES = str.maketrans("\xa0\u2007\u202f", "   ", "\u200b\u2060")


class Columns:
    """Reading a column also gives it its plain spelling, for when it is written out again."""

    def __init__(
        self, grid: Grid, wanted: Wanted, reading: Reading, like: "Columns | None" = None
    ) -> None:
        """`like` is a file that this one goes with, and may share its decimal mark with."""
        self._asked, self._reading, self._like = wanted, reading, like
        self._wanted = wanted.in_the_file(reading)
        self._date_name = wanted.values[0] if reading.date else None
        self._grid = grid
        self.source, self.header, self.rows = self._grid.source, self._grid.header, self._grid.rows
        self.extent, self.unit = grid.extent(), grid.unit
        self.doubts = list(grid.doubts)  # that are yet to be told
        self._values: dict[tuple[int, bool], NDArray[Any]] = {}
        self._plain: dict[int, Sequence[str] | NDArray[Any]] = {}

    def position(self, name: str) -> int:
        """A date that is made of several columns comes after the file's own."""
        return len(self.header) if name == self._date_name else self._grid.position(name)

    def has(self, name: str) -> bool:
        return bool(named(self.header, name))

    def spelling(self, name: str) -> str:
        """The name as the file has it; as given, if the file's would not tell the column."""
        own = "" if name == self._date_name else self.header[self.position(name)]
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
        own: list[Column] = [
            (self.header[j], self._plain[j] if j in self._plain else self._portable(cells))
            for j, cells in columns.items()
        ]
        made = self._date_name
        if made is None:
            return own
        return [*((name + "_input" * (name == made), c) for name, c in own), (made, self._date)]

    def labels(self, name: str) -> list[str | None]:
        """Only an empty cell, or a code that was given, is missing: NA may be North America."""
        cells = self._as_typed(name)
        labels = {cell: self._label(cell) for cell in set(cells)}
        return list(map(labels.__getitem__, cells))

    def predictors(self, names: Sequence[str]) -> dict[str, NDArray[Any]]:
        columns = {self.spelling(name): self._column(name, allow_dates=True) for name in names}
        form = self._reading.date_format
        if form and names and not any(column.dtype.kind == "M" for column in columns.values()):
            raise LoessError(f"{self.place(0, names[0])} does not follow --date-format {form}")
        labels = [self._as_typed(name) for name in self._wanted.labels]
        if doubt := breaks.second_table(self._grid, self._reading, [*columns.values()], labels):
            self.doubts.append(doubt)
        return columns

    def values(self, name: str, allow_dates: bool = False) -> NDArray[Any]:
        """Numbers, or where allowed dates. Missing cells are NaN or NaT."""
        return self._column(name, allow_dates)

    def _column(self, name: str, allow_dates: bool) -> NDArray[Any]:
        if name == self._date_name:
            return self._date
        key = self.position(name), allow_dates
        if key not in self._values:
            try:
                self._values[key], found = self._read(name, allow_dates)
            except BadCell as bad:
                raise self._refusal(bad, name, allow_dates) from None
            about = f"column {self.spelling(name)!r} of {self.source}"
            self.doubts += [Doubt(f"{about} {d.problem}", *d.remedies) for d in found if d]
        return self._values[key]

    def under(self, changes: Mapping[str, Any]) -> "Columns":
        """The same cells, read with other options."""
        return Columns(self._grid, self._asked, replace(self._reading, **changes), self._like)

    def complete_rows(self) -> int:
        """Reads all the wanted values as the command will, and counts the rows that lack none."""
        named_by, names = self._reading.named_by, self._asked.values
        others = {name for flag in named_by if flag != "--x" for name in named_by[flag]}
        x = named_by.get("--x") or [name for name in names if name not in others]
        columns = [*self.predictors(x).values(), *(self.values(n) for n in names if n in others)]
        return int(np.count_nonzero(~np.any([np.isnan(column) for column in columns], axis=0)))

    def coded_rows(self) -> int:
        """How many rows have a code for a missing value."""
        coded = np.zeros(self.rows, bool)
        for name in self._wanted.values:
            cells = self._as_typed(name)
            if name in self._reading.date:
                gaps = np.flatnonzero([not cell for cell in tidy(cells, self._reading.missing)])
            else:
                j = self.position(name)
                gaps = np.flatnonzero(np.isnan(self._values[j, (j, True) in self._values]))
            coded[gaps] |= np.array(tidy([cells[i] for i in gaps.tolist()]), object).astype(bool)
        return int(coded.sum())

    def has_clock(self, name: str) -> bool:
        """Whether the column holds times of day or durations, and so has no real dates."""
        if name == self._date_name:
            return False
        first = max(tidy(self._as_typed(name)[:1000], self._reading.missing), key=bool)
        form = self._reading.date_format
        return (
            clocks.is_clock_format(form)
            if form and parse_one(first, form)
            else dates.is_clock(first)
        )

    def wall_clock(self, name: str) -> NDArray[Any] | None:
        """Dates as they were written, if that was not in UTC; None for any other column."""
        values = self._column(name, allow_dates=True)
        if name == self._date_name or values.dtype.kind != "M":
            return None
        ahead = offsets(tidy(self._as_typed(name), self._reading.missing))
        return values + ahead if ahead.any() else None

    def as_given(self, name: str, values: NDArray[Any]) -> Sequence[str] | NDArray[Any]:
        """New values of a column, for writing: times get no date that they never had."""
        timed = values.dtype.kind == "M" and self.has_clock(name)
        return clocks.clock_texts(values) if timed else values

    @lazy
    def _date(self) -> NDArray[Any]:
        names, codes = self._reading.date, self._reading.missing
        parts = [tidy(self._as_typed(name), codes) for name in names]
        try:
            return date_parts.joined(parts, self._reading.first_year)
        except date_parts.BadPart as bad:
            row, name = bad.cell.row, names[bad.part]
            remedies = bad.cell.remedies or faults.ways_past_a_part(
                self._grid, self._wanted, self._reading, name, row, bad.codes
            )
            raise Refusal(f"{self.place(row, name)} {bad.cell.problem}", *remedies) from None

    def _refusal(self, bad: BadCell, name: str, allow_dates: bool) -> Refusal:
        cells = tidy(self._as_typed(name), self._reading.missing)
        problem, remedies = bad.problem, list(bad.remedies)
        if allow_dates and (mixed := faults.mixed_periods(self._grid, self._reading, cells)):
            problem, remedies = mixed
        elif not remedies:
            remedies = faults.ways_past(self._grid, self._wanted, self._reading, bad.row, cells)
        unknown = isinstance(bad, NoNumber) and not any(map(is_value, cells[:100]))
        if unknown:
            remedies += transposing.as_remedies(self._reading)
        dated = allow_dates and unknown and re.search(r"\d\D+\d|\d{4}", cells[bad.row])
        hint = "if it is a date, give its --date-format" if dated else ""
        return Refusal(f"{self.place(bad.row, name)} {problem}", *remedies, otherwise=hint)

    def _as_typed(self, name: str) -> Sequence[str]:
        return self._grid.columns[self.position(name)]

    def _label(self, cell: str) -> str | None:
        label = unmarked(unicodedata.normalize("NFC", cell).translate(_SPACES).strip())
        return label if label and label not in self._reading.missing else None

    def _read(self, name: str, allow_dates: bool) -> tuple[NDArray[Any], list[Doubt | None]]:
        """Also returns the doubts about the column."""
        j, reading = self.position(name), self._reading
        cells: Sequence[str] = self._as_typed(name)
        values = None if allow_dates and reading.date_format else self._quickly(cells)
        flags: list[str] = []
        if values is None:
            cells = tidy(cells, reading.missing)
            if allow_dates and dates.looks_like_dates(cells, reading.date_format):
                return self._read_dates(name, cells)
            if (truths := numbers.truth_values(cells)) is not None:
                self._plain[j] = cells
                return truths, []
            cells, flags = numbers.without_flags(cells, reading.missing)
            bare = numbers.without_unit(cells)
            values, cells = numbers.read_numbers(bare, self._decimal_marks(bare))
        coded = doubts.has_code(values, self._codes)
        if coded.any():
            values[coded] = np.nan
            cells = np.where(coded, "", np.array(cells, object)).tolist()
        self._plain[j] = cells
        compact = doubts.compact_dates(cells) if allow_dates else None
        return values, [
            doubts.flagged(flags),
            compact,
            doubts.missing_codes(values, reading.missing),
        ]

    def _quickly(self, cells: Sequence[str]) -> Floats | None:
        # A column of 1.234 and the like needs a second look where commas may be the decimal mark.
        decimal = self._reading.decimal
        points = decimal == "." or (not decimal and numbers.decimal_marks(cells[:200]) == ["."])
        return numbers.plain_numbers(cells, points)

    def _read_dates(self, name: str, cells: list[str]) -> tuple[NDArray[Any], list[Doubt | None]]:
        reading, values = self._reading, dates.read_dates(cells, self._reading)
        if self.has_clock(name):
            self._plain[self.position(name)] = cells
            return values, [doubts.midnight(values), doubts.merged_times(cells, values)]
        if not dates.zoned(next(filter(None, cells))):  # whose zone must stay in view
            self._plain[self.position(name)] = values
        guessed = "%y" in (reading.date_format or "") and reading.first_year is None
        return values, [
            doubts.century(values) if guessed else None,
            doubts.merged_times(cells, values),
        ]

    @lazy
    def _codes(self) -> list[float]:
        """The codes for a missing value that are numbers, which -999.0 matches as -999 does."""
        found = (numbers.plain_numbers([code]) for code in self._reading.missing)
        return [float(values[0]) for values in found if values is not None]

    def _portable(self, cells: Sequence[str]) -> Sequence[str]:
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
