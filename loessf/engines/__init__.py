"""The three ways to compute a loess fit behind one interface, LOWESS's smoother, and the two ways
to take a fit's steps."""

from collections.abc import Callable

from loessf.engines import in_line, seasonal
from loessf.engines.conditioning import trimmed_deviation, without_near_ties
from loessf.engines.evidence import find_stretch, measure_fit, measure_points, measure_rejections
from loessf.engines.factors import Factors, Panels
from loessf.engines.faithful import LapackEngine, NetlibEngine
from loessf.engines.fast.blending import patches_of
from loessf.engines.fast.engine import FastEngine
from loessf.engines.fast.influence import Influence, Piece
from loessf.engines.fast.lowess import Lines
from loessf.engines.fast.partition import build_tree
from loessf.engines.formulas import sum_of_squares
from loessf.engines.interface import Engine, Spec
from loessf.engines.ordering import order_by_value, rising_order
from loessf.engines.packing import packed, unpacked, zeros
from loessf.engines.serial import ar1_product, residual_correlations, whitened_squares
from loessf.engines.steps import Result, take_steps
from loessf.support.arguments import Floats

__all__ = [
    "ENGINES",
    "Factors",
    "Influence",
    "Lines",
    "Panels",
    "Piece",
    "Result",
    "ar1_product",
    "build_tree",
    "find_stretch",
    "in_line",
    "measure_fit",
    "measure_points",
    "measure_rejections",
    "order_by_value",
    "packed",
    "patches_of",
    "residual_correlations",
    "rising_order",
    "seasonal",
    "sum_of_squares",
    "take_steps",
    "trimmed_deviation",
    "unpacked",
    "whitened_squares",
    "without_near_ties",
    "zeros",
]

ENGINES: dict[str, Callable[[Floats, Spec], Engine]] = {
    "fast": FastEngine,
    "netlib": NetlibEngine,
    "lapack": LapackEngine,
}
