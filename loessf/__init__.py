"""Local regression (loess) by the method of Cleveland, Grosse and Shyu."""

from loessf.core.codegen import lofort
from loessf.core.errors import LoessError, LoessWarning, SequenceError
from loessf.core.routines import lowesb, lowesd, lowese, lowesf, lowesl, lowesr
from loessf.core.statistics import lowesa, lowesc, lowesp, lowesw
from loessf.core.treefile import lohead, loread, losave
from loessf.core.workspace import Workspace

__all__ = [
    "LoessError",
    "LoessWarning",
    "SequenceError",
    "Workspace",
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
    "lowesw",
]
