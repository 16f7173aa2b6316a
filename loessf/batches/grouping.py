"""Rows in groups, each of which is a series of its own."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from loessf.batches.batch import Batch, Indices, Predictors
from loessf.inputs.labels import Rows, grouped_order, label_codes


@dataclass(frozen=True)
class Grouping:
    labels: list[Any]
    order: Rows  # the rows of each group in turn; those without a label are left out
    sizes: Rows

    @classmethod
    def read(cls, groups: Any, n: int) -> "Grouping":
        labels, codes = label_codes(groups, n)
        return cls(labels, *grouped_order(codes, len(labels)))

    def rows(self) -> dict[Any, Rows]:
        return dict(zip(self.labels, np.split(self.order, np.cumsum(self.sizes)), strict=False))

    def split(self, whole: Batch) -> tuple[Batch, Indices]:
        """A series for each group of each series on one x, and where in its y each row was.

        Those of one group follow each other, so that they can share their smoother.
        """
        count, n = len(whole), len(whole.x.columns[0])
        columns = [column.take(self.order) for column in whole.x.columns]
        x = Predictors.of_groups(columns, whole.x.schema, self.sizes)
        rows = sources = self.order.astype(np.int64, copy=False)
        if count != 1:
            x = replace(x, at=x.at.repeat(count), rows=x.rows.repeat(count))
            rows = rows[x.positions]
            sources = rows + np.tile(np.arange(count) * n, len(self.sizes)).repeat(x.rows)
        w = None if whole.w is None else whole.w.take(sources if whole.own_weights else rows)
        y = whole.y.take(sources)
        return replace(whole, x=x, held=y, w=w, on_one_x=False, own_weights=True), sources
