"""Many series laid end to end: the rows of groups, or the columns of a table on one x."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.engines import Panels
from loessf.inputs.columns import Schema
from loessf.model.data import Data
from loessf.support.arguments import Floats
from loessf.support.caching import lazy

Indices = NDArray[np.int64]


@dataclass(frozen=True)
class Predictors:
    """Predictors, and which run of their rows belongs to each series."""

    columns: list[NDArray[Any]]  # numbers or dates
    schema: Schema
    at: Indices
    rows: Indices
    # For each column of dates, the day 0 of each row, if series have their own.
    origins: list[NDArray[Any] | None] | None = None

    @classmethod
    def shared(cls, columns: list[NDArray[Any]], schema: Schema, count: int) -> "Predictors":
        return cls(columns, schema, np.zeros(count, np.int64), np.full(count, len(columns[0])))

    @classmethod
    def of_groups(cls, columns: list[NDArray[Any]], schema: Schema, rows: Indices) -> "Predictors":
        """Each group's dates count from its own first, as they do when it is fitted by itself."""
        at = np.cumsum(rows) - rows
        origins = [
            np.fmin.reduceat(c, at).repeat(rows) if c.dtype.kind == "M" else None for c in columns
        ]
        return cls(columns, schema, at, rows, origins)

    @lazy
    def floats(self) -> Floats:
        return self.schema.floats(self.columns, self.origins)

    @property
    def positions(self) -> Indices:
        """The row of the columns for each row of each series."""
        shifts: Indices = (self.at - self.results_at).repeat(self.rows)
        return shifts + np.arange(len(shifts))

    @lazy
    def results_at(self) -> Indices:
        """Where each series starts in an array with a value for each of its rows."""
        return np.cumsum(self.rows) - self.rows

    def of(self, j: int) -> dict[Any, NDArray[Any]]:
        """One series' predictors, as a table."""
        rows = slice(self.at[j], self.at[j] + self.rows[j])
        names = self.schema.names or range(len(self.columns))
        return {name: column[rows] for name, column in zip(names, self.columns, strict=True)}

    def results_of(self, j: int) -> slice:
        return slice(self.results_at[j], self.results_at[j] + self.rows[j])


@dataclass(frozen=True)
class Batch:
    """Its values are not yet checked, since a bad one must spoil only its own series."""

    x: Predictors
    held: Floats | Panels  # see `y`
    w: Floats | None
    y_name: str | None
    on_one_x: bool
    own_weights: bool  # as long as y; else they are as long as x
    may_be_blank: bool = True  # a series without any y is no failure

    def __len__(self) -> int:
        return len(self.x.rows)

    @property
    def y(self) -> Floats:
        """Flat."""
        return self.held.flat() if isinstance(self.held, Panels) else self.held

    @property
    def w_at(self) -> Indices:
        return self.x.results_at if self.own_weights else self.x.at

    def data(self, j: int) -> Data:
        rows, at = self.x.results_of(j), self.w_at[j]
        w = None if self.w is None else self.w[at : at + self.x.rows[j]]
        data = Data.read(self.x.of(j), {self.y_name: self.y[rows]}, w)
        data.schema = self.x.schema.with_origins(data.schema.origins)
        return data

    def part(self, start: int, stop: int) -> "Batch":
        """Some of the groups."""
        rows = slice(self.x.at[start], self.x.at[stop - 1] + self.x.rows[stop - 1])
        columns = [column[rows] for column in self.x.columns]
        x = Predictors.of_groups(columns, self.x.schema, self.x.rows[start:stop])
        return replace(self, x=x, held=self.y[rows], w=None if self.w is None else self.w[rows])

    def complete_rows(self, which: Indices) -> Indices:
        """How many each of these series has."""
        unlocated: Any = np.isnan(self.x.floats).any(axis=1)
        if not self.on_one_x:
            missing = np.isnan(self.y) | (self.w is not None and np.isnan(self.w))
            missing |= unlocated.any() and unlocated[self.x.positions]
            lacking = np.add.reduceat(missing, self.x.results_at, dtype=np.int64)
            return (self.x.rows - lacking)[which]
        n = len(unlocated)
        missing = np.isnan(self.y).reshape(len(self), n)
        if self.w is not None or unlocated.any():
            missing |= unlocated | (self.w is not None and np.isnan(self.w).reshape(-1, n))
        return np.asarray(n - missing.view(np.uint8).sum(axis=1, dtype=np.int32)[which], np.int64)

    def is_blank(self) -> NDArray[np.bool_]:
        """Whether each series has no y at all."""
        if not self.y.size:
            return np.ones(len(self), bool)
        return np.logical_and.reduceat(np.isnan(self.y), self.x.results_at)
