"""What must hold on any data."""

import numpy as np
import pytest
from helpers import assert_close
from hypothesis import given
from hypothesis import strategies as st

from loessf import LoessError, loess

pytestmark = pytest.mark.filterwarnings("ignore::loessf.LoessWarning")


@st.composite
def problems(draw, ties=True):
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    d, n = draw(st.integers(1, 3)), draw(st.integers(60, 400))
    x = draw(st.sampled_from([rng.random, rng.standard_normal, rng.standard_exponential]))((n, d))
    options = {
        "span": draw(st.sampled_from([0.4, 0.75, 1.3])),
        "degree": draw(st.integers(0, 2)),
        "surface": draw(st.sampled_from(["interpolate", "direct"])),
        "family": draw(st.sampled_from(["gaussian", "symmetric"])),
    }
    # With ties in several predictors, the tree follows netlib's order and rounding.
    if ties and (d == 1 or options["surface"] == "direct") and draw(st.booleans()):
        x = np.round(x * 4)
    return x, np.sin(x).sum(axis=1) + 0.3 * rng.standard_normal(n), options, rng


@given(problems(), st.floats(-1e6, 1e6))
def test_adding_a_constant_to_y(problem, c):
    x, y, options, _ = problem
    assert_close(loess(x, y + c, **options).fitted - c, loess(x, y, **options).fitted, 1e-7)


@given(problems())
def test_a_change_of_units(problem):
    x, y, options, rng = problem
    scale = 10 ** rng.uniform(-6, 6, x.shape[1])
    moved = (x + rng.uniform(-100, 100, x.shape[1])) * scale
    assert_close(loess(moved, y, **options).fitted, loess(x, y, **options).fitted, 1e-8)


@given(problems(ties=False))
def test_polynomials_are_reproduced(problem):
    x, _, options, rng = problem
    a, b = rng.standard_normal((2, x.shape[1]))
    y = [np.full(len(x), 2.0), 2 + x @ a, 2 + (x @ a) * (1 + x @ b)][options["degree"]]
    assert_close(loess(x, y, **options | {"surface": "direct"}).fitted, y, 1e-9)


@given(problems())
def test_the_order_of_the_rows(problem):
    x, y, options, rng = problem
    order = rng.permutation(len(y))
    fit, shuffled = loess(x, y, **options), loess(x[order], y[order], **options)
    assert_close(shuffled.fitted, fit.fitted[order], 1e-9)
    assert shuffled.s == pytest.approx(fit.s, rel=1e-9)


@given(
    st.lists(
        st.tuples(st.floats(-1e9, 1e9), st.integers(0, 3), st.floats(-1e9, 1e9), st.integers(0, 2)),
        max_size=40,
    ),
    st.integers(1, 2),
    st.integers(0, 2),
    st.sampled_from(["interpolate", "direct"]),
    st.sampled_from(["gaussian", "symmetric"]),
)
def test_any_rows_give_an_error_or_finite_numbers(rows, d, degree, surface, family):
    table = np.array(rows).reshape(-1, 4)
    options = {"degree": degree, "surface": surface, "family": family, "weights": table[:, 3]}
    try:
        fit = loess(table[:, :d], table[:, 2], **options)
    except LoessError as error:
        assert error.code in (104, 120, 121, 124)
        return
    assert np.isfinite([fit.fitted, fit.leverage, fit.interval(table[:, :d]).se]).all()
