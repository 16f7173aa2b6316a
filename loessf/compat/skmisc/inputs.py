"""The observations of scikit-misc's loess."""

import numpy as np
from numpy.typing import ArrayLike

from loessf.support import arguments
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError
from loessf.support.pickling import Pickled

_FLOAT = np.dtype(np.float64)


class StandIn(Pickled):
    __slots__ = ()
    _home = "loessf.compat.skmisc"


def as_floats(name: str, values: ArrayLike) -> Floats:
    """A private copy. Dates become counts of their own unit, as in scikit-misc."""
    if type(values) is np.ndarray and values.dtype == _FLOAT:
        return values.copy("K")
    if getattr(getattr(values, "dtype", None), "kind", "") in ("M", "m"):
        times = np.asarray(values)
        if times.dtype != object:
            return np.where(np.isnat(times), np.nan, times.astype(float))
    return arguments.numbers(name, values).copy("K")


def as_points(name: str, values: ArrayLike) -> Floats:
    """Of shape (n,) for one predictor, else (n, p)."""
    points = as_floats(name, values)
    if not 1 <= points.ndim <= 2 or not points.size:
        raise LoessError(f"{name} must have shape (n,) or (n, p) and not be empty: {points.shape}")
    return points[:, 0] if points.shape[1:] == (1,) else points


class loess_inputs(StandIn):
    """x of shape (n,) or (n, p), and y and the weights of shape (n,)."""

    __slots__ = ("_weights", "_x", "_y")

    def __init__(self, x: ArrayLike, y: ArrayLike, weights: ArrayLike | None = None) -> None:
        self._x = as_points("x", x)
        self._y = self._column("y", y)
        self._weights = None if weights is None else self._column("weights", weights)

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
