"""loessf lowess"""

import argparse
from typing import Any

from loessf.cli import files, results, summaries
from loessf.cli.batches import lowess_all
from loessf.cli.columns import SEVERAL, column_name, read_columns
from loessf.cli.parsing import number_or
from loessf.tables.options import Wanted
from loessf.tables.output import write_table
from loessf.tables.table import Table


def register(commands: Any) -> None:
    summary = "smooth columns against another by Cleveland's LOWESS"
    parser = commands.add_parser("lowess", help=summary, description=summary)
    parser.add_argument("file", metavar="FILE", help="a table; - is standard input")
    parser.add_argument("--x", required=True, metavar="COL", type=column_name, help="the predictor")
    parser.add_argument("--y", required=True, help="the responses, each by itself", **SEVERAL)
    parser.add_argument("--by", help="smooth each group by itself", **SEVERAL)
    fraction = "the fraction of the points in a neighbourhood (2/3)"
    parser.add_argument("--f", "--span", type=float, default=2 / 3, help=fraction)
    parser.add_argument(
        "--nsteps", type=number_or(int, ["auto"]), default=3, help="robust passes, or auto (3)"
    )
    parser.add_argument(
        "--delta", type=float, help="interpolate over this distance (1%% of the range)"
    )
    parser.add_argument("--output", metavar="FILE", default="-", help=files.OUTPUT_HELP)
    files.add_plot_options(parser, "draw the smooth: .png, .pdf or .svg", overlay=True)
    files.add_reading_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    files.check_destinations([options.file], options.output, options.plot)
    pictures = files.pictures_for(options)
    by = options.by or []
    wanted = Wanted((options.x, *options.y), tuple(by), others=True)
    table = Table(options.file, wanted, files.reading_of(options))
    x, y, labels = read_columns(table, [options.x], options.y, by)
    smooths = lowess_all(x, y, labels, f=options.f, nsteps=options.nsteps, delta=options.delta)
    columns = {
        name: [("fitted", fitted), ("residual", y[name] - fitted), ("weight", weights)]
        for name, (fitted, weights, _) in smooths.items()
    }
    summaries.show(summaries.what_was_read(table), options.output)
    write_table(options.output, table.copied(), results.named(columns), labels)
    if pictures:
        pictures.require_few(
            sum(len(smooth.groups) for smooth in smooths.values()), options.overlay
        )
        pictures.draw_lowess(x, y, smooths, options, [table.has_clock(options.x)])
    return 0
