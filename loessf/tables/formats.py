"""From a file of any format to its grid. The content tells the format, not the name."""

import csv
import gc
import io
import itertools
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, BinaryIO, NamedTuple

from loessf.support.errors import LoessError
from loessf.support.memory import require_memory
from loessf.support.parallel import report
from loessf.tables import frames, transposing
from loessf.tables.body import Body
from loessf.tables.content import Source, first_bytes
from loessf.tables.decoding import find_encoding, text_blocks
from loessf.tables.footer import without_footer
from loessf.tables.grid import Grid
from loessf.tables.head import Head
from loessf.tables.header import find_layout
from loessf.tables.names import as_number
from loessf.tables.options import LONGEST_LINE, Reading, Wanted
from loessf.tables.parts import rows_outside
from loessf.tables.remedies import each_of, with_remedies

_JSON = re.compile(rb'(\xef\xbb\xbf)?\s*\[\s*\{\s*"')
_JSON_OBJECT = re.compile(rb'(\xef\xbb\xbf)?\s*\{\s*"')
_NOT_RECORDS = "not a list with an object for each row"


class _Request(NamedTuple):
    wanted: Wanted
    reading: Reading
    counting: bool


def read_grid(source: Source, wanted: Wanted, reading: Reading, counting: bool = False) -> Grid:
    """`counting` asks for the grid's `rows_outside` too, which takes another pass."""
    report("reading", 0)
    wanted = wanted.in_the_file(reading)
    try:
        with source.opened() as file, _tuned_for_reading():
            return _by_content(file, source.name, _Request(wanted, reading, counting))
    except LoessError as error:
        if all(as_number(name) is not None for name in wanted.names):
            raise
        raise with_remedies(error, str(error), transposing.as_remedies(reading)) from None
    except MemoryError:
        advice = "use fewer rows or columns"
        raise LoessError(f"{source.name} does not fit in memory; {advice}") from None
    finally:
        report("reading", 1)


def _by_content(file: BinaryIO, source: str, request: _Request) -> Grid:
    start, (wanted, reading, _) = first_bytes(file), request
    if start.startswith(b"PK\x03\x04"):
        return _from_workbook(file, source, request)
    if reading.sheet:
        raise LoessError(f"{source} is not a workbook, so it has no --sheet")
    is_parquet = start.startswith(b"PAR1") and not re.match(rb"PAR1[ -~\t\r\n]", start)
    if is_parquet or _JSON.match(start):
        read = frames.read_parquet if is_parquet else _from_json
        if not reading.transpose:
            return read(file, source, wanted, reading.rows)
        whole = read(file, source, Wanted((), others=True), None)
        rows = [whole.header, *zip(*whole.columns.values(), strict=True)]
        return _from_transposed(transposing.turned(rows, ","), ",", source, request)
    try:
        return _from_text(file, source, request)
    except LoessError as error:
        if not _JSON_OBJECT.match(start):  # which might have been a title
            raise
        raise LoessError(f"{error}; if this is JSON, it is {_NOT_RECORDS}") from None


@contextmanager
def _tuned_for_reading() -> Iterator[None]:
    collecting, longest = gc.isenabled(), csv.field_size_limit(2 * LONGEST_LINE)
    gc.disable()  # it would look through every row, again and again
    try:
        yield
    finally:
        csv.field_size_limit(longest)
        if collecting:
            gc.enable()


def _from_text(file: BinaryIO, source: str, request: _Request) -> Grid:
    wanted, reading, counting = request
    encoding, caveat = find_encoding(file, source, wanted.names, reading.encoding)
    blocks = _with_progress(text_blocks(file, source, encoding), file)
    if reading.transpose:
        grid = _from_transposed(
            *transposing.transposed_text(blocks, source, reading), source, request
        )
        grid.caveat = caveat
        return grid
    head = Head(blocks, reading.skip)
    layout = find_layout(head, source, wanted, reading)
    grid = Grid(source, layout.header, wanted, layout.header_line)
    grid.unit, grid.delimiter, grid.caveat = "line", layout.delimiter, caveat
    grid.long_fractions = layout.delimiter == "\t" and head.has(r"\t-?\d+\.\d{13,}\t")
    grid.doubts += layout.doubts
    used = list(map(grid.position, wanted.values))
    body = Body(layout, grid, used, reading, head.lines[: layout.line - head.skipped])
    body.read(without_footer(head.below(layout.line), grid, layout, used))
    if counting:
        grid.rows_outside = rows_outside(text_blocks(file, source, encoding), grid, used, reading)
    return grid


def _from_transposed(text: str, delimiter: str, source: str, request: _Request) -> Grid:
    plain = replace(request.reading, encoding="utf-8", delimiter=delimiter, skip=0, transpose=False)
    file = io.BytesIO(text.encode())
    grid = _from_text(file, f"{source} (transposed)", request._replace(reading=plain))
    grid.unit = "column"
    return grid


def _with_progress(blocks: Iterator[str], file: BinaryIO) -> Iterator[str]:
    size = file.seek(0, io.SEEK_END)
    for block in blocks:
        report("reading", file.tell() / (size + 1))
        yield block


def _from_workbook(file: BinaryIO, source: str, request: _Request) -> Grid:
    text, name, others = frames.read_sheet(file, source, request.reading.sheet)
    as_csv = request._replace(reading=replace(request.reading, encoding="utf-8", delimiter=","))
    try:
        grid = _from_text(io.BytesIO(text.encode()), f"{source}, sheet {name!r}", as_csv)
    except LoessError as error:
        if request.reading.sheet or not others:
            raise
        problem = f"{error}; the other sheets are {frames.listing(others)}"
        raise with_remedies(error, problem, each_of("for another", "sheet", others)) from None
    grid.delimiter = None
    return grid


def _from_json(file: BinaryIO, source: str, wanted: Wanted, most_rows: int | None) -> Grid:
    """A list with an object for each row. Numbers keep their text."""
    require_memory(10 * file.seek(0, io.SEEK_END), source, "convert it to CSV")
    file.seek(0)
    try:
        rows = json.load(file, parse_float=str, parse_int=str, parse_constant=str)
    except (ValueError, RecursionError) as error:
        raise LoessError(f"{source} cannot be read as JSON: {error}") from None
    if not all(isinstance(row, dict) for row in rows):
        raise LoessError(f"{source} is JSON, but {_NOT_RECORDS}")
    keys = list(dict.fromkeys(itertools.chain.from_iterable(rows)))
    grid = Grid(source, list(map(_cell, keys)), wanted)
    kept = rows[:most_rows]
    grid.extend(lambda j: [_cell(row.get(keys[j])) for row in kept], range(1, len(kept) + 1))
    grid.rows_outside = len(rows) - len(kept)
    return grid


def _cell(item: Any) -> str:
    if not isinstance(item, str):
        return "" if item is None else json.dumps(item)
    return item if item.isascii() else item.encode(errors="replace").decode()  # lone surrogates
