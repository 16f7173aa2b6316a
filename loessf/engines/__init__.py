"""The three ways to compute a fit, behind one interface."""

from collections.abc import Callable

from loessf.core.arguments import Floats
from loessf.engines.faithful import LapackEngine, NetlibEngine
from loessf.engines.fast.engine import FastEngine
from loessf.engines.interface import Engine, Spec

ENGINES: dict[str, Callable[[Floats, Spec], Engine]] = {
    "fast": FastEngine,
    "netlib": NetlibEngine,
    "lapack": LapackEngine,
}
