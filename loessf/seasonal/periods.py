"""The periods of a decomposition: those given, or the one that the dates settle."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from loessf.inputs.timelines import BY_ROWS, Indices, Timeline, working_year
from loessf.support import arguments
from loessf.support.errors import LoessError

LONGEST = arguments.INT_MAX // 16  # positions, so that no window's width overflows
_SETTLED = {"1 month": 12, "3 months": 4, "7 days": 52, "1 hour": 24}
_FEWEST_RUNS = 3  # that show a pattern


def listed(values: Any) -> list[Any] | None:
    """None for what is one value, or has no order: a mapping would give its keys."""
    if values is None or isinstance(values, int | str | bytes | set | frozenset | Mapping):
        return None
    return list(values) if np.iterable(values) else None


def checked_periods(period: Any) -> list[int]:
    """Empty if it is left to the dates."""
    if period is None:
        return []
    given = listed(period)
    found = [_checked(value) for value in ([period] if given is None else given)]
    if not found or len(set(found)) < len(found):
        raise LoessError(f"period must be one number or several different ones, not {period!r}")
    return found


def _checked(period: Any) -> int:
    try:
        return arguments.integer("period", period, 2, LONGEST)
    except LoessError as error:
        raise LoessError(f"{error}; it counts the steps in a cycle, as 12 for months") from None


def periods_on(timeline: Timeline, given: list[int]) -> list[int]:
    """Those given, if they suit the dates; or else the one that the dates settle."""
    if not given:
        return [_settled_period(timeline)]
    if timeline.places is not None:
        _refuse_counts_of_rows(timeline, given)
    return given


def _refuse_counts_of_rows(timeline: Timeline, periods: list[int]) -> None:
    """With 7 opening hours a day, a period of 7 means a day, and would be taken for 7 hours."""
    places = np.sort(np.asarray(timeline.places))
    firsts = np.flatnonzero(np.diff(places, prepend=-2) > 1)
    if len(firsts) < _FEWEST_RUNS:
        return
    run, stride = _usual(np.diff(firsts)), _usual(np.diff(places[firsts]))
    if run in periods and stride % run:
        raise LoessError(
            f"the dates come in runs of {run}, one every {stride} steps of {timeline.spacing}, and "
            f"a period of {run} counts the absent steps too; to make each run a cycle, {BY_ROWS}; "
            "if the absent dates are gaps, give them rows without a value"
        )


def _usual(values: Indices) -> int:
    """The one that most are; or 0."""
    middle = int(np.median(values))
    return middle if 2 * np.sum(values == middle) > len(values) else 0


def _settled_period(timeline: Timeline) -> int:
    if timeline.length < 2 and timeline.labels is not None:
        raise LoessError("the series is too short: it has fewer than two dates")
    if timeline.unit and timeline.spacing in _SETTLED:
        return _SETTLED[timeline.spacing]
    if not timeline.unit:
        raise LoessError(
            "without dates, the period must be given: the rows in a cycle, such as period=12 for "
            "months or period=7 for the days of a week"
        )
    cycles: dict[str, dict[str, float]] = {
        "month": {"a year": 12},
        "weekday": {"a week": timeline.week, "a year": working_year(timeline.week)},
        "day": {"an hour": 1 / 24, "a day": 1, "a week": 7, "a year": timeline.year},
    }
    counts = {name: size / timeline.step for name, size in cycles[timeline.unit].items()}
    suggestions = [
        f"period={round(count)} for {name}"
        for name, count in counts.items()
        if 1.99 < count < LONGEST and abs(count / round(count) - 1) < 0.01
    ]
    raise LoessError(
        f"dates that are {timeline.spacing} apart do not settle the period; give "
        + (", or ".join(suggestions) or "the steps in a cycle, as in period=10")
    )
