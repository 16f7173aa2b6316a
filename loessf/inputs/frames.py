"""Series in a frame or a table, whose results go back into the same container."""

import copy
import importlib
from typing import Any

from numpy.typing import NDArray

from loessf.inputs.alignment import Axis, aligned, matched, rows_of, with_columns
from loessf.inputs.stacks import NewPoints, Stack, read_table
from loessf.support.kinds import Kind, kind_of
from loessf.support.tabular import is_table, name_of, table_names


class PandasStack(Stack):
    """It keeps the labels and not the frame, which the caller may go on to change."""

    def __init__(self, frame: Any, axis: Any) -> None:
        named = {"index": 0, "columns": 1}
        super().__init__(frame, named.get(axis, axis) if isinstance(axis, str) else axis)
        self._axes, self._like = [index.copy() for index in frame.axes], frame._constructor
        self.rows = Axis(self._axes[self.axis])
        self._names = self._name = None
        if frame.ndim == 2:
            self._names, self._series = self._axes[1 - self.axis], frame._constructor_sliced
        else:
            self._name, self.y_name = frame.name, name_of(frame)

    def wrap(self, values: Any, at: NewPoints | None = None) -> Any:
        axes = [index.view() for index in self._axes]
        if at is not None:
            pandas, along = importlib.import_module("pandas"), axes[self.axis]
            names = at.schema.names or [along.name if at.is_along(along) else None] * len(
                at.columns
            )
            levels = [pandas.Index(at.labels(j, along), name=name) for j, name in enumerate(names)]
            axes[self.axis] = pandas.MultiIndex.from_arrays(levels) if levels[1:] else levels[0]
        if values.ndim == 1:
            return self._like(values, index=axes[0], name=self._name)
        return self._like(values, index=axes[0], columns=axes[1], copy=False)

    def wrap_each(self, values: NDArray[Any]) -> Any:
        if self._names is None:
            return super().wrap_each(values)
        return self._series(values, index=self._names.view())

    def key(self, j: int) -> Any:
        return super().key(j) if self._names is None else self._names[j : j + 1].tolist()[0]

    def number(self, key: Any) -> int:
        """A label, or else a position."""
        if self._names is None or key not in self._names:
            return super().number(key)
        found = self._names.get_indexer_for([key])
        if len(found) != 1 or found[0] < 0:
            raise KeyError(f"several series are named {key!r}; give a position")
        return int(found[0])

    def alike(self, weights: Any) -> Stack | None:
        if self._names is not None and kind_of(weights) is Kind.PANDAS_FRAME:
            across = 1 - self.axis
            matched(weights.axes[self.axis], self._axes[self.axis], "weights", follow=False)
            order = matched(weights.axes[across], self._names, "the series of weights", follow=True)
            weights = weights if order is None else weights.take(order, axis=across)
        elif self._names is not None and self.axis == 0:
            weights = with_columns(weights, list(self._names), "weights")
        return super().alike(weights)


class TableStack(Stack):
    """Polars, Arrow or astropy, or a mapping of columns."""

    def __init__(self, table: Any, axis: Any) -> None:
        self._kind = kind_of(table)
        self._like: Any = type(table)
        if is_table(table):
            self._names, rows = table_names(table), rows_of(table)
            (table,) = aligned(rows, y=table) if self._kind is Kind.MAPPING else (table,)
            array, self._units = read_table(table, "y")
            super().__init__(array, axis)
            self.rows = rows if self.axis == 0 else None
        else:
            super().__init__(table, axis)
            self._names, self.y_name = [table.name], name_of(table)
        self._by_name = self.array.ndim == 2 and self.axis == 0

    def wrap(self, values: Any, at: NewPoints | None = None) -> Any:
        if values.ndim == 1:
            return self._like(self._names[0], values)
        if at is not None and self.axis == 1:
            return values
        pairs = zip(values.T, self._units, strict=True)
        columns = [unit.attach(column) if unit else column for column, unit in pairs]
        if self._kind is Kind.ARROW_TABLE:  # whose names may repeat
            return self._like.from_arrays(columns, self._names)
        named = dict(zip(self._names, columns, strict=True))
        return self._like(named) if self._kind in (Kind.POLARS_FRAME, Kind.ASTROPY_TABLE) else named

    def without_units(self) -> Stack:
        bare = copy.copy(self)
        bare._units = [None] * len(self._names)
        return bare

    def key(self, j: int) -> Any:
        """The name of a column, unless another has it too."""
        unique = self._by_name and self._names.count(self._names[j]) == 1
        return self._names[j] if unique else super().key(j)

    def number(self, key: Any) -> int:
        """A label, or else a position."""
        count = self._names.count(key) if self._by_name else 0
        if count > 1:
            raise KeyError(f"several series are named {key!r}; give a position")
        return self._names.index(key) if count else super().number(key)

    def alike(self, weights: Any) -> Stack | None:
        if self.array.ndim == 2:
            weights = with_columns(weights, self._names, "weights")
        return super().alike(weights)
