"""Ways past a cell that cannot be read."""

import itertools
from collections.abc import Sequence

from loessf.tables import parts
from loessf.tables.cells import as_lines, holds_value, is_value, tidy
from loessf.tables.date_formats import shapes_of
from loessf.tables.dates import kind_of_period
from loessf.tables.grid import Grid
from loessf.tables.options import Reading, Wanted
from loessf.tables.remedies import Remedy

_MOST_CODES = 5
_MOST_TOTALS = 20  # rows at the end of a table, such as its total and its mean
_MOST_PARTS = 6
_MOST_SHAPES = 100  # of periods, whose months may have names
_PURPOSE = "to read the rest"


def ways_past(
    grid: Grid, wanted: Wanted, reading: Reading, row: int, cells: Sequence[str]
) -> list[Remedy]:
    """`cells` are the tidy ones of its column."""
    beside = [grid.columns[grid.position(name)][row] for name in wanted.values]
    like_a_header = not any(map(is_value, beside))
    start = row
    while start and not cells[start - 1]:  # such as the empty corner of another table
        start -= 1
    apart = start > 0 and grid.line(start) > grid.line(start - 1) + 1
    codes = [] if is_value(cells[row]) else _as_missing(cells[row:], reading)
    if len(cells) - row <= _MOST_TOTALS and not any(map(is_value, cells[row:])):
        return parts.first_rows(_PURPOSE, start if apart else row) + codes
    if apart and (like_a_header or not codes):
        return parts.around_a_fault(grid, start)
    return codes + (parts.around_a_fault(grid, row) if like_a_header else [])


def ways_past_a_part(
    grid: Grid, wanted: Wanted, reading: Reading, name: str, row: int, codes: Sequence[str]
) -> list[Remedy]:
    """For a column of --date. `codes` are its cells at fault, such as M13 for the whole year."""
    columns = {each: grid.columns[grid.position(each)] for each in wanted.names}
    cells = tidy(columns.pop(name), reading.missing)
    past = ways_past(grid, wanted, reading, row, cells)
    if not 0 < len(codes) <= _MOST_CODES:
        return past
    sound = [bool(cell) and cell not in codes for cell in cells]
    beside = {cell for column in columns.values() for cell in itertools.compress(column, sound)}
    # A code applies to every column, where 13 may be a day or a value.
    if not set(map(_as_code, beside)).isdisjoint(map(_as_code, codes)):
        return past
    coded = Remedy(_PURPOSE, {"missing": (*reading.missing, *codes)})
    past = [remedy for remedy in past if remedy != coded]
    return [coded, *past] if any(sound[row:]) else [*past, coded]


def _as_code(cell: str) -> str | float:
    """13 matches 13.0 too."""
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return cell.strip().lower()


def mixed_periods(
    grid: Grid, reading: Reading, cells: Sequence[str]
) -> tuple[str, list[Remedy]] | None:
    """If the tidy cells mix years, quarters, months and so on: what to say, and each run."""
    shapes = shapes_of(as_lines(cells))
    samples = dict(zip(shapes, cells, strict=True))
    if len(samples) > _MOST_SHAPES:
        return None
    kinds = {shape: kind_of_period(cell) for shape, cell in samples.items()}
    found = [kind for kind in dict.fromkeys(kinds.values()) if kind]
    if len(found) < 2:
        return None
    rows = [(row, kinds[shape]) for row, shape in enumerate(shapes) if shape]
    runs = [next(run) for _, run in itertools.groupby(rows, lambda each: each[1])]
    problem = f"shows that {', '.join(found[:-1])} and {found[-1]} are mixed"
    if len(runs) > _MOST_PARTS:
        return f"{problem}; keep the rows of one kind", []
    remedies, stops = [], [row for row, _ in runs[1:]] + [len(cells)]
    for (start, kind), stop in zip(runs, stops, strict=True):
        if kind and start == runs[0][0]:
            remedies += parts.first_rows(f"for the {kind}", stop)
        elif kind:
            remedies += parts.later_rows(f"for the {kind}", grid, reading, start, stop)
    return problem, remedies


def _is_no_number(cell: str) -> bool:
    """Nor one with a flag. A word such as --x could not be given as a code."""
    finite = holds_value(cell) and "inf" not in cell.lower()
    return bool(cell) and not finite and not cell.startswith("--")


def _as_missing(cells: Sequence[str], reading: Reading) -> list[Remedy]:
    words = filter(_is_no_number, dict.fromkeys(cells))
    codes = list(itertools.islice(words, _MOST_CODES + 1))
    if len(codes) > _MOST_CODES or not codes:
        return []
    return [Remedy(_PURPOSE, {"missing": (*reading.missing, *codes)})]
