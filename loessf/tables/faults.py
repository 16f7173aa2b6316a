"""Ways past a cell that holds no value."""

import itertools
from collections.abc import Sequence

from loessf.tables import parts
from loessf.tables.cells import is_value
from loessf.tables.grid import Grid
from loessf.tables.options import Reading, Wanted
from loessf.tables.remedies import Remedy

_MOST_CODES = 5
_MOST_TOTALS = 20  # rows at the end of a table, such as its total and its mean
_PURPOSE = "to read the rest"


def ways_past(
    grid: Grid, wanted: Wanted, reading: Reading, row: int, cells: Sequence[str]
) -> list[Remedy]:
    """`cells` are the tidy ones of its column."""
    beside = [grid.columns[grid.position(name)][row] for name in wanted.values]
    like_a_header = not any(map(is_value, beside))
    apart = row > 0 and grid.line(row) > grid.line(row - 1) + 1
    if len(cells) - row <= _MOST_TOTALS and not any(map(is_value, cells[row:])):
        return parts.first_rows(_PURPOSE, row) + _as_missing(cells[row:], reading)
    tables = parts.around_a_fault(grid, row) if like_a_header else []
    return tables if like_a_header and apart else _as_missing(cells[row:], reading) + tables


def _as_missing(cells: Sequence[str], reading: Reading) -> list[Remedy]:
    words = itertools.filterfalse(is_value, filter(None, dict.fromkeys(cells)))
    codes = list(itertools.islice(words, _MOST_CODES + 1))
    if len(codes) > _MOST_CODES or any(code.startswith("-") and code[1:2] == "-" for code in codes):
        return []
    return [Remedy(_PURPOSE, {"missing": (*reading.missing, *codes)})]
