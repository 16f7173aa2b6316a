"""The columns that a command names."""

import argparse
from collections.abc import Sequence
from typing import Any

from loessf.cli.batches import Columns, Labels
from loessf.support.errors import LoessError
from loessf.tables.table import Table


def column_name(text: str) -> str:
    """For argparse."""
    if not text.strip():
        raise argparse.ArgumentTypeError("must name a column, and is empty")
    return text


SEVERAL: dict[str, Any] = {"nargs": "+", "action": "extend", "metavar": "COL", "type": column_name}


def read_columns(
    table: Table, x: Sequence[str], y: Sequence[str], by: Sequence[str]
) -> tuple[Columns, Columns, Labels]:
    """Each under the name that the file gives it."""
    for flag, names in (("--x", x), ("--y", y), ("--by", by)):
        if len(set(map(table.position, names))) < len(names):
            raise LoessError(f"{flag} names a column twice")
    return (
        table.predictors(x),
        {table.spelling(name): table.values(name) for name in y},
        {table.spelling(name): table.labels(name) for name in by},
    )
