"""From cells to numbers, however they were spelled."""

import re
from collections.abc import Sequence

import numpy as np

from loessf.support.arguments import Floats

MISSING = frozenset(["", "na", "n/a", "#n/a", "<na>", "nan", "nat", "null", "none", ".", "-", "?"])
_PLAIN = str.maketrans(
    {"\u2212": "-", "\xa0": " ", "\u202f": " ", "\u2019": "'", "D": "e", "d": "e"}
)


class BadCell(Exception):
    """A cell that cannot be read, or that can be read in two ways."""

    def __init__(self, row: int, problem: str) -> None:
        self.row, self.problem = row, problem


def tidy(cells: Sequence[str]) -> list[str]:
    """Without padding, and with every spelling of "missing" as the empty text."""
    return ["" if cell.lower() in MISSING else cell for cell in map(str.strip, cells)]


def _spelling(decimal: str) -> str:
    """The pattern of a number with this decimal mark."""
    mark, other = (r"\.", ",") if decimal == "." else (",", r"\.")
    groups = rf"[1-9]\d{{0,2}}(?:(?:{other}\d{{3}})+|(?:[ ']\d{{3}})+)|"
    return rf"[-+]?(?:(?:{groups}\d+)(?:{mark}\d*)?|{mark}\d+)(?:[eE][-+]?\d+)?"


def _first_misfit(text: str, pattern: str) -> int | None:
    """The first line of the text that is neither empty nor of this pattern."""
    misfit = re.search(rf"(?m)^(?!(?:{pattern})?$)", text)
    return None if misfit is None else text.count("\n", 0, misfit.start())


def _joined(cells: Sequence[str]) -> str:
    text = "\n".join(cells)
    if text.count("\n") >= len(cells):  # some cell has several lines
        text = "\n".join(cell.replace("\n", "?") for cell in cells)
    return text.translate(_PLAIN)


def decimal_marks(cells: Sequence[str]) -> list[str]:
    """The decimal marks with which every one of these tidy cells is a number."""
    text = _joined(cells)
    return [mark for mark in ".," if _first_misfit(text, _spelling(mark)) is None]


def plain_numbers(cells: Sequence[str]) -> Floats | None:
    """The quick way, for cells that are all finite numbers with a decimal point."""
    try:
        values = np.fromiter(map(float, cells), np.float64, len(cells))
    except ValueError:
        return None
    return values if np.isfinite(values).all() and "_" not in "".join(cells) else None


def read_numbers(cells: Sequence[str], marks: str) -> tuple[Floats, list[str]]:
    """The values of tidy cells and their plain spelling, given the possible decimal marks."""
    text = _joined(cells)
    misfits = {mark: _first_misfit(text, _spelling(mark)) for mark in marks}
    fitting = [mark for mark in marks if misfits[mark] is None]
    if not fitting:
        row = max(row for row in misfits.values() if row is not None)
        if decimal_marks(cells[row : row + 1]):
            raise BadCell(row, "has another decimal mark than the rest of its column")
        raise BadCell(row, "is not a finite number; mend it, or write NA")
    if len(fitting) == 2 and (doubt := re.search("[.,]", text)):
        raise BadCell(
            text.count("\n", 0, doubt.start()),
            "may have a decimal mark or a thousands separator; give --decimal . or --decimal ,",
        )
    separators = " '" + ("," if fitting[0] == "." else ".")
    plain = text.translate(str.maketrans("", "", separators)).replace(",", ".").split("\n")
    values = np.fromiter((float(cell or "nan") for cell in plain), np.float64, len(plain))
    if np.isinf(values).any():
        raise BadCell(int(np.argmax(np.isinf(values))), "is too large a number")
    return values, plain
