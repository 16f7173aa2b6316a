"""loessf predict"""

import argparse
from typing import Any

from loessf.cli import results
from loessf.cli.files import add_reading_options, check_destinations, reading_of
from loessf.model.fit import load
from loessf.tables.options import Wanted
from loessf.tables.output import output_format, write_table
from loessf.tables.table import Table


def register(commands: Any) -> None:
    summary = "predict from a saved fit"
    parser = commands.add_parser("predict", help=summary, description=summary)
    parser.add_argument("model", metavar="MODEL", help="from loessf fit --save, or fit.save()")
    parser.add_argument(
        "file", metavar="FILE", help="a table with its predictors; - is standard input"
    )
    parser.add_argument("--output", metavar="CSV", default="-", help="in place of standard output")
    results.add_interval_options(parser)
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    output_format(options.output or "-")
    check_destinations([options.model, options.file], [options.output])
    fit = load(options.model)
    table = Table(options.file, Wanted(fit.names, others=True), reading_of(options))
    columns = results.at_table({None: fit}, table, None, options)
    write_table(options.output, table.copied(), columns)
    return 0
