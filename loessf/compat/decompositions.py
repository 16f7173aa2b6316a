"""statsmodels' STL and MSTL: their arguments, defaults and result, from loessf's kernel."""

import importlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from loessf.compat.arrays import bare_numbers
from loessf.compat.differences import Differences
from loessf.doubts import names
from loessf.engines import unpacked
from loessf.engines.records import Loops, Season, SeasonalReport, Window
from loessf.engines.seasonal import Components
from loessf.inputs.stacks import Stack
from loessf.inputs.timelines import Timeline
from loessf.seasonal.options import Recipe, odd, usual_seasonal_width, usual_trend_width
from loessf.seasonal.periods import LONGEST, listed
from loessf.seasonal.task import Task
from loessf.support import arguments
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError, warn
from loessf.support.kinds import Kind, kind_of
from loessf.support.pickling import Pickled

_HOME = "loessf.compat.statsmodels"
_SMOOTHERS = "seasonal", "trend", "low_pass"


class STL(Pickled):
    """Season and trend by loess, with the arguments and the defaults of statsmodels' class.

    NaN is a gap. As in statsmodels, rows go by their position; `loessf.stl` goes by their dates.

    Examples
    --------
    >>> STL([1, 3, 2, 4, 3, 5, 4, 6], period=2).fit().seasonal[:2].round(9).tolist()
    [-0.75, 0.75]
    """

    _home = _HOME

    def __init__(
        self,
        endog: Any,
        period: int | None = None,
        seasonal: int = 7,
        trend: int | None = None,
        low_pass: int | None = None,
        seasonal_deg: int = 1,
        trend_deg: int = 1,
        low_pass_deg: int = 1,
        robust: bool = False,
        seasonal_jump: int = 1,
        trend_jump: int = 1,
        low_pass_jump: int = 1,
    ) -> None:
        differences = Differences("statsmodels")
        self._endog, self._y = endog, _series(endog, differences)
        period = _period_of(endog, differences) if period is None else period
        sizes = period, seasonal, trend, low_pass, seasonal_jump, trend_jump, low_pass_jump
        differences.note(any(isinstance(v, float) for v in sizes), "refuses sizes that are floats")
        period = arguments.integer("period", period, 2, LONGEST)
        _warn_of_absent_dates(endog, [period])
        seasonal = _width("seasonal", seasonal, 2)
        trend = usual_trend_width(period, seasonal) if trend is None else trend
        low_pass = odd(period + 1) if low_pass is None else low_pass
        widths = seasonal, _width("trend", trend, period), _width("low_pass", low_pass, period)
        degrees = seasonal_deg, trend_deg, low_pass_deg
        jumps = seasonal_jump, trend_jump, low_pass_jump
        self._config: dict[str, Any] = {"period": period}
        for name, width, degree, jump in zip(_SMOOTHERS, widths, degrees, jumps, strict=True):
            self._config[name] = width
            self._config[f"{name}_deg"] = arguments.integer(f"{name}_deg", degree, 0)
            self._config[f"{name}_jump"] = arguments.integer(f"{name}_jump", jump, 1)
        self._config["robust"] = bool(robust)
        self._notes = differences.notes

    @property
    def period(self) -> int:
        return int(self._config["period"])

    @property
    def config(self) -> dict[str, Any]:
        """The arguments, with their defaults filled in."""
        return dict(self._config)

    def fit(self, inner_iter: int | None = None, outer_iter: int | None = None) -> Any:
        """A DecomposeResult. The passes are 5 and 0 by default, or if robust 2 and 15."""
        parts = _decomposed(
            self._y, self._endog, [self.config], self._notes, inner_iter, outer_iter
        )
        values = parts.seasons[0], parts.trend, parts.remainder, parts.weights
        titles = "season", "trend", "resid", "robust_weight"
        return _result(self._endog, *map(_labelled, [self._endog] * 4, values, titles))


class MSTL(Pickled):
    """STL for several periods, with the arguments and the defaults of statsmodels' class.

    `lmbda` is the power of a Box-Cox transform of `endog`, or "auto". `stl_kwargs` holds arguments
    of `STL` and of its `fit`.
    """

    _home = _HOME

    def __init__(
        self,
        endog: Any,
        *,
        periods: int | Sequence[int] | None = None,
        windows: int | Sequence[int] | None = None,
        lmbda: float | str | None = None,
        iterate: int = 2,
        stl_kwargs: Mapping[str, Any] | None = None,
    ) -> None:
        differences = Differences("statsmodels")
        self.endog, self._y = endog, _series(endog, differences)
        self.nobs, self.lmbda, self.iterate = len(self._y), lmbda, iterate
        self.est_lmbda: float | None = None
        periods = _period_of(endog, differences) if periods is None else periods
        given = [arguments.integer("periods", p, 2, LONGEST) for p in listed(periods) or [periods]]
        _warn_of_absent_dates(endog, given)
        widths = listed(windows) or [windows]
        if windows is None:
            given, widths = sorted(given), list(map(usual_seasonal_width, range(len(given))))
        if len(widths) != len(given):
            raise LoessError(f"windows must have a number for each of the {len(given)} periods")
        kept = sorted(pair for pair in zip(given, widths, strict=True) if 2 * pair[0] < self.nobs)
        if not kept:
            raise LoessError(f"{self.nobs} rows are too few for a period of {min(given)}")
        self.periods, self.windows = zip(*kept, strict=True)
        if len(kept) < len(given):
            warn(
                f"periods of half the {self.nobs} rows or more were left out",
                doubts=names.names_of(names.DROPPED_PERIOD),
            )
        ignored = "endog", "period", "seasonal"
        self._options = {k: v for k, v in (stl_kwargs or {}).items() if k not in ignored}
        self._notes = differences.notes

    def fit(self) -> Any:
        """A DecomposeResult, whose `seasonal` has a column for each of several periods."""
        options, differences = dict(self._options), Differences("statsmodels")
        passes = options.pop("inner_iter", None), options.pop("outer_iter", None)
        y, pairs = self._transformed(differences), zip(self.periods, self.windows, strict=True)
        configs = [STL(y, period, width, **options).config for period, width in pairs]
        rounds = arguments.integer("iterate", self.iterate, 1) if configs[1:] else 1
        parts = _decomposed(
            y, self.endog, configs, self._notes + differences.notes, *passes, rounds
        )
        columns = [f"seasonal_{period}" for period in self.periods]
        values = y, parts.seasons.T if configs[1:] else parts.seasons[0], parts.trend
        titles = (
            "observed",
            columns if configs[1:] else "seasonal",
            "trend",
            "resid",
            "robust_weight",
        )
        every = (*values, parts.remainder, parts.weights)
        return _result(*map(_labelled, [self.endog] * 5, every, titles))

    def _transformed(self, differences: Differences) -> Floats:
        if self.lmbda is None:
            return self._y.copy()
        if (self._y <= 0).any():
            raise LoessError("lmbda needs positive values, and endog has others; leave it out")
        power: Any = self.lmbda
        if power == "auto":
            best = importlib.import_module("scipy.stats").boxcox(self._y[np.isfinite(self._y)])[1]
            power = self.est_lmbda = best
        elif isinstance(power, str) or not np.isfinite(power):
            raise LoessError(f"lmbda must be a number or 'auto', not {power!r}")
        differences.note(power == 0, "takes no logarithms for lmbda=0")
        return np.asarray(importlib.import_module("scipy.special").boxcox(self._y, power))


class DecomposeResult(Pickled):
    """The attributes of statsmodels' class, for where that is not installed."""

    _home = _HOME

    def __init__(
        self, observed: Any, seasonal: Any, trend: Any, resid: Any, weights: Any = None
    ) -> None:
        self.observed, self.seasonal, self.trend, self.resid = observed, seasonal, trend, resid
        self.weights, self.nobs = weights, np.shape(observed)


def _result(*components: Any) -> Any:
    try:
        kind = importlib.import_module("statsmodels.tsa.seasonal").DecomposeResult
    except (ImportError, ValueError):  # the second is from a build for another NumPy
        kind = DecomposeResult
    return kind(*components)


def _decomposed(
    y: Floats,
    endog: Any,
    configs: list[dict[str, Any]],
    notes: list[str],
    inner: Any,
    outer: Any,
    rounds: int = 1,
) -> Components:
    """Those of the one series, with the call's one warning."""
    usual = (2, 15) if configs[0]["robust"] else (5, 0)
    inner = usual[0] if inner is None else arguments.integer("inner_iter", inner, 1)
    outer = usual[1] if outer is None else arguments.integer("outer_iter", outer, 0, LONGEST)
    seasons = tuple(map(_season, configs))
    recipe = Recipe(seasons, Loops(inner, outer, rounds, shortest=seasons[-1].period))
    task = Task(recipe, Timeline(len(y), labels=_index_of(endog)), 1)
    found, reports = task.run(Stack(y, 0))
    doubts, findings = task.judge_one(reports[0])
    trend, by_period, remainder, weights = (part[0] for part in found)
    differences = Differences("statsmodels")
    differences.notes += notes
    differences.note(np.isnan(y).any(), "gives NaN around a missing value, which here is a gap")
    differences.note(
        unpacked(SeasonalReport, reports[0].tolist()).kept_slope,
        "takes local means for local lines in so long a series, which biases its ends",
    )
    differences.warn(doubts, "stl", findings)
    return Components(trend, by_period, remainder, weights if outer else 0 * remainder + 1)


def _season(config: dict[str, Any]) -> Season:
    seasonal, trend, low_pass = (
        Window(config[name], min(config[f"{name}_deg"], 1), config[f"{name}_jump"])
        for name in _SMOOTHERS
    )
    return Season(config["period"], seasonal, trend, low_pass, periodic=False)


def _width(name: str, width: Any, above: int) -> int:
    found = arguments.integer(name, width, 3)
    if found % 2 == 0 or found <= above:
        raise LoessError(f"{name} must be odd and above {above}, not {found}")
    return found


def _series(endog: Any, differences: Differences) -> Floats:
    y = bare_numbers("endog", endog)[0]
    if y.ndim == 0 or y.size != len(y) or len(y) > LONGEST:
        raise LoessError(f"endog must be one series, not of shape {y.shape}; loessf.stl takes many")
    differences.of_inputs(endog)
    return np.array(y.ravel())


def _warn_of_absent_dates(endog: Any, periods: list[int]) -> None:
    index = _index_of(endog)
    if index is None or getattr(index, "freq", None):
        return
    with suppress(LoessError):  # dates of no regular spacing say nothing about absent ones
        timeline = Timeline.of_index(index, len(index), periods)
        if timeline.length > len(index):
            warn(
                f"{timeline.length - len(index)} dates are absent from the index, which shifts the "
                "season, as rows go by position; fill the index, or use loessf.stl",
                doubts=names.names_of(names.BY_POSITION),
            )


def _period_of(endog: Any, differences: Differences) -> int:
    """As in statsmodels, by the unit of the dates' spacing, whatever its multiple."""
    index = _index_of(endog)
    timeline = Timeline.of_index(index, 0)
    differences.note(not _has_known_spacing(index, timeline), "finds no period in this index")
    # A rule that leaves steps out, as business hours do, has other cycles than the calendar.
    skips = getattr(index, "freq", None) and timeline.length > len(index)
    units: dict[str, list[tuple[float, int]]] = {
        "month": [(12, 0), (3, 4), (1, 12)],
        "weekday": [(1, timeline.week)],
        "day": [(7, 52), (1, 7), (1 / 24, 24)],
    }
    for size, period in units.get(timeline.unit, []):
        multiple = timeline.step / size
        if abs(multiple - round(multiple)) < 1e-6 * multiple:
            if period and not skips:
                return period
            break
    raise LoessError("the period cannot be told from endog's index; give it, as in period=12")


def _has_known_spacing(index: Any, timeline: Timeline) -> bool:
    """To statsmodels."""
    if not timeline.unit or timeline.length > len(index) or index.dtype.kind not in "mM":
        return False
    if timeline.unit != "month":
        return timeline.week in (5, 7)
    days = index.to_series().dt
    return bool((days.day == 1).all() or (days.day == days.days_in_month).all())


def _index_of(endog: Any) -> Any:
    return endog.index if kind_of(endog) in (Kind.PANDAS_SERIES, Kind.PANDAS_FRAME) else None


def _labelled(endog: Any, values: Floats, title: str | list[str]) -> Any:
    index = _index_of(endog)
    if index is None:
        return values
    pandas = importlib.import_module("pandas")
    if isinstance(title, list):
        return pandas.DataFrame(values, index, title)
    return pandas.Series(values, index, name=title)
