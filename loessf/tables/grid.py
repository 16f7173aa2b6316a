"""The cells of a file of any format, as text."""

import enum
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from loessf.support.errors import LoessError
from loessf.support.memory import require_memory
from loessf.tables.names import matching, no_such_column
from loessf.tables.options import MOST_COLUMNS, Wanted
from loessf.tables.remedies import Doubt
from loessf.tables.stored_cells import BlockColumn, StoredCells

CELL_BYTES = 80  # a short text, and its place in a list


def require_room(source: str, rows: int, columns: int) -> None:
    what = f"{rows:,} rows of {source}"
    require_memory(CELL_BYTES * rows * columns, what, "use fewer rows or columns")


def too_wide(place: str) -> LoessError:
    return LoessError(f"{place} has more than the limit of {MOST_COLUMNS:,} columns")


class Skipped(enum.IntEnum):
    """What a line between the rows was."""

    NOTE = enum.auto()
    NOTED_HEADER = enum.auto()  # a note that also stands right above the first row
    HEADER = enum.auto()  # or a title or a row of units that goes with it
    TEXT = enum.auto()


class Extent(NamedTuple):
    """What was read. Where a format has no lines, its rows count as such."""

    header_line: int | None
    first_line: int
    last_line: int
    rows: int


class Grid:
    """Holds only the wanted columns. `delimiter` is None in formats that store numbers as such."""

    def __init__(
        self, source: str, header: list[str], wanted: Wanted, header_line: int | None = None
    ) -> None:
        if len(header) > MOST_COLUMNS:
            raise too_wide(source)
        self.source, self.header, self.header_line = source, header, header_line
        self.unit = "row"  # what its lines are in the file: "line", "row" or "column"
        self.delimiter: str | None = None
        self.caveat: str | None = None  # about its text, should that be copied
        self.long_fractions = False  # whether a program seems to have written it, with points
        self.doubts: list[Doubt] = []
        self.skipped: list[tuple[int, Skipped]] = []  # in the order of their lines
        self.rows = 0
        self.rows_outside = 0  # those that it leaves out, if they were counted
        self._places: list[Sequence[int]] = []
        self.positions = {name: self._find(name) for name in wanted.names}
        kept = range(len(header)) if wanted.others else sorted(set(self.positions.values()))
        self._stored = {j: StoredCells() for j in kept}
        self.columns: dict[int, Sequence[str]] = dict(self._stored)

    def position(self, name: str) -> int:
        return self.positions[name] if name in self.positions else self._find(name)

    def extend(
        self, column: Callable[[int], list[str] | BlockColumn], places: Sequence[int]
    ) -> None:
        """Add rows, given each column's cells and each row's place in the file."""
        self.rows += len(places)
        require_room(self.source, self.rows, len(self.columns))
        self._places.append(places)
        for j, cells in self._stored.items():
            cells.pieces.append(column(j))

    def line(self, row: int) -> int:
        for places in self._places:
            if row < len(places):
                return places[row]
            row -= len(places)
        raise IndexError(row)

    def lines(self) -> NDArray[np.intp]:
        return np.concatenate([np.asarray(places, np.intp) for places in self._places])

    def place(self, row: int) -> str:
        """For a message."""
        return f"{self.source}, {self.unit} {self.line(row)}"

    def extent(self) -> Extent:
        return Extent(self.header_line, self.line(0), self.line(self.rows - 1), self.rows)

    def _find(self, name: str) -> int:
        found = matching(self.header, name)
        if not found:
            raise no_such_column(self.source, name, self.header, "it")
        if len(found) > 1:
            line = f", line {self.header_line}" if self.header_line else ""
            raise LoessError(
                f"{self.source}{line}: {len(found)} columns are named {name!r}; give the "
                f"number of one, {' or '.join(str(j + 1) for j in found[:5])}"
            )
        return found[0]
