"""What was read, and the statistics: for people, or with --json for scripts."""

import json
import math
import sys
from collections.abc import Sequence
from typing import Any

from loessf.cli.batches import Fits
from loessf.cli.results import label_columns
from loessf.tables.table import Table

_SHOWN = {"n": "d", "span": ".4g", "enp": ".2f", "s": ".4g", "df": ".1f", "trace_hat": ".2f"}


def show(summary: str, destination: str | None) -> None:
    """Out of the way of a table that goes to standard output."""
    print(summary, file=sys.stderr if destination in ("-", "/dev/stdout") else sys.stdout)


def what_was_read(table: Table) -> str:
    header, first, last, rows = table.extent
    count, unit = f"Read {rows:,} row{'s' * (rows > 1)}", table.unit
    if unit == "row":  # of a format without lines
        return count
    data = f"{unit}s {first} to {last}" if last > first else f"{unit} {first}"
    return (
        f"{count} from {data}, with {f'the header in {unit} {header}' if header else 'no header'}"
    )


def as_text(fits: Fits, by: Sequence[str], criterion: str | None, table: Table) -> str:
    """One fit's own summary, or else a table with a row for each."""
    some = fits.first()
    if not by and len(fits.groups) == 1:
        chosen = criterion and f"{criterion} = {getattr(some, criterion):.6g}"
        span = [f"Span {some.span:.4g} chosen by {chosen}"] if chosen else []
        return "\n\n".join([some.summary(), *span, what_was_read(table)])
    formats = _SHOWN | ({criterion: ".6g"} if criterion else {})
    keys = ["response"] * (len(fits.groups) > 1) + list(by)
    columns = [[name] for name in (*keys, *formats)]
    for response, groups in fits.groups.items():
        statistics = _statistics(fits, response, criterion)
        parts = [[response] * len(groups)] * (len(fits.groups) > 1)
        parts += [list(labels) for labels in label_columns(list(groups), len(by))]
        parts += [[format(v, form) for v in statistics[name]] for name, form in formats.items()]
        for column, part in zip(columns, parts, strict=False):
            column += part
    for j, column in enumerate(columns):
        cells = [" ".join(cell.split()) for cell in column] if j < len(keys) else column
        width, pad = min(40, max(map(len, cells))), str.ljust if j < len(keys) else str.rjust
        columns[j] = [pad(cell, width) for cell in cells]
    formula = f"{', '.join(fits.groups)} ~ {' + '.join(some.names)}"
    model = f"degree {some.options.degree}, {some.options.family}"
    title = f"loess: {formula}{', by ' * bool(by)}{', '.join(by)}  ({model})"
    return "\n".join([title, what_was_read(table), "", *map("  ".join, zip(*columns, strict=True))])


def as_json(fits: Fits, by: Sequence[str], criterion: str | None, table: Table) -> str:
    """An object for one fit. With --by or several responses, a list with one for each."""
    some, records = fits.first(), []
    model = {"degree": some.options.degree, "family": some.options.family}
    for response, groups in fits.groups.items():
        statistics = _statistics(fits, response, criterion)
        for group, *row in zip(groups, *statistics.values(), strict=True):
            record: dict[str, Any] = {"y": response, "x": some.names}
            if by:
                record["group"] = dict(zip(by, group if by[1:] else [group], strict=True))
            figures = (value if math.isfinite(value) else None for value in row)
            record |= model | dict(zip(statistics, figures, strict=True))
            record["doubts"] = fits.doubts(response, group)
            record |= {"criterion": criterion} if criterion else {}
            records.append(record | table.extent._asdict())
    if not by and len(fits.groups) == 1:
        return json.dumps(records[0], indent=2)
    return "[\n" + ",\n".join(map(json.dumps, records)) + "\n]"


def _statistics(fits: Fits, response: str, criterion: str | None) -> dict[str, list[Any]]:
    statistics = fits.statistics(response)
    if criterion:
        statistics[criterion] = [getattr(fit, criterion) for fit in fits.groups[response].values()]
    return statistics
