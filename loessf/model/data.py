"""The observations of a fit, and which rows take part."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.inputs.columns import Schema, name_of, read_predictors, read_vector
from loessf.support import arguments
from loessf.support.arguments import Floats
from loessf.support.caching import lazy
from loessf.support.errors import LoessError
from loessf.support.scaling import safe_unit

_FLOAT = np.dtype(np.float64)
_FEW_ROWS = 4096  # for which the general reading would take longer than the checks
_UNNAMED = [Schema(None, (None,) * d) for d in range(5)]


def _is_plain(values: Any) -> bool:
    return type(values) is np.ndarray and values.dtype.char in "dfqlihb?"


@dataclass
class Data:
    """Private copies, as long as the input."""

    x: Floats
    y: Floats
    weights: Floats | None
    schema: Schema
    y_name: str
    # (2, d + 1): the ranges of x and y, if they are at hand and no row is incomplete.
    known_ranges: Floats | None = None

    @classmethod
    def read(cls, x: Any, y: Any, weights: Any = None) -> "Data":
        data = None if weights is not None else cls.unchecked(x, y, None, _FEW_ROWS)
        if data is not None and np.isfinite(data.x).all() and np.abs(data.y).max() < 1e300:
            return data
        points, x_ranges, schema = read_predictors(x)
        n, name = len(points), name_of(y)
        response, y_range = read_vector(y, f"y ({name!r})" if name else "y", n)
        ranges = np.column_stack([x_ranges, y_range])
        gaps = np.isnan(ranges).any()
        if weights is not None:
            weights, (lightest, _) = read_vector(weights, "weights", n)
            arguments.not_negative("weights", weights)
            gaps |= np.isnan(lightest)
        data = cls(points, response, weights, schema, name or "y", None if gaps else ranges)
        data._check_values()
        return data

    @classmethod
    def unchecked(cls, x: Any, y: Any, weights: Any, most_rows: int) -> "Data | None":
        """Plain arrays taken to be complete and valid, for a kernel that says if they are not."""
        if not (_is_plain(x) and _is_plain(y) and y.ndim == 1):
            return None
        n = len(y)
        d = 1 if x.ndim == 1 else x.shape[1] if x.ndim == 2 else 0
        if not (0 < d < len(_UNNAMED) and 0 < len(x) == n <= most_rows):
            return None
        if weights is not None:
            if not (_is_plain(weights) and weights.shape == (n,)):
                return None
            weights = weights.astype(_FLOAT)
        data = cls(x.reshape(n, d).astype(_FLOAT, "F"), y.astype(_FLOAT), weights, _UNNAMED[d], "y")
        data.n, data.complete = n, None
        return data

    def _check_values(self) -> None:
        if not self.n:
            parts = [*self.x.T, self.y, *([] if self.weights is None else [self.weights])]
            names = [*map(self.schema.describe, range(self.d)), repr(self.y_name), "weights"]
            for name, values in zip(names, parts, strict=False):
                if values.size and np.isnan(values).all():
                    raise LoessError(f"every value of {name} is missing")
            return
        if self.w is not None and not 1e-100 <= self.w.max() <= 1e100:
            if not self.w.any():
                raise LoessError("all weights are zero; at least some must be positive", 121)
            raise LoessError(f"the largest of the weights is {self.w.max():.3g}; scale them near 1")
        if self._y_size > 1e300:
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
        return y if w is None or self.weighted == self.n else np.where(w > 0, y, y[w.argmax()])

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
            return self.known_ranges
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
        return self.x[~np.isnan(self.x).any(axis=1)]

    @property
    def d(self) -> int:
        return len(self.schema.origins)
