"""Columns as delimited text."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.support.spelling import spell

Cells = Sequence[str] | NDArray[Any]  # an array has floats or dates
Column = tuple[str, Cells]

ROWS = 50_000  # at a time
_NUMBER = r"[-+](?:\d[\d.,]*|[.,]\d+)(?:[eE][-+]?\d+)?"
_FORMULA = re.compile(rf"(?!{_NUMBER}\Z)(?:[\t\r]|\s*[-+=@])")
_MARKS = '",;\t\r\n'  # some spreadsheets split at semicolons or tabs too
_SPECIAL = re.compile(f"[{_MARKS}]")
_MISREAD = (" ", "#", "%", "```")  # at the start of a bare cell: as padding, or as a note
# In cells joined by zeros. The first lookahead only saves time.
_START_AMONG = re.compile(rf"\0(?![\w.]|-\d+\.\d+\0)(?:[ #%`]|(?!{_NUMBER}\0)\s*[-+=@])")


class Stored(list[str]):
    """The text of a column that has a type, with its Polars series, for a format that has too."""

    def __init__(self, texts: Sequence[str], series: Any) -> None:
        super().__init__(texts)
        self.series = series


def date_texts(values: NDArray[Any]) -> list[str]:
    """ISO dates, with the time if any has one."""
    present = values[~np.isnat(values)]
    exact = (unit for unit in "Ds" if (present == present.astype(f"M8[{unit}]")).all())
    texts = values.astype(f"M8[{next(exact, 'us')}]").astype(str).tolist()
    return ["" if text == "NaT" else text for text in texts]


def without_dates(cells: Cells) -> Cells:
    return date_texts(cells) if isinstance(cells, np.ndarray) and cells.dtype.kind == "M" else cells


def delimited(columns: Sequence[Column], delimiter: str) -> Iterator[str]:
    """The header, then blocks of rows. A missing value is an empty cell."""
    yield delimiter.join(_safe(name, j == 0) for j, (name, _) in enumerate(columns)) + "\n"
    whole = [without_dates(cells) for _, cells in columns]
    for start in range(0, len(whole[0]), ROWS):
        texts = [_texts(cells[start : start + ROWS], j == 0) for j, cells in enumerate(whole)]
        yield "\n".join(map(delimiter.join, zip(*texts, strict=True))) + "\n"


def _texts(cells: Cells, first: bool) -> Sequence[str]:
    if isinstance(cells, np.ndarray):
        return spell(cells)
    joined = "\0".join(["", *cells, ""])
    plain = not any(mark in joined for mark in _MARKS) and not _START_AMONG.search(joined)
    return cells if plain else [_safe(cell, first) for cell in cells]


def _safe(cell: str, first: bool) -> str:
    """Quoted if need be, and marked as text if a spreadsheet would take it for a formula."""
    if _FORMULA.match(cell):
        cell = "'" + cell
    if _SPECIAL.search(cell) or cell.startswith(_MISREAD if first else " "):
        cell = '"' + cell.replace('"', '""') + '"'
    return cell
