"""A whole column reads to the bits that float() gives each cell."""

import math
from decimal import Context, Decimal, localcontext

import numpy as np
import pytest
from helpers import assert_same_bits
from hypothesis import given
from hypothesis import strategies as st

from loessf.tables.numbers import plain_numbers
from loessf.tables.options import Reading, Wanted
from loessf.tables.table import Table


@pytest.mark.parametrize(
    "form", ["{:.0f}", "{:.3f}", "{:.8g}", "{:.15g}", "{:.16g}", "{!r}", "{:.18e}", "{:.25f}"]
)
def test_a_column_among_others(form, tmp_path):
    rng = np.random.default_rng(0)
    values = rng.standard_normal(20_000) * 10.0 ** rng.integers(-6, 17, 20_000)
    cells = [form.format(value) for value in values.tolist()]
    path = tmp_path / "data"
    path.write_text("a,x,b,y\n" + "".join(f"é,{cell},,{cell}\n" for cell in cells))
    table = Table(str(path), Wanted(("y", "x")), Reading(decimal="."))
    for name in "xy":
        assert_same_bits(table.values(name), list(map(float, cells)))


@given(st.lists(st.text("0123456789..-+e _", max_size=18), min_size=1, max_size=3))
def test_what_float_refuses_is_refused(cells):
    try:
        expected = np.array([float(cell.replace("_", "?")) for cell in cells])
    except ValueError:
        expected = np.array([np.nan])
    if np.isfinite(expected).all():
        assert_same_bits(plain_numbers(cells), expected)
    else:
        assert plain_numbers(cells) is None


def test_the_edges():
    cells = ["-0", "-0.0", ".5", "-.5", "5.", "007", "999999999999999", "9007199254740993"]
    assert_same_bits(plain_numbers(cells), list(map(float, cells)))
    for cell in ("", "-", ".", "-.", "1.2.3", "1-2", "--1", "x" + "1" * 300):
        assert plain_numbers(["1", cell]) is None
    assert plain_numbers(["1", "2.0"], points=False) is None


def test_numbers_near_half_way_between_two_floats():
    rng = np.random.default_rng(0)
    values = (rng.uniform(1, 10, 3000) * 10.0 ** rng.integers(-30, 40, 3000)).tolist()
    with localcontext(Context(prec=200)):
        halves = [(Decimal(v) + Decimal(math.nextafter(v, math.inf))) / 2 for v in values]
    cells = [f"{half:.{places}E}" for half in halves for places in (16, 18, 25, 32, 40)]
    assert_same_bits(plain_numbers(cells), list(map(float, cells)))
