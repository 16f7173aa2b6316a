"""Runs of rows that could be read by themselves."""

import itertools
from collections.abc import Iterable, Sequence

from loessf.tables.cells import is_value
from loessf.tables.dates import looks_like_dates
from loessf.tables.grid import Grid
from loessf.tables.options import Reading
from loessf.tables.remedies import Remedy
from loessf.tables.rows import Kind, kind_of, split_line

_FEWEST_ROWS = 3  # that are worth offering


def first_rows(purpose: str, count: int) -> list[Remedy]:
    return [Remedy(purpose, {"rows": count})] if count >= _FEWEST_ROWS else []


def later_rows(purpose: str, grid: Grid, reading: Reading, start: int, stop: int) -> list[Remedy]:
    """From `start` to `stop`: under a header of their own, or else by the columns' numbers."""
    if grid.unit != "line":  # which is what --skip counts
        return []
    line, above = grid.line(start), grid.line(start - 1)
    limit = {"rows": stop - start} if stop < grid.rows or reading.rows else {}
    numbers = {name: str(j + 1) for name, j in grid.positions.items() if name != str(j + 1)}
    own_header = Remedy(purpose, {"skip": above, **limit}, first_line=line)
    none = {"header": False} if reading.header else {}
    by_number = Remedy(purpose, {"skip": line - 1, **none, **limit}, numbers, line)
    return [own_header, by_number] if line > above + 1 else [by_number]


def around_a_fault(grid: Grid, rows: int) -> list[Remedy]:
    """For a line below this many rows, which may start another table."""
    below = [Remedy("for the table below", {"skip": grid.line(rows - 1)})] if rows else []
    return first_rows("for the table above", rows) + below * (grid.unit == "line")


def rows_outside(blocks: Iterable[str], grid: Grid, used: Sequence[int], reading: Reading) -> int:
    """How many lines above and below the grid's rows look like rows too."""
    header_line, first, last, _ = grid.extent()
    lines = itertools.chain.from_iterable(block.split("\n")[:-1] for block in blocks)
    count, delimiter = 0, grid.delimiter or ","
    for number, line in enumerate(lines, 1):
        row = None if (header_line or first) <= number <= last else split_line(line, delimiter)
        if row is None or kind_of(row, len(grid.header), delimiter, used) is not Kind.DATA:
            continue
        cells = [row.cells[j].strip() if j < len(row.cells) else "" for j in used]
        if not any(map(is_value, cells)) or row.cells == grid.header:
            continue
        full = number > last and len(row.cells) == len(grid.header)  # as a total is
        has_x = is_value(cells[0]) or looks_like_dates(cells[:1], reading.date_format)
        count += full or (has_x and len(row.cells) > 1)
    return count
