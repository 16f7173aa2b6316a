"""Inputs on which other loess programs crash or mislead."""

import re
import warnings

import numpy as np
import pytest
from helpers import assert_close, sample

from loessf import LoessError, LoessWarning, loess, loess_many, lowess

quiet = pytest.mark.filterwarnings("ignore::loessf.LoessWarning")


def decimal_grid(seed):
    rng = np.random.default_rng(seed)
    k = np.round(rng.normal(14, 2.5, rng.integers(20, 60)))
    return k, 3 + 0.1 * rng.standard_normal(len(k)), np.linspace(k.min(), k.max(), 50)


@quiet
@pytest.mark.parametrize("surface", ["interpolate", "direct"])
@pytest.mark.parametrize("degree", [1, 2])
def test_a_decimal_grid_gives_the_curve_of_the_whole_numbers(degree, surface):
    for seed in range(300):
        k, y, z = decimal_grid(seed)
        whole, tenths = (
            loess(scale * k, y, span=0.5, degree=degree, surface=surface).predict(scale * z)
            for scale in (1, 0.1)
        )
        np.testing.assert_allclose(tenths, whole, atol=1e-8, rtol=0, err_msg=str(seed))


@pytest.mark.parametrize("engine", ["netlib", "lapack"])
def test_the_other_engines_are_never_wild_in_silence(engine):
    wild = 0
    for seed in range(150):
        k, y, z = decimal_grid(seed)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                curve = loess(0.1 * k, y, span=0.5, degree=1, engine=engine).predict(0.1 * z)
            except LoessError:
                continue
        if np.abs(curve).max() > 100:
            wild += 1
            assert caught
    assert wild


def test_dependent_terms_are_dropped_from_the_top():
    x = np.repeat(np.arange(5.0), 10)
    y = x + np.tile(np.arange(10), 5) + 1000
    with pytest.warns(LoessWarning, match="fewer terms"):
        assert loess(x, y, span=0.5, surface="direct").predict(1.5) == pytest.approx(1006, abs=1e-9)


@pytest.mark.parametrize("surface", ["interpolate", "direct"])
def test_more_ties_than_neighbours(surface):
    x = np.log10([1] * 40 + [2] * 10 + [3] * 5 + list(range(4, 49)))
    y = sample(100)[1]
    with pytest.warns(LoessWarning, match="widened") as caught:
        fit = loess(x, y, span=0.3, surface=surface)
    assert len(caught) == 1
    np.testing.assert_allclose(fit.fitted[:40], y[:40].mean(), rtol=1e-12)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", LoessWarning)
        band = fit.interval(fit.grid())
    assert np.isfinite([band.lower, band.upper]).all()


def test_nearly_as_many_ties_as_neighbours():
    x = np.log10([1] * 25 + [2] * 10 + [3] * 10 + list(range(4, 59)))
    with pytest.warns(LoessWarning) as caught:
        fit = loess(x, sample(100)[1], span=0.3)
    assert len(caught) == 1 and np.abs(fit.fitted).max() < 2


def test_many_rows_on_few_values():
    x = np.random.default_rng(0).integers(20, size=300_000)
    assert_close(loess(x, x * x).fitted, x * x, 1e-12)


def test_a_standard_error_among_many_rows():
    x, y = sample(50_000)
    se = loess(x, y).interval(0.5).se
    assert se == pytest.approx(loess(x, y, surface="direct").interval(0.5).se, rel=0.02)


@pytest.mark.parametrize("engine", ["fast", "netlib"])
@pytest.mark.parametrize("order", "CF")
def test_a_plane_in_either_memory_order(order, engine):
    x = np.array(sample(200, 2)[0], order=order)
    y = x[:, 0] + 2 * x[:, 1]
    np.testing.assert_allclose(loess(x, y, degree=1, engine=engine).fitted, y, atol=1e-12, rtol=0)


@quiet
@pytest.mark.parametrize("engine", ["fast", "netlib"])
@pytest.mark.parametrize("even", [False, True])
@pytest.mark.parametrize("span", [0.75, 0.3])
@pytest.mark.parametrize("n", range(2, 18))
def test_few_rows_give_a_fit_or_a_remedy_that_works(n, span, even, engine):
    x, y = sample(n)
    x = np.arange(n) if even else x
    try:
        fit = loess(x, y, span=span, engine=engine)
    except LoessError as error:
        remedy = str(error).rpartition("; use")[2]
        degree = re.search(r"degree=(\d)", remedy)
        wider = re.search(r"(?:at least|such as) ([\d.]+)", remedy)
        span = float(wider[1]) if wider else span
        fit = loess(x, y, span=span, degree=int(degree[1]) if degree else 2, engine=engine)
    band = fit.interval(x)
    assert np.isfinite([fit.fitted, band.se]).all() and not np.isnan(band.upper).any()


@pytest.mark.parametrize("n", [0, 1])
def test_too_few_rows_for_anything(n):
    with pytest.raises(LoessError, match="no span or degree works with fewer than 2 rows"):
        loess(np.arange(n), np.arange(n))


def test_missing_values_are_left_out():
    x, y = sample(60, 2)
    w = np.ones(60)
    clean = loess(x[3:], y[3:])
    x[0, 1] = y[1] = w[2] = np.nan
    fit = loess(x, y, weights=w)
    assert fit.n == 57 and fit.s == clean.s
    assert np.array_equal(fit.fitted[3:], clean.fitted)
    assert fit.fitted[1] == clean.predict(x[1], extrapolate=True)
    assert np.isnan(
        [*fit.fitted[[0, 2]], *fit.residuals[:3], *fit.leverage[:3], *fit.robust[:3]]
    ).all()


@pytest.mark.parametrize("which", range(3))
def test_infinity_is_an_error_that_names_the_row(which):
    columns = np.random.default_rng(0).random((3, 50))
    columns[which, 17] = np.inf
    with pytest.raises(LoessError, match="is inf in row 17"):
        loess(columns[0], columns[1], weights=columns[2])


@pytest.mark.parametrize("d", [5, 8])
def test_a_quadratic_in_many_predictors(d):
    x = sample(400, d)[0]
    y = x.sum(axis=1) ** 2
    assert_close(loess(x, y, surface="direct").fitted, y, 1e-10)
    fit = loess(x, x.sum(axis=1))
    assert_close(fit.fitted, x.sum(axis=1), 0.1)
    assert np.isfinite(fit.interval(x[:3]).upper).all()
    with pytest.raises(LoessError, match="engine='fast' or degree=1"):
        loess(x, y, engine="netlib")


def test_nine_predictors():
    with pytest.raises(LoessError, match="1 to 8 predictors"):
        loess(*sample(400, 9))


def test_the_tree_grows_as_needed():
    x = np.arange(1.0, 501)
    y = sample(500)[1]
    fit, direct = loess(x, y, span=0.015), loess(x, y, span=0.015, surface="direct")
    assert len(fit.kd.vertices) == 501  # the box's two ends, and each point but the last
    assert_close(fit.fitted[:-1], direct.fitted[:-1], 1e-9)
    with pytest.warns(LoessWarning, match="limited by memory"):
        loess(x, y, span=0.015, engine="netlib")


@pytest.mark.parametrize("engine", ["fast", "netlib"])
@pytest.mark.parametrize("surface", ["interpolate", "direct"])
def test_outside_the_range(surface, engine):
    x = np.arange(1.0, 51)
    fit = loess(x, x * x, surface=surface, engine=engine)
    with pytest.warns(LoessWarning, match="1 of 3 points are outside") as caught:
        np.testing.assert_allclose(fit.predict([10, 60, np.nan]), [100, np.nan, np.nan])
    assert len(caught) == 1 and caught[0].filename == __file__
    np.testing.assert_allclose(fit.predict([10, 60], extrapolate=True), [100, 3600])
    np.testing.assert_allclose(fit.gradient([10, 60], extrapolate=True), [20, 120])


def test_constant_x():
    with pytest.raises(LoessError, match="x is constant"):
        loess(np.full(30, 0.1), sample(30)[1])


@pytest.mark.parametrize("value", [0, 0.1, 1e12])
def test_a_constant_column_changes_nothing(value):
    x, y = sample(100)
    with pytest.warns(LoessWarning, match="fewer terms"):
        fit = loess(np.column_stack([np.full(100, value), x]), y)
    assert_close(fit.fitted, loess(x, y).fitted, 1e-9)


@quiet
def test_a_column_whose_middle_is_constant():
    x = sample(200, 2)[0]
    x[12:-12, 1] = 0.3
    y = x[:, 0] + x[:, 1]
    assert_close(loess(x, y, degree=1, surface="direct").fitted, y, 1e-9)
    assert np.isfinite(loess(x, y).fitted).all()


@pytest.mark.parametrize("family", ["gaussian", "symmetric"])
@pytest.mark.parametrize(("level", "slope"), [(0, 0), (0.1, 0), (-3, 2)])
def test_a_response_without_noise(level, slope, family):
    x = np.linspace(0, 3, 61)
    fit = loess(x, level + slope * x, family=family)
    np.testing.assert_allclose(fit.fitted, level + slope * x, atol=1e-13)
    assert fit.s < 1e-13 and (fit.robust == 1).all()


def test_an_exact_line_with_outliers():
    x = np.arange(100.0)
    fit = loess(x, 2 * x + 1 + 50 * (x % 33 == 20), family="symmetric", iterations=8)
    assert_close(fit.fitted, 2 * x + 1, 1e-12)
    assert fit.s < 1e-10


@pytest.mark.parametrize("span", [0.1, 0.3])
@pytest.mark.parametrize("slope", [0, 2])
def test_one_spike_on_an_exact_line(slope, span):
    x = np.arange(100.0)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", LoessWarning)
        fit = loess(x, slope * x + 1 + 100 * (x == 40), span=span, family="symmetric")
    assert_close(fit.fitted, slope * x + 1, 1e-12)
    assert np.flatnonzero(fit.robust < 1).tolist() == [40]


def test_a_signal_beside_a_long_flat_stretch_is_no_outlier():
    x, noise = np.arange(300.0), np.random.default_rng(0).normal(0, 0.3, 300)
    fit = loess(x, np.where(x > 220, (x - 220) / 8 + noise, 0), span=0.1, family="symmetric")
    assert fit.fitted[-1] == pytest.approx(10, abs=0.5)


def test_small_noise_on_a_high_level():
    x, y = sample(100)
    y = 1e-3 * y + (np.arange(100) == 40)
    high, low = (loess(x, y + level, family="symmetric").fitted - level for level in (1.7e9, 0))
    np.testing.assert_allclose(high, low, atol=2e-6, rtol=0)


@quiet
@pytest.mark.parametrize("n", [200, 5000])
@pytest.mark.parametrize("heavy", [False, True], ids=["most rows", "a heavy row"])
def test_a_fill_value_does_not_reach_beyond_its_neighbourhoods(n, heavy):
    x = np.linspace(0, 10, n)
    clean, w, far = 2 + np.sin(x), np.exp(x) if heavy else None, x < 2
    y = np.where(x >= (10 if heavy else 4), 9.97e36, clean)
    for values in (
        lambda y: loess(x, y, weights=w, span=0.1).fitted,
        lambda y: loess(x, y, weights=w, span=0.1, surface="direct").fitted,
        lambda y: loess_many(x, y, weights=w, span=0.1).predict(x),
        lambda y: lowess(x, y, 0.1, 0, weights=w).fitted,
    ):
        assert_close(values(y)[far], values(clean)[far], 1e-9)


def test_a_wild_surface_over_points_along_a_curve_is_flagged():
    t, y = sample(300)
    with pytest.warns(LoessWarning, match="far beyond the range of y"):
        loess(np.hstack([t, np.round(1.8 * t + 32, 4)]), y)


def test_a_stretch_of_zero_weights():
    x = np.arange(100.0)
    with pytest.warns(LoessWarning, match="widened"):
        fit = loess(x, np.where(abs(x - 50) < 20, 1e6, 3), weights=abs(x - 50) >= 20, span=0.1)
    assert_close(fit.fitted, np.full(100, 3), 1e-9)


@pytest.mark.parametrize("d", [1, 2])
@pytest.mark.parametrize("x_unit", [1e-300, 1e-40, 1e40, 1e300])
@pytest.mark.parametrize("y_unit", [1e-290, 1, 1e290])
def test_extreme_units(d, x_unit, y_unit):
    x, y = sample(80, d)
    plain, fit = loess(x, y, family="symmetric"), loess(x * x_unit, y * y_unit, family="symmetric")
    assert_close(fit.fitted / y_unit, plain.fitted, 1e-10)
    assert_close(fit.interval(x * x_unit).se / y_unit, plain.interval(x).se, 1e-10)


@quiet
@pytest.mark.parametrize("d", [1, 2])
def test_plain_arrays_that_are_mostly_missing(d):
    x, y = sample(100, d)
    y[20:] = np.nan
    assert_close(loess(x, y).fitted[:20], loess(x[:20], y[:20]).fitted, 1e-12)
