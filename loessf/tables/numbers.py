"""From cells to numbers, however they were spelled."""

import re
from collections.abc import Sequence
from itertools import compress

import numpy as np

from loessf.support.arguments import Floats
from loessf.support.spelling import read_numerals
from loessf.tables.cells import (
    CURRENCY,
    FLAG,
    UNIT,
    BadCell,
    NoNumber,
    as_lines,
    first_misfit,
    tidy,
)
from loessf.tables.remedies import each_of
from loessf.tables.stored_cells import pieces_of, spans_of, texts_of

_PLAIN = str.maketrans(
    {"\u2212": "-", "\xa0": " ", "\u202f": " ", "\u2019": "'", "D": "e", "d": "e"}
    | {"\uff0e": ".", "\uff0c": ",", "\uff0d": "-", "\uff0b": "+"}  # full width
)
_FLAGGED = re.compile(rf"(?m)(?<=[\d:%]){FLAG}$")
# Two of a kind in one column are no flags: without them, its numbers cannot be compared.
_MEANINGFUL = (
    *("N S", "E W", "am pm", "AM PM", "BC AD CE", "CR DR", "Cr Dr", "k K M", "m mn bn tn"),
    *("ng ug mg g kg t lb oz", "nm um mm cm m km in ft mi", "ns us ms s h"),
    *("B kB KB MB GB TB", "uL mL L ul ml cl dl l", "W kW MW GW", "uV mV V kV", "nM uM mM M"),
)
_TRUTH = {"true": 1.0, "false": 0.0, "": np.nan}


def _spelling(decimal: str) -> str:
    """The pattern of a number with this decimal mark."""
    mark, other = (r"\.", ",") if decimal == "." else (",", r"\.")
    groups = rf"[1-9]\d{{0,2}}(?:(?:{other}\d{{3}})+|(?:[ ']\d{{3}})+)|"
    return rf"[-+]?(?:(?:{groups}\d+)(?:{mark}\d*)?|{mark}\d+)(?:[eE][-+]?\d+)?"


def _joined(cells: Sequence[str]) -> str:
    return as_lines(cells).translate(_PLAIN)


def without_flags(cells: Sequence[str], codes: Sequence[str]) -> tuple[Sequence[str], list[str]]:
    """Tidy cells without the flags after their values, and those flags."""
    text = as_lines(cells)
    flags = [flag.strip() for flag in _FLAGGED.findall(text)]
    if not flags:
        return cells, []
    kinds = list(dict.fromkeys(flags))
    for meaningful in map(str.split, _MEANINGFUL):
        found = [kind for kind in kinds if kind in meaningful]
        if len(found) > 1:
            place = next(each for each in _FLAGGED.finditer(text) if each[0].strip() == found[1])
            problem = f"has another unit or sign than the {found[0]} above it; write plain numbers"
            raise BadCell(text.count("\n", 0, place.start()), problem)
    return tidy(_FLAGGED.sub("", text).split("\n"), codes), flags


def without_unit(cells: Sequence[str]) -> Sequence[str]:
    """Tidy cells without the one currency sign or % that they have."""
    text = as_lines(cells)
    if not re.search(f"[{CURRENCY}%\uff05]", text):
        return cells
    unit = re.findall(UNIT, text)[0]
    for other in re.finditer(UNIT, text):
        if other[0] != unit:
            row = text.count("\n", 0, other.start())
            raise BadCell(row, f"has another unit than the {unit} above it")
    sign = re.escape(unit)
    # Among percentages, a bare 0.5 may be a half or a half percent.
    bare = first_misfit(text, rf".*{sign}.*|[0.,]+|.*[^-+\d.,\n].*") if unit in "%\uff05" else None
    if bare is not None:
        raise BadCell(bare, "has no %, as the rest of its column has")
    owed = rf"(?m)^(?:\({sign} ?|{sign} ?\()(?=[\d.])(.*)\)$"  # as accountants write it
    if "(" in text:
        text = re.sub(owed, r"-\1", text)
    around = rf"(?m)^([-+\u2212]?){sign}[^\S\n]*(?=.*\d$)|(?<=[\d.])[^\S\n]?{sign}$"
    return re.sub(around, r"\1", text).split("\n")


def truth_values(cells: Sequence[str]) -> Floats | None:
    """1 and 0, if the first of these tidy cells is True or False."""
    if next(filter(None, cells), "-").lower() not in _TRUTH:
        return None
    misfit = first_misfit(as_lines(cells).lower(), "true|false")
    if misfit is not None:
        raise BadCell(misfit, "is neither True nor False, as those above it are")
    return np.fromiter(map(_TRUTH.__getitem__, map(str.lower, cells)), np.float64, len(cells))


def decimal_marks(cells: Sequence[str]) -> list[str]:
    """The decimal marks with which every one of these tidy cells is a number."""
    text = _joined(cells)
    return [mark for mark in ".," if first_misfit(text, _spelling(mark)) is None]


def plain_numbers(cells: Sequence[str], points: bool = True) -> Floats | None:
    """The quick way, for cells that are all finite numbers: with a decimal point, or else whole."""
    column, done = np.empty(len(cells)), 0
    for piece in pieces_of(cells):
        spans = spans_of(piece)
        values = read_numerals(*spans, whole=not points)
        left = np.isnan(values)
        few = 4 * np.count_nonzero(left) < len(left)  # are not worth splitting the whole piece for
        rest = spans.texts(left) if few else list(compress(texts_of(piece), left.tolist()))
        if re.search("_" if points else "[^-0-9]", "".join(rest)):
            return None
        try:
            values[left] = np.fromiter(map(float, rest), np.float64, len(rest))
        except ValueError:
            return None
        column[done : done + len(values)], done = values, done + len(values)
    return column if np.isfinite(column).all() else None


def read_numbers(cells: Sequence[str], marks: str) -> tuple[Floats, list[str]]:
    """The values of tidy cells and their plain spelling, given the possible decimal marks."""
    text = _joined(cells)
    misfits = {mark: first_misfit(text, _spelling(mark)) for mark in marks}
    fitting = [mark for mark in marks if misfits[mark] is None]
    if not fitting:
        row = max(row for row in misfits.values() if row is not None)
        if decimal_marks(cells[row : row + 1]):
            raise BadCell(row, "has another decimal mark than the rest of its column")
        raise NoNumber(row)
    if len(fitting) == 2 and (doubt := re.search("[.,]", text)):
        raise BadCell(
            text.count("\n", 0, doubt.start()),
            "may have a decimal mark or a thousands separator",
            *each_of("to settle it", "decimal", ".,"),
        )
    separators = " '" + ("," if fitting[0] == "." else ".")
    plain = text.translate(str.maketrans("", "", separators)).replace(",", ".").split("\n")
    values = np.fromiter((float(cell or "nan") for cell in plain), np.float64, len(plain))
    if np.isinf(values).any():
        raise BadCell(int(np.argmax(np.isinf(values))), "is too large a number")
    return values, plain
