"""A spread that is only the rounding of x supports no term."""

import numpy as np
import pytest
from helpers import assert_close, sample

from loessf import LoessError, loess, lowess, smooth

pytestmark = pytest.mark.filterwarnings("ignore:some neighbourhoods", "ignore:.*staircase")


def jittered(x, power=-50):
    return x * (1 + 2.0**power * (np.arange(x.size).reshape(x.shape) % 3 - 1))


@pytest.mark.parametrize("surface", ["interpolate", "direct"])
@pytest.mark.parametrize("power", [-52, -50, -48])
@pytest.mark.parametrize("copies", [1, 300])
def test_three_levels(copies, power, surface):
    x = np.repeat([1.0, 2, 4], np.array([40, 30, 20]) * copies)
    y = np.cos(np.arange(len(x)))
    near, tied = (loess(v, y, surface=surface) for v in (jittered(x, power), x))
    assert_close(near.predict([1.5, 3]), tied.predict([1.5, 3]), 1e-9)
    assert near.trace_hat == pytest.approx(tied.trace_hat)


@pytest.mark.parametrize("family", ["gaussian", "symmetric"])
def test_sums_that_should_be_equal_in_two_predictors(family):
    x, y = sample(150, 2)
    x[:, 1] = np.arange(150) % 3 * 0.3
    near = x.copy()
    near[::2, 1] += 0.1 + 0.2 - 0.3
    z = [[0.5, 0.1], [0.2, 0.45]]
    assert_close(*(loess(v, y, family=family).predict(z) for v in (near, x)), 1e-9)


def test_a_column_that_is_constant_but_for_rounding():
    x, y = sample(100)
    assert_close(
        loess(np.hstack([x, jittered(np.full((100, 1), 0.3))]), y).fitted, loess(x, y).fitted, 1e-9
    )
    with pytest.raises(LoessError, match="x is constant"):
        loess(jittered(np.full(100, 0.3)), y)


def test_fine_steps_on_a_large_offset_are_not_ties():
    x, y = np.arange(200.0), sample(200)[1]
    assert_close(
        loess(x + 1e14, y, surface="direct").fitted, loess(x, y, surface="direct").fitted, 1e-7
    )


@pytest.mark.parametrize("copies", [1, 60])
@pytest.mark.parametrize("f", [0.2, 2 / 3])
def test_lowess(f, copies):
    x = np.repeat([1.0, 2, 4], np.array([40, 30, 20]) * copies)
    y = np.cos(np.arange(len(x)))
    near, tied = (lowess(v, y, f, 0) for v in (jittered(x), x))
    assert_close(near.fitted, tied.fitted, 1e-9)
    assert_close(near.predict([1.4, 3.1]), tied.predict([1.4, 3.1]), 1e-9)
    assert_close(smooth(jittered(x), y, method="lowess", f=f, nsteps=0), tied.fitted, 1e-9)
