"""A stand-in never differs in silence."""

import warnings

import numpy as np
import pytest
import skmisc.loess
from helpers import sample, with_warning
from statsmodels.nonparametric.smoothers_lowess import lowess as original

from loessf.compat.skmisc import loess
from loessf.compat.statsmodels import lowess

X, Y = sample(60)
X = X[:, 0]
MASKED = np.ma.masked_greater(Y, 1)


def told(function, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        function(*arguments, **options)
    return [str(w.message) for w in caught if "unlike_original" in w.message.doubts]


@pytest.mark.parametrize("span", [0.02, 0.025, 0.03, 0.05, 0.1])
def test_it_tells_just_when_the_tree_would_be_limited(span):
    rng = np.random.default_rng(0)
    x, y = rng.lognormal(size=313), rng.normal(size=313)
    try:
        refused = skmisc.loess.loess(x, y, span=span).fit()
    except ValueError as error:
        refused = "k-d tree limited by memory" in str(error)
    assert bool(refused) == any("k-d tree" in text for text in told(loess(x, y, span=span).fit))
    assert refused or span > 0.02


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        (sample(60, 2), {}, "scrambles"),
        ((X, MASKED), {}, "under a mask"),
        ((X, MASKED.filled(np.nan)), {}, "NaN"),
        ((X, Y, 1 + X), {}, "squares of the weights"),
        ((X, Y, [1.0] * 60), {}, "not an array"),
        ((X, Y, 1 + X), {"family": "symmetric"}, "other formulas"),
        ((X.round(), Y), {}, "few distinct points"),
        ((X, Y), {"degree": 0}, "degree 0"),
    ],
)
def test_scikit_misc(arguments, options, cause):
    smooth = loess(*arguments, **options)
    texts = told(smooth.predict, smooth.inputs.x[:3], stderror=True)
    assert sum(cause in text for text in texts) == 1


def test_an_option_assigned_after_the_fit():
    smooth = loess(X, Y)
    assert not told(smooth.predict, X, stderror=True)
    smooth.model.span = 0.4
    assert "call fit() again" in told(smooth.predict, X)[0]


@pytest.mark.parametrize("seed", range(150))
def test_statsmodels_on_small_and_tied_data(seed):
    rng = np.random.default_rng(seed)
    n = rng.choice([4, 8, 20, 100])
    x = [rng.random(n), rng.integers(0, 6, n), 1e-6 * rng.random(n), np.arange(n)][seed % 4] * 1.0
    y = rng.standard_t(3, n).round(rng.choice([0, 9, 9]))
    options = {"frac": rng.choice([0.05, 0.3, 0.67]), "xvals": [None, x / 2][rng.integers(2)]}
    ours, warning = with_warning(lowess, y, x, **options)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert warning or np.allclose(ours, original(y, x, **options), 0, 1e-6)


def test_statsmodels_arguments():
    for options in ({"it": 2.0}, {"is_sorted": True}, {"missing": "raise", "xvals": X}):
        assert len(told(lowess, Y, X, **options)) == 1
    assert told(lowess, MASKED, X) and told(lowess, MASKED.filled(np.nan), X, missing="none")
    assert not with_warning(lowess, MASKED.filled(np.nan), X)[1]


def test_a_step_that_is_matched_draws_no_warning_but_nan_does():
    assert not with_warning(lowess, np.repeat([0.0, 1], 10), np.arange(20), frac=0.4)[1]
    values, warning = with_warning(lowess, Y, np.arange(60) // 12, frac=0.2, xvals=[1.4])
    assert np.isnan(values[0]) and "get NaN" in warning
