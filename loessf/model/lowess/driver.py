"""One LOWESS: its steps are taken in line or on threads, and their report is judged."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

import numpy as np

from loessf.core.errors import no_overflow
from loessf.doubts.rules import Baseline, is_exact, judge, judge_points
from loessf.doubts.words import Dialect, Finding
from loessf.engines import (
    Lines,
    Result,
    in_line,
    measure_points,
    order_by_value,
    rising_order,
    take_steps,
    without_near_ties,
)
from loessf.engines.records import UNTIL_SETTLED, Fill, Form, Plan, Reading, Rule
from loessf.inputs.columns import Schema
from loessf.model.data import Data
from loessf.model.driver import first_report
from loessf.model.findings import at_points, in_fit, of_neighbourhoods
from loessf.support import arguments
from loessf.support.arguments import Floats, Ints
from loessf.support.caching import lazy
from loessf.support.errors import LoessError
from loessf.support.pickling import Plain
from loessf.support.scaling import safe_unit

_DEFAULT_DELTA = 0.01  # of the range of x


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
        f, fits = arguments.real("f", f), UNTIL_SETTLED
        if isinstance(nsteps, str):
            arguments.choice("unless it is a number, nsteps", nsteps, ["auto"])
        else:
            fits = arguments.integer("nsteps", nsteps, 0, arguments.INT_MAX - 1) + 1
        delta = None if delta is None else arguments.real("delta", delta, zero=True)
        threads = None if threads is None else arguments.integer("threads", threads, 1)
        return cls(min(f, 1), fits, delta, threads)

    @property
    def plan(self) -> Plan:
        rule = Rule.OURS if self.fits == UNTIL_SETTLED else Rule.LOWESS
        rule = Rule.STATSMODELS if self.as_statsmodels else rule
        return Plan(Form(1, 1, 1, False, 0), self.fits, rule, lowess=True)

    @property
    def dialect(self) -> Dialect:
        return "statsmodels" if self.as_statsmodels else "lowess"

    @property
    def signed_delta(self) -> float:
        """As the kernels take it: if it is negative, that share of the range of x."""
        return -_DEFAULT_DELTA if self.delta is None else self.delta

    def neighbors(self, n: Any) -> Any:
        """For one fit or an array of them. At least 2, unless there is only one row."""
        count = (self.f * n + (1e-10 if self.as_statsmodels else 1e-7)) // 1
        return count + (count < 2) * (2 - count) - (n < 2)


class Scatterplot:
    """One series' complete rows by rising x, with ties in their order, and their smooth."""

    def __init__(self, data: Data, options: LowessOptions) -> None:
        if data.d != 1:
            raise LoessError(f"lowess takes one predictor, not {data.d}; loess takes several")
        if not data.n:
            raise LoessError("x and y have no complete pair to smooth")
        self.data, self.options = data, options
        self.order, self.x = rising_order(data.used(data.x)[:, 0])
        self.y = data.response.take(self.order)  # in `Data.y_unit`
        self._w = None if data.w is None else data.w.take(self.order)
        self._x_unit = safe_unit(self.x[-1] / 2 - self.x[0] / 2, 1e10)
        self._neighbors = int(options.neighbors(data.n))

    def smooth(self, fill: Fill = Fill.NONE) -> "Scatterplot":
        """The values that `fill` asks for are judged too."""
        data, options, plan, unit = self.data, self.options, self.options.plan, self.data.y_unit
        result = None
        if in_line.is_small(data.n, 1):
            call = in_line.SingleFit(
                plan, data.n, data.w is not None, self._neighbors, 0, options.f
            )
            result = call.fit(self.x[:, None], self.y, self._w, options.signed_delta)
        report, fitted, robust, _ = result or self._on_threads(plan)
        self.fitted = fitted if unit == 1 else fitted * unit
        self.robust = np.ones(data.n) if robust is None else robust
        self.fills = np.full(len(data.lacks_only_y), np.nan)
        if fill != Fill.NONE and self.fills.size:
            self.fills, fills, _ = self._read(data.x[data.lacks_only_y, 0], fill == Fill.ALL, 1.0)
            self.fills, report = self.fills * unit, report._replace(fills=fills)
        self.doubts, self._s = int(judge(report, plan._replace(fill=fill))), report.s * unit
        self.report = report
        return self

    def factors(self) -> list[Floats]:
        """The plain fit's matrices, for complete rows in the caller's order: see `Factors`."""
        return self._lines().factors(self.order if self._ties is None else self.order[self._ties])

    @lazy
    def baseline(self) -> Baseline:
        low, high = self.data.ranges[:, -1].tolist()
        return Baseline(self.doubts, low, high, is_exact(self._s, low, high, self._neighbors))

    def to_plain(self) -> Plain:
        """What `predict` needs."""
        return {
            "x": self.x,
            "y": self.y * self.data.y_unit,
            "weights": self._w,
            "schema": self.data.schema.to_plain(),
            "options": asdict(self.options),
            "robust": self.robust,
            "doubts": self.doubts,
            "s": self._s,
        }

    @classmethod
    def from_plain(cls, held: Plain, fitted: Floats) -> "Scatterplot":
        schema = Schema.from_plain(held["schema"])
        data = Data(held["x"][:, None], held["y"], held["weights"], schema, "y")
        plot = cls(data, LowessOptions(**held["options"]))
        plot.robust, plot.doubts, plot._s = held["robust"], held["doubts"], held["s"]
        plot.fitted, plot.fills = fitted, np.empty(0)
        return plot

    def in_callers_order(self, values: Floats) -> Floats:
        """With NaN in the rows that are incomplete."""
        restored = np.empty(self.data.n)
        restored[self.order] = values
        return self.data.spread(restored)

    def read(self, z: Floats, extrapolate: bool) -> tuple[Floats, Reading, Floats]:
        """The values at a flat z, their measurements, and how far outside the data each is."""
        return self._read(z, extrapolate, self.data.y_unit)

    def at(self, z: Floats, extrapolate: bool) -> tuple[Floats, int, dict[int, Finding]]:
        """The values at a flat z, their doubts, and the particulars of those."""
        values, reading, beyond = self.read(z, extrapolate)
        doubts = judge_points(self.baseline, reading, extrapolate, False)
        if not doubts:
            return values, 0, {}
        found = at_points(self.data, self.baseline, z[:, None], values, beyond)
        return (
            values,
            doubts,
            self.findings | of_neighbourhoods(self._lines().x, self._neighbors) | found,
        )

    @lazy
    def findings(self) -> dict[int, Finding]:
        if not self.doubts:
            return {}
        fitted, robust = map(self.in_callers_order, (self.fitted, self.robust))
        fitted[self.data.lacks_only_y] = self.fills
        found = in_fit(self.data, fitted, self.data.used(robust), self.doubts)
        return found | of_neighbourhoods(self._lines().x, self._neighbors)

    def _read(self, z: Floats, extrapolate: bool, unit: float) -> tuple[Floats, Reading, Floats]:
        low, high, values = self.x[0], self.x[-1], np.full(len(z), np.nan)
        notes = 0
        with np.errstate(all="ignore"):
            beyond = np.maximum(low - z, z - high) / max(high - low, np.finfo(float).tiny)
            wanted = ~np.isnan(z) if extrapolate else (z >= low) & (z <= high)
            if wanted.any():
                weights = self._by_value(self.robust if self._w is None else self.robust * self._w)
                found, notes = self._lines().predict(z[wanted] / self._x_unit, weights)
                values[wanted] = found * unit
        if not self.options.as_statsmodels:
            no_overflow(values[wanted])
        return values, measure_points(values, beyond, notes), beyond

    def _on_threads(self, plan: Plan) -> Result:
        y, w = self._by_value(self.y), None if self._w is None else self._by_value(self._w)
        lines, ties = self._lines(), self._ties
        start = first_report(self.data, self.data.weighted, self._neighbors, self.options.f)
        report, fitted, robust, _ = take_steps(plan, start, lines, lines.x[:, None], y, w)
        combined = w if robust is None else robust if w is None else robust * w
        miss, noise = lines.miss(combined, fitted)
        if robust is not None and ties is not None:
            robust[ties] = robust.copy()
        return Result(report._replace(join_miss=miss, join_noise=noise), fitted, robust, None)

    @lazy
    def _ties(self) -> Ints | None:
        """The rows in their `order_by_value`; None if that is the order that they have."""
        tied = not self.options.as_statsmodels and (self.x[1:] == self.x[:-1]).any()
        return order_by_value(self.x[:, None], self.y, self._w) if tied else None

    def _by_value(self, values: Floats) -> Floats:
        return values if self._ties is None else values.take(self._ties)

    def _lines(self) -> Lines:
        options, x = self.options, self.x if self._x_unit == 1 else self.x / self._x_unit
        if not options.as_statsmodels:
            x = without_near_ties(x[:, None], self._neighbors)[:, 0]
        delta = options.signed_delta
        return Lines(
            x,
            self._by_value(self.y),
            None if self._w is None else self._by_value(self._w),
            self._neighbors,
            -delta * (x[-1] - x[0]) if delta < 0 else delta / self._x_unit,
            options.as_statsmodels,
            options.threads,
        )
