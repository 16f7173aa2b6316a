"""loessf stl"""

import argparse
from typing import Any

import numpy as np

from loessf.cli import files, results, summaries
from loessf.cli.columns import SEVERAL, column_name, read_columns
from loessf.cli.decompositions import Groups, Times, decompose_all
from loessf.cli.parsing import number_or
from loessf.seasonal.options import Options
from loessf.seasonal.periods import checked_periods
from loessf.support.arguments import Floats
from loessf.tables.options import Wanted
from loessf.tables.output import write_table
from loessf.tables.table import Table


def register(commands: Any) -> None:
    summary = "split series into a trend, seasons and a remainder"
    parser = commands.add_parser("stl", help=summary, description=summary)
    add, several = parser.add_argument, {"nargs": "+", "action": "extend", "metavar": "N"}
    add("file", metavar="FILE", help="a table; - is standard input")
    add("--x", required=True, metavar="COL", type=column_name, help="evenly spaced times")
    add("--y", required=True, help="the series, each by itself", **SEVERAL)
    add("--period", type=int, help="the steps in each cycle, such as 12 for months", **several)
    add("--by", help="decompose each group by itself", **SEVERAL)
    add("--robust", action="store_true", help="keep outliers in the remainder")
    add("--output", metavar="FILE", default="-", help=files.OUTPUT_HELP)
    files.add_plot_options(parser, "draw the components: .png, .pdf or .svg")

    add = parser.add_argument_group("the smoothers").add_argument
    cycles = "cycles over which each season is smoothed, or periodic (11, then 15, ...)"
    add("--seasonal", type=number_or(int, ["periodic"]), help=cycles, **several)
    add("--trend", type=int, metavar="N", help="the trend's window (about 1.5 periods)")
    add("--low-pass", type=int, metavar="N", help="the low-pass filter's window (a period)")
    add("--seasonal-degree", type=int, default=0, metavar="N", help="0 or 1 (0)")
    add("--trend-degree", type=int, default=1, metavar="N", help="0 or 1 (1)")
    add("--low-pass-degree", type=int, metavar="N", help="0 or 1 (the trend's)")
    add("--jumps", type=int, help="between fits: one, or three (a tenth of each window)", **several)
    add("--inner", type=int, metavar="N", help="passes for each set of weights (2; if robust 1)")
    add("--outer", type=int, metavar="N", help="renewals of the weights (0; if robust 15)")
    files.add_reading_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    files.check_destinations([options.file], options.output, options.plot)
    pictures, by = files.pictures_for(options), options.by or []
    periods = checked_periods(options.period)
    smoothers = Options(*(_single(getattr(options, name)) for name in Options._fields))
    wanted = Wanted((options.x, *options.y), tuple(by), others=True)
    table = Table(options.file, wanted, files.reading_of(options))
    predictors, y, labels = read_columns(table, [options.x], options.y, by)
    ((name, values),) = predictors.items()
    x = Times(name, values, table.wall_clock(options.x))
    found = decompose_all(x, y, labels, periods, smoothers)
    columns = {name: _columns(groups, table.rows, periods) for name, groups in found.items()}
    summaries.show(f"{summaries.what_was_read(table)}\n{_periods(found)}", options.output)
    write_table(options.output, table.copied(), results.named(columns), labels)
    if pictures:
        pictures.draw_components(x, found, options, [table.has_clock(options.x)])
    return 0


def _single(given: Any) -> Any:
    return given[0] if isinstance(given, list) and len(given) == 1 else given


def _periods(found: dict[str, Groups]) -> str:
    """So that a period which the dates settled, or their spacing, is no surprise."""
    kinds = dict.fromkeys(
        f"{' and '.join(map(str, each.parts.periods))}, in steps of {each.timeline.spacing}"
        for groups in found.values()
        for each in groups.values()
    )
    return "STL with period " + "; or ".join(list(kinds)[:3]) + "; and others" * (len(kinds) > 3)


def _columns(groups: Groups, n: int, periods: list[int]) -> list[tuple[str, Floats]]:
    apart = sorted(periods) if periods[1:] else []
    names = ["trend", "seasonal", *(f"seasonal_{period}" for period in apart)]
    names += ["remainder", "adjusted", "weight"]
    table = np.full((len(names), n), np.nan)
    for rows, _, parts in groups.values():
        seasons = [parts.seasons.get(period, np.nan) for period in apart]
        own = parts.trend, parts.seasonal, *seasons, parts.remainder, parts.adjusted, parts.weights
        for column, values in zip(table, own, strict=True):
            column[rows] = values
    return list(zip(names, table, strict=True))
