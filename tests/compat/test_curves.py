import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import loessf
from loessf import LoessError, LoessWarning
from loessf.compat.curves import curve, usable

Z = np.linspace(0, 4, 9)


def test_a_group_that_is_large_enough_gets_the_fit_that_was_asked_for():
    x, y, w = np.random.default_rng(0).uniform(0, 4, (3, 50))
    band = loessf.loess(x, y, weights=w, span=0.6).interval(Z, 0.8, extrapolate=True)
    result = curve(x, y, w, Z, 0.8, {"span": 0.6})
    assert_array_equal(result, [band.fit, band.se, band.lower, band.upper])


@pytest.mark.parametrize("n", range(2, 7))
def test_a_small_group_on_a_line_gets_that_line(n):
    x = np.linspace(0, 4, n)
    with pytest.warns(LoessWarning, match=f"a group of {n} points is too small"):
        assert_allclose(curve(x, 1 + 2 * x, None, Z, 0.95, {}).y, 1 + 2 * Z)


@pytest.mark.parametrize("unit", [1, 1e-6])
def test_a_fit_whose_band_would_dwarf_the_data_gives_way(unit):
    x, y = np.array([[0, 0.4, 1, 1.2, 2.7, 3.1, 4], [3, 1, 4, 1, 5, 9, 2]])
    band = loessf.loess(x, y).interval(Z)
    with pytest.warns(LoessWarning, match="a group of 7 points is too small"):
        result = curve(x, y, np.full(7, unit), Z, 0.95, {})
    assert np.max(result.ymax - result.ymin) < np.max(band.upper - band.lower) / 3
    assert_allclose(curve(x, x * x, None, Z, 0.95, {}).y, Z * Z, atol=1e-12)


def test_one_value_of_x_gets_the_weighted_mean():
    with pytest.warns(LoessWarning, match="its mean"):
        result = curve(np.ones(3), np.array([1.0, 2, 9]), np.array([3.0, 1, 0]), Z, 0.95, {})
    assert_array_equal(result.y, 1.25)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"span": 0.1},
        {"span": "aicc"},
        {"span": "gcv", "degree": 1},
        {"family": "symmetric"},
        {"degree": 0, "surface": "direct"},
        {"neighbors": 8},
    ],
    ids=str,
)
def test_no_small_group_is_an_error(options):
    rng = np.random.default_rng(0)
    for _ in range(60):
        n = rng.integers(1, 13)
        x = rng.integers(0, rng.choice([2, 4, 1000]), n).astype(float)
        y = rng.integers(0, rng.choice([1, 3, 1000]), n).astype(float)
        w = np.r_[1.0, rng.integers(0, 3, n - 1)] if rng.random() < 0.5 else None
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", LoessWarning)
            result = curve(x, y, w, np.linspace(x.min(), x.max(), 5), 0.95, options)
        assert np.isfinite([result.y, result.ymin, result.ymax]).all()


def test_a_group_without_weight_gets_no_curve():
    with pytest.warns(LoessWarning, match="no curve"):
        assert np.isnan(curve(Z, Z, 0 * Z, Z, None, {}).y).all()


def test_rows_that_cannot_be_placed_are_left_out():
    x, y, w = np.array([[1, np.nan, 3, 4], [5, 6, -np.inf, 8], [2, 1, 1, np.nan]])
    assert_array_equal(usable(x, y, w), [True, False, False, False])


def test_a_mistake_is_still_an_error():
    with pytest.raises(LoessError, match="span"):
        curve(Z, Z, None, Z, None, {"span": -1})
    with pytest.raises(LoessError, match="family"):
        curve(Z, Z, None, Z, None, {"span": "aicc", "family": "robust"})
    with pytest.raises(LoessError, match="negative"):
        usable(Z, Z, -Z)
