"""From a file of any format to its grid. The content tells the format, not the name."""

import csv
import gc
import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

from loessf.support.errors import LoessError
from loessf.support.parallel import report
from loessf.tables.content import opened
from loessf.tables.decoding import find_encoding, text_blocks
from loessf.tables.grid import Grid
from loessf.tables.head import Head
from loessf.tables.header import find_layout
from loessf.tables.layout import Body
from loessf.tables.options import LONGEST_LINE, Reading, Wanted


def read_grid(path: str, wanted: Wanted, reading: Reading) -> Grid:
    source = "standard input" if path == "-" else path
    report("reading", 0)
    try:
        with opened(path, source) as file, _tuned_for_reading():
            grid = _from_text(file, source, wanted, reading)
    except MemoryError:
        raise LoessError(f"{source} does not fit in memory; use fewer rows or columns") from None
    report("reading", 1)
    return grid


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
    Body(layout, grid, list(map(grid.position, wanted.values))).read(head.below(layout.line))
    return grid


def _with_progress(blocks: Iterator[str], file: BinaryIO) -> Iterator[str]:
    size = file.seek(0, io.SEEK_END)
    for block in blocks:
        report("reading", file.tell() / (size + 1))
        yield block
