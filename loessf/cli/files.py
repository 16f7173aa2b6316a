"""The files that a command names."""

import argparse
import os
from collections.abc import Iterable
from pathlib import Path

from loessf.support.errors import LoessError


def column_name(text: str) -> str:
    """For argparse."""
    if not text.strip():
        raise argparse.ArgumentTypeError("must name a column, and is empty")
    return text


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading files (needed only where a file is ambiguous)")
    group.add_argument("--encoding", metavar="NAME", help="such as cp1251")
    group.add_argument(
        "--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,"
    )
    group.add_argument("--date-format", metavar="FORMAT", help="such as %%d/%%m/%%Y")


def check_destinations(inputs: Iterable[str | None], outputs: Iterable[str | None]) -> None:
    """Refuse, before any work is done, what would fail or would destroy a file."""
    sources = [path for path in inputs if path]
    if sources.count("-") > 1:
        raise LoessError("standard input can be only one of the files")
    taken = {os.path.realpath(path): "an input" for path in sources if path != "-"}
    for path in outputs:
        if path is None or path == "-":
            continue
        real = os.path.realpath(path)
        if real in taken and not Path(real).is_char_device():
            raise LoessError(f"{path} is also {taken[real]}; choose another name to write to")
        if "-" in sources and os.path.isfile(real) and os.path.samestat(os.fstat(0), os.stat(real)):
            raise LoessError(f"{path} is also standard input; choose another name to write to")
        if Path(path).suffix.lower() in (".xlsx", ".xls", ".ods", ".parquet", ".gz"):
            raise LoessError(
                f"cannot write {path!r}: tables are written as plain CSV, so name it .csv"
            )
        if (
            not os.path.basename(path)
            or os.path.isdir(real)
            or not os.path.isdir(os.path.dirname(real))
        ):
            raise LoessError(f"cannot write {path!r}: it must name a file in a folder that exists")
        taken[real] = "another output"
