"""What `stl` returns."""

from typing import Any

import numpy as np

from loessf.engines.seasonal import Components
from loessf.inputs.containers import stack_of
from loessf.inputs.stacks import Stack
from loessf.support.caching import lazy
from loessf.support.pickling import Pickled, Plain

_STORED = "periods", "axis", "doubts", "trend", "seasons", "seasonal", "remainder", "adjusted"


class Decomposition(Pickled):
    """y = trend + seasonal + remainder. Each component has y's shape and container.

    Attributes
    ----------
    periods : tuple of int
        Rising.
    axis : int
        That of the components along which the series run.
    doubts : tuple of str, or dict
        The names of what was warned of; for several series, those of each that has any. A lazy
        result warns as it is computed, and lists no series here.
    """

    def __init__(
        self, parts: Components, stack: Stack, periods: tuple[int, ...], doubts: Any
    ) -> None:
        """The parts have the stack's other axes first, then any periods, then the positions."""
        self._parts, self._stack = parts, stack
        self.periods, self.axis, self.doubts = periods, stack.axis, doubts

    @lazy
    def trend(self) -> Any:
        """It has a value in gaps too."""
        return self._wrapped(self._parts.trend)

    @lazy
    def seasons(self) -> dict[int, Any]:
        """The seasonal component of each period."""
        seasons = self._parts.seasons
        return {period: self._wrapped(seasons[..., k, :]) for k, period in enumerate(self.periods)}

    @lazy
    def seasonal(self) -> Any:
        """The sum of the seasons. It has a value in gaps too."""
        seasons = self._parts.seasons
        return self._wrapped(seasons.sum(axis=-2) if self.periods[1:] else seasons[..., 0, :])

    @lazy
    def remainder(self) -> Any:
        """NaN in gaps."""
        return self._wrapped(self._parts.remainder)

    @lazy
    def adjusted(self) -> Any:
        """y without its seasons; NaN in gaps."""
        return self._wrapped(self._parts.trend + self._parts.remainder)

    @lazy
    def weights(self) -> Any:
        """The robustness weights of the last passes, from 0 to 1; NaN in gaps."""
        weights = self._parts.weights
        weights = weights if weights.shape[-1] else 0 * self._parts.remainder + 1
        return self._wrapped(weights, self._stack.without_units())

    def _wrapped(self, values: Any, stack: Stack | None = None) -> Any:
        values = values if self.axis == values.ndim - 1 else np.moveaxis(values, -1, self.axis)
        return (stack or self._stack).wrap(values)

    def _to_plain(self) -> Plain:
        return {name: getattr(self, name) for name in (*_STORED, "weights")}

    def __repr__(self) -> str:
        shape = stack_of(self.trend, self.axis).array.shape
        return f"Decomposition(periods={self.periods}, shape={shape})"
