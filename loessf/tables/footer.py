"""Prose below the last row, such as a source or a copyright."""

import re
from collections.abc import Iterator, Sequence

from loessf.tables.cells import is_value, tidy
from loessf.tables.decoding import count_lines
from loessf.tables.grid import Grid
from loessf.tables.layout import Layout
from loessf.tables.remedies import Doubt
from loessf.tables.rows import Kind, kind_of, split_line

_MOST_LINES = 100
_HELD = 30_000  # characters, which might be the file's last
_PROSE = re.compile(r"\S\s{1,9}[^\W\d]{2}|[^\W\d]{2}(:|\S{0,40}\s{1,9}\S)")


def without_footer(
    blocks: Iterator[str], grid: Grid, layout: Layout, used: Sequence[int]
) -> Iterator[str]:
    """The blocks of lines below the header. `used` are the columns of values, with x first."""
    held, line = "", layout.line + 1
    for block in blocks:
        text = held + block
        cut = text.rfind("\n", 0, -_HELD) + 1
        passed, held = text[:cut], text[cut:]
        line += count_lines(passed)
        yield passed
    lines = held.rstrip().rsplit("\n", _MOST_LINES)
    footer = _footer(lines[len(lines) > _MOST_LINES :], layout, used)
    if not footer:
        yield held
        return
    rows = "\n".join(lines[: -len(footer)]) + "\n"
    yield rows
    first = next(i for i, text in enumerate(footer) if _PROSE.search(text))
    line += rows.count("\n") + first
    problem = f"{footer[first].strip()[:40]!r} starts a footer, which is skipped"
    grid.doubts.append(Doubt(f"{grid.source}, line {line}: {problem}"))


def _footer(lines: list[str], layout: Layout, used: Sequence[int]) -> list[str]:
    """The lines after the last that has an x, unless one of them could be a row."""
    below: list[tuple[str, list[str]]] = []
    apart = False
    for count, line in enumerate(reversed(lines)):
        row = split_line(line, layout.delimiter)
        if row is None:
            return []
        if kind_of(row, len(layout.header), layout.delimiter, used) is Kind.NOTHING:
            apart = True
            continue
        cells = [row.cells[j] if j < len(row.cells) else "" for j in used]
        has_x = is_value(tidy(cells)[0])
        if has_x and (used[0] == 0 or len(row.cells) >= len(layout.header)):
            is_prose = all(_is_prose(*each, apart, 0 in used) for each in below)
            return lines[len(lines) - count :] if below and is_prose else []
        below.append((line, cells))
        apart = False
    return []


def _is_prose(line: str, cells: list[str], apart: bool, starts_with_value: bool) -> bool:
    """`apart` says that a blank line or a rule ends the rows."""
    if not _PROSE.search(line):
        return False
    cells = tidy(cells)
    has_values = any(map(is_value, cells))
    if starts_with_value and any(cells):
        return apart or not has_values
    return apart and not has_values
