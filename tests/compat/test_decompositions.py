"""The stand-ins for statsmodels' STL and MSTL."""

import pickle
import sys
import warnings

import numpy as np
import pandas as pd
import pytest
from helpers import assert_close, with_warning
from statsmodels.tsa import api, seasonal
from statsmodels.tsa.forecasting.stl import STLForecast

from loessf import LoessError, compat
from loessf.compat.statsmodels import MSTL, STL

PARTS = "observed", "seasonal", "trend", "resid", "weights"
Y = 9 + np.sin(np.arange(200) * np.pi / 6) + np.random.default_rng(0).normal(size=200)


def dated(frequency="MS"):
    return pd.Series(Y, pd.date_range("2000", periods=200, freq=frequency), name="y")


def assert_alike(ours, theirs):
    assert type(ours) is type(theirs) and ours.nobs == theirs.nobs
    for name in PARTS:
        a, b = getattr(ours, name), getattr(theirs, name)
        assert type(a) is type(b)
        np.testing.assert_allclose(a, b, rtol=0, atol=1e-8 if name == "weights" else 1e-9)
        if isinstance(a, pd.Series | pd.DataFrame):
            assert pd.DataFrame(a * 0).abs().equals(pd.DataFrame(b * 0).abs())


@pytest.mark.parametrize("seed", range(80))
def test_a_sweep_of_the_options(seed):
    rng = np.random.default_rng(seed)
    period = int(rng.integers(2, 14))
    options = {"trend": 2 * int(rng.integers(period + 2, 40)) + 1, "robust": seed % 4 == 0}
    options["low_pass"] = 2 * int(rng.integers(period, 20)) + 1
    for name in ("seasonal", "trend", "low_pass"):
        options |= {f"{name}_deg": int(rng.integers(2)), f"{name}_jump": int(rng.integers(1, 7))}
    options = {name: value for name, value in options.items() if rng.random() < 0.6}
    y = Y[: rng.integers(150 if seed % 2 == 0 else period + 1, 201)]
    if seed % 3 or len(y) < 60:
        width = 2 * int(rng.integers(3, 12)) + 1
        ours, theirs = (kind(y, period, width, **options) for kind in (STL, seasonal.STL))
        assert ours.config == theirs.config
    else:
        options["outer_iter"] = 2 * (seed % 4 == 0)  # scores of them can magnify rounding
        given = {"periods": (period + 2, 2), "iterate": 1 + seed % 5, "stl_kwargs": options}
        given["lmbda"] = [None, "auto", 0.5][seed // 3 % 3]
        ours, theirs = (kind(y, **given) for kind in (MSTL, seasonal.MSTL))
    assert_alike(ours.fit(), theirs.fit())


@pytest.mark.filterwarnings("ignore:A future version of pandas")
@pytest.mark.parametrize("frequency", ["MS", "2MS", "QS", "W", "D", "B", "2D", pd.offsets.Hour(3)])
def test_dates_give_the_period_and_the_labels(frequency):
    y = dated(frequency)
    assert_alike(STL(y).fit(2, 1), seasonal.STL(y).fit(2, 1))
    assert_alike(MSTL(y.to_frame()).fit(), seasonal.MSTL(y.to_frame()).fit())
    assert_alike(MSTL(y, periods=[4, 9]).fit(), seasonal.MSTL(y, periods=[4, 9]).fit())


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (lambda: STL(np.arange(5000.0), 12), "biases its ends"),
        (lambda: STL(np.where(Y > 11, np.nan, Y), 12), "is a gap"),
        (lambda: STL(dated().drop(dated().index[5]), 12), "absent from the index"),
        (lambda: STL(dated().to_period()), "finds no period"),
        (lambda: STL(dated(pd.offsets.BMonthEnd())), "finds no period"),
        (lambda: STL(pd.Series(Y, dated("B").index.values), 7), "absent from the index"),
        (lambda: STL(Y, 12.0), "floats"),
        (lambda: MSTL(Y, periods=12, lmbda=0), "logarithms"),
        (lambda: MSTL(Y, periods=[12, 100]), "left out"),
    ],
)
def test_no_difference_is_silent(model, words):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = model().fit()
    assert len(caught) == 1 and words in str(caught[0].message) and np.isfinite(result.trend).all()


def test_durations_give_the_period_as_in_statsmodels():
    y = pd.Series(Y, pd.to_timedelta(np.arange(200), "h"))
    assert_alike(STL(y).fit(), seasonal.STL(y).fit())
    assert MSTL(y).est_lmbda is None


@pytest.mark.parametrize("frequency", [pd.offsets.BusinessHour(), "2B"])
def test_no_period_is_guessed_from_a_rule_that_leaves_steps_out(frequency):
    with pytest.raises(LoessError, match="period cannot be told"):
        STL(dated(frequency))


@pytest.mark.parametrize("robust", [False, True])
@pytest.mark.parametrize("n", [1000, 1500, 2500, 3500, 6000])
def test_the_bound_for_the_slope_is_warned_of_just_where_it_shows(n, robust):
    y = np.random.default_rng(0).normal(size=n) + np.arange(n) / 10
    ours, warning = with_warning(STL(y, 12, robust=robust).fit, 2, 2 * robust)
    theirs = seasonal.STL(y, 12, robust=robust).fit(2, 2 * robust)
    assert bool(warning) == (np.abs(ours.trend - theirs.trend).max() > 1e-9)


@pytest.mark.parametrize(
    "options",
    [{}, {"period": 1}, {"period": 12, "seasonal": 8}, {"period": 13, "low_pass": 13}],
)
def test_what_statsmodels_refuses(options):
    with pytest.raises(ValueError):
        seasonal.STL(Y, **options)
    with pytest.raises(LoessError):
        STL(Y, **options)


@pytest.mark.filterwarnings("ignore:A future version of pandas")
def test_a_forecast_after_install():
    def forecast():
        fit = STLForecast(dated(), api.AutoReg, model_kwargs={"lags": 2}).fit()
        assert "STL Configuration" in str(fit.summary())
        return fit.forecast(14), type(fit.stl)

    theirs = forecast()[0]
    compat.install()
    try:
        ours, kind = forecast()
        assert kind is api.STL is seasonal.STL is STL and seasonal.MSTL is MSTL
    finally:
        compat.uninstall()
    assert_close(ours, theirs, 1e-9)
    assert seasonal.STL is not STL


def test_without_statsmodels(monkeypatch):
    monkeypatch.setitem(sys.modules, "statsmodels.tsa.seasonal", None)
    result = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(STL(Y, 12))).fit()))
    assert_close(result.trend + result.seasonal + result.resid, Y, 1e-12)
