"""loessf predict"""

import argparse
from typing import Any

from loessf.cli import files, results, summaries
from loessf.cli.batches import Fits
from loessf.model.fit import load
from loessf.support.errors import LoessError
from loessf.tables.options import Wanted
from loessf.tables.output import write_table
from loessf.tables.table import Table


def register(commands: Any) -> None:
    summary = "predict from a saved fit"
    parser = commands.add_parser("predict", help=summary, description=summary)
    parser.add_argument("model", metavar="MODEL", help="from loessf fit --save, or fit.save()")
    parser.add_argument(
        "file", metavar="FILE", help="a table with its predictors; - is standard input"
    )
    parser.add_argument("--output", metavar="FILE", default="-", help=files.OUTPUT_HELP)
    results.add_interval_options(parser)
    files.add_reading_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    files.check_destinations([options.model, options.file], options.output)
    fit = load(options.model)
    if options.date and (len(fit.names) > 1 or fit.x.dtype.kind != "M"):
        raise LoessError(f"--date is for a fit to dates alone, and {options.model} is not one")
    in_order = options.no_header and not options.date and not all(map(str.isdigit, fit.names))
    x = {name: str(j + 1) if in_order else name for j, name in enumerate(fit.names)}
    table = Table(options.file, Wanted(tuple(x.values()), others=True), files.reading_of(options))
    if in_order and len(table.header) != len(x):
        raise LoessError(
            f"without a header, {table.source} must have a column for each of "
            f"{', '.join(map(repr, x))} and no other; it has {len(table.header)}"
        )
    columns = results.at_table(Fits({fit.y_name: {None: fit}}), table, x, {}, options)
    summaries.show(summaries.what_was_read(table), options.output)
    write_table(options.output, table.copied(), columns)
    return 0
