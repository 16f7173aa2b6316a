"""The options of `stl`, checked and with their defaults, as the kernel needs them."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from loessf.engines.records import Loops, Season, Window
from loessf.seasonal.periods import LONGEST, listed
from loessf.support import arguments
from loessf.support.errors import LoessError

_PLAIN = {int, bool, str, type(None)}
_ROUNDS = 2  # over several periods


class Recipe(NamedTuple):
    seasons: tuple[Season, ...]  # by rising period
    loops: Loops
    dropped: tuple[int, ...] = ()  # periods for which the series is too short

    @property
    def periods(self) -> tuple[int, ...]:
        return tuple([season.period for season in self.seasons])


def odd(width: int) -> int:
    return width | 1


def usual_seasonal_width(rank: int) -> int:
    """For the shortest period the rank is 0."""
    return 11 + 4 * rank


def usual_trend_width(period: int, seasonal: int) -> int:
    """The least at which the trend takes up nothing of the season."""
    return odd(math.ceil(1.5 * period / (1 - 1.5 / seasonal)))


class Options(NamedTuple):
    """As they were given; see `stl`."""

    seasonal: Any = None
    trend: Any = None
    low_pass: Any = None
    seasonal_degree: Any = 0
    trend_degree: Any = 1
    low_pass_degree: Any = None
    jumps: Any = None
    robust: Any = False
    inner: Any = None
    outer: Any = None

    def recipe(self, periods: list[int], n: int) -> Recipe:
        """For series of n positions."""
        is_hashable = set(map(type, self)) <= _PLAIN
        return _remembered(tuple(periods), n, *self) if is_hashable else self.checked(periods, n)

    def checked(self, periods: Sequence[int], n: int) -> Recipe:
        arguments.integer("the length of a series", n, 0, LONGEST)
        widths = listed(self.seasonal) or [self.seasonal] * len(periods)
        if len(widths) != len(periods):
            each = f", or one for each of the {len(periods)} periods" * (len(periods) > 1)
            raise LoessError(f"seasonal must be one window{each}, not {self.seasonal!r}")
        pairs = enumerate(sorted(zip(periods, widths, strict=True)))
        seasons = [self._season(period, width, rank, n) for rank, (period, width) in pairs]
        kept = [season for season in seasons if 2 * season.period < n] or seasons[:1]
        robust = arguments.flag("robust", self.robust)
        inner, outer = (1, 15) if robust else (2, 0)
        loops = Loops(
            inner if self.inner is None else arguments.integer("inner", self.inner, 1),
            outer if self.outer is None else arguments.integer("outer", self.outer, 0, LONGEST),
            rounds=_ROUNDS if kept[1:] else 1,
            shortest=2 * kept[-1].period + 1,
        )
        return Recipe(tuple(kept), loops, tuple([s.period for s in seasons[len(kept) :]]))

    def _season(self, period: int, width: Any, rank: int, n: int) -> Season:
        """Defaults and jumps follow from an even width before it is made odd, as in R."""
        degree = arguments.integer("seasonal_degree", self.seasonal_degree, 0, 1)
        trend_degree = low_pass_degree = arguments.integer("trend_degree", self.trend_degree, 0, 1)
        if self.low_pass_degree is not None:
            low_pass_degree = arguments.integer("low_pass_degree", self.low_pass_degree, 0, 1)
        if periodic := isinstance(width, str):
            if width != "periodic":
                raise LoessError(f"seasonal must be a whole number or 'periodic', not {width!r}")
            width, degree = 10 * max(n, 1) + 1, 0
        width = _width("seasonal", width, usual_seasonal_width(rank))
        trend = _width("trend", self.trend, usual_trend_width(period, width))
        low_pass = _width("low_pass", self.low_pass, odd(period))
        jumps = self._jumps() or [-(-width // 10), -(-trend // 10), -(-low_pass // 10)]
        return Season(
            period,
            Window(odd(width), degree, jumps[0]),
            Window(odd(trend), trend_degree, jumps[1]),
            Window(odd(low_pass), low_pass_degree, jumps[2]),
            periodic,
        )

    def _jumps(self) -> list[int] | None:
        if self.jumps is None:
            return None
        given = listed(self.jumps)
        if given is None:
            return [arguments.integer("jumps", self.jumps, 1)] * 3
        if len(given) != 3:
            raise LoessError(
                "jumps must be one number, or three: those of the seasonal, the trend and the "
                f"low-pass smoother; not {self.jumps!r}"
            )
        return [arguments.integer("jumps", jump, 1) for jump in given]


@lru_cache(maxsize=64, typed=True)  # checking takes as long as decomposing a short series
def _remembered(periods: tuple[int, ...], n: int, *options: Any) -> Recipe:
    return Options(*options).checked(periods, n)


def _width(name: str, given: Any, usual: int) -> int:
    return usual if given is None else arguments.integer(name, given, 3)
