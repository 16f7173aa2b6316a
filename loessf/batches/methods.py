"""loess and LOWESS as a batch uses them: the sizes of their jobs, and one series by itself."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from loessf.doubts.rules import Baseline
from loessf.doubts.words import Dialect, Findings
from loessf.engines.records import Fill, Plan, Reading
from loessf.model.api import fit_quietly
from loessf.model.data import Data
from loessf.model.fit import LoessFit, baseline_of, findings_of, parts_of, query_of
from loessf.model.lowess.driver import LowessOptions, Scatterplot
from loessf.model.options import sizes
from loessf.model.problem import can_go_in_line
from loessf.model.specification import Specification
from loessf.support.arguments import Floats


class Summary(NamedTuple):
    """What is kept of a series' fit; or arrays, with that of each."""

    baseline: Baseline
    n: Any
    span: Any
    counted: Any = 0
    s: Any = np.nan
    trace_hat: Any = np.nan
    one_delta: Any = np.nan
    two_delta: Any = np.nan
    rss: Any = np.nan


@dataclass(frozen=True)
class Loess:
    specification: Specification
    fill: Fill = Fill.ALL
    dialect: Dialect = "loess"
    delta: float = 0

    @property
    def plan(self) -> Plan:
        return self.specification.options.plan._replace(fill=self.fill)

    @property
    def threads(self) -> int | None:
        return self.specification.options.threads

    @property
    def axes(self) -> tuple[int, ...]:
        return self.specification.options.axes

    @property
    def goes_in_line(self) -> bool:
        return can_go_in_line(self.specification.options)

    def on_threads(self, threads: int) -> "Loess":
        options = replace(self.specification.options, threads=threads)
        return replace(self, specification=replace(self.specification, options=options))

    def sizes(self, n: Any, spans: Floats) -> tuple[Any, Any]:
        return sizes(self.specification.options, n, spans)

    def fit(self, data: Data, span: float | None = None) -> LoessFit:
        """`span` is the one that was chosen for this series, if that is known."""
        wanted = self.specification
        if span is not None and wanted.criterion:
            wanted = Specification(replace(wanted.options, span=span), None, None)
        return fit_quietly(data, wanted, self.fill)

    @staticmethod
    def summary(fit: LoessFit) -> Summary:
        numbers = fit.s, fit.trace_hat, fit.one_delta, fit.two_delta, fit.rss
        return Summary(baseline_of(fit), fit.n, fit.span, parts_of(fit)[1].counted, *numbers)

    @staticmethod
    def fitted(fit: LoessFit) -> Floats:
        return fit.fitted

    @staticmethod
    def findings(fit: LoessFit) -> Findings:
        return findings_of(fit)

    @staticmethod
    def robust(fit: LoessFit) -> Floats:
        return fit.robust

    @staticmethod
    def read(fit: LoessFit, z: Any, extrapolate: bool, errors: bool) -> tuple[Floats, Reading, Any]:
        """The values at new points, their measurements, and if asked for their variances."""
        query = query_of(fit, z, extrapolate)
        return *query.values(), query.variances() if errors else None


@dataclass(frozen=True)
class Lowess:
    """It has the members of `Loess`."""

    options: LowessOptions
    fill: Fill = Fill.ALL
    dialect: Dialect = "lowess"
    axes: tuple[int, ...] = (0,)
    goes_in_line: bool = True

    @property
    def plan(self) -> Plan:
        return self.options.plan._replace(fill=self.fill)

    @property
    def threads(self) -> int | None:
        return self.options.threads

    @property
    def delta(self) -> float:
        return self.options.signed_delta

    def on_threads(self, threads: int) -> "Lowess":
        return replace(self, options=replace(self.options, threads=threads))

    def sizes(self, n: Any, spans: Floats) -> tuple[Any, Any]:
        return self.options.neighbors(n), 0

    def fit(self, data: Data, span: float | None = None) -> Scatterplot:
        return Scatterplot(data, self.options).smooth(self.fill)

    @staticmethod
    def summary(plot: Scatterplot) -> Summary:
        return Summary(plot.baseline, plot.data.n, plot.options.f)

    @staticmethod
    def fitted(plot: Scatterplot) -> Floats:
        fitted = plot.in_callers_order(plot.fitted)
        fitted[plot.data.lacks_only_y] = plot.fills
        return fitted

    @staticmethod
    def findings(plot: Scatterplot) -> Findings:
        return plot.findings

    @staticmethod
    def robust(plot: Scatterplot) -> Floats:
        return plot.in_callers_order(plot.robust)

    @staticmethod
    def read(
        plot: Scatterplot, z: Any, extrapolate: bool, errors: bool
    ) -> tuple[Floats, Reading, Any]:
        return *plot.read(plot.data.schema.read(z)[:, 0], extrapolate)[:2], None


Method = Loess | Lowess
