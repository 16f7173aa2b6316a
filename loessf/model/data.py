"""The observations of a fit, and which rows take part."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.core import arguments
from loessf.core.arguments import Floats
from loessf.core.errors import LoessError
from loessf.model.columns import Schema, name_of, read_predictors, read_vector


@dataclass(frozen=True)
class Data:
    """Private copies, as long as the input."""

    x: Floats
    y: Floats
    weights: Floats | None
    schema: Schema
    y_name: str

    @classmethod
    def read(cls, x: Any, y: Any, weights: Any = None) -> "Data":
        points, schema = read_predictors(x)
        n, name = len(points), name_of(y)
        arguments.integer("the size of x", points.size, 0)
        response = read_vector(y, f"y ({name!r})" if name else "y", n)
        if weights is not None:
            weights = arguments.not_negative("weights", read_vector(weights, "weights", n))
        data = cls(points, response, weights, schema, name or "y")
        data._check_magnitudes()
        return data

    def _check_magnitudes(self) -> None:
        if not self.n:
            return
        if self.y_size > 1e300:
            raise LoessError(f"y reaches {self.y_size:.3g}, too close to overflow; rescale it")
        if self.w is not None and not 1e-100 <= self.w.max() <= 1e100:
            if not self.w.any():
                raise LoessError("all weights are zero; at least some must be positive", 121)
            raise LoessError(f"the largest of the weights is {self.w.max():.3g}; scale them near 1")

    @cached_property
    def complete(self) -> NDArray[np.bool_] | None:
        """The rows without a missing value; None if that is all of them."""
        parts = [self.x, self.y] if self.weights is None else [self.x, self.y, self.weights]
        if not any(np.isnan(part).any() for part in parts):
            return None
        complete: NDArray[np.bool_] = ~np.isnan(np.column_stack(parts)).any(axis=1)
        return complete

    @cached_property
    def lacks_only_y(self) -> NDArray[np.intp]:
        """The rows that have a location but no response."""
        if self.complete is None:
            return np.empty(0, np.intp)
        return np.flatnonzero(np.isnan(self.y) & ~np.isnan(self.x).any(axis=1))

    def used(self, values: Floats) -> Floats:
        """The complete rows of an array as long as the input."""
        return values if self.complete is None else np.asfortranarray(values[self.complete])

    def spread(self, values: Floats) -> Floats:
        """The reverse of `used`, with NaN in the other rows."""
        if self.complete is None:
            return values
        whole = np.full(len(self.y), np.nan)
        whole[self.complete] = values
        return whole

    @cached_property
    def response(self) -> Floats:
        return self.used(self.y)

    @cached_property
    def w(self) -> Floats | None:
        return None if self.weights is None else self.used(self.weights)

    @cached_property
    def y_size(self) -> float:
        return float(max(-self.response.min(), self.response.max()))

    @property
    def n(self) -> int:
        return len(self.response)

    @property
    def d(self) -> int:
        return int(self.x.shape[1])
