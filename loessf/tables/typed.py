"""Columns in the formats that tell numbers from text: JSON and Parquet."""

import json
import re
from collections.abc import Collection, Iterator, Sequence
from typing import Any, BinaryIO

import numpy as np

from loessf.support.spelling import spell
from loessf.tables.cells import as_lines, first_misfit, tidy
from loessf.tables.frames import polars
from loessf.tables.texts import ROWS, Cells, Column, Stored, without_dates

# 007 and numbers too long for their type are labels.
_INTEGER = r"-?(?:0|[1-9][0-9]{0,17})"
_FRACTION = r"[-+]?(?:(?:0|[1-9][0-9]*)\.[0-9]*|\.[0-9]+|[0-9]+(?=[eE]))(?:[eE][-+]?[0-9]{1,3})?"


def _inferred(cells: Sequence[str]) -> list[Any]:
    """Python's values for a column of text; None is missing."""
    bare = tidy(cells)
    text = as_lines(bare)
    if any(bare):
        if first_misfit(text, _INTEGER) is None:
            return [int(cell) if cell else None for cell in bare]
        if first_misfit(text, f"{_INTEGER}|{_FRACTION}") is None:
            numbers = [float(cell) if cell else None for cell in bare]
            if np.inf not in numbers and -np.inf not in numbers:
                return numbers
        if first_misfit(text.lower(), "true|false") is None:
            return [cell.lower() == "true" if cell else None for cell in bare]
    return [cell or None for cell in cells]


def _values(cells: Sequence[str], is_label: bool) -> list[Any]:
    """Labels are numbers only if each is spelled as its number would be."""
    is_text = is_label and not re.fullmatch(r"[-0-9\n]*", as_lines(cells))
    if isinstance(cells, Stored):
        kind = cells.series.dtype
        if kind.is_integer() or str(kind) == "Boolean":
            return list(cells.series)
        is_text = not kind.is_numeric()
    return [cell or None for cell in cells] if is_text else _inferred(cells)


def json_rows(columns: Sequence[Column], labels: Collection[str]) -> Iterator[str]:
    """A list with an object for each row, on a line of its own."""
    keys = [json.dumps(name, ensure_ascii=False).replace("%", "%%") for name, _ in columns]
    template = "{" + ", ".join(f"{key}: %s" for key in keys) + "}"
    whole = [(without_dates(cells), name in labels) for name, cells in columns]
    typed = [c if isinstance(c, np.ndarray) else _values(c, label) for c, label in whole]
    yield "["
    for start in range(0, len(typed[0]), ROWS):
        texts = [_json_texts(values[start : start + ROWS]) for values in typed]
        rows = map(template.__mod__, zip(*texts, strict=True))
        yield "," * (start > 0) + "\n" + ",\n".join(rows)
    yield "\n]\n"


def _json_texts(values: Any) -> list[str]:
    if isinstance(values, np.ndarray):
        return [text or "null" for text in spell(np.where(np.isfinite(values), values, np.nan))]
    # JSON escapes a line end within a text, so that one can part the items.
    return json.dumps(values, ensure_ascii=False, separators=("\n", ":"))[1:-1].split("\n")


def write_parquet(file: BinaryIO, columns: Sequence[Column], labels: Collection[str]) -> None:
    pl = polars("writing Parquet")
    series = {name: _series(pl, cells, name in labels) for name, cells in columns}
    pl.DataFrame(series).write_parquet(file)


def _series(pl: Any, cells: Cells, is_label: bool) -> Any:
    if isinstance(cells, np.ndarray):
        return pl.Series(values=cells, nan_to_null=True)
    if isinstance(cells, Stored):
        return cells.series
    values = _values(cells, is_label)
    return pl.Series(values=values, dtype=None if any(cells) else pl.String)
