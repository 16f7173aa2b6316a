"""smooth's groups, and its rows without y."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from helpers import quietly, sample, use_engines

from loessf import LoessError, LoessWarning, smooth

X, Y = sample(120)
LABELS = np.random.default_rng(1).choice(
    np.array(["a", "b", "c", None]), 120, p=[0.3, 0.3, 0.3, 0.1]
)
MANY = np.column_stack([Y, np.where(np.arange(120) % 9, Y**2, np.nan), -Y])
METHODS = [
    {},
    {"span": "aicc"},
    {"engine": "netlib"},
    {"method": "lowess"},
    {"family": "symmetric"},
]


@pytest.mark.parametrize("options", METHODS)
@pytest.mark.parametrize("weights", [None, 1 + X[:, 0], 1 + MANY**2])
def test_each_group_of_each_series_is_smoothed_by_itself(options, weights):
    expected = np.full(MANY.shape, np.nan)
    with quietly():
        for rows in (label == LABELS for label in "abc"):
            own = None if weights is None else weights[rows]
            expected[rows] = smooth(X[rows], MANY[rows], weights=own, **options)
        found = smooth(X, MANY, by=LABELS, weights=weights, **options)
    np.testing.assert_allclose(found, expected, atol=1e-9)


@pytest.mark.parametrize("chunks", [None, {"site": 2, "time": 50}])
def test_detrending_by_month(chunks):
    months = pd.date_range("1990", periods=240, freq="MS")
    values = np.outer(months.month, np.arange(3.0)) * (months - months[0]).days.to_numpy()[:, None]
    cube = xr.DataArray(values, {"time": months}, ("time", "site"))
    for y in (cube, cube.to_dataset(name="v")):
        found = smooth("time", y.chunk(chunks) if chunks else y, by="time.month", degree=1)
        xr.testing.assert_allclose(found, y, atol=1e-6)


def test_a_group_that_cannot_be_fitted_is_named():
    labels = np.where(np.arange(120) < 2, "tiny", "rest")
    with pytest.warns(
        LoessWarning, match="groups 'tiny' of series 'u', 'tiny' of series 'v' could"
    ):
        found = smooth(X, pd.DataFrame({"u": Y, "v": Y}), by=labels)
    assert found.isna().sum().tolist() == [2, 2]
    assert np.isnan(smooth(X, Y, by=[None] * 120)).all()
    for mistake in ({"by": labels, "at": [0.5]}, {"by": labels[1:]}, {"fill": "some"}):
        with pytest.raises(LoessError):
            smooth(X, Y, **mistake)


@pytest.mark.parametrize("options", [*METHODS, {"alltree": True}])
@pytest.mark.parametrize("unit", [1, 1e200])
def test_fill(options, unit, monkeypatch):
    use_engines(monkeypatch)
    x = np.arange(200.0)
    y = unit * np.where((x < 150) | (x == 170), np.nan, np.sin(x / 9) + np.cos(x * x) / 9)
    with pytest.warns(LoessWarning, match="fill='inside'"):
        everywhere = smooth(x, y, **options)
    for fill, empty in (("inside", x < 150), ("none", np.isnan(y))):
        found = smooth(x, y, fill=fill, **options)
        np.testing.assert_array_equal(found, np.where(empty, np.nan, everywhere))
