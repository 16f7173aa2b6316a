"""The observations of a fit, and which rows take part."""

from dataclasses import dataclass
from itertools import starmap
from operator import le
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.inputs.alignment import aligned, rows_of
from loessf.inputs.columns import Schema, read_predictors, read_vector
from loessf.support import arguments
from loessf.support.arguments import Floats
from loessf.support.caching import lazy
from loessf.support.errors import LoessError
from loessf.support.kinds import computed
from loessf.support.scaling import safe_unit
from loessf.support.tabular import name_of

_LARGEST_Y = 1e300


@dataclass
class Data:
    """Private copies, as long as the input."""

    x: Floats
    y: Floats
    weights: Floats | None
    schema: Schema
    y_name: str
    # The least and the greatest of each predictor and of y, if no row is incomplete.
    known_ranges: list[tuple[float, float]] | None = None

    @classmethod
    def read(cls, x: Any, y: Any, weights: Any = None) -> "Data":
        name = None
        # Weights have nothing to be aligned with if x and y are plain.
        if not (type(x) is type(y) is np.ndarray) or y.dtype.names:
            y = computed(y)
            name, (x, weights) = name_of(y), aligned(rows_of(y), x=x, weights=weights)
        points, ranges, schema = read_predictors(x)
        n = len(points)
        response, y_range = read_vector(y, f"y ({name!r})" if name else "y", n)
        ranges.append(y_range)
        whole = all(starmap(le, ranges))  # else a range is NaN
        if weights is not None:
            weights, (lightest, _) = read_vector(weights, "weights", n)
            if not lightest >= 0:
                arguments.not_negative("weights", weights)
                whole = False
        data = cls(points, response, weights, schema, name or "y", ranges if whole else None)
        if whole:
            data.n, data.complete = n, None
        if not (
            whole and weights is None and -_LARGEST_Y <= y_range[0] <= y_range[1] <= _LARGEST_Y
        ):
            data._check_values()
        return data

    def _check_values(self) -> None:
        if not self.n:
            parts = [*self.x.T, self.y, *([] if self.weights is None else [self.weights])]
            names = [*self.schema.descriptions, repr(self.y_name), "weights"]
            for name, values in zip(names, parts, strict=False):
                if values.size and np.isnan(values).all():
                    raise LoessError(f"every value of {name} is missing")
            return
        if self.w is not None and not 1e-100 <= self.w.max() <= 1e100:
            if not self.w.any():
                raise LoessError("all weights are zero; at least some must be positive", 121)
            raise LoessError(f"the largest of the weights is {self.w.max():.3g}; scale them near 1")
        if self._y_size > _LARGEST_Y:
            raise LoessError(f"y reaches {self._y_size:.3g}, too close to overflow; rescale it")

    @lazy
    def complete(self) -> NDArray[np.bool_] | None:
        """The rows without a missing value; None if that is all of them."""
        parts = [self.x, self.y] if self.weights is None else [self.x, self.y, self.weights]
        if self.known_ranges is not None or not any(np.isnan(part).any() for part in parts):
            return None
        complete: NDArray[np.bool_] = ~np.isnan(np.column_stack(parts)).any(axis=1)
        return complete

    @lazy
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

    @lazy
    def response(self) -> Floats:
        """The complete rows of y, in units of `y_unit`, with a stand-in where the weight is 0."""
        return self._masked_y if self.y_unit == 1 else self._masked_y / self.y_unit

    @lazy
    def _masked_y(self) -> Floats:
        y, w = self.used(self.y), self.w
        if w is None or self.weighted == self.n:
            return y
        return np.where(w > 0, y, y[w == w.max()].min())

    @lazy
    def weighted(self) -> int:
        """The number of complete rows with weight."""
        return self.n if self.w is None else int(np.count_nonzero(self.w))

    @lazy
    def w(self) -> Floats | None:
        return None if self.weights is None else self.used(self.weights)

    @lazy
    def ranges(self) -> Floats:
        """(2, d + 1): the least and the greatest of x and y, where each counts."""
        if self.known_ranges is not None and self.weighted == self.n:
            return np.array(self.known_ranges).T
        columns = [*self.used(self.x).T, self._masked_y]
        return np.array([(column.min(), column.max()) for column in columns]).T

    @lazy
    def _y_size(self) -> float:
        known = self.known_ranges is not None and self.weighted == self.n
        return float(np.abs(self.ranges[:, -1] if known else self._masked_y).max())

    @lazy
    def y_unit(self) -> float:
        """1, unless y is so large or small that its squares would not be representable."""
        return safe_unit(self._y_size, 1e50)

    @lazy
    def n(self) -> int:
        return len(self.y) if self.complete is None else int(np.count_nonzero(self.complete))

    @lazy
    def located(self) -> Floats:
        """The rows of x that have every predictor."""
        lacking = self.complete is not None and np.isnan(self.x).any()
        return self.x[~np.isnan(self.x).any(axis=1)] if lacking else self.x

    @property
    def d(self) -> int:
        return len(self.schema.codecs)
