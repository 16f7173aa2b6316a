"""A data file, as named columns."""

import argparse
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from loessf.support.caching import lazy
from loessf.support.errors import LoessError, warn
from loessf.support.parallel import report
from loessf.tables import dates, numbers
from loessf.tables.decoding import decode, folded
from loessf.tables.header import find_layout
from loessf.tables.output import date_texts

_COMPACT_DATE = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d")


class Table:
    """Reading a column also gives it its plain spelling, for when it is written out again."""

    def __init__(
        self,
        path: str,
        names: Sequence[str],
        reading: argparse.Namespace,
        like: "Table | None" = None,
    ) -> None:
        """`like` is a file that this one goes with, and may share its decimal mark with."""
        self._names, self._like = names, like
        source = "standard input" if path == "-" else path
        report("reading", 0)
        content = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
        text, self._caveat = decode(content, source, names, reading.encoding)
        self._layout, self._reading = find_layout(text, source, names), reading
        self.header = self._layout.header
        self._as_typed = self._layout.columns()
        self._cells = list(self._as_typed)
        self._values: dict[tuple[int, bool], NDArray[Any]] = {}
        self.rows = len(self._cells[0])
        report("reading", 1)

    def has(self, name: str) -> bool:
        return folded(name) in map(folded, self.header)

    @property
    def source(self) -> str:
        return self._layout.source

    def spelling(self, name: str) -> str:
        """The name as the file has it."""
        return self.header[self._position(name)]

    def copied(self) -> list[tuple[str, Sequence[str]]]:
        """Every column, as text."""
        if self._caveat and not all("".join(c).isascii() for c in (self.header, *self._cells)):
            warn(self._caveat)
        return list(zip(self.header, self._cells, strict=True))

    def labels(self, name: str) -> list[str | None]:
        """Only an empty cell is missing here: NA may be North America."""
        return [cell.strip() or None for cell in self._as_typed[self._position(name)]]

    def predictors(self, names: Sequence[str]) -> dict[str, NDArray[Any]]:
        if len(set(map(self._position, names))) < len(names):
            raise LoessError("--x names a column twice")
        columns = {self.spelling(name): self.values(name, allow_dates=True) for name in names}
        form = self._reading.date_format
        if form and not any(column.dtype.kind == "M" for column in columns.values()):
            raise LoessError(f"{self.place(0, names[0])} does not follow --date-format {form}")
        return columns

    def values(self, name: str, allow_dates: bool = False) -> NDArray[Any]:
        """Numbers, or where allowed dates. Missing cells are NaN or NaT."""
        key = self._position(name), allow_dates
        if key not in self._values:
            self._values[key] = self._read(name, allow_dates)
        return self._values[key]

    def _read(self, name: str, allow_dates: bool) -> NDArray[Any]:
        j, form = self._position(name), self._reading.date_format
        cells = self._as_typed[j]
        # A column of 1.234 and the like needs a second look where commas may be the decimal mark.
        points = self._reading.decimal == "." or (
            not self._reading.decimal and numbers.decimal_marks(cells[:200]) == ["."]
        )
        if points and not (allow_dates and form):
            quick = numbers.plain_numbers(cells)
            if quick is not None:
                return quick
        cells = numbers.tidy(cells)
        try:
            if allow_dates and dates.looks_like_dates(cells, form):
                values = dates.read_dates(cells, form)
                if not dates.zoned(next(filter(None, cells))):  # whose zone must stay in view
                    self._cells[j] = date_texts(values)
            else:
                values, self._cells[j] = numbers.read_numbers(cells, self._decimal_marks(cells))
                if allow_dates and all(map(_COMPACT_DATE.fullmatch, cells)):
                    warn(
                        f"column {name!r} is read as numbers; for dates, give --date-format %Y%m%d"
                    )
        except numbers.BadCell as bad:
            raise LoessError(f"{self.place(bad.row, name)} {bad.problem}") from None
        return values

    def place(self, row: int, name: str) -> str:
        cell = self._as_typed[self._position(name)][row].strip()[:40]
        return f"{self._layout.place(row)}: {cell!r} in column {self.spelling(name)!r}"

    @lazy
    def _marks_shown(self) -> set[str]:
        """The decimal marks that the named columns leave no doubt about."""
        columns = (numbers.tidy(self._as_typed[self._position(n)][:1000]) for n in self._names)
        return {marks[0] for marks in map(numbers.decimal_marks, columns) if len(marks) == 1}

    def _decimal_marks(self, cells: Sequence[str]) -> str:
        """Those that a column may have: by its own cells, else by the others, else by custom."""
        if self._reading.decimal:
            return str(self._reading.decimal)
        own = numbers.decimal_marks(cells)
        if len(own) < 2:
            return "".join(own) or ".,"
        if self._marks_shown:
            return "".join(sorted(self._marks_shown))
        # Any mark here has three digits after it. Custom can make it a decimal mark, but never a
        # thousands separator. Beside whole numbers, as in 980 and 1.020, it may well be one.
        usual, other = (",", ".") if self._layout.delimiter == ";" else (".", ",")
        mixed = self._layout.delimiter != "," and any(cell.lstrip("+-").isdigit() for cell in cells)
        contrary = other in "".join(cells) or (self._like and other in self._like._marks_shown)
        return ".," if mixed or contrary else usual

    def _position(self, name: str) -> int:
        found = [j for j, cell in enumerate(self.header) if cell == name]
        found = found or [j for j, cell in enumerate(self.header) if folded(cell) == folded(name)]
        if len(found) > 1:
            raise LoessError(
                f"{self._layout.source}, line {self._layout.header_line}: "
                f"{len(found)} columns are named {name!r}; rename one"
            )
        return found[0]
