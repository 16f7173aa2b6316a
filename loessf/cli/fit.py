"""loessf fit"""

import argparse
import sys
import warnings
from typing import Any

import numpy as np

from loessf.cli import results
from loessf.cli.files import add_reading_options, check_destinations, column_name, reading_of
from loessf.cli.results import Fits
from loessf.model.api import loess
from loessf.model.groups import loess_by
from loessf.model.options import CHOICES
from loessf.model.selection import CRITERIA
from loessf.model.settings import Settings
from loessf.support.errors import LoessError, warn
from loessf.tables.options import Wanted
from loessf.tables.output import output_format, write_table
from loessf.tables.table import Table


def _span(text: str) -> float | str:
    try:
        return text.lower() if text.lower() in CRITERIA else float(text)
    except ValueError:
        allowed = f"a number or one of {', '.join(CRITERIA)}"
        raise argparse.ArgumentTypeError(f"must be {allowed}, not {text!r}") from None


_MODEL: dict[str, tuple[Any, str]] = {
    "span": (_span, f"the fraction of the points in a neighbourhood, or {', '.join(CRITERIA)}"),
    "neighbors": (int, "in place of --span: the number of points"),
    "enp_target": (float, "in place of --span: the equivalent number of parameters"),
    "degree": (int, "of the local polynomial: 0, 1 or 2"),
    "family": (str, "symmetric resists outliers"),
    "iterations": (int, "fits in all, for the symmetric family"),
    "distance": (str, "for great_circle, --x is longitude and latitude"),
    "surface": (str, "blend fits at a tree's vertices, or fit at every point"),
    "statistics": (str, "how the degrees of freedom are found"),
    "trace_hat": (str, "how the trace of the hat matrix is found"),
    "cell": (float, "cut cells with more than this fraction of a neighbourhood"),
    "bucket": (int, "in place of --cell: the most points in a cell"),
    "split": (str, "netlib's rule for cutting cells, or SAS's"),
    "blending": (str, "between the vertices"),
    "engine": (str, "netlib gives netlib's bits"),
    "threads": (int, "the default is one for each core"),
}


def register(commands: Any) -> None:
    summary = "fit loess to columns of a file"
    parser = commands.add_parser(
        "fit",
        help=summary,
        description=summary,
        usage="%(prog)s FILE --x COL [COL ...] --y COL [options]",
    )
    parser.add_argument("file", metavar="FILE", help="a table with a header; - is standard input")
    parser.add_argument(
        "--x",
        nargs="+",
        action="extend",
        required=True,
        metavar="COL",
        type=column_name,
        help="the predictors",
    )
    parser.add_argument("--y", required=True, metavar="COL", type=column_name, help="the response")
    parser.add_argument("--weights", metavar="COL", type=column_name, help="prior weights")
    parser.add_argument("--by", metavar="COL", type=column_name, help="fit each group by itself")

    model, defaults = parser.add_argument_group("the model"), Settings._field_defaults
    for name, (kind, meaning) in _MODEL.items():
        default = defaults[name]
        model.add_argument(
            "--" + name.replace("_", "-"),
            type=kind,
            choices=CHOICES.get(name),
            default=default,
            metavar=None if name in CHOICES else "N",
            help=meaning if default is None else f"{meaning} ({default})",
        )
    columns: dict[str, Any] = {"nargs": "+", "action": "extend", "default": [], "metavar": "COL"}
    model.add_argument("--parametric", help="predictors that do not enter distances", **columns)
    model.add_argument("--drop-square", help="predictors whose squares are left out", **columns)
    switch = argparse.BooleanOptionalAction
    model.add_argument("--normalize", action=switch, default=True, help="scale the predictors (on)")
    model.add_argument(
        "--alltree", action="store_true", help="build the tree over rows without y too"
    )

    output = parser.add_argument_group("results")
    output.add_argument(
        "--output", metavar="CSV", help="write the table of results; - is standard output"
    )
    where = output.add_mutually_exclusive_group()
    where.add_argument("--predict", metavar="FILE", help="make that table for these points")
    where.add_argument("--grid", type=int, metavar="N", help="or for N points along each predictor")
    results.add_interval_options(output)
    output.add_argument(
        "--plot", metavar="FILE", help="draw the fit: .png, .pdf, .svg, or .gif to animate"
    )
    output.add_argument("--save", metavar="FILE", help="save the fit, for loessf predict")
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    output_format(options.output or "-")
    check_destinations(
        [options.file, options.predict], [options.output, options.plot, options.save]
    )
    if options.save and (options.by or options.save == "-"):
        raise LoessError("--save writes one fit to a named file, so it cannot go with --by or be -")
    if options.grid is not None and options.grid < 1:
        raise LoessError(f"--grid must be at least 1, not {options.grid}")
    if options.plot:
        from loessf.cli import pictures

        pictures.file_type(options.plot, animated=len(options.x) == 1 and not options.by)
    labels, reading = tuple(filter(None, [options.by])), reading_of(options)
    values = (*options.x, *filter(None, [options.y, options.weights]))
    copied = bool(options.output) and not options.predict and options.grid is None
    table, new = Table(options.file, Wanted(values, labels, copied), reading), None
    if len(set(map(table.position, options.x))) < len(options.x):
        raise LoessError("--x names a column twice")
    if options.predict:
        new = Table(options.predict, Wanted(tuple(options.x), labels, True), reading, like=table)
    fits = _fit(table, options)

    elsewhere = new is not None or options.grid is not None
    destination = options.output or ("-" if elsewhere else None)
    summaries = (
        fit.summary()
        if group is None
        else f"== {table.spelling(options.by)}: {group} ==\n{fit.summary()}"
        for group, fit in fits.items()
    )
    print("\n\n".join(summaries), file=sys.stderr if destination == "-" else sys.stdout)
    if options.save:
        fits[None].save(options.save)
    if options.grid is not None:
        by = options.by and table.spelling(options.by)
        write_table(destination or "-", *results.on_grid(fits, by, options))
    elif destination:
        columns = results.at_table(fits, new or table, options.by, options, own=new is None)
        write_table(destination, (new or table).copied(), columns)
    if options.plot:
        pictures.draw_fits(options.plot, fits, options.level, options.interval)
    return 0


def _fit(table: Table, options: argparse.Namespace) -> Fits:
    x, y = table.predictors(options.x), {table.spelling(options.y): table.values(options.y)}
    model = {name: getattr(options, name) for name in (*_MODEL, "normalize", "alltree")}
    for name in ("parametric", "drop_square"):
        model[name] = [table.spelling(c) if table.has(c) else c for c in getattr(options, name)]
    if options.weights:
        model["weights"] = table.values(options.weights)
        for row in np.flatnonzero(model["weights"] < 0)[:1]:
            raise LoessError(f"{table.place(row, options.weights)} is negative, and is a weight")
    if not options.by:
        return {None: loess(x, y, **model)}
    with warnings.catch_warnings(record=True) as caught:
        fits = loess_by(x, y, table.labels(options.by), **model)
    messages = [str(warning.message) for warning in caught]
    if not fits:
        raise LoessError(messages[0] if messages else f"column {options.by!r} is empty")
    warn(*messages)
    return dict(fits)
