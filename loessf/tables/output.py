"""Writing results as CSV."""

import sys
from collections.abc import Sequence
from contextlib import nullcontext

from loessf.support.files import atomic_write
from loessf.support.parallel import report
from loessf.tables.texts import ROWS, Column, delimited


def write_csv(path: str, copied: Sequence[Column], results: Sequence[Column]) -> None:
    """UTF-8, with commas and decimal points. A missing result is an empty cell."""
    ours, names = [name for name, _ in results], [name for name, _ in copied]
    for j, name in enumerate(names):
        if name in ours:
            while name in ours or name in names:
                name += "_input"
            names[j] = name
    names += ours
    columns = list(zip(names, (cells for _, cells in (*copied, *results)), strict=True))
    sys.stdout.flush()
    with nullcontext(sys.stdout.buffer) if path == "-" else atomic_write(path) as file:
        for number, block in enumerate(delimited(columns, ",")):
            file.write(block.encode())
            if path != "-" or not sys.stdout.isatty():
                report("writing", number * ROWS / len(results[0][1]))
