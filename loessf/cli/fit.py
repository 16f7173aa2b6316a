"""loessf fit"""

import argparse
import sys
from dataclasses import replace
from typing import Any

import numpy as np

from loessf.cli import files, results, summaries
from loessf.cli.batches import fit_all
from loessf.cli.columns import SEVERAL, column_name, read_columns
from loessf.cli.parsing import count_or_auto
from loessf.model.options import CHOICES
from loessf.model.selection import CRITERIA
from loessf.model.settings import Settings
from loessf.support.errors import LoessError
from loessf.tables.options import Wanted
from loessf.tables.output import write_table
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
    "iterations": (
        count_or_auto,
        "fits in all for the symmetric family, or auto: until it settles",
    ),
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
        usage="%(prog)s FILE --x COL [COL ...] --y COL [COL ...] [options]",
    )
    parser.add_argument("file", metavar="FILE", help="a table; - is standard input")
    parser.add_argument("--x", required=True, help="the predictors, by name or number", **SEVERAL)
    parser.add_argument("--y", required=True, help="the responses, each by itself", **SEVERAL)
    parser.add_argument("--weights", metavar="COL", type=column_name, help="prior weights")
    parser.add_argument("--by", help="fit each group by itself", **SEVERAL)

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
    output.add_argument("--json", action="store_true", help="print the statistics as JSON")
    output.add_argument("--output", metavar="FILE", help=files.OUTPUT_HELP)
    where = output.add_mutually_exclusive_group()
    where.add_argument("--predict", metavar="FILE", help="make that table for these points")
    where.add_argument("--grid", type=int, metavar="N", help="or for N points along each predictor")
    results.add_interval_options(output)
    files.add_plot_options(output, "draw the fit: .png, .pdf, .svg, or .gif to animate")
    output.add_argument("--save", metavar="FILE", help="save the fit, for loessf predict")
    files.add_reading_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    by, elsewhere = options.by or [], bool(options.predict) or options.grid is not None
    destination = options.output or ("-" if elsewhere else None)
    several = bool(by) or len(options.y) > 1
    _check(options, destination, several)
    pictures = files.pictures_for(options, animated=len(options.x) == 1 and not several)

    values = (*options.x, *options.y, *filter(None, [options.weights]))
    wanted = Wanted(values, tuple(by), others=bool(destination) and not elsewhere)
    table = Table(options.file, wanted, files.reading_of(options))
    x, y, labels = read_columns(table, options.x, options.y, by)
    new = None
    if options.predict:
        reading = replace(files.reading_of(options), skip=0, sheet=None)
        new = Table(options.predict, Wanted(tuple(x), tuple(labels), True), reading, like=table)
    fits = fit_all(x, y, labels, **_model(table, options))

    describe = summaries.as_json if options.json else summaries.as_text
    criterion = options.span if options.span in CRITERIA else None
    stream = sys.stderr if destination == "-" else sys.stdout
    print(describe(fits, list(labels), criterion), file=stream)
    if options.save:
        fits.first().save(options.save)
    if destination and new:
        groups = {name: new.labels(name) for name in labels}
        columns = results.at_table(fits, new, {name: name for name in x}, groups, options)
        write_table(destination, new.copied(), columns, labels)
    elif destination and elsewhere:
        groups, z, columns = results.on_grid(fits, list(labels), options)
        points: Any = groups | {name: table.as_given(name, z[name]) for name in z}
        write_table(destination, list(points.items()), columns, labels)
    elif destination:
        columns = results.at_data(fits, x, y, labels, options)
        write_table(destination, table.copied(), columns, labels)
    if pictures:
        pictures.require_few(len(fits))
        pictures.draw_fits(fits.groups, options)
    return 0


def _check(options: argparse.Namespace, destination: str | None, several: bool) -> None:
    inputs = [options.file, options.predict]
    files.check_destinations(inputs, options.output, options.plot, options.save)
    if options.save and (several or options.save == "-"):
        raise LoessError(
            "--save writes one fit to a named file, so it cannot go with --by or several --y, or "
            "be -"
        )
    if options.json and destination in ("-", "/dev/stdout"):
        raise LoessError("--json takes standard output, so give the table a file with --output")
    if options.grid is not None and options.grid < 1:
        raise LoessError(f"--grid must be at least 1, not {options.grid}")


def _model(table: Table, options: argparse.Namespace) -> dict[str, Any]:
    """The keywords for loess."""
    model = {name: getattr(options, name) for name in (*_MODEL, "normalize", "alltree")}
    for name in ("parametric", "drop_square"):
        given = getattr(options, name)
        model[name] = [table.spelling(c) if table.has(c) or c in options.x else c for c in given]
    if options.weights:
        model["weights"] = table.values(options.weights)
        for row in np.flatnonzero(model["weights"] < 0)[:1]:
            raise LoessError(f"{table.place(row, options.weights)} is negative, and is a weight")
    return model
