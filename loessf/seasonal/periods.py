"""The periods of a decomposition: those given, or the one that the dates settle."""

from typing import Any

import numpy as np

from loessf.inputs.timelines import Timeline
from loessf.support import arguments
from loessf.support.errors import LoessError

LONGEST = arguments.INT_MAX // 16  # positions, so that no window's width overflows
_SETTLED = {"1 month": 12, "3 months": 4, "7 days": 52, "1 hour": 24}
_YEARS = 364, 365, 366  # days


def listed(values: Any) -> list[Any] | None:
    """None for what is one value."""
    if values is None or isinstance(values, int | str):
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


def has_weekends(periods: list[int]) -> bool:
    """Whether periods of daily data count calendar days, rather than working days."""
    return any(period % 7 == 0 or period in _YEARS for period in periods)


def settled_period(timeline: Timeline) -> int:
    if timeline.unit and timeline.spacing in _SETTLED:
        return _SETTLED[timeline.spacing]
    if not timeline.unit:
        raise LoessError(
            "without dates, the period must be given: the rows in a cycle, such as period=12 for "
            "months or period=7 for the days of a week"
        )
    cycles: dict[str, dict[str, float]] = {
        "month": {"a year": 12},
        "weekday": {"a week": 5, "a year": 261},
        "day": {"an hour": 1 / 24, "a day": 1, "a week": 7, "a year": timeline.year},
    }
    counts = {name: size / timeline.step for name, size in cycles[timeline.unit].items()}
    suggestions = [
        f"period={round(count)} for {name}"
        for name, count in counts.items()
        if count > 1.99 and abs(count / round(count) - 1) < 0.01
    ]
    raise LoessError(
        f"dates that are {timeline.spacing} apart do not settle the period; give "
        + (", or ".join(suggestions) or "the steps in a cycle, as in period=10")
    )
