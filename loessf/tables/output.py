"""Writing results as CSV."""

import re
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.support.files import atomic_write
from loessf.support.parallel import report
from loessf.support.spelling import spell

Column = tuple[str, Sequence[str] | NDArray[Any]]

_ROWS = 50_000  # at a time
_NUMBER = r"[-+](?:\d[\d.,]*|[.,]\d+)(?:[eE][-+]?\d+)?"
_FORMULA = re.compile(rf"(?!{_NUMBER}\Z)(?:[\t\r]|\s*[-+=@])")
_SPECIAL = re.compile(r'[",;\t\r\n]')  # some spreadsheets split at semicolons or tabs too
_FORMULA_AMONG = re.compile(rf"\0(?!{_NUMBER}\0)\s*[-+=@]")  # in cells joined by zero bytes


def date_texts(values: NDArray[Any]) -> list[str]:
    """ISO dates, with the time if any has one."""
    present = values[~np.isnat(values)]
    exact = (unit for unit in ("D", "s") if (present == present.astype(f"M8[{unit}]")).all())
    texts = values.astype(f"M8[{next(exact, 'us')}]").astype(str).tolist()
    return ["" if text == "NaT" else text for text in texts]


def write_csv(path: str, copied: Sequence[Column], results: Sequence[Column]) -> None:
    """UTF-8, with commas and decimal points. A missing result is an empty cell."""
    ours, names = [name for name, _ in results], [name for name, _ in copied]
    for j, name in enumerate(names):
        if name in ours:
            while name in ours or name in names:
                name += "_input"
            names[j] = name
    names += ours
    columns = [
        date_texts(cells) if isinstance(cells, np.ndarray) and cells.dtype.kind == "M" else cells
        for _, cells in (*copied, *results)
    ]
    rows = len(columns[0])
    sys.stdout.flush()
    with nullcontext(sys.stdout.buffer) if path == "-" else atomic_write(path) as file:
        file.write((",".join(map(_safe, names)) + "\n").encode())
        for start in range(0, rows, _ROWS):
            texts = [_texts(cells[start : start + _ROWS]) for cells in columns]
            file.write(("\n".join(map(",".join, zip(*texts, strict=True))) + "\n").encode())
            if path != "-" or not sys.stdout.isatty():
                report("writing", (start + _ROWS) / rows)


def _texts(cells: Sequence[str] | NDArray[Any]) -> Sequence[str]:
    if not isinstance(cells, np.ndarray):
        joined = "\0".join(["", *cells, ""])
        plain = not _SPECIAL.search(joined) and not _FORMULA_AMONG.search(joined)
        return cells if plain else list(map(_safe, cells))
    return spell(cells)


def _safe(cell: str) -> str:
    """Quoted if need be, and marked as text if a spreadsheet would take it for a formula."""
    if _FORMULA.match(cell):
        cell = "'" + cell
    if _SPECIAL.search(cell):
        cell = '"' + cell.replace('"', '""') + '"'
    return cell
