"""The containers of netCDF4, cftime, astropy, pint and sparse."""

import itertools
import pickle

import astropy.table
import astropy.time
import astropy.units as u
import cftime
import netCDF4
import numpy as np
import pint
import pytest
import sparse
import xarray as xr
from astropy.utils.masked import Masked
from door import refusals, with_nan
from helpers import assert_close

import loessf
from loessf import LoessError, loess, loess_many, lowess, smooth
from loessf.compat import skmisc, statsmodels
from loessf.sklearn import LoessRegressor

X = np.arange(60.0)
Y = np.sin(X / 9)
PINT, FILES = pint.UnitRegistry(), itertools.count()
QUANTITIES = {"astropy": u.Quantity, "pint": PINT.Quantity}


def netcdf(values, gaps):
    file = netCDF4.Dataset(f"{next(FILES)}.nc", "w", diskless=True)
    file.createDimension("t", len(values))
    variable = file.createVariable("v", "i4", "t", fill_value=-9999)
    variable[:] = values
    return variable


TAKEN = {
    "netCDF4": netcdf,
    "Masked": lambda values, gaps: Masked(values, gaps),
    "MaskedColumn": lambda values, gaps: astropy.table.MaskedColumn(values, mask=gaps),
    "sparse": lambda *a: sparse.COO.from_numpy(with_nan(*a)),
    "xarray around sparse": lambda *a: xr.DataArray(sparse.COO.from_numpy(with_nan(*a))),
}
PERHAPS_REFUSED = {
    "Quantity": lambda *a: with_nan(*a) * u.m,
    "list of quantities": lambda *a: list(with_nan(*a) * u.m),
    "masked Quantity": lambda values, gaps: Masked(values * u.m, gaps),
    "Column": lambda *a: astropy.table.Column(with_nan(*a), unit="m"),
    "Table": lambda values, gaps: astropy.table.Table({"x": np.ma.array(values, mask=gaps)}),
    "QTable": lambda values, gaps: astropy.table.QTable({"x": Masked(values * u.m, gaps)}),
    "Time": lambda values, gaps: astropy.time.Time(np.ma.array(values, mask=gaps), format="mjd"),
    "pint": lambda *a: PINT.Quantity(with_nan(*a), "m"),
    "pint masked": lambda values, gaps: PINT.Quantity(np.ma.array(values, mask=gaps), "degC"),
    "xarray around pint": lambda *a: xr.DataArray(PINT.Quantity(with_nan(*a), "m")),
}


@pytest.mark.parametrize("name", [*TAKEN, *PERHAPS_REFUSED])
def test_in_every_role(name):
    refused = refusals((TAKEN | PERHAPS_REFUSED)[name])
    assert not refused or name in PERHAPS_REFUSED
    assert name == "Time" or not refused & {("x", "loess"), ("y", "loess"), ("y", "smooth by")}


@pytest.mark.filterwarnings("ignore:unlike this stand-in")
@pytest.mark.parametrize("asked", QUANTITIES)
@pytest.mark.parametrize("fitted", QUANTITIES)
def test_new_points_are_converted(fitted, asked, tmp_path):
    x, z = QUANTITIES[fitted](X, "m"), QUANTITIES[asked](np.array([0.02]), "km")
    loess(x, Y).save(tmp_path / "fit")
    fit = loessf.load(tmp_path / "fit")
    for found in (
        fit.predict(z),
        fit.predict([z[0], QUANTITIES[asked](3, "m")])[:1],
        fit.predict(20),
        loess({"depth": x}, Y).interval({"depth": z}, noise="independent").fit,
        smooth(x, Y, at=z),
        pickle.loads(pickle.dumps(loess_many(x, Y))).predict(z),
        skmisc.loess(x, Y).predict(z).values,
        LoessRegressor().fit(x[:, None], Y).predict(z[:, None]),
    ):
        assert_close(found, loess(X, Y).predict(20), 1e-9)
    assert_close(lowess(x, Y).predict(z), lowess(X, Y).predict(20), 1e-9)
    assert_close(statsmodels.lowess(Y, x, xvals=z), statsmodels.lowess(Y, X, xvals=[20]), 1e-9)
    with pytest.raises(LoessError, match="cannot be converted"):
        fit.predict(QUANTITIES[asked](3, "s"))
    with pytest.raises(LoessError, match="had no unit"):
        loess(X, Y).predict(z)


@pytest.mark.parametrize("quantity", QUANTITIES.values())
def test_smoothed_values_have_the_unit_of_y(quantity):
    y = quantity(np.column_stack([Y, Y]), "km")
    assert_close(
        np.array([float(v / quantity(1, "km")) for v in smooth(X, y)[:, 1]]), smooth(X, Y), 1e-12
    )
    table = smooth(X, astropy.table.QTable({"a": Y * u.m, "b": Y}))
    assert table["a"].unit == u.m and table.colnames == ["a", "b"]


def climate(calendar):
    return xr.DataArray(Y, {"time": cftime.num2date(10 * X, "days since 2000-01-01", calendar)})


@pytest.mark.parametrize("calendar", ["noleap", "360_day", "all_leap", "julian"])
def test_a_calendar_reads_new_points_and_labels_the_result(calendar, tmp_path):
    cube = climate(calendar)
    loess(cube.time, cube).save(tmp_path / "fit")
    fit, text = loessf.load(tmp_path / "fit"), [date.isoformat() for date in cube.time.values[:9]]
    assert_close(fit.predict(text), fit.fitted[:9], 1e-12)
    for at in (cube.time[:9], text, cube.indexes["time"][:9]):
        for result in (smooth("time", cube, at=at), loess_many("time", cube).predict(at)):
            assert_close((cube - result).values, fit.residuals[:9], 1e-9)
    for other in (climate("standard").time, np.datetime64("2000-02-01"), "2000-02-31"):
        with pytest.raises(LoessError, match="calendar"):
            fit.predict(other)


def test_the_standard_calendar_takes_numpys_dates():
    cube = climate("standard")
    fit = loess(cube.time, cube)
    assert fit.predict(np.datetime64("2000-01-21")) == pytest.approx(fit.fitted[2])
