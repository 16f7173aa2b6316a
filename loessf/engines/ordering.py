"""Putting rows in order."""

import numpy as np

from loessf.engines.formulas import or_empty
from loessf.support import extension
from loessf.support.arguments import Floats, Ints
from loessf.support.memory import new_floats, new_rows


def is_rising(x: Floats) -> bool:
    """Ties are allowed. The first few rows go first, as they mostly settle that it is not."""
    return all((part[1:] >= part[:-1]).all() for part in (x[:32], x))


def rising_order(x: Floats) -> tuple[Ints, Floats]:
    """A stable argsort of finite numbers, and the sorted values."""
    order, values = new_rows(len(x)), new_floats(len(x))
    values[:] = x
    extension.fortran.sort_column(len(x), values, order)
    return order, values


def order_by_value(x: Floats, y: Floats, w: Floats | None) -> Ints:
    """An order of the rows of an (n, d) x that depends on their values alone: see row_order.f90."""
    (n, d), w = x.shape, or_empty(w)
    rows = np.empty(n, np.int32)
    extension.fortran.order_rows(n, d, np.asfortranarray(x), y, len(w), w, rows)
    rows -= 1
    return rows
