"""The observations of scikit-misc's loess."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from loessf.compat.arrays import Terms, bare_numbers
from loessf.compat.differences import Differences
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError
from loessf.support.pickling import Pickled


class StandIn(Pickled):
    __slots__ = ()
    _home = "loessf.compat.skmisc"


def as_floats(name: str, values: ArrayLike) -> Floats:
    """A private copy."""
    return np.array(bare_numbers(name, values)[0], order="K")


def as_points(name: str, points: Floats) -> Floats:
    """A private copy, of shape (n,) for one predictor, else (n, p)."""
    points = points.copy("K")
    if not 1 <= points.ndim <= 2 or not points.size:
        raise LoessError(f"{name} must have shape (n,) or (n, p) and not be empty: {points.shape}")
    return points[:, 0] if points.shape[1:] == (1,) else points


class loess_inputs(StandIn):
    """x of shape (n,) or (n, p), and y and the weights of shape (n,)."""

    __slots__ = ("_differences", "_terms", "_weights", "_x", "_y")

    def __init__(self, x: ArrayLike, y: ArrayLike, weights: ArrayLike | None = None) -> None:
        self._terms: Terms | None
        points, self._terms = bare_numbers("x", x)
        self._x = as_points("x", points)
        self._y = self._column("y", y)
        self._weights = None if weights is None else self._column("weights", weights)
        differences = Differences("scikit-misc")
        differences.of_inputs(x, y, weights)
        differences.note(isinstance(weights, list | tuple), "refuses weights that are not an array")
        self._differences = differences.notes  # for the fit's warning

    def __setstate__(self, state: Any) -> None:
        self._terms, self._differences = None, []  # which older pickles lack
        super().__setstate__(state)

    def _column(self, name: str, values: ArrayLike) -> Floats:
        column = as_floats(name, values)
        if column.shape != self._x.shape[:1]:
            raise LoessError(f"{name} must have shape ({self.n},) to match x, not {column.shape}")
        return column

    @property
    def x(self) -> Floats:
        return self._x.copy()

    @property
    def y(self) -> Floats:
        return self._y.copy()

    @property
    def n(self) -> int:
        return len(self._x)

    @property
    def p(self) -> int:
        return self._x.size // len(self._x)


def new_points(inputs: loess_inputs, newdata: ArrayLike) -> Floats:
    """In the units of x."""
    return as_points("newdata", bare_numbers("newdata", newdata, inputs._terms)[0])
