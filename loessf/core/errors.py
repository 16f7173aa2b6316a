"""The meaning of each status code of the routines."""

import numpy as np

from loessf.support.arguments import Floats
from loessf.support.errors import LoessError


class SequenceError(LoessError):
    """A routine was called in a state of the workspace that does not allow it (171-175)."""


_MESSAGES = {
    101: "at most 8 predictors are supported",
    104: "a neighbourhood has no more points than the polynomial has terms; "
    "raise the span f or lower the degree",
    105: "the local polynomial has more than 15 terms; use degree 1 or at most 4 predictors",
    120: "a neighbourhood has zero radius, because more than n*f points of x coincide; "
    "raise the span f",
    121: "all weights in a neighbourhood are zero, through zero weights w or ties in x; "
    "raise the span f",
    122: "z lies outside the box of the data; lowesf can extrapolate",
    123: "ihat=1 gives the diagonal of the hat matrix, so z must equal x; use ihat=2",
    124: "the arithmetic overflowed; rescale the data to more moderate magnitudes",
    171: "the workspace was not set up by lowesd; call lowesd first",
    172: "lowesf was the last fit on this workspace, so it holds no surface; call lowesb first",
    173: "the workspace holds no surface yet; call lowesb first",
    174: "the workspace already holds a surface; get a new one from lowesd",
    175: "the workspace keeps no vertex operators; pass setlf=True to lowesd",
    180: "the tree has more vertices than nvmax; raise nvmax",
    182: "the SVD of a local fit did not converge; rescale x",
    185: "too many cells meet at one vertex; raise fcell",
    186: "lowesf needs nvmax >= floor(n*f); raise nvmax",
    187: "too many cuts pass through one vertex; raise fcell",
    193: "the saved tree is corrupt",
    195: "the degree ideg must be 0, 1 or 2",
    196: "setlf=True needs a degree ideg of 1 or 2; for degree 0 use lowesf with ihat=2",
}


def status_error(code: int, detail: str = "") -> LoessError:
    """The exception for a status code of the Fortran routines."""
    message = _MESSAGES.get(code, "the routines failed")
    kind = SequenceError if 171 <= code <= 175 else LoessError
    return kind(f"{detail}{': ' if detail else ''}{message} (error {code})", code)


def no_overflow(result: Floats) -> Floats:
    """A result of finite input, which only overflow can have spoilt."""
    if not np.isfinite(result).all():
        raise status_error(124)
    return result
