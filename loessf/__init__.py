"""Local regression (loess) by the method of Cleveland, Grosse and Shyu."""

import importlib
from typing import Any

from loessf import moved
from loessf.batches.groups import GroupFits, loess_by
from loessf.batches.many import ManyFits, loess_many
from loessf.batches.smoothing import smooth
from loessf.core.codegen import lofort
from loessf.core.errors import SequenceError
from loessf.core.routines import lowesb, lowesd, lowese, lowesf, lowesl, lowesr
from loessf.core.statistics import lowesa, lowesc, lowesp, lowesw
from loessf.core.treefile import lohead, loread, losave
from loessf.core.workspace import Workspace
from loessf.datasets import melanoma
from loessf.model.api import loess, select_span
from loessf.model.fit import LoessFit, load
from loessf.model.inference.bands import Band
from loessf.model.inference.comparison import Anova, anova
from loessf.model.kd import KDTree, kdtree
from loessf.model.lowess.api import LowessFit, lowess
from loessf.model.spans.selection import Selection
from loessf.seasonal.api import stl
from loessf.seasonal.result import Decomposition
from loessf.support.errors import LoessError, LoessWarning

__all__ = [
    "Anova",
    "Band",
    "Decomposition",
    "GroupFits",
    "KDTree",
    "LoessError",
    "LoessFit",
    "LoessWarning",
    "LowessFit",
    "ManyFits",
    "Selection",
    "SequenceError",
    "Workspace",
    "anova",
    "kdtree",
    "load",
    "loess",
    "loess_by",
    "loess_many",
    "lofort",
    "lohead",
    "loread",
    "losave",
    "lowesa",
    "lowesb",
    "lowesc",
    "lowesd",
    "lowese",
    "lowesf",
    "lowesl",
    "lowesp",
    "lowesr",
    "lowess",
    "lowesw",
    "melanoma",
    "select_span",
    "smooth",
    "stl",
]

moved.install()


def __getattr__(name: str) -> Any:
    # These are slow to import, or need extras.
    if name in ("compat", "plot", "plotnine", "seaborn", "sklearn"):
        return importlib.import_module(f"loessf.{name}")
    if name == "__version__":
        return importlib.import_module("importlib.metadata").version("loessf")
    raise AttributeError(f"module 'loessf' has no attribute {name!r}")
