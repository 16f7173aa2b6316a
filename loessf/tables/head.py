"""The first lines of a file, and where their shape alone says that the rows begin."""

import collections
import itertools
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from loessf.tables.cells import holds_value, is_value
from loessf.tables.layout import Layout
from loessf.tables.options import LONGEST_LINE, MOST_COLUMNS
from loessf.tables.rows import ALIGNED, BadQuote, Kind, Row, kind_of, lenient_rows, split_rows

MOST_TITLES = 2000  # lines
_SAMPLE = 100  # lines to judge a header by
_SAMPLE_SIZE = 200_000  # characters, beyond which fewer lines will do
_SHAPE_SAMPLE = 400  # lines in which to find the rows without the help of names
_RUN = 5  # rows with values, which are more than titles have
_JUDGED = 60  # cells of a row


class Head:
    """Takes blocks from a file until it has room for titles, a header and a sample of rows."""

    def __init__(self, blocks: Iterator[str], skip: int) -> None:
        self.lines: list[str] = []
        self.skipped, self._blocks, self._more, size = 0, blocks, "", 0
        self.too_wide: int | None = None  # the first line found to be
        for block in blocks:
            *passed, block = block.split("\n", skip - self.skipped)
            self.skipped += len(passed)
            *lines, self._more = block.split("\n", MOST_TITLES + _SAMPLE - len(self.lines))
            self.lines += lines
            size += len(block)
            if len(self.lines) >= MOST_TITLES + _SAMPLE or size > LONGEST_LINE:
                break

    def below(self, line: int) -> Iterator[str]:
        """The rest of the file, after a line that is counted from its start."""
        lines = self.lines[line - self.skipped :]
        return itertools.chain(["\n".join([*lines, self._more])], self._blocks)

    def has(self, pattern: str) -> bool:
        return any(re.search(pattern, line) for line in self.lines[:_SAMPLE])

    def sample(self, start: int, first: str | None = None, count: int = _SAMPLE) -> str:
        """Some lines from `start` on, perhaps with another text for the first."""
        lines, size = [self.lines[start] if first is None else first], 0
        for line in self.lines[start + 1 : start + count]:
            if size > _SAMPLE_SIZE:
                break
            lines.append(line)
            size += len(line)
        return "\n".join(lines)

    def split(self, text: str, delimiter: str, start: int) -> Iterator[Row]:
        """As far as it goes: a sample may end inside a quote, or have another delimiter."""
        with suppress(BadQuote):
            for row in split_rows(text, delimiter):
                if len(row.cells) > MOST_COLUMNS:
                    self.too_wide = self.too_wide or self.skipped + start + row.start + 1
                    return
                yield row


def valued_columns(rows: Sequence[list[str]], width: int) -> int:
    """How many columns there are up to the last that has values; at least one."""
    for j in reversed(range(width)):
        if any(j < len(row) and holds_value(row[j]) for row in rows):
            return j + 1
    return 1


def rows_by_shape(
    head: Head, delimiters: Sequence[str], used: Sequence[int], most_rows: int | None = None
) -> Layout | None:
    """From the first row with values, in the `used` columns if there are any, as if no header."""
    start = next((i for i, line in enumerate(head.lines) if line[:1] not in "#%"), 0)
    lines = head.sample(start, count=_SHAPE_SAMPLE).split("\n") if head.lines else []
    # Spaces come before alignment, as in awk.
    ways = {
        delimiter: list(_rows(head, lines, delimiter, start))
        for delimiter in sorted(delimiters, key=lambda delimiter: delimiter == ALIGNED)
    }
    delimiter = max(ways, key=lambda delimiter: _merit(ways[delimiter]))
    if " " in delimiter and _tabs_are_meant(ways.get("\t", []), ways[delimiter]):
        delimiter = "\t"
    usual = _usual(_first_table(ways[delimiter], used, most_rows))
    if not usual:
        return None
    cells = len(usual[0])
    closed = delimiter == "|" and cells > 1 and not any(row[-1].strip() for row in usual)
    names = [str(j + 1) for j in range(cells - closed)]
    valued = valued_columns(usual, len(names))
    rows = (row for row in ways[delimiter] if _has_values(row.cells, usual[0], valued, used))
    first = next(rows, None)
    return first and Layout(names, head.skipped + start + first.start, delimiter, cells, valued)


def _tabs_are_meant(by_tabs: list[Row], by_spaces: list[Row]) -> bool:
    """They split the rows alike, and leave no numbers that only a space parts."""
    usual = _usual(by_tabs)
    if not _merit(by_tabs)[0] or len(usual) < max(2, len(_usual(by_spaces))):
        return False
    parted = (cell for row in usual for cell in row[:_JUDGED] if not is_value(cell))
    return not any(sum(map(is_value, cell.split())) > 1 for cell in parted)


def _first_table(rows: list[Row], used: Sequence[int], most_rows: int | None) -> list[Row]:
    """Up to where a run of rows with values ends, since another table may have another shape."""
    run = 0
    for i, row in enumerate(rows if len(used) > 1 else []):
        if run >= _RUN and (row.start > rows[i - 1].stop or not any(map(is_value, row.cells))):
            return rows[:i]
        run = (run + 1) * all(j < len(row.cells) and is_value(row.cells[j]) for j in used)
        if run == most_rows:
            return rows[: i + 1]
    return rows


def _rows(head: Head, lines: list[str], delimiter: str, start: int) -> Iterator[Row]:
    for row in lenient_rows(lines, delimiter):
        if len(row.cells) > MOST_COLUMNS:
            head.too_wide = head.too_wide or head.skipped + start + row.start + 1
        elif kind_of(row, 0, delimiter) is Kind.DATA:
            yield row


def _usual(rows: list[Row]) -> list[list[str]]:
    """Of the last rows, which are the least likely to be titles, those of the commonest length."""
    last = [row.cells for row in rows[:-31:-1]]
    lengths = collections.Counter(map(len, last))
    return [cells for cells in last if len(cells) == lengths.most_common(1)[0][0]]


def _merit(rows: list[Row]) -> tuple[bool, float, int]:
    """The right delimiter splits the rows alike, and leaves the most cells that are values."""
    usual = _usual(rows)
    if not usual:
        return False, 0, 0
    filled = ([cell for cell in row[:_JUDGED] if cell.strip()] or [""] for row in usual)
    share = sum(sum(map(is_value, cells)) / len(cells) for cells in filled) / len(usual)
    return len(usual[0]) > 1 and share > 0, round(share, 6), len(usual)


def _has_values(cells: list[str], usual: list[str], valued: int, used: Sequence[int]) -> bool:
    if len(cells) == len(usual):
        picked = [cells[j] for j in used if j < len(usual)] or cells[:_JUDGED]
        filled = [cell for cell in picked if cell.strip()] or [""]
        # Beside a word, "inf" or "52 b" is a column's name.
        return any(map(is_value, filled)) or all(map(holds_value, filled))
    # A title, unless it is a faulty row, or has a remark more or less.
    own, theirs = ([*map(is_value, row[: min(valued, _JUDGED)])] for row in (cells, usual))
    return (len(cells) > 1 and all(map(is_value, cells[:_JUDGED]))) or (
        own == theirs and sum(own) > 1
    )
