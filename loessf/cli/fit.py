"""loessf fit"""

import argparse
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from loessf.cli import files, results, summaries
from loessf.cli.batches import fit_all
from loessf.cli.columns import SEVERAL, column_name, read_columns
from loessf.cli.parsing import number_or
from loessf.model.options import CRITERIA, DECLARED, Declaration
from loessf.support.errors import LoessError
from loessf.tables.content import Source
from loessf.tables.options import Wanted
from loessf.tables.output import write_table
from loessf.tables.table import Table


def _as_flag(declared: Declaration) -> dict[str, Any]:
    """argparse's keywords for an option of the model."""
    default, kind, meaning = declared[:3]
    if kind is tuple:
        return {"nargs": "+", "action": "extend", "default": [], "metavar": "COL", "help": meaning}
    if kind is bool:
        action = argparse.BooleanOptionalAction if default else "store_true"
        return {"action": action, "default": default, "help": meaning + " (on)" * default}
    flag = {"default": default, "help": meaning if default is None else f"{meaning} ({default})"}
    if isinstance(kind, tuple):
        return flag | {"choices": kind}
    return flag | {"type": number_or(kind, declared.words), "metavar": "N"}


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

    model = parser.add_argument_group("the model")
    for name, declared in DECLARED.items():
        model.add_argument("--" + name.replace("_", "-"), **_as_flag(declared))

    output = parser.add_argument_group("results")
    output.add_argument("--json", action="store_true", help="print the statistics as JSON")
    output.add_argument("--output", metavar="FILE", help=files.OUTPUT_HELP)
    where = output.add_mutually_exclusive_group()
    where.add_argument("--predict", metavar="FILE", help="make that table for these points")
    where.add_argument("--grid", type=int, metavar="N", help="or for N points along each predictor")
    results.add_interval_options(output)
    output.add_argument(
        "--clusters", metavar="COL", type=column_name, help="rows whose noise may be correlated"
    )
    files.add_plot_options(
        output, "draw the fit: .png, .pdf, .svg, or .gif to animate", overlay=True
    )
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
    wanted = Wanted(
        values, (*by, *filter(None, [options.clusters])), others=bool(destination) and not elsewhere
    )
    table = Table(options.file, wanted, files.reading_of(options))
    x, y, labels = read_columns(table, options.x, options.y, by)
    new = None
    if options.predict:
        new = _new_points(options, Wanted(tuple(x), tuple(labels), True), table)
    fits = fit_all(x, y, labels, **_model(table, options))
    if options.clusters:
        fits.clusters = np.array(table.labels(options.clusters), object)

    describe = summaries.as_json if options.json else summaries.as_text
    criterion = options.span if options.span in CRITERIA else None
    summaries.show(describe(fits, list(labels), criterion, table), destination)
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
        pictures.require_few(len(fits), options.overlay)
        pictures.draw_fits(fits, options, list(map(table.has_clock, options.x)))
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
    if options.overlay and len(options.x) > 1:
        raise LoessError("--overlay draws curves, so it goes with one predictor")
    if options.grid is not None and options.grid < 1:
        raise LoessError(f"--grid must be at least 1, not {options.grid}")


def _new_points(options: argparse.Namespace, wanted: Wanted, table: Table) -> Table:
    """With --date, they may have its parts or the date itself."""
    source, reading = Source(options.predict), files.reading_of(options).for_another_file()
    try:
        return Table(source, wanted, reading, like=table)
    except LoessError:
        if reading.date:
            with suppress(LoessError):
                return Table(source, wanted, replace(reading, date=()), like=table)
        raise


def _model(table: Table, options: argparse.Namespace) -> dict[str, Any]:
    """The keywords for loess."""
    model = {name: getattr(options, name) for name in DECLARED}
    for name in (name for name, declared in DECLARED.items() if declared.kind is tuple):
        given = getattr(options, name)
        model[name] = [table.spelling(c) if table.has(c) or c in options.x else c for c in given]
    if options.weights:
        model["weights"] = table.values(options.weights)
        for row in np.flatnonzero(model["weights"] < 0)[:1]:
            raise LoessError(f"{table.place(row, options.weights)} is negative, and is a weight")
    return model
