"""Running LOWESS on one series, or on a batch, and judging the result."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from loessf.core.errors import no_overflow
from loessf.engines import (
    DONE,
    UNTIL_SETTLED,
    Lines,
    LowessRecipe,
    Report,
    Reweighting,
    Rule,
    lowess_one,
    measure_fit,
    rising_order,
    without_near_ties,
)
from loessf.inputs.columns import Schema
from loessf.model import doubts
from loessf.model.compiled import doubts_of_start
from loessf.model.data import Data
from loessf.model.robust import check_passes, judge_passes
from loessf.support import arguments
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError
from loessf.support.scaling import safe_unit

_MOST_ROWS = 4096  # for the compiled driver, which has no threads


@dataclass(frozen=True)
class LowessOptions:
    f: float
    fits: int  # in all, or UNTIL_SETTLED
    delta: float | None
    threads: int | None = None
    as_statsmodels: bool = False

    @classmethod
    def checked(
        cls,
        f: float = 2 / 3,
        nsteps: int | Literal["auto"] = 3,
        delta: float | None = None,
        threads: int | None = None,
    ) -> "LowessOptions":
        f, steps = arguments.real("f", f), check_passes("nsteps", nsteps, 0)
        delta = None if delta is None else arguments.real("delta", delta, zero=True)
        threads = None if threads is None else arguments.integer("threads", threads, 1)
        return cls(min(f, 1), UNTIL_SETTLED if steps == "auto" else steps + 1, delta, threads)

    @property
    def rule(self) -> Rule:
        return (
            "statsmodels"
            if self.as_statsmodels
            else "ours"
            if self.fits == UNTIL_SETTLED
            else "lowess"
        )

    @property
    def dialect(self) -> doubts.Dialect:
        return "statsmodels" if self.as_statsmodels else "lowess"

    def neighbors(self, n: Any) -> Any:
        """At least 2, even of one row."""
        count = (self.f * n + (1e-10 if self.as_statsmodels else 1e-7)) // 1
        return count + (count < 2) * (2 - count)

    def recipe(self, weighted: bool) -> LowessRecipe:
        return LowessRecipe(self.fits, self.rule, self.as_statsmodels, False, False, weighted)

    def judge(self, report: Report, neighbors: Any, second_opinion: Callable[[Any], Any]) -> Any:
        """The doubts about jobs of the compiled driver, as `compiled.judge` has them for loess."""
        record, _, last, rejections = report
        found = doubts.of_delta(record.join_miss, record.join_noise, last)
        if self.fits != 1:
            of_passes = doubts.of_rejections(last, rejections, self.fits == UNTIL_SETTLED)
            if self.fits != UNTIL_SETTLED:
                suspect = doubts.may_be_misled(of_passes, last, rejections, neighbors)
                of_passes = doubts.first_of(second_opinion(suspect), of_passes)
            found = doubts.first_of(found, of_passes)
        return doubts.first_of(found, doubts.of_weightless_rows(last))


class Scatterplot:
    """One series' complete rows by rising x, in units of moderate size, and their smooth."""

    def __init__(self, data: Data, options: LowessOptions) -> None:
        if data.d != 1:
            raise LoessError(f"lowess takes one predictor, not {data.d}; loess takes several")
        if not data.n:
            raise LoessError("x and y have no complete pair to smooth")
        self.order, self.x = rising_order(data.used(data.x)[:, 0])
        self.schema: Schema = data.schema
        self.options, self.y_unit = options, data.y_unit
        self.y = data.response.take(self.order)
        self.holds_y = data.w is None and data.y_unit == 1  # as it was given
        self._w = None if data.w is None else data.w.take(self.order)
        self._x_unit = safe_unit(self.x[-1] / 2 - self.x[0] / 2, 1e10)
        self._x = self.x if self._x_unit == 1 else self.x / self._x_unit
        self._neighbors = min(data.n, int(options.neighbors(data.n)))
        if not options.as_statsmodels:
            self._x = without_near_ties(self._x[:, None], self._neighbors)[:, 0]
        self._delta = (
            0.01 * (self._x[-1] - self._x[0])
            if options.delta is None
            else options.delta / self._x_unit
        )
        fitted, self.robust, self.doubts = (
            self._in_one_call() if data.n <= _MOST_ROWS else self._by_steps()
        )
        self.fitted = fitted if self.y_unit == 1 else fitted * self.y_unit

    def predict(self, z: Floats, extrapolate: bool) -> tuple[Floats, list[str]]:
        """At a flat z. Also notes for the user."""
        inside, known = (z >= self.x[0]) & (z <= self.x[-1]), ~np.isnan(z)
        wanted, values = known if extrapolate else inside, np.full(len(z), np.nan)
        if wanted.any():
            with np.errstate(over="ignore", invalid="ignore"):
                found = self._lines().predict(z[wanted] / self._x_unit, self._combined(self.robust))
                values[wanted] = found * self.y_unit
            if not self.options.as_statsmodels:
                no_overflow(values[wanted])
        notes = doubts.messages(
            self.doubts & doubts.OF_THE_SURFACE & ~doubts.COARSE, self.options.dialect
        )
        low, high = self.y.min() * self.y_unit, self.y.max() * self.y_unit
        beyond = doubts.beyond_range(values, values, low, high)
        wild = np.count_nonzero(beyond & inside if beyond.any() and self._is_exact() else beyond)
        if wild and not notes:
            notes.append(doubts.wild_points(f"{wild} of {len(z)}", self.options.dialect))
        outside = np.count_nonzero(known & ~wanted)
        return values, notes + [doubts.outside_points(f"{outside} of {len(z)}")] * bool(outside)

    def _is_exact(self) -> bool:
        spread = measure_fit(self.y, self._w, self.fitted / self.y_unit)
        return bool(doubts.is_exact_line(spread, len(self.y), self._neighbors))

    def _in_one_call(self) -> tuple[Floats, Floats, int]:
        recipe = self.options.recipe(self._w is not None)

        def run(recipe: LowessRecipe) -> tuple[Report, Floats, Floats]:
            return lowess_one(recipe, self._neighbors, self._delta, self._x, self.y, self._w)

        def second_opinion(suspect: bool) -> Any:
            return suspect and doubts_of_start(run(recipe._replace(second_opinion=True))[0])

        report, fitted, robust = run(recipe)
        if report.record.status != DONE:
            return self._by_steps()
        return fitted, robust, self.options.judge(report, self._neighbors, second_opinion)

    def _by_steps(self) -> tuple[Floats, Floats, int]:
        options, lines, found = self.options, self._lines(), 0
        fitted = lines.smooth(np.ones(len(self.y)) if self._w is None else self._w)
        if options.fits == 1:
            spread, robust = measure_fit(self.y, self._w, fitted), np.ones(len(self.y))
        else:
            passes = Reweighting(self._x[:, None], self.y, self._w, self._neighbors, lines.smooth)
            fit = passes.run(options.rule, options.fits, fitted, options.fits == UNTIL_SETTLED)
            found, spread = judge_passes(passes, options.rule, options.fits, fitted, fit)
            fitted, robust = fit.fitted, fit.weights
        coarse = doubts.of_delta(*lines.miss(self._combined(robust), fitted), spread)
        return fitted, robust, coarse or found or doubts.of_weightless_rows(spread)

    def _lines(self) -> Lines:
        options = self.options
        return Lines(
            self._x,
            self.y,
            self._w,
            self._neighbors,
            self._delta,
            options.as_statsmodels,
            options.threads,
        )

    def _combined(self, robust: Floats) -> Floats:
        return robust if self._w is None else robust * self._w
