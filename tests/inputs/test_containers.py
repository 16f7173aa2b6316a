"""Every container gives NumPy's result or a LoessError, and keeps what it carries."""

import collections
import datetime
import pickle
import zoneinfo

import dask.array
import dask.dataframe
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse
import xarray as xr
from door import listed, refusals, with_nan
from helpers import assert_close

import loessf
from loessf import LoessError, LoessWarning, loess, loess_by, loess_many, smooth
from loessf.sklearn import LoessRegressor

X = np.arange(60.0)
Y = np.sin(X / 9) + np.cos(X * X) / 10


class Subclass(np.ndarray):
    pass


class Wrapper:
    def __init__(self, values, gaps):
        self._values, self.mask = values, gaps

    def __array__(self, dtype=None, copy=None):
        return self._values


TAKEN = {
    "list": listed,
    "tuple": lambda *a: tuple(listed(*a)),
    "deque": lambda *a: collections.deque(listed(*a)),
    "objects": lambda *a: np.array(listed(*a), object),
    "float32": lambda *a: with_nan(*a).astype("f4"),
    "big-endian": lambda *a: with_nan(*a).astype(">f8"),
    "subclass": lambda *a: with_nan(*a).view(Subclass),
    "masked": lambda values, gaps: np.ma.array(values, mask=gaps),
    "list of masked": lambda values, gaps: list(np.ma.array(values, mask=gaps)),
    "pandas": lambda *a: pd.Series(with_nan(*a)),
    "pandas index": lambda *a: pd.Index(with_nan(*a)),
    "pandas nullable": lambda *a: pd.Series(listed(*a), dtype="Int64"),
    "pandas array": lambda *a: pd.array(listed(*a), dtype="Float64"),
    "pandas NA": lambda *a: pd.Series(listed(*a), dtype="Int64").astype(object),
    "pandas categories": lambda *a: pd.Series(listed(*a), dtype="category"),
    "pandas sparse": lambda *a: pd.Series(with_nan(*a), dtype="Sparse[float]"),
    "pandas on Arrow": lambda *a: pd.Series(listed(*a), dtype="int64[pyarrow]"),
    "Polars": lambda *a: pl.Series(listed(*a)),
    "Polars Int128": lambda *a: pl.Series(listed(*a), dtype=pl.Int128),
    "Arrow": lambda *a: pa.array(listed(*a)),
    "Arrow chunks": lambda *a: pa.chunked_array([listed(*a)[:9], listed(*a)[9:]]),
    "Arrow dictionary": lambda *a: pa.chunked_array([pa.array(listed(*a)).dictionary_encode()]),
    "Dask": lambda *a: dask.array.from_array(with_nan(*a), 25),
    "Dask masked": lambda values, gaps: dask.array.from_array(np.ma.array(values, mask=gaps), 25),
    "Dask series": lambda *a: dask.dataframe.from_pandas(pd.Series(with_nan(*a)), 2),
    "xarray": lambda *a: xr.DataArray(with_nan(*a)),
    "xarray variable": lambda *a: xr.Variable("t", with_nan(*a)),
    "xarray nullable": lambda *a: xr.DataArray(pd.array(listed(*a), dtype="Float64"), dims="t"),
    "xarray on Dask": lambda *a: xr.DataArray(with_nan(*a)).chunk(25),
}
PERHAPS_REFUSED = {
    "dict": lambda *a: {"x": listed(*a)},
    "records": lambda *a: np.rec.fromarrays([with_nan(*a)], names="x"),
    "matrix": lambda *a: with_nan(*a)[:, None].view(np.matrix),
    "pandas frame": lambda *a: pd.DataFrame({0: pd.array(listed(*a), dtype="Int64")}),
    "Polars frame": lambda *a: pl.DataFrame({"x": listed(*a)}),
    "Polars lazy": lambda *a: pl.LazyFrame({"x": listed(*a)}),
    "Arrow table": lambda *a: pa.table({"x": pa.array(listed(*a)).dictionary_encode()}),
    "Arrow lists": lambda *a: pa.array([[value] for value in listed(*a)]),
    "Dask frame": lambda *a: dask.dataframe.from_pandas(pd.DataFrame({"x": with_nan(*a)}), 2),
    "MultiIndex": lambda *a: pd.MultiIndex.from_arrays([with_nan(*a)]),
    "Dataset": lambda *a: xr.Dataset({"x": ("t", with_nan(*a))}),
    "SciPy sparse": lambda *a: scipy.sparse.csr_array(with_nan(*a)[:, None]),
    "generator": lambda *a: iter(listed(*a)),
    "unknown wrapper": Wrapper,
}


@pytest.mark.parametrize("name", [*TAKEN, *PERHAPS_REFUSED])
def test_in_every_role(name):
    refused = refusals((TAKEN | PERHAPS_REFUSED)[name])
    assert not refused or name in PERHAPS_REFUSED


def test_a_list_of_masked_series():
    series = [np.ma.masked_equal(np.where(j == X, -755, Y), -755) for j in (3, 40)]
    assert_close(smooth(X, series, axis=1), smooth(X, np.ma.array(series), axis=1), 0)


@pytest.mark.parametrize(
    "hours",
    [
        lambda index: index,
        lambda index: index.to_pydatetime().tolist(),
        lambda index: index.tz_convert("dateutil/Asia/Tokyo"),
        lambda index: index.tz_convert(datetime.timezone(datetime.timedelta(hours=9))),
        pl.Series,
        pa.array,
        lambda index: xr.DataArray(Y, {"t": index}).t,
    ],
)
def test_times_without_a_zone_are_in_that_of_x(hours, tmp_path):
    index = pd.date_range("2000-01-01", periods=60, freq="h", tz="Asia/Tokyo")
    loess(hours(index), Y).save(tmp_path / "fit")
    fit, clock = loessf.load(tmp_path / "fit"), pd.Timestamp("2000-01-01 20:00")
    asked = "2000-01-01 20:00", "2000-01-01T11:00Z", clock, clock.to_pydatetime(), index[20]
    for z in (*asked, pd.Series([clock]), pl.Series([clock]), fit.x[20], [None, asked[0]]):
        assert fit.predict(z)[-1] == pytest.approx(fit.fitted[20], abs=1e-12), z


def test_a_time_that_the_clocks_showed_twice():
    index = pd.date_range("2024-11-02", periods=60, freq="h", tz="America/New_York")
    with pytest.raises(LoessError, match="skipped or showed twice"):
        loess(index, Y).predict("2024-11-03 01:30")


@pytest.mark.parametrize("container", [list, pl.Series, pa.array, pd.Series, np.array])
def test_labels_are_keyed_by_the_instant(container):
    zone = zoneinfo.ZoneInfo("America/New_York")
    hours = [datetime.datetime(2024, 11, 3, 1, fold=fold, tzinfo=zone) for fold in (0, 1)]
    instants = pd.DatetimeIndex(["2024-11-03 05:00Z", "2024-11-03 06:00Z"]).tz_convert(zone)
    labels = container(
        np.repeat(hours, 60) if container in (list, np.array) else instants.repeat(60)
    )
    groups = loess_by(np.tile(X, 2), np.append(Y, Y + 100), labels)
    assert_close(groups.predict(np.tile(X, 2), labels), groups.fitted, 1e-12)
    assert [round(groups[hour].y.mean(), -2) for hour in [*hours, *instants]] == [0, 100, 0, 100]


def test_durations_label_the_result_and_are_not_numbers():
    cube = xr.DataArray(Y, {"lead": pd.to_timedelta(X, "h")})
    for result in (
        smooth("lead", cube, at=cube.lead[:5]),
        loess_many("lead", cube).predict(cube.lead[:5]),
    ):
        assert_close((cube - result).values, loess(X, Y).residuals[:5], 1e-9)
    with pytest.raises(LoessError, match="must give numbers"):
        loess(X, Y).predict(pd.Timedelta("3h"))


def test_new_points_go_under_their_own_name():
    cube = xr.DataArray(Y, {"time": pd.date_range("2000", periods=60)})
    depth = cube.copy(data=2 * X).rename("depth")
    result = smooth(depth, cube, at=[4.0, 8.0])
    assert list(result.coords) == ["depth"] and result.depth.values.tolist() == [4, 8]
    assert (cube - smooth(depth, cube, at=depth[:5])).size == 5
    assert list(smooth(2 * X, cube, at=[4.0]).coords) == ["x"]
    assert smooth(depth.to_series(), cube.to_series(), at=[4.0]).index.name == "depth"


def test_xarray_inputs_are_aligned():
    x, y, w, g = (xr.DataArray(v, {"t": X}) for v in (X**2, Y, 1 + X, X < 25))
    back = slice(None, None, -1)
    expected = loess(x, y, weights=w).fitted
    assert_close(loess(x[back], y, weights=w[back]).fitted, expected, 0)
    assert_close(loess({"x": x[back]}, y, weights=w).fitted, expected, 0)
    assert_close(smooth(x[back], y, weights=w[back]).values, expected, 1e-9)
    assert_close(loess_by(x[back], y, g[back]).fitted, smooth(x, y, by=g[back]).values, 0)
    assert_close(loess_by(x, y, g).fitted, smooth(x.values, Y, by=g.values), 0)


@pytest.mark.parametrize("function", [loess, loess_many, smooth, loessf.lowess])
@pytest.mark.parametrize(
    ("x", "y"),
    [
        (pd.Series(X, range(59, -1, -1)), pd.Series(Y)),
        (pd.Series(X, X + 1), pd.Series(Y, X + 2)),
        (xr.DataArray(X, {"t": X + 0.5}), xr.DataArray(Y, {"t": X})),
    ],
)
def test_other_labels_that_disagree_are_warned_of(function, x, y):
    with pytest.warns(LoessWarning, match="matched by position") as caught:
        function(x, y)
    assert caught[0].message.doubts == ("by_position",)


@pytest.mark.parametrize("library", [pd.DataFrame, pl.DataFrame, pa.table, dict])
def test_weights_with_a_misspelt_column(library):
    y, w = library({"a": Y, "b": -Y}), library({"a": 1 + X, "c": 60 - X})
    with pytest.warns(LoessWarning, match="matched by position"):
        assert_close(np.asarray(smooth(X, y, weights=w)["b"]), smooth(X, -Y, weights=60 - X), 1e-9)


def test_bounds_are_kept_and_each_node_is_smoothed():
    edges = ("depth", "side"), np.column_stack([X**3, Y])
    data = xr.Dataset(
        {"v": ("depth", Y), "edges": edges}, {"depth": ("depth", X, {"bounds": "edges"})}
    )
    tree = xr.DataTree.from_dict({"/": data, "/a/b": data[["v"]] * 2, "/c": xr.Dataset({"k": 1})})
    result = smooth("depth", tree)
    assert result["edges"].equals(data["edges"]) and result["c/k"] == 1
    assert_close(result["a/b/v"].values, 2 * smooth(X, Y), 1e-12)
    assert smooth("depth", tree, at=[1.5])["a/b/v"].shape == (1,)
    with pytest.raises(LoessError, match="x must name one of"):
        smooth("time", tree)


@pytest.mark.parametrize("axis", ["member", "nonsense", ("time", "member"), 7, 1, None])
def test_an_axis_that_contradicts_x(axis):
    cube = xr.DataArray(np.column_stack([Y, Y]), {"time": X}, ("time", "member"))
    for y in (cube, cube.to_dataset(name="v")):
        with pytest.raises(LoessError, match=r"axis|dimension"):
            smooth("time", y, axis=axis)
    assert smooth("time", cube, axis="time").equals(smooth("time", cube.T, axis=-1).T)


def test_nothing_is_lost_or_changed_behind_the_users_back():
    table = pa.Table.from_arrays([Y, -Y], ["v", "v"])
    result = pickle.loads(pickle.dumps(loess_many(X, table))).fitted
    assert result.column_names == ["v", "v"]
    assert_close(result.column(1).to_numpy(), -smooth(X, Y), 1e-12)
    with pytest.raises(ValueError, match="read-only"):
        loess_by(X, Y, X % 2).rows[0][:] = 0


def test_unusual_indexes():
    frame = pd.DataFrame({3: X, 1: X % 7})
    fit = loess(frame, Y)
    assert fit.predict(frame.iloc[5][::-1]) == fit.predict(frame)[5]
    assert_close(loess(pd.MultiIndex.from_frame(frame), Y).fitted, fit.fitted, 0)


@pytest.mark.skipif(not hasattr(xr, "indexes"), reason="xarray for Python 3.10 lacks this index")
def test_an_index_of_points():
    places = {"u": ("site", [0.0, 1]), "v": ("site", [2.0, 3]), "t": X}
    cube = xr.DataArray(np.column_stack([Y, Y]), places, ("t", "site"))
    cube = cube.set_xindex(["u", "v"], xr.indexes.NDPointIndex)
    assert smooth("t", cube, at=[3.0]).sel(u=0.9, v=3, method="nearest") == smooth(X, Y, at=3.0)


def test_a_subclass_of_the_estimator_with_parameters_of_its_own():
    class Lines(LoessRegressor):
        def __init__(self, width=0.5):
            self.width = width
            super().__init__(width, degree=1)

    expected = loess(X, Y, span=0.3, degree=1).fitted
    assert_close(Lines(0.3).fit(X[:, None], Y).predict(X[:, None]), expected, 1e-12)


def test_the_fits_of_a_batch_keep_the_terms_of_x():
    hours = pd.date_range("2000-01-01", periods=60, freq="h", tz="Asia/Tokyo")
    for x, z in ((hours, "2000-01-01 20:00"), (hours - hours[0], pd.Timedelta("20h"))):
        groups = pickle.loads(pickle.dumps(loess_by(x, Y, np.zeros(60))))
        for found in (groups.predict(z, 0), groups[0].predict(z), loess_many(x, Y)[()].predict(z)):
            assert_close(found, loess(X, Y).predict(20), 1e-9)


def test_inputs_are_aligned_to_x_if_y_has_no_labels():
    x, w, g = (xr.DataArray(v, {"t": X}) for v in (X**2, 1 + X, X < 25))
    expected = smooth(X**2, Y, weights=1 + X, by=X < 25)
    assert_close(smooth(x, Y, weights=w[::-1], by=g[::-1]), expected, 0)
    assert_close(
        loess({"a": x, "b": w[::-1] % 7}, Y).fitted, loess({"a": x, "b": w % 7}, Y).fitted, 0
    )
    model = LoessRegressor().fit(x.expand_dims("k", 1), Y, w[::-1]).model_
    assert_close(model.fitted, loess(x, Y, weights=w).fitted, 0)


def test_a_declared_unit_is_not_ignored():
    def depth(values, units):
        return xr.DataArray(values, attrs={"units": units})

    fit = loess(depth(X, "m"), Y)
    assert fit.predict(depth([20.0], "meters")) == fit.predict(20)
    with pytest.raises(LoessError, match="is in km, and the fit's data was in m"):
        fit.predict(depth([0.02], "km"))


def test_a_subtree_keeps_its_shape_and_labels_lie_along_x():
    data = xr.Dataset({"v": (("t", "m"), np.outer(Y, X))}, {"t": X, "m": X % 2})
    assert list(smooth("t", xr.DataTree.from_dict({"/a": data, "/a/b": data})["a"])) == ["v", "b"]
    with pytest.raises(LoessError, match="by must lie along 't', not 'm'"):
        smooth("t", data, by="m")


def test_the_estimator_takes_frames_by_position():
    table = pd.DataFrame({5: X, 7: X % 7})
    model = LoessRegressor().fit(table, Y)
    assert_close(model.predict(table.set_axis([1, 0], axis=1)), model.model_.fitted, 1e-12)
