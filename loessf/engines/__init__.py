"""The three ways to compute a fit, behind one interface."""

from collections.abc import Callable

from loessf.engines.faithful import LapackEngine, NetlibEngine
from loessf.engines.fast.engine import FastEngine
from loessf.engines.interface import Engine, Spec
from loessf.support.arguments import Floats

ENGINES: dict[str, Callable[[Floats, Spec], Engine]] = {
    "fast": FastEngine,
    "netlib": NetlibEngine,
    "lapack": LapackEngine,
}
