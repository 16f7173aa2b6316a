"""A table whose series run along its rows, as text with a line for each of its columns."""

import csv
import io
import itertools
from collections.abc import Iterable, Iterator, Sequence

from loessf.support.errors import LoessError
from loessf.tables.cells import holds_value, tidy
from loessf.tables.grid import require_room
from loessf.tables.options import MOST_COLUMNS, Reading
from loessf.tables.remedies import Remedy
from loessf.tables.rows import ALIGNED, Kind, Row, delimiters_for, kind_of, lenient_rows

_SAMPLE = 300  # lines in which to find the delimiter
_JUDGED = 5000  # characters of each


def as_remedies(reading: Reading) -> list[Remedy]:
    """What the file calls x is often a name for the labels instead, such as Country."""
    purpose, x = "if its series run along rows", reading.named_by.get("--x", ())
    renamings = [{}, {x[0]: "1"}] if len(x) == 1 and x != ("1",) else [{}]
    turned = [Remedy(purpose, {"transpose": True}, renamed) for renamed in renamings]
    return [] if reading.transpose else turned


def transposed_text(blocks: Iterable[str], source: str, reading: Reading) -> tuple[str, str]:
    """Without the titles above the table and the notes below it. Also returns its delimiter."""
    every = itertools.chain.from_iterable(block.split("\n")[:-1] for block in blocks)
    lines = list(itertools.islice(every, reading.skip, reading.skip + MOST_COLUMNS + 1))
    if len(lines) > MOST_COLUMNS:
        raise LoessError(
            f"{source} has more than the {MOST_COLUMNS:,} lines that can be transposed"
        )
    sample = [line[:_JUDGED] for line in lines if line[:1] not in "#%"][:_SAMPLE]
    delimiter = max(delimiters_for(reading.delimiter), key=lambda d: _merit(sample, d))
    rows = _table(list(_data(lines, delimiter)))
    if not rows:
        raise LoessError(f"{source} has no rows with numbers or dates to transpose")
    top, width = rows[0].cells, max(map(_filled_width, rows))
    spaced = " " in delimiter
    if spaced and len(top) == width - 1 and holds_value(top[0]):  # the corner is empty
        top.insert(0, "")
    for row in rows:  # cells that are too many or too few would shift a series against x
        if _filled_width(row) > len(top) or (spaced and len(row.cells) < len(top)):
            raise LoessError(
                f"{source}, line {reading.skip + row.start + 1}: there are {len(row.cells)} cells, "
                f"but line {reading.skip + rows[0].start + 1} has {len(top)}; write NA for a gap, "
                "and quote a cell that needs it"
            )
    require_room(source, len(rows), width)
    delimiter = "\t" if spaced else delimiter
    return turned([row.cells for row in rows], delimiter), delimiter


def turned(rows: Iterable[Sequence[str]], delimiter: str) -> str:
    text = io.StringIO()
    flat = ([cell.replace("\n", " ") for cell in row] for row in rows)
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerows(itertools.zip_longest(*flat, fillvalue=""))
    return text.getvalue()


def _data(lines: list[str], delimiter: str) -> Iterator[Row]:
    rows = lenient_rows(lines, delimiter)
    return (row for row in rows if kind_of(row, len(row.cells), delimiter) is Kind.DATA)


def _count_values(cells: Sequence[str]) -> int:
    return sum(map(holds_value, tidy(cells)))


def _merit(lines: list[str], delimiter: str) -> tuple[bool, int, int]:
    """Spaces are the last resort, since labels have them too, and must split the rows alike."""
    rows = [(_count_values(row.cells), len(row.cells)) for row in _data(lines, delimiter)]
    most = max((count for count, _ in rows), default=0)
    full = [length for count, length in rows if 2 * count > most]
    works = most > 2 and (" " not in delimiter or len(set(full[1:])) < 2)
    return works, works * {" ": 0, ALIGNED: 1}.get(delimiter, 2), sum(count for count, _ in rows)


def _filled_width(row: Row) -> int:
    return max((j + 1 for j, cell in enumerate(row.cells) if cell.strip()), default=0)


def _table(rows: list[Row]) -> list[Row]:
    """From the first row that is about as full as any, to the last with values or to another
    header."""
    counts = [_count_values(row.cells) for row in rows]
    if not any(counts):
        return []
    most, filled = max(counts), [sum(map(bool, map(str.strip, row.cells))) for row in rows]
    first = next(i for i, count in enumerate(counts) if 2 * count > most)
    # Names or codes for the columns may stand right above the values.
    while (
        first and filled[first - 1] >= most and len(rows[first - 1].cells) == len(rows[first].cells)
    ):
        first -= 1
    corner = rows[first].cells[0].strip()
    again = (
        i
        for i in range(first + 2, len(rows))
        if rows[i].cells[0].strip() == corner and rows[i].start > rows[i - 1].stop - bool(corner)
    )
    # A number in the corner is the first x, with which a series may start too.
    stop = len(rows) if holds_value(corner) else next(again, len(rows))
    last = max(i for i in range(first, stop) if counts[i] or i == first)
    return [rows[i] for i in range(first, last + 1) if _is_series(rows[i], counts[i], most)]


def _is_series(row: Row, values: int, most: int) -> bool:
    """Not a heading between the series, or a line of a footer. One may end before the others."""
    ending = row.cells[1 : _filled_width(row)][-2:]
    return 2 * values > most or len(row.cells) > most or _count_values(ending) == 2
