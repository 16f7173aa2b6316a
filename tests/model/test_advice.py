"""Codes are told from data, a warning says where, and its advice lowers the error."""

import ast
import json
import re
import warnings

import numpy as np
import pytest
from helpers import ROOT, quietly, with_warning

import loessf
from loessf import LoessWarning, loess, lowess, smooth
from loessf.doubts import names

ROBUST = {"family": "symmetric"}
METHODS = {
    "loess": (ROBUST, {"iterations": "auto"}),
    "lowess": ({"method": "lowess"}, {"nsteps": "auto"}),
}


def smoothed(x, y, **options):
    """The values, and the doubts of each series that has any."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        values = smooth(x, y, **options)
    return values, caught[0].message.series if caught else {}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rows", [5, 8, 20, 40])
@pytest.mark.parametrize("place", [0, 0.5, 1])
def test_a_shift_is_followed_or_warned_of(method, rows, place):
    factors = np.repeat([3, 7, 30, 1 / 3, 1 / 7, 1 / 30], 10)
    shifted = slice(start := int(place * (100 - rows)), start + rows)
    truth = np.ones((100, 60))
    truth[shifted] = factors
    y = truth * (1 + 0.08 * np.random.default_rng(rows).normal(size=truth.shape))
    (default, auto), misses = METHODS[method], []

    def miss(values):
        return np.median(np.abs(values - truth)[shifted], axis=0) / np.abs(factors - 1)

    # Where the span is too wide for a shift, the plain fit misses it too.
    plain = {"method": "lowess", "nsteps": 0} if method == "lowess" else {}
    followed = np.maximum(0.5, miss(smooth(np.arange(100), y, **plain)) + 0.15)
    for options in (default, default | auto):
        values, doubts = smoothed(np.arange(100), y, **options)
        misses.append(miss(values))
        assert set(doubts.values()) <= {("stretch",)}
        assert set(np.flatnonzero(misses[-1] > followed)) <= doubts.keys()
    assert (misses[1][misses[0] < 0.2] < 0.3).all()


def test_a_stretch_is_located_and_nothing_is_ordered():
    x = np.arange(400.0)
    y = 1 + np.sin(x / 60) / 50 + np.random.default_rng(0).normal(0, 0.001, 400)
    y[200:208] -= 0.02
    fit, warning = with_warning(lowess, {"day": x}, y, 0.15)
    assert fit.doubts == ("stretch",) and "8 at day = 200 to 207" in warning
    assert "is right if those rows are meant to be ignored" in warning and "use " not in warning
    assert not lowess(x, np.where(y < 0.985 + np.sin(x / 60) / 50, -9999, y), 0.15, "auto").doubts


@pytest.mark.parametrize(("n", "rate"), [(12, 0.01), (20, 0.001), (60, 0.001)])
@pytest.mark.parametrize("method", METHODS)
def test_false_alarms_on_drift_and_noise(n, rate, method):
    x, (default, auto) = np.arange(n), METHODS[method]
    y = x[:, None] / n + np.random.default_rng(n).normal(0, 0.3, (n, 5000))
    usual, settled = (len(smoothed(x, y, **o)[1]) for o in (default, default | auto))
    assert max(usual, settled) <= rate * 5000 and settled <= usual + 3


def wild_value(rng):
    x = np.linspace(0, 10, 100)
    y = np.sin(x) + rng.normal(0, 0.03, 100)
    y[rng.integers(100)] = -9999
    return loess, x, y, np.sin(x), ROBUST | {"span": 0.4, "iterations": 3}


def discrete(rng):
    x = np.linspace(0, 1, 400)
    return lowess, x, rng.poisson(0.1 + 0.3 * x), 0.1 + 0.3 * x, {}


def coarse_delta(rng):
    x = np.sort(rng.lognormal(0, 2, 3000))
    return lowess, x, np.log(x) + rng.normal(0, 0.1, 3000), np.log(x), {"f": 0.02}


def interpolates(rng):
    x = np.arange(60.0)
    return lowess, x, x / 30 + rng.normal(size=60), x / 30, {"f": 0.05}


def unsound_surface(rng):
    t = rng.normal(size=100)
    x = t[:, None] + 1e-3 * rng.normal(size=(100, 2))
    return loess, x, np.sin(t) + rng.normal(0, 0.3, 100), np.sin(t), {"span": 0.5}


def collapsed_scale(rng):
    return loess, np.arange(7.0), rng.normal(size=7), np.zeros(7), ROBUST


@pytest.mark.parametrize(
    "family", [wild_value, discrete, coarse_delta, interpolates, unsound_surface, collapsed_scale]
)
def test_the_advice_lowers_the_error(family):
    helped = []
    for seed in range(100):
        function, x, y, truth, options = family(np.random.default_rng(seed))
        fit, warning = with_warning(function, x, y, **options)
        if family.__name__ in fit.doubts:
            name, value = re.search(r"use (\w+)=('\w+'|[\d.]+)", warning).groups()
            mended = with_warning(function, x, y, **options | {name: ast.literal_eval(value)})[0]
            errors = [np.mean((f.fitted - truth) ** 2) for f in (mended, fit)]
            if family is collapsed_scale:  # which is about s
                errors = [abs(np.log(f.s + 1e-300)) for f in (mended, fit)]
            helped.append(errors[0] < errors[1])
    assert len(helped) >= 10 and np.mean(helped) >= 0.95


@pytest.mark.parametrize(("n", "f"), [(4, 2 / 3), (5, 2 / 3), (100, 0.03)])
def test_lowess_that_returns_y(n, f):
    x, y = np.random.default_rng(0).random((2, n))
    assert with_warning(lowess, x, y, f)[0].doubts == ("interpolates",)


def test_a_staircase_between_tied_years():
    x = np.repeat(np.arange(5.0), 20)
    y = 2 * x + np.random.default_rng(0).normal(0, 0.1, 100)
    fit, z = lowess(x, y, 0.2), [1.49, 1.51]
    warning = with_warning(fit.predict, z)[1]
    assert "staircase" in warning and not with_warning(fit.predict, [1, 2])[1]
    assert smoothed(x, y, method="lowess", f=0.2, at=z)[1] == {(): ("staircase",)}
    f = float(re.search(r"use f=([\d.]+)", warning)[1])
    np.testing.assert_allclose(lowess(x, y, f).predict(z), 2 * np.array(z), atol=0.1)


def test_programs_can_read_every_doubt(run, tmp_path):
    x, y = np.arange(200.0), np.random.default_rng(0).poisson(0.2, (200, 9)) * 1.0
    with pytest.warns(LoessWarning, match="in 9 of 9 series") as caught:
        fits = loessf.loess_many(x, y, **ROBUST)
    assert caught[0].message.series == fits.doubts == dict.fromkeys(range(9), ("discrete",))
    with quietly():
        assert fits.interval(5).doubts == fits.doubts and fits[0].interval(5).doubts == (
            "discrete",
        )
    content = "x,y\n" + "".join(f"{a},{b}\n" for a, b in zip(x, y[:, 0], strict=True))
    printed = run("fit - --x x --y y --family symmetric --json", stdin=content).out
    assert json.loads(printed)["doubts"] == ["discrete"]
    manual = (ROOT / "docs/warnings.md").read_text()
    assert all(f"`{name}`" in manual for name in names.BY_NAME)
