"""The three ways to compute a fit, behind one interface, and the steps that they share."""

from collections.abc import Callable

from loessf.engines.faithful import LapackEngine, NetlibEngine
from loessf.engines.fast.engine import FastEngine
from loessf.engines.fast.line import rising_order, robust_lines
from loessf.engines.fast.partition import build_tree
from loessf.engines.fast.robustness import bisquare, robustness
from loessf.engines.formulas import approximate_deltas, approximate_trace, deviation, sum_of_squares
from loessf.engines.interface import Engine, Spec
from loessf.support.arguments import Floats

__all__ = [
    "ENGINES",
    "approximate_deltas",
    "approximate_trace",
    "bisquare",
    "build_tree",
    "deviation",
    "rising_order",
    "robust_lines",
    "robustness",
    "sum_of_squares",
]

ENGINES: dict[str, Callable[[Floats, Spec], Engine]] = {
    "fast": FastEngine,
    "netlib": NetlibEngine,
    "lapack": LapackEngine,
}
