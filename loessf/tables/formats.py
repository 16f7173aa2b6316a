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
from typing import Any, BinaryIO

from loessf.support.errors import LoessError
from loessf.support.memory import require_memory
from loessf.support.parallel import report
from loessf.tables import frames
from loessf.tables.content import first_bytes, opened
from loessf.tables.decoding import find_encoding, text_blocks
from loessf.tables.footer import without_footer
from loessf.tables.grid import Grid
from loessf.tables.head import Head
from loessf.tables.header import find_layout
from loessf.tables.layout import Body
from loessf.tables.options import LONGEST_LINE, Reading, Wanted

_JSON = re.compile(rb'(\xef\xbb\xbf)?\s*\[\s*\{\s*"')
_JSON_OBJECT = re.compile(rb'(\xef\xbb\xbf)?\s*\{\s*"')
_NOT_RECORDS = "not a list with an object for each row"


def read_grid(path: str, wanted: Wanted, reading: Reading) -> Grid:
    source = "standard input" if path == "-" else path
    report("reading", 0)
    try:
        with opened(path, source) as file, _tuned_for_reading():
            grid = _by_content(file, source, wanted, reading)
    except MemoryError:
        raise LoessError(f"{source} does not fit in memory; use fewer rows or columns") from None
    report("reading", 1)
    return grid


def _by_content(file: BinaryIO, source: str, wanted: Wanted, reading: Reading) -> Grid:
    start = first_bytes(file)
    if start.startswith(b"PK\x03\x04"):
        return _from_workbook(file, source, wanted, reading)
    if reading.sheet:
        raise LoessError(f"{source} is not a workbook, so it has no --sheet")
    if start.startswith(b"PAR1") and not re.match(rb"PAR1[ -~\t\r\n]", start):
        return frames.read_parquet(file, source, wanted)
    if _JSON.match(start):
        return _from_json(file, source, wanted)
    if not _JSON_OBJECT.match(start):
        return _from_text(file, source, wanted, reading)
    try:  # it may be a title
        return _from_text(file, source, wanted, reading)
    except LoessError as error:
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


def _from_text(file: BinaryIO, source: str, wanted: Wanted, reading: Reading) -> Grid:
    encoding, caveat = find_encoding(file, source, wanted.names, reading.encoding)
    head = Head(_with_progress(text_blocks(file, source, encoding), file), reading.skip)
    layout = find_layout(head, source, wanted, reading)
    grid = Grid(source, layout.header, wanted, layout.line)
    grid.delimiter, grid.caveat = layout.delimiter, caveat
    grid.long_fractions = layout.delimiter == "\t" and head.has(r"\t-?\d+\.\d{13,}\t")
    used = list(map(grid.position, wanted.values))
    Body(layout, grid, used).read(without_footer(head.below(layout.line), source, layout, used))
    return grid


def _with_progress(blocks: Iterator[str], file: BinaryIO) -> Iterator[str]:
    size = file.seek(0, io.SEEK_END)
    for block in blocks:
        report("reading", file.tell() / (size + 1))
        yield block


def _from_workbook(file: BinaryIO, source: str, wanted: Wanted, reading: Reading) -> Grid:
    text, name, others = frames.read_sheet(file, source, reading.sheet)
    as_csv = replace(reading, encoding="utf-8", delimiter=",")
    try:
        grid = _from_text(io.BytesIO(text.encode()), f"{source}, sheet {name!r}", wanted, as_csv)
    except LoessError as error:
        if reading.sheet or not others:
            raise
        raise LoessError(f"{error}; for another, give --sheet {frames.listing(others)}") from None
    grid.delimiter = None
    return grid


def _from_json(file: BinaryIO, source: str, wanted: Wanted) -> Grid:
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
    grid.extend(lambda j: [_cell(row.get(keys[j])) for row in rows], range(1, len(rows) + 1))
    return grid


def _cell(item: Any) -> str:
    if not isinstance(item, str):
        return "" if item is None else json.dumps(item)
    return item if item.isascii() else item.encode(errors="replace").decode()  # lone surrogates
