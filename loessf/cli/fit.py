"""loessf fit"""

import argparse
import csv
from typing import Any

import numpy as np

from loessf.core.errors import LoessError
from loessf.core.files import atomic_write
from loessf.core.routines import lowesb, lowesd, lowese


def register(commands: Any) -> None:
    parser = commands.add_parser("fit", help="smooth a column of a CSV file")
    parser.add_argument("file")
    parser.add_argument("--x", nargs="+", required=True, metavar="COL")
    parser.add_argument("--y", required=True, metavar="COL")
    parser.add_argument("--span", type=float, default=0.75)
    parser.add_argument("--degree", type=int, default=2)
    parser.add_argument("--output", metavar="CSV")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    names = [*arguments.x, arguments.y]
    try:
        with open(arguments.file, newline="", encoding="utf-8-sig") as file:
            data = np.array([[float(row[name]) for name in names] for row in csv.DictReader(file)])
    except (KeyError, TypeError, ValueError) as error:
        raise LoessError(f"cannot read columns {names} from {arguments.file}: {error}") from None
    ws = lowesd(len(arguments.x), len(data), arguments.span, arguments.degree)
    x, y = data[:, :-1], data[:, -1]
    lowesb(ws, x, y)
    fitted = lowese(ws, x)
    print(f"Observations: {len(y)}\nResidual sum of squares: {np.sum((y - fitted) ** 2):.6g}")
    if arguments.output:
        with atomic_write(arguments.output) as output:
            header = ",".join([*names, "fitted", "residual"])
            table = np.column_stack([data, fitted, y - fitted])
            np.savetxt(output, table, "%.17g", ",", header=header, comments="")
    return 0
