"""The three ways to compute a fit, behind one interface, and the steps that they share."""

from collections.abc import Callable

from loessf.engines.batches import SmallFit, fit_many, lowess_many, lowess_one, surface_of
from loessf.engines.conditioning import trimmed_deviation, without_near_ties
from loessf.engines.evidence import Rejections, Spread, measure_fit, measure_rejections
from loessf.engines.factors import Factors
from loessf.engines.faithful import LapackEngine, NetlibEngine
from loessf.engines.fast.cloud import notes_of
from loessf.engines.fast.engine import FastEngine
from loessf.engines.fast.line import rising_order
from loessf.engines.fast.lines import Lines
from loessf.engines.fast.partition import build_tree
from loessf.engines.formulas import approximate_deltas, approximate_trace, sum_of_squares
from loessf.engines.interface import Engine, Spec
from loessf.engines.jobs import (
    DONE,
    LEFT_OVER,
    RECORD_FIELDS,
    REFUSED,
    Jobs,
    LowessRecipe,
    Recipe,
    Report,
    Results,
)
from loessf.engines.robustness import UNTIL_SETTLED, Reweighting, RobustFit, Rule
from loessf.support.arguments import Floats

__all__ = [
    "DONE",
    "ENGINES",
    "LEFT_OVER",
    "RECORD_FIELDS",
    "REFUSED",
    "UNTIL_SETTLED",
    "Factors",
    "Jobs",
    "Lines",
    "LowessRecipe",
    "Recipe",
    "Rejections",
    "Report",
    "Results",
    "Reweighting",
    "RobustFit",
    "Rule",
    "SmallFit",
    "Spread",
    "approximate_deltas",
    "approximate_trace",
    "build_tree",
    "fit_many",
    "lowess_many",
    "lowess_one",
    "measure_fit",
    "measure_rejections",
    "notes_of",
    "rising_order",
    "sum_of_squares",
    "surface_of",
    "trimmed_deviation",
    "without_near_ties",
]

ENGINES: dict[str, Callable[[Floats, Spec], Engine]] = {
    "fast": FastEngine,
    "netlib": NetlibEngine,
    "lapack": LapackEngine,
}
