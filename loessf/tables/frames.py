"""Parquet files and workbooks, through the optional Polars and fastexcel."""

import csv
import io
import json
import os
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

import numpy as np

from loessf.extras import needing
from loessf.support.errors import LoessError
from loessf.support.memory import require_memory
from loessf.tables.content import CHUNK
from loessf.tables.grid import Grid, require_room
from loessf.tables.names import matching
from loessf.tables.options import Wanted
from loessf.tables.texts import Stored

_ANY_ZONE = "POLARS_IGNORE_TIMEZONE_PARSE_ERROR"
_PER_DAY = {"ms": 86_400e3, "us": 86_400e6, "ns": 86_400e9}
# pandas counts these from 1970, as NumPy does its units. Other periods stay counts.
_PERIODS = {"Y-DEC": "Y", "A-DEC": "Y", "Q-DEC": "3M", "M": "M", "D": "D", "h": "h", "min": "m"}

_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>/]*>')


def polars(purpose: str) -> Any:
    with needing("polars", purpose):
        import polars
    return polars


@contextmanager
def _panics_unprinted() -> Iterator[None]:
    """Rust writes a panic's backtrace straight to the descriptor, before Python can report it."""
    original = os.dup(2)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        yield
    finally:
        os.dup2(original, 2)
        os.close(original)


@contextmanager
def _damage_reported(source: str, kind: str) -> Iterator[None]:
    try:
        with _panics_unprinted():
            yield
    except (LoessError, MemoryError):
        raise
    except BaseException as error:
        # Each Rust library has a class of its own for a panic, and none is an Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        reason = str(error).strip().partition("\n")[0][:200]
        raise LoessError(f"{source} cannot be read as {kind}: {reason}") from None


def read_parquet(file: BinaryIO, source: str, wanted: Wanted, most_rows: int | None) -> Grid:
    pl = polars(f"{source} is a Parquet file, and reading it")
    with _damage_reported(source, "Parquet"), _any_zone_allowed():
        frame = pl.scan_parquet(file)
        grid = Grid(source, frame.collect_schema().names(), wanted)
        rows = frame.select(pl.len()).collect().item()
        if not rows:
            raise LoessError(f"{source} has no rows")
        grid.rows_outside = max(0, rows - (most_rows or rows))
        rows -= grid.rows_outside
        require_room(source, rows, len(grid.columns))
        kept = frame.select(pl.nth(list(grid.columns))).head(rows).collect()
        series = {j: _usual(pl, s) for j, s in zip(grid.columns, kept.get_columns(), strict=True)}
        grid.extend(lambda j: _texts(pl, series[j]), range(1, kept.height + 1))
    if wanted.others:
        grid.columns = {j: Stored(texts, series[j]) for j, texts in grid.columns.items()}
    return grid


@contextmanager
def _any_zone_allowed() -> Iterator[None]:
    """Polars refuses a whole file for one offset such as +05:30, unless it is told not to."""
    unset = _ANY_ZONE not in os.environ
    os.environ.setdefault(_ANY_ZONE, "1")
    try:
        yield
    finally:
        if unset:
            del os.environ[_ANY_ZONE]


def _usual(pl: Any, series: Any) -> Any:
    """With an offset as UTC, and pandas's periods as their starts."""
    kind = series.dtype
    if kind == pl.Datetime and (kind.time_zone or "").startswith(("+", "-")):
        return series.to_physical().cast(pl.Datetime(kind.time_unit, "UTC"))
    if not hasattr(kind, "ext_name"):
        return series
    series = series.ext.storage()
    if kind.ext_name() != "pandas.period":
        return series
    step = _PERIODS.get(json.loads(kind.ext_metadata())["freq"])
    if step is None:
        return series
    counts = series.fill_null(np.iinfo(np.int64).min).to_numpy()  # which is NaT
    return pl.Series(series.name, counts.view(f"M8[{step}]").astype("M8[us]"))


def _texts(pl: Any, series: Any) -> list[str]:
    """Polars spells a number so that it reads back to the same bits."""
    if series.dtype == pl.Duration:
        series = series.to_physical() / _PER_DAY[series.dtype.time_unit]  # days, as for dates
    elif series.dtype == pl.Time:
        series = series.dt.to_string("%H:%M:%S%.f")
    elif series.dtype.is_nested() or series.dtype in (pl.Binary, pl.Object):
        return ["" if item is None else str(item) for item in series.to_list()]
    texts: list[str] = series.cast(pl.String).fill_null("").to_list()
    return texts


def read_sheet(file: BinaryIO, source: str, sheet: str | None) -> tuple[str, str, list[str]]:
    """A sheet as CSV, so that it is read by the same rules. Also its name, and the others'."""
    with _damage_reported(source, "a workbook"), zipfile.ZipFile(file) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise LoessError(
                f"{source} is a zip archive but no xlsx workbook; unpack it or save it as CSV"
            )
        _require_room_for_sheets(archive, source)
    with needing('fastexcel" "polars', f"{source} is a workbook, and reading it"):
        import fastexcel
        import polars  # noqa: F401
    with _damage_reported(source, "a workbook"):
        file.seek(0)
        book = fastexcel.read_excel(file.read())
        names = book.sheet_names
        found = matching(names, sheet) if sheet else [0]
        if not found:
            raise LoessError(f"{source} has no sheet {sheet!r}; it has {listing(names)}")
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(zip(*_columns(book, found[0]), strict=True))
    name = names.pop(found[0])
    return text.getvalue(), name, names


def listing(names: list[str]) -> str:
    return ", ".join(map(repr, names[:12])) + ", ..." * bool(names[12:])


def _columns(book: Any, sheet: int) -> Iterator[list[str]]:
    """fastexcel rounds a number that it gives as text, so the sheet is read both ways."""
    as_text, as_numbers = (
        book.load_sheet(sheet, header_row=None, skip_rows=0, dtypes=kind).to_polars()
        for kind in ("string", "float")
    )
    for texts, numbers in zip(as_text.get_columns(), as_numbers.get_columns(), strict=True):
        # What starts with a needless zero, or has more digits than a double, is a label.
        numeric = texts.str.contains(r"^-?(0|[1-9]\d*)(\.\d*[1-9])?$") & numbers.is_not_null()
        whole = numbers.round() == numbers
        rounded = (numeric & (~whole | (numbers.abs() < 1))).fill_null(False)
        exact = numbers.cast(str).str.strip_suffix(".0").zip_with(rounded, texts)
        timed = exact.str.replace(r"^1899-12-3[01] (\d\d:)", "$1")  # a time of day alone
        if (timed != exact).any():  # then durations of a day or more pass for dates of 1900
            timed = timed.str.replace(r"^1900-01-(\d\d) ", "$1 days ")
        yield timed.str.replace(r"^(\d{4}-\d\d-\d\d) 00:00:00$", "$1").fill_null("").to_list()


def _require_room_for_sheets(archive: zipfile.ZipFile, source: str) -> None:
    """The reader holds a whole rectangle, however few of its cells are filled."""
    parts = [part for part in archive.infolist() if part.filename.endswith(".xml")]
    size = sum(part.file_size for part in parts)
    require_memory(4 * size, f"unpacking {source}", "save the sheet as CSV")
    for part in (part for part in parts if "worksheets/" in part.filename):
        rows, columns, rest = 0, 0, b""
        with archive.open(part) as stream:
            while chunk := stream.read(CHUNK):
                if cells := _CELL.findall(rest + chunk):
                    letters, numbers = map(set, zip(*cells, strict=True))
                    rows = max(rows, *map(int, numbers))
                    columns = max(columns, *map(_column_number, letters))
                rest = chunk[-200:]
        require_room(source, rows, columns)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
