"""Series on one x, as the caller gave them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.batches.batch import Batch, Predictors
from loessf.engines import Panels
from loessf.inputs.alignment import aligned, rows_of
from loessf.inputs.columns import Schema, predictor_columns, single_column
from loessf.inputs.containers import read_stack
from loessf.inputs.stacks import Stack
from loessf.model.data import Data
from loessf.support import arguments
from loessf.support.errors import LoessError
from loessf.support.kinds import Kind, computed, kind_of


class Layout:
    """The predictors, the series and their weights, from which batches are cut."""

    def __init__(self, columns: list[NDArray[Any]], schema: Schema, y: Stack, weights: Any) -> None:
        if len(columns[0]) != y.length:
            raise LoessError(
                f"x has {len(columns[0])} rows, but y has {y.length} along axis {y.axis}"
            )
        self.columns, self.schema, self.y = [np.array(column) for column in columns], schema, y
        lazy_weights = kind_of(weights) is Kind.DASK_ARRAY
        weights = weights if lazy_weights else computed(weights)
        self.own_weights = None if weights is None else y.alike(weights)
        self.weights = None
        if weights is not None and self.own_weights is None:
            column = single_column(aligned(y.rows, weights=weights)[0], "weights", y.length)
            self.weights = np.array(arguments.numbers("weights", column))

    @classmethod
    def read(cls, x: Any, y: Any, axis: Any, weights: Any) -> "Layout":
        """Raises for a fault in what all the series share."""
        x, stack = read_stack(x, y, axis)
        (x,) = aligned(stack.rows, x=x)
        stack.rows = stack.rows or rows_of(x)
        layout = cls(*predictor_columns(x), stack, weights)
        layout.blank()
        return layout

    def computed(self) -> "Layout":
        """With y and the weights in memory."""
        for stack in filter(None, (self.y, self.own_weights)):
            stack.compute()
        return self

    def blank(self) -> Data:
        """x and the shared weights, with a y of zeros."""
        x = Predictors.shared(self.columns, self.schema, 1).of(0)
        return Data.read(x, np.zeros(self.y.length), self.weights)

    def batch(self, start: int, stop: int, copy: Panels | None = None) -> Batch:
        """`copy` holds the y of these series, if they have been copied already."""
        own, x = self.own_weights, Predictors.shared(self.columns, self.schema, stop - start)
        w = self.weights if own is None else own.block(start, stop).ravel()
        y = copy or self.y.block(start, stop).ravel()
        return Batch(x, y, w, self.y.y_name, on_one_x=True, own_weights=own is not None)
