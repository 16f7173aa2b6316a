"""Decomposing the series of a stack, a block at a time, and what was found in them."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from loessf.batches.tally import Tally
from loessf.doubts import names
from loessf.doubts.rules import judge_seasons
from loessf.doubts.words import Finding, Findings, sentences
from loessf.engines import unpacked
from loessf.engines.records import Fault, SeasonalReport
from loessf.engines.seasonal import Components, decompose, empty_reports
from loessf.inputs.stacks import Stack
from loessf.inputs.timelines import BY_ROWS, Timeline
from loessf.seasonal.options import Recipe
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError
from loessf.support.memory import require_memory
from loessf.support.parallel import over_ranges

_BLOCK = 2**16  # numbers at a time, which stay in the cache
_SLOW = 10**8  # products in one call of the kernel, from which Ctrl-C would have to wait
_WORK_ARRAYS = 24  # of a series' length, that the kernel can take for each period


class Task(NamedTuple):
    """All that series need besides their own values; it travels to Dask's workers."""

    recipe: Recipe
    timeline: Timeline
    threads: int | None

    def run(self, stack: Stack) -> tuple[Components, Floats]:
        """At the stack's rows; and a row for each series' report."""
        (seasons, loops, _), (n, places, *_) = self.recipe, self.timeline
        k, weighted = len(seasons), loops.outer > 0
        size = stack.count * stack.length * (2 + k + weighted) + _WORK_ARRAYS * k * n
        require_memory(8 * size, "the components", "give a Dask array, or fewer series")
        found = Components.empty(stack.count, stack.length, k, weighted)
        reports = empty_reports(stack.count)

        def work(start: int, stop: int) -> None:
            y, own = stack.view(start, stop), found.rows(start, stop)
            y = y if y is not None and y.flags.c_contiguous else stack.block(start, stop)
            if places is None:
                decompose(y, seasons, loops, own, reports[start:stop])
                return
            spread = np.full((len(y), n), np.nan)
            spread[:, places] = y
            on_grid = Components.empty(len(y), n, k, weighted)
            decompose(spread, seasons, loops, on_grid, reports[start:stop])
            for part, values in zip(own, on_grid, strict=True):
                if part.size:
                    part[:] = values[..., places]

        step, trend = 1 + _BLOCK // max(n, 1), seasons[-1].trend
        passes = k * loops.rounds * loops.inner * (loops.outer + 1)
        slow = (
            min(step, stack.count) * n * passes * (20 + min(trend.width, n) // trend.jump) > _SLOW
        )
        over_ranges(work, stack.count, step, self.threads, "series", slow=slow)
        return found, reports

    def judge_one(self, fields: Floats) -> tuple[int, Findings]:
        """Raises if the series has no decomposition."""
        report = unpacked(SeasonalReport, fields.tolist())
        if report.fault:
            raise LoessError(self._cause(report))
        doubts = self._doubts(report) | names.DROPPED_PERIOD * bool(self.recipe.dropped)
        return doubts, self._findings(report) if doubts else {}

    def tally(self, reports: Floats, key: Callable[[int], Any]) -> Tally:
        """`key` gives what the user calls a series."""

        def report(j: int) -> SeasonalReport:
            return unpacked(SeasonalReport, reports[j].tolist())

        with np.errstate(over="ignore", invalid="ignore"):  # a failed series has no range
            doubts = self._doubts(unpacked(SeasonalReport, reports.T))
        tally = Tally(len(reports), key, "stl").add(doubts)
        tally.add_findings(doubts, lambda j: self._findings(report(j)))
        return tally.add_failures(doubts == names.NO_FIT, lambda j: self._cause(report(j)))

    def shared_sentences(self) -> list[str]:
        """The doubt that all the series have."""
        doubts = names.DROPPED_PERIOD * bool(self.recipe.dropped)
        return sentences(doubts, "stl", {names.DROPPED_PERIOD: self._dropped()})

    def _doubts(self, report: SeasonalReport) -> Any:
        return judge_seasons(report, self.timeline.length, self.recipe.seasons[-1].trend.width)

    def _dropped(self) -> Finding:
        periods = " and ".join(map(str, self.recipe.dropped))
        return Finding(f"{periods}, in {self.timeline.length} steps")

    def _findings(self, report: SeasonalReport) -> Findings:
        where = self.timeline.where
        return {
            names.FAR_FILL: Finding(f"it runs from {where(report.first)} to {where(report.last)}"),
            names.LONG_GAP: Finding(f"from {where(report.gap_from)} to {where(report.gap_to)}"),
            names.WILD_FILL: Finding(f"from {report.least_fill:.4g} to {report.most_fill:.4g}"),
            names.DROPPED_PERIOD: self._dropped(),
        }

    def _cause(self, report: SeasonalReport) -> str:
        if report.fault == Fault.BLANK:
            return "y has no values"
        if report.fault == Fault.TOO_SHORT:
            return (
                f"the series is too short: it reaches over {report.last - report.first + 1:.0f} "
                f"steps, and a period of {self.recipe.periods[-1]} needs at least "
                f"{self.recipe.loops.shortest}"
            )
        where = self.timeline.where(report.fault_at)
        if report.fault == Fault.TOO_LARGE:
            value = max(report.low, report.high, key=abs)
            return f"y is {value:g} at {where}, which is too large to add up; make that value NaN"
        remedy = "check the period, or give it a value"
        if self.timeline.places is not None and report.fault_at not in self.timeline.places:
            remedy += f"; if it counts rows, and not steps of {self.timeline.spacing}, {BY_ROWS}"
        return (
            f"one phase of the period {report.fault_period:.0f} has no value in any cycle (it "
            f"begins at {where}), so its season is unknown; {remedy}"
        )
