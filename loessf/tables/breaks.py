"""Whether the rows after a break go on with the table, or are another one."""

import bisect
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from loessf.tables import parts
from loessf.tables.cells import holds_value, tidy
from loessf.tables.grid import Grid, Skipped
from loessf.tables.options import Reading
from loessf.tables.remedies import Doubt, Refusal, Remedy

_FEWEST_STEPS = 4  # in one direction, before a mere blank line or note can part two tables
_LEAP = 10  # times the range of the rows before it, as from years to 202401
_MOST_JUDGED = 2000  # breaks


class _Break(NamedTuple):
    row: int  # the first below it
    line: int  # its first that is not blank, or that row's
    kinds: set[Skipped]
    spaced: bool  # whether it has a blank line

    @property
    def has_text(self) -> bool:
        return bool(self.kinds & {Skipped.HEADER, Skipped.TEXT})

    @property
    def is_heading(self) -> bool:
        noted = self.spaced and Skipped.NOTE in self.kinds
        return self.has_text or noted or Skipped.NOTED_HEADER in self.kinds


def second_table(
    grid: Grid, reading: Reading, x: Sequence[NDArray[Any]], labels: Sequence[Sequence[Any]]
) -> Doubt | None:
    """Raises if x starts again below a header or a title. Otherwise the rows stay pooled."""
    _, first, last, rows = grid.extent()
    names = [grid.header[j] for j in grid.positions.values()]
    words = [name for name in names if name and not holds_value(name)]
    # With a name among the codes, a header that comes again is only a row without values.
    if last - first + 1 == rows or not all(tidy(words, reading.missing)):
        return None
    lines, groups = grid.lines(), _numbered(labels, rows)
    gaps = np.flatnonzero(np.diff(lines) > 1) + 1
    crowded = 3 * len(gaps) > rows  # as with a blank line after each row
    if crowded:
        gaps = np.unique(np.searchsorted(lines, [line for line, _ in grid.skipped]))
        gaps = gaps[(gaps > 0) & (gaps < rows)]
    gaps = np.setdiff1d(gaps, np.unique(groups, return_index=True)[1])  # where a new group starts
    breaks = [_break_above(row, lines, grid) for row in gaps[:_MOST_JUDGED].tolist()]
    start, again = _next_table(breaks, x, groups, 0, crowded)
    if start is None:
        return None
    following = _next_table(breaks, x, groups, start.row, crowded)[0]
    remedies: list[Remedy] = [
        *parts.first_rows("for the first alone", start.row),
        *parts.later_rows(
            "for the second", grid, reading, start.row, following.row if following else rows
        ),
    ]
    place, unit = f"{grid.source}, {grid.unit} {start.line}", grid.unit
    below = f", with its rows from {unit} {lines[start.row]}" if start.kinds else ""
    if again and start.has_text:
        if words and Skipped.HEADER in start.kinds:
            remedies.append(Remedy("to pool them", {"missing": (*reading.missing, words[0])}))
        raise Refusal(f"{place}: a second table starts here{below}", *remedies)
    problem = f"a second table seems to start here{below}, and is pooled with the first"
    return Doubt(f"{place}: {problem}", *remedies)


def _numbered(labels: Sequence[Sequence[Any]], rows: int) -> NDArray[np.intp]:
    if not labels:
        return np.zeros(rows, np.intp)
    numbers: dict[Any, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in zip(*labels, strict=True)])


def _break_above(row: int, lines: NDArray[np.intp], grid: Grid) -> _Break:
    above, below = int(lines[row - 1]), int(lines[row])
    start, stop = (bisect.bisect(grid.skipped, (line,)) for line in (above, below))
    skipped = grid.skipped[start:stop]
    line = skipped[0][0] if skipped else below
    return _Break(row, line, {kind for _, kind in skipped}, len(skipped) < below - above - 1)


def _next_table(
    breaks: list[_Break], x: Sequence[NDArray[Any]], groups: NDArray[Any], top: int, crowded: bool
) -> tuple[_Break | None, bool]:
    """The first break below row `top` where no x goes on, and whether some x starts again there."""
    courses = [_Course(column, groups, top) for column in x]
    for each in (each for each in breaks if each.row > top):
        if any(course.goes_on(each) for course in courses):
            continue
        again = any(course.starts_again(each) for course in courses)
        if (again and not crowded) or each.has_text or (each.is_heading and not crowded):
            return each, again
    return None, False


class _Course:
    """How far a column keeps rising, or falling, within each group."""

    def __init__(self, column: NDArray[Any], groups: NDArray[Any], top: int) -> None:
        rows = top + np.flatnonzero(~np.isnan(column[top:]))
        rows = rows[np.argsort(groups[rows], kind="stable")]
        self._values = (column.astype(np.int64) if column.dtype.kind == "M" else column) / 2
        steps = np.zeros(len(column))
        alike = groups[rows[1:]] == groups[rows[:-1]]
        steps[rows[1:]] = np.where(alike, np.diff(self._values[rows]), 0)
        self._rows, self._steps, self._moves = np.sort(rows), steps, np.flatnonzero(steps)
        signs = np.sign(steps[self._moves])
        self._turn = int(np.append(self._moves[signs != signs[:1]], len(column))[0])

    def goes_on(self, at: _Break) -> bool:
        row = self._first_from(at.row)
        if row >= self._turn or not at.is_heading or row == len(self._steps):
            return row < self._turn or row == len(self._steps)
        before = self._values[self._rows[self._rows < row]]
        return (
            before.size < 2 or abs(self._steps[row]) / _LEAP <= np.ptp(before) or not np.ptp(before)
        )

    def starts_again(self, at: _Break) -> bool:
        steps = int(np.searchsorted(self._moves, self._turn))
        return self._first_from(at.row) == self._turn and steps >= _FEWEST_STEPS

    def _first_from(self, row: int) -> int:
        """The next that has a value."""
        place = np.searchsorted(self._rows, row)
        return int(self._rows[place]) if place < len(self._rows) else len(self._steps)
