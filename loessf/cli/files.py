"""The files that a command names."""

import argparse
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from loessf.cli.columns import SEVERAL
from loessf.cli.parsing import CommandParser
from loessf.support.errors import LoessError
from loessf.tables.names import folded
from loessf.tables.options import Reading
from loessf.tables.output import output_format

OUTPUT_HELP = "the table of results: .csv, .tsv, .json or .parquet; - is standard output"
_NAMING_COLUMNS = ("x", "date", "y", "weights", "by", "clusters")


def _delimiter(text: str) -> str:
    mark = {"tab": "\t", "\\t": "\t", "space": " "}.get(text.lower(), text)
    if len(mark) != 1 or mark in '"\r\n\0' or mark.isalnum():
        raise argparse.ArgumentTypeError(f"must be one sign such as ;, tab or space, not {text!r}")
    return mark


def _within(low: int, high: int) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        if not low <= int(text) <= high:
            raise argparse.ArgumentTypeError(f"must be from {low} to {high}, not {text}")
        return int(text)

    return whole_number


def add_reading_options(parser: CommandParser) -> None:
    """Call it after adding --x, if the command has that."""
    _add_date(parser)
    add = parser.add_argument_group("reading files (where a file leaves doubt)").add_argument
    add("--missing", nargs="+", action="extend", metavar="CODE", help="such as -999")
    add("--no-header", action="store_true", help="columns go by number, from 1")
    add("--skip", type=_within(0, 10**9), default=0, metavar="N", help="lines to pass over first")
    add("--rows", type=_within(1, 10**12), metavar="N", help="read at most N rows")
    add("--transpose", action="store_true", help="each series runs along a row")
    add("--delimiter", type=_delimiter, metavar="MARK", help="such as ; or tab or space")
    add("--sheet", metavar="NAME", help="of a workbook, by name or number (the first)")
    add("--encoding", metavar="NAME", help="such as cp1251")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add("--date-format", metavar="FORMAT", help="such as %%d/%%m/%%Y")
    add("--first-year", type=_within(1, 9900), metavar="YEAR", help="the earliest that %%y means")


def _add_date(parser: CommandParser) -> None:
    """--date takes the place of --x, and the command then finds the date's name in `x`."""
    meaning = "the columns YEAR MONTH [DAY], as one predictor in place of --x"
    parser.add_argument("--date", help=meaning, **SEVERAL)
    x = parser.flags().get("--x")
    required = x is not None and x.required

    def settle(options: argparse.Namespace) -> None:
        if options.date and len(set(options.date)) not in (2, 3):
            parser.error("--date takes the columns of a year, a month and perhaps a day")
        if x is None:
            return
        if options.date and options.x:
            parser.error("--date takes the place of --x, so give only one of them")
        if options.date:
            options.x = _date_name(options) if x.nargs is None else [_date_name(options)]
        elif required and not options.x:
            parser.error("the following arguments are required: --x, or else --date")

    if x is not None:
        x.required = False
    parser.afterwards.append(settle)


def _date_name(options: argparse.Namespace) -> str:
    """One that no other column of the command has."""
    taken = {folded(name) for names in _named_by(options).values() for name in names}
    return next(
        name for name in ("date" + "_" * i for i in range(len(taken) + 1)) if name not in taken
    )


def reading_of(options: argparse.Namespace) -> Reading:
    return Reading(
        encoding=options.encoding,
        delimiter=options.delimiter,
        decimal=options.decimal,
        date_format=options.date_format,
        first_year=options.first_year,
        missing=tuple(options.missing or ()),
        header=not options.no_header,
        skip=options.skip,
        rows=options.rows,
        sheet=options.sheet,
        transpose=options.transpose,
        date=tuple(options.date or ()),
        named_by=_named_by(options),
    )


def _named_by(options: argparse.Namespace) -> dict[str, tuple[str, ...]]:
    given = {f"--{name}": getattr(options, name, None) for name in _NAMING_COLUMNS}
    return {
        flag: (names,) if isinstance(names, str) else tuple(names)
        for flag, names in given.items()
        if names and not (flag == "--x" and options.date)
    }


def add_plot_options(parser: Any, meaning: str, overlay: bool = False) -> None:
    parser.add_argument("--plot", metavar="FILE", help=meaning)
    if overlay:
        together = "draw up to ten curves on one pair of axes"
        parser.add_argument("--overlay", action="store_true", help=together)
    parser.add_argument("--title", metavar="TEXT", help="of the plot")
    for axis in "xy":
        parser.add_argument(f"--{axis}label", metavar="TEXT", help="in place of the column's name")


def pictures_for(options: argparse.Namespace, animated: bool = False) -> Any:
    """The module that draws, if a plot is asked for and can be written."""
    if not options.plot:
        for name in ("title", "xlabel", "ylabel", "overlay"):
            if getattr(options, name, None) not in (None, False):
                raise LoessError(f"--{name} goes with --plot FILE")
        return None
    from loessf.cli import pictures

    pictures.file_type(options.plot, animated)
    return pictures


def check_destinations(
    inputs: Iterable[str | None], table: str | None, *others: str | None
) -> None:
    """Refuse, before any work is done, what would fail or would destroy a file."""
    sources = [path for path in inputs if path]
    if sources.count("-") > 1:
        raise LoessError("standard input can be only one of the files")
    taken = {os.path.realpath(path): "an input" for path in sources if path != "-"}
    if table:
        output_format(table)
    for path in (table, *others):
        if path is None or path == "-":
            continue
        real = os.path.realpath(path)
        if real in taken and not Path(real).is_char_device():
            raise LoessError(f"{path} is also {taken[real]}; choose another name to write to")
        if "-" in sources and os.path.isfile(real) and os.path.samestat(os.fstat(0), os.stat(real)):
            raise LoessError(f"{path} is also standard input; choose another name to write to")
        if (
            not os.path.basename(path)
            or os.path.isdir(real)
            or not os.path.isdir(os.path.dirname(real))
        ):
            raise LoessError(f"cannot write {path!r}: it must name a file in a folder that exists")
        taken[real] = "another output"
