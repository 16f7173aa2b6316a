"""The stand-in beside the real statsmodels."""

import inspect

import numpy as np
import pytest
from helpers import assert_close, assert_same_bits, sample, with_warning
from statsmodels.nonparametric.smoothers_lowess import lowess as original

from loessf.compat.statsmodels import lowess

pytestmark = pytest.mark.filterwarnings("ignore::loessf.LoessWarning", "ignore::RuntimeWarning")


def assert_agrees(ours, theirs):
    assert np.array_equal(np.isnan(ours), np.isnan(theirs))
    assert_close(np.nan_to_num(ours), np.nan_to_num(theirs), 1e-8)


def test_the_signature():
    ours, theirs = (
        [(p.name, p.default) for p in inspect.signature(f).parameters.values()]
        for f in (lowess, original)
    )
    assert ours == theirs


@pytest.mark.parametrize("seed", range(160))
def test_sweep(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.choice([25, 60, 200, 700]))
    x = [
        rng.random(n),
        rng.lognormal(0, 2.5, n),
        np.round(rng.normal(size=n) * n / 4),
        np.arange(n) * 1.0,
    ][seed % 4]
    y = np.sin(5 * np.argsort(np.argsort(x)) / n) + 0.3 * rng.standard_t(3, n)
    options = {"frac": rng.choice([12 / n, 0.29, 0.5, 2 / 3, 1]), "it": int(rng.choice([0, 1, 3]))}
    if seed % 5 == 0:
        y[3], x[7] = np.nan, np.inf
    if seed % 3 == 0:
        options["xvals"] = np.append(rng.choice(x, 9) * rng.uniform(0.9, 1.1, 9), np.nan)
    else:
        options |= {
            "delta": rng.choice([0, 0.02, 0.3]) * np.nanstd(x[8:]),
            "return_sorted": seed % 2 == 0,
        }
    assert_agrees(lowess(y, x, **options), original(y, x, **options))


@pytest.mark.parametrize("frac", [0, 0.03, 0.04, 0.05])
def test_the_smallest_neighbourhoods(frac):
    x, y = sample(100)
    assert_agrees(lowess(y, x[:, 0], frac, it=0), original(y, x[:, 0], frac, it=0))


@pytest.mark.parametrize("it", [1, 3])
def test_a_step_without_noise(it):
    x = np.arange(60.0)
    assert_agrees(lowess(1.0 * (x > 40), x, 0.2, it), original(1.0 * (x > 40), x, 0.2, it))


@pytest.mark.parametrize("n", [80, 900, 6000])
def test_xvals_at_the_data_give_the_same_bits(n):
    x, y = sample(n)
    x = np.round(x[:, 0], 4)
    assert_same_bits(lowess(y, x, xvals=x), lowess(y, x, return_sorted=False))


@pytest.mark.parametrize("n", [40, 5000])
def test_xvals_get_nan_where_under_two_points_have_weight(n):
    x = np.arange(n * 1.0)
    y = np.sin(x / 5) + np.random.default_rng(0).normal(0, 0.1, n) + 5 * (x == 20)
    options = {"frac": 6 / n, "xvals": np.arange(15, 25, 0.5)}
    theirs = original(y, x, **options)
    assert np.isnan(theirs).any()
    assert_agrees(lowess(y, x, **options), theirs)


@pytest.mark.parametrize("options", [{"xvals": 0.3}, {"delta": np.inf}], ids=str)
def test_unusual_arguments(options):
    x, y = sample(50)
    assert_agrees(lowess(y, x[:, 0], **options), original(y, x[:, 0], **options))


def test_its_faults_are_not_imitated():
    x, y = sample(100)
    x = x[:, 0]
    assert_close(lowess(y, x * 1e-7)[:, 1], lowess(y, x)[:, 1], 1e-10)
    tied = np.repeat([0.0, 1, 2, 3], 25)
    assert_close(lowess(y, tied, 0.1, 0)[::25, 1], y.reshape(4, 25).mean(axis=1), 1e-12)
    assert_same_bits(lowess(y, x, xvals=[0.5], missing="raise"), lowess(y, x, xvals=[0.5]))
    assert_same_bits(lowess(y, x, is_sorted=True), lowess(y, x))


@pytest.mark.parametrize("return_sorted", [False, True])
@pytest.mark.parametrize("y", [[], [np.nan] * 3, [np.nan, 2, np.nan], [1, 2]], ids=str)
def test_next_to_no_data(y, return_sorted):
    x = np.arange(len(y)) * 1.0
    ours, theirs = (f(y, x, return_sorted=return_sorted) for f in (lowess, original))
    np.testing.assert_array_equal(ours, theirs)


@pytest.mark.parametrize(
    "change",
    [
        {"frac": 1.1},
        {"frac": -0.1},
        {"missing": "skip"},
        {"xvals": [1], "delta": 1},
        {"exog": [1, 2]},
        {"exog": np.ones((3, 1))},
        {"xvals": [[1]]},
        {"endog": [1, np.nan, 3], "missing": "raise"},
    ],
    ids=str,
)
@pytest.mark.parametrize("function", [lowess, original])
def test_both_refuse(function, change):
    with pytest.raises(ValueError):
        function(**{"endog": [1, 2, 3], "exog": [1, 2, 3]} | change)


def test_a_doubt_names_its_own_argument():
    y = np.random.default_rng(0).poisson(0.2, 200)
    assert with_warning(lowess, y, np.arange(200))[1].endswith("use it=0")


@pytest.mark.parametrize("seed", range(40))
def test_ties_in_unsorted_x_are_in_its_order(seed):
    rng = np.random.default_rng(seed)
    x, y = rng.normal(size=20).round(1), rng.normal(size=20)
    ours, warning = with_warning(lowess, y, x, 0.25)
    assert "unlike" in warning or np.allclose(ours, original(y, x, 0.25), atol=1e-8, rtol=0)
