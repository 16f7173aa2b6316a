import pickle

import numpy as np
import pytest
from helpers import assert_close, assert_same_bits, quietly, sample, textbook, with_warning
from rlang import literal, needs_r, run_r

from loessf import LoessError, LoessWarning, loess, lowess, lowesw
from loessf.engines import rising_order

SEEDS = range(150)


def case(seed):
    rng = np.random.default_rng(seed)
    n = [2, 3, 5][seed] if seed < 3 else int(rng.choice([30, 61, 200, 1500]))
    x = [rng.random(n), rng.lognormal(0, 2, n), rng.integers(9, size=n) / 10, np.arange(n)][
        seed % 4
    ]
    y = np.sin(5 * x / (x.max() or 1)) + 0.3 * rng.standard_t(2, n)
    delta = [0, None, 0.13 * np.ptp(x)][seed % 3]
    return x, y, rng.choice([0.2, 2 / 3, 1.5]), int(rng.choice([0, 1, 3])) * (n > 5), delta


@pytest.fixture(scope="module")
def answers(tmp_path_factory):
    script = ""
    for seed in SEEDS:
        x, y, f, nsteps, delta = case(seed)
        given = "" if delta is None else f", delta={literal(delta)}"
        script += (
            f"put({seed}, lowess({literal(x)}, {literal(y)}, {literal(f)}, {nsteps}{given})$y)\n"
        )
    return run_r(script, tmp_path_factory.mktemp("r"))


@needs_r
@pytest.mark.parametrize("seed", SEEDS)
def test_against_r(seed, answers):
    with quietly():  # some have a delta that is too coarse
        fit = lowess(*case(seed))
    assert_close(fit.fitted, answers[str(seed)], 1e-9)


def test_groups_of_ties_get_their_means():
    x = np.repeat([0, 1, 2], 10)
    fit = lowess(x, x + np.tile(np.arange(10), 3), f=0.3, nsteps=0)
    np.testing.assert_allclose(fit.fitted, x + 4.5)


def test_results_are_in_the_order_of_x():
    x, y = sample(200)
    x = x[:, 0]
    y[11] += 9
    x[3] = y[4] = np.nan
    before = x.copy(), y.copy()
    fit = lowess(x, y)
    assert_same_bits([x, y], before)
    assert len(fit.x) == 198 and (np.diff(fit.x) >= 0).all()
    assert_same_bits(fit.x, x[fit.rows])
    assert_same_bits(fit.residuals, y[fit.rows] - fit.fitted)
    assert fit.weights[fit.rows == 11] == 0
    assert_close(fit.weights, lowesw(lowess(x, y, nsteps=2).residuals), 1e-12)
    assert (lowess(x, y, nsteps=0).weights == 1).all()


def test_delta_joins_fits_by_straight_lines():
    x, y = np.arange(21.0), sample(21)[1]
    every, some = (lowess(x, y, 0.4, 0, delta).fitted for delta in (0, 5.5))
    assert_close(some, np.interp(x, x[::5], every[::5]), 1e-14)


def test_rounding_is_not_taken_for_outliers():
    fit = with_warning(lowess, [1, 6, 7], [7, 3, 8], f=1)[0]
    np.testing.assert_allclose(fit.fitted, [7, 3, 8])


def test_one_point_and_extreme_units():
    assert lowess([1], [7]).fitted == [7]
    x, y = sample(3000)
    assert_close(lowess(x * 1e-200, y * 1e200).fitted / 1e200, lowess(x, y).fitted, 1e-11)


def test_threads_change_nothing():
    x, y = sample(20_000)
    assert_same_bits(
        lowess(x, y, delta=0, threads=1).fitted, lowess(x, y, delta=0, threads=3).fitted
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"delta": -1}, "delta must be finite and not negative"),
        ({"f": 0}, "f must be"),
        ({"nsteps": -1}, "nsteps must be"),
        ({"x": np.ones((3, 2))}, "one predictor"),
        ({"y": [np.nan] * 3}, "every value of 'y' is missing"),
        ({"x": [], "y": []}, "no complete pair"),
        ({"y": [1, np.inf, 3]}, "row 1"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(LoessError, match=message):
        lowess(**{"x": [1, 2, 3], "y": [1, 2, 3]} | options)


@pytest.mark.parametrize("power", [1, 41, 110])
@pytest.mark.parametrize("n", [1, 16, 17, 100, 50_000])
def test_the_quick_sort_is_stable(power, n):
    x = np.random.default_rng(0).integers(-500, 500, n).astype(float) ** power
    assert np.array_equal(rising_order(x)[0], np.argsort(x, kind="stable"))


@pytest.mark.parametrize("n", [30, 301, 5000, 5001])
@pytest.mark.parametrize("digits", [0, 1, 15])
def test_the_quick_robustness_weights_are_lowesws(n, digits):
    x, y = sample(n)
    y, options = np.round(y, digits), {"engine": "netlib", "trace_hat": "approximate"}
    with quietly():
        plain = loess(x, y, **options)
        robust = loess(x, y, family="symmetric", iterations=2, **options).robust
    assert_same_bits(robust, lowesw(plain.residuals))


@pytest.mark.parametrize("n", [60, 5000])
def test_prior_weights(n):
    x, y = sample(n)
    x, w = x[:, 0], 1 + np.arange(n) % 3
    fit = lowess(x, y, 0.5, 0, 0, weights=w)
    expected = textbook(x[:, None], y, fit.x[::7, None], n // 2, 1, w)[:, 0]
    assert_close(fit.fitted[::7], expected, 1e-7)  # R's rule rounds the tricube's two ends
    assert_close(lowess(x, y, weights=np.full(n, 7)).fitted, lowess(x, y).fitted, 1e-12)
    plain, masked = (lowess(x, v, weights=w > 1) for v in (y, np.where(w > 1, y, 1e30)))
    assert_same_bits(masked.fitted, plain.fitted)
    assert_same_bits(masked.residuals, np.where(w > 1, y, 1e30)[masked.rows] - masked.fitted)


@pytest.mark.parametrize("f", [0.01, 0.1])
def test_a_stretch_without_weight_gets_the_nearest_y(f):
    x = np.arange(3000.0)
    y = np.select([x < 1000, x < 2000], [1, 1e9], 3) + x * 1e-9
    fit = lowess(x, y, f, 0, 0, weights=y < 9)
    np.testing.assert_allclose(fit.fitted, np.where(x < 1500, 1, 3), atol=1e-5)


def test_predict():
    days = np.datetime64("2020-01-01") + np.arange(50)
    fit = lowess(days, 2.0 * np.arange(50) + 9 * (np.arange(50) == 20), delta=0)
    fit.x[:], fit.weights[:] = fit.x[0], 0
    assert_same_bits(pickle.loads(pickle.dumps(fit)).predict(days), fit.fitted)
    z = np.array(["2020-01-21T12", "2020-03-01", "NaT"], "M8[h]")
    np.testing.assert_allclose(fit.predict(z, extrapolate=True), [41, 120, np.nan])
    with pytest.warns(LoessWarning, match="1 of 3 points are outside"):
        np.testing.assert_allclose(fit.predict(z), [41, np.nan, np.nan])


def test_tied_rows_without_a_neighbour_get_their_median():
    y = [0, 0.2, 0.1, -8, 9, 0.3, 0, 0.1, 0.2, 0]
    assert with_warning(lowess, [0, 1, 2, 3, 3, 4, 5, 6, 7, 8], y, 0.4)[0].fitted[3] == 0.5
