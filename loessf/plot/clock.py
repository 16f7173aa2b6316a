"""An axis for times of day and durations, which are held as moments after one midnight."""

import math
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axis import Axis
from matplotlib.ticker import Formatter, Locator, MaxNLocator

from loessf.tables.clocks import MIDNIGHT

_DAY = 86_400  # seconds
_STEPS = [unit * count for unit in (1, 60) for count in (1, 2, 5, 10, 15, 30)]
_STEPS += [3600 * hours for hours in (1, 2, 3, 6, 12, 24, 48)]
_MOST_STEPS = 6


def show_clock(axis: Axis) -> None:
    """Ticks such as 8:30 and 36:00."""
    axis.set_major_locator(_RoundTimes())
    axis.set_major_formatter(_Clock())


def is_of_that_day(axis: Axis) -> bool:
    """Whether its dates are all of the day that strptime gives to a time of day."""
    low, high = _seconds(axis.get_data_interval())
    margin = (high - low) / 50  # for the cells of a density
    return bool(-margin <= low <= high <= _DAY + margin)


def _origin() -> float:
    return float(dates.date2num(MIDNIGHT))  # type: ignore[no-untyped-call]


def _seconds(days: Any) -> Any:
    return (np.asarray(days) - _origin()) * _DAY


class _RoundTimes(Locator):
    def __call__(self) -> Any:
        assert self.axis is not None
        return self.tick_values(*self.axis.get_view_interval())

    def tick_values(self, vmin: float, vmax: float) -> Any:
        low, high = sorted(_seconds([vmin, vmax]))
        least = (high - low) / _MOST_STEPS
        if 0.5 < least <= _STEPS[-1]:
            step = next(step for step in _STEPS if step >= least)
            ticks = step * np.arange(math.ceil(low / step), math.floor(high / step) + 1)
        else:
            unit = 1 if least < 1 else 3600
            decimal = MaxNLocator(_MOST_STEPS, steps=[1, 2, 5, 10])
            ticks = unit * np.asarray(decimal.tick_values(low / unit, high / unit))
        return _origin() + ticks / _DAY


class _Clock(Formatter):
    def format_ticks(self, values: Any) -> list[str]:
        """With seconds, and their fractions, only if some tick needs them."""
        seconds = np.round(_seconds(values), 5)
        places = next(k for k in range(6) if (np.round(seconds, k) == seconds).all())
        texts = []
        for value in seconds.tolist():
            minutes, rest = divmod(abs(value), 60)
            text = f"{'-' * (value < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}"
            exact = f":{rest:0{2 + places + bool(places)}.{places}f}"
            texts.append(text + exact * bool((seconds % 60).any()))
        return texts

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]
