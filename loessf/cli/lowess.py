"""loessf lowess"""

import argparse
from typing import Any

import numpy as np

from loessf.cli.files import add_reading_options, check_destinations, column_name, reading_of
from loessf.model.lowess import lowess
from loessf.tables.options import Wanted
from loessf.tables.output import output_format, write_table
from loessf.tables.table import Table


def register(commands: Any) -> None:
    summary = "smooth one column against another by Cleveland's LOWESS"
    parser = commands.add_parser("lowess", help=summary, description=summary)
    parser.add_argument("file", metavar="FILE", help="a table with a header; - is standard input")
    parser.add_argument("--x", required=True, metavar="COL", type=column_name, help="the predictor")
    parser.add_argument("--y", required=True, metavar="COL", type=column_name, help="the response")
    fraction = "the fraction of the points in a neighbourhood (2/3)"
    parser.add_argument("--f", "--span", type=float, default=2 / 3, help=fraction)
    parser.add_argument("--nsteps", type=int, default=3, help="robust passes (3)")
    parser.add_argument(
        "--delta", type=float, help="interpolate over this distance (1%% of the range)"
    )
    parser.add_argument("--output", metavar="CSV", default="-", help="in place of standard output")
    parser.add_argument("--plot", metavar="FILE", help="draw the smooth: .png, .pdf or .svg")
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    output_format(options.output or "-")
    check_destinations([options.file], [options.output, options.plot])
    if options.plot:
        from loessf.cli import pictures

        pictures.file_type(options.plot)
    table = Table(options.file, Wanted((options.x, options.y), others=True), reading_of(options))
    x, y = table.predictors([options.x]), table.values(options.y)
    fit = lowess(x, y, options.f, options.nsteps, options.delta)
    columns = np.full((3, table.rows), np.nan)
    columns[:, fit.rows] = fit.fitted, fit.residuals, fit.weights
    results = list(zip(("fitted", "residual", "weight"), columns, strict=True))
    write_table(options.output, table.copied(), results)
    if options.plot:
        pictures.draw_lowess(options.plot, fit, *map(table.spelling, (options.x, options.y)))
    return 0
