"""The first lines of a file, and where their shape alone says that the rows begin."""

import collections
import itertools
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from loessf.tables.cells import is_value
from loessf.tables.layout import Layout
from loessf.tables.options import LONGEST_LINE, MOST_COLUMNS
from loessf.tables.rows import ALIGNED, BadQuote, Kind, Row, kind_of, split_rows

MOST_TITLES = 2000  # lines
_SAMPLE = 100  # lines to judge a header by
_SAMPLE_SIZE = 200_000  # characters, beyond which fewer lines will do
_SHAPE_SAMPLE = 400  # lines in which to find the rows without the help of names
_MOST_FAULTS = 20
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
        if any(j < len(row) and is_value(row[j]) for row in rows):
            return j + 1
    return 1


def rows_by_shape(head: Head, delimiters: Sequence[str], used: Sequence[int]) -> Layout | None:
    """From the first row with values, in the `used` columns if there are any, as if no header."""
    start = next((i for i, line in enumerate(head.lines) if line[:1] not in "#%"), 0)
    lines = head.sample(start, count=_SHAPE_SAMPLE).split("\n") if head.lines else []
    # Spaces come before alignment, as in awk.
    ways = {
        delimiter: [row for row in _rows(head, lines, delimiter, start) if _is_data(row, delimiter)]
        for delimiter in sorted(delimiters, key=lambda delimiter: delimiter == ALIGNED)
    }
    delimiter = max(ways, key=lambda delimiter: _merit(ways[delimiter]))
    usual = _usual(ways[delimiter])
    if not usual:
        return None
    cells = len(usual[0])
    first = next((row for row in ways[delimiter] if _has_values(row.cells, cells, used)), None)
    if first is None:
        return None
    closed = delimiter == "|" and cells > 1 and not any(row[-1].strip() for row in usual)
    names = [str(j + 1) for j in range(cells - closed)]
    line = head.skipped + start + first.start
    return Layout(names, line, delimiter, cells, valued_columns(usual, len(names)))


def _rows(head: Head, lines: list[str], delimiter: str, start: int) -> Iterator[Row]:
    """A line whose quotes are at fault is split without regard to them: it may be a title."""
    done = 0
    for _ in range(_MOST_FAULTS):
        first = done
        for row in head.split("\n".join(lines[first:]), delimiter, start + first):
            done = first + row.stop
            yield row._replace(start=first + row.start, stop=done)
        if done >= len(lines):
            return
        yield Row(
            lines[done].replace('"', "").split(delimiter, MOST_COLUMNS), done, done + 1, False
        )
        done += 1


def _is_data(row: Row, delimiter: str) -> bool:
    return len(row.cells) <= MOST_COLUMNS and kind_of(row, 0, delimiter) is Kind.DATA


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


def _has_values(cells: list[str], usual: int, used: Sequence[int]) -> bool:
    if len(cells) != usual:  # a title, unless it is a faulty row
        return len(cells) > 1 and all(map(is_value, cells[:_JUDGED]))
    return any(map(is_value, [cells[j] for j in used if j < usual] or cells[:_JUDGED]))
