"""smooth, on every kind of container."""

import re
import tracemalloc

import dask.array
import dask.dataframe
import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from helpers import assert_close, assert_same_bits, local_cluster, use_engines, with_warning

from loessf import LoessError, loess_many, lowess, smooth
from loessf.batches import task

DAYS = pd.date_range("2001-01-01", periods=50, freq="MS")
LATER = pd.to_datetime(["2002-03-15", "2003-01-01"])


def cube():
    rng = np.random.default_rng(0)
    values = np.sin(np.arange(50) / 9)[None, :, None] + rng.normal(0, 0.2, (4, 50, 6))
    values[0, :, :2] = values[1, 7:10, 3] = np.nan
    coords = {"time": DAYS, "lat": [0, 10, 20, 30], "year": ("time", DAYS.year + DAYS.month / 12)}
    return xr.DataArray(values, coords, ("lat", "time", "lon"), "sst", {"units": "K"})


@pytest.mark.filterwarnings("ignore::loessf.LoessWarning")
@pytest.mark.parametrize("seed", range(40))
def test_each_series_equals_lowess_on_it_alone(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    n = int(rng.choice([20, 90, 700]))
    x = [rng.random(n), rng.lognormal(0, 1.5, n), np.round(rng.normal(size=n), 1)][seed % 3]
    y = np.sin(3 * x)[:, None] + 0.3 * rng.standard_t(2, (n, 3))
    y[:, 1][rng.random(n) < 0.1] = np.nan
    y[:, 2] *= 1e80 if seed % 5 == 0 else 1
    w = [None, rng.random(n), rng.random((n, 3)) * (rng.random((n, 3)) > 0.1), None][seed % 4]
    options = {
        "f": rng.choice([0.3, 2 / 3]),
        "nsteps": [0, 1, 3, "auto"][seed // 4 % 4],
        "delta": [None, 0, 0.2][seed // 3 % 3],
    }
    z = np.append(np.quantile(x, [0.9, 0.3]), x.max() + 0.01)
    values, there = (smooth(x, y, at=at, method="lowess", weights=w, **options) for at in (None, z))
    use_engines(monkeypatch)
    for j in range(3):
        alone = lowess(x, y[:, j], weights=w if np.ndim(w) < 2 else w[:, j], **options)
        gaps = np.isnan(y[:, j])
        assert_close(values[alone.rows, j], alone.fitted, 1e-9)
        np.testing.assert_allclose(values[gaps, j], alone.predict(x[gaps], extrapolate=True), 1e-9)
        np.testing.assert_allclose(there[:, j], alone.predict(z), 1e-9)


@pytest.mark.parametrize(("f", "line"), [(0.24, False), (0.5, False), (0.5, True)])
def test_lowess_warns_of_a_wild_extrapolation_unless_y_is_a_line(f, line):
    x, z = np.arange(17.0), [3, 900]
    y, options = 2 * x if line else np.cos(x * x), {"f": f, "nsteps": 0}
    for _, warning in (
        with_warning(smooth, x, y, at=z, method="lowess", extrapolate=True, **options),
        with_warning(lowess(x, y, **options).predict, z, extrapolate=True),
    ):
        assert ("far beyond the range" in warning) != line


def test_a_cube_keeps_its_labels():
    sst = cube()
    fits, smoothed = loess_many("time", sst, span=0.5), smooth("time", sst, span=0.5)
    xr.testing.assert_identical(smoothed, fits.fitted)
    xr.testing.assert_identical(smoothed.copy(data=sst.data), sst)
    assert_close(smoothed[1, :, 3].data, fits[1, 3].fitted, 1e-12)
    assert fits.s.dims == ("lat", "lon") and fits.s.lat.values.tolist() == [0, 10, 20, 30]
    assert fits[1, 3].y_name == "sst" and list(fits.errors) == [(0, 0), (0, 1)]
    later = smooth("time", sst, at=LATER, span=0.5)
    xr.testing.assert_identical(later, fits.interval(LATER).fit)
    assert later.dims == sst.dims and (later.time == LATER).all() and "year" not in later.coords
    xr.testing.assert_identical(smooth(sst.time, sst, span=0.5), smoothed)
    assert smooth("year", sst, at=[2002.5]).year.values.tolist() == [2002.5]
    assert_same_bits(smooth("lon", sst[2:], span=2), smooth(range(6), sst[2:].data, axis=2, span=2))


def test_weights_of_a_cube_are_matched_by_name():
    sst = cube()
    w = xr.DataArray(np.random.default_rng(1).random((6, 50)), dims=("lon", "time"))
    expected = smooth(DAYS, sst.data, axis=1, weights=np.broadcast_to(w.data.T, sst.shape))
    assert_same_bits(smooth("time", sst, weights=w), expected)
    with pytest.raises(LoessError, match="weights have the sizes"):
        smooth("time", sst, weights=w[:3])


def test_a_dataset():
    data = xr.Dataset({"sst": cube(), "twice": 2 * cube(), "depth": ("lat", np.arange(4))})
    smoothed = smooth("time", data, at=LATER)
    assert_same_bits(smoothed.twice, 2 * smooth("time", cube(), at=LATER))
    assert smoothed.depth.equals(data.depth)
    with pytest.raises(LoessError, match="no dimension or coordinate 'day'"):
        smooth("day", cube())


def test_a_dataset_has_one_warning_which_names_its_variables():
    bad = cube()
    bad[3, 4, 5] = np.inf
    warning = with_warning(smooth, "time", xr.Dataset({"a": bad, "b": cube(), "c": bad}))[1]
    assert re.findall(r"'(\w)': 1 of 24 series", warning) == ["a", "c"]


def test_frames_and_series():
    frame = pd.DataFrame(cube().data[2], DAYS, list("abcdef")).astype({"b": "Float64"})
    frame.iloc[4, 1] = pd.NA
    expected = smooth(DAYS, frame.astype(float).to_numpy())
    pd.testing.assert_frame_equal(
        smooth(frame.index, frame), pd.DataFrame(expected, DAYS, frame.columns)
    )
    pd.testing.assert_series_equal(
        smooth(DAYS, frame["c"]), pd.Series(expected[:, 2], DAYS, name="c")
    )
    assert smooth(DAYS, frame.astype(float).T, axis=1, at=LATER).columns.tolist() == LATER.tolist()
    fits = loess_many(DAYS, frame)
    assert fits.s["c"] == pytest.approx(fits["c"].s) and fits[2] is fits["c"]
    assert fits.predict(LATER).index.tolist() == LATER.tolist()
    smoothed = smooth(DAYS, pl.from_pandas(frame))
    assert smoothed.columns == list("abcdef")
    assert_same_bits(smoothed.to_numpy(), expected)
    assert_same_bits(smooth(DAYS, pl.from_pandas(frame["b"])).to_numpy(), expected[:, 1])


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame, dict])
def test_the_weights_of_a_frame_go_with_the_series_of_their_name(kind):
    y, w = (dict(zip("abc", v, strict=True)) for v in np.random.default_rng(0).random((2, 3, 50)))
    turned = smooth(DAYS, kind(y), weights=kind({name: w[name] for name in "cab"}))
    for name in "abc":
        assert_close(np.array(turned[name]), smooth(DAYS, y[name], weights=w[name]), 1e-9)


@pytest.mark.parametrize("dims", [["lat"], ["time"], ["time", "lat"]], ids=str)
def test_the_weights_of_a_cube_go_with_their_coordinates(dims):
    sst = cube()
    w = (1 + abs(sst)).mean([dim for dim in sst.dims if dim not in dims])
    turned = smooth("time", sst, weights=w.sortby(dims, ascending=False))
    xr.testing.assert_allclose(turned, smooth("time", sst, weights=w), rtol=0, atol=1e-9)


def test_the_fits_keep_their_labels_whatever_becomes_of_the_input():
    frame, sst, z = pd.DataFrame(cube().data[2, :, :3], DAYS, list("abc")), cube(), np.arange(3.0)
    columns, expected = dict(frame.items()), smooth(range(50), frame)
    fits = [loess_many(range(50), y) for y in (frame, columns)] + [loess_many("time", sst)]
    predicted = fits[0].predict(z)
    frame["d"], columns["a"], sst["lat"] = 1, columns.pop("a"), [4, 3, 2, 1]
    frame.index = DAYS[::-1]
    z += 1
    pd.testing.assert_frame_equal(fits[0].fitted, expected)
    assert_same_bits(fits[1].fitted["a"], expected["a"].to_numpy())
    assert fits[2].s.lat.values.tolist() == [0, 10, 20, 30] and predicted.index[0] == 0


@pytest.mark.parametrize(
    "index", [DAYS.tz_localize("Europe/Berlin"), DAYS.to_period("M")], ids=["zone", "periods"]
)
def test_new_dates_are_labelled_as_the_old_ones(index):
    frame = pd.DataFrame(cube().data[2], index.rename("time"))
    whole = smooth(frame.index, frame)
    pd.testing.assert_frame_equal(
        smooth(index, frame, at=index[::15]), whole[::15], check_freq=False
    )
    sst = xr.DataArray(frame.to_numpy(), {"time": ("time", index, {"axis": "T"})}, ("time", "k"))
    some = smooth(sst.time, sst, at=sst.time[::15])
    xr.testing.assert_allclose(some, smooth("time", sst)[::15])
    assert some.time.attrs == {"axis": "T"}


def test_lazy_frames_and_bare_variables():
    series = pd.Series(cube().data[2, :, 0], DAYS, name="sst")
    expected = smooth(DAYS, series)
    pd.testing.assert_series_equal(smooth(DAYS, dask.dataframe.from_pandas(series, 2)), expected)
    assert_same_bits(
        smooth(DAYS, pl.LazyFrame({"sst": series}))["sst"].to_numpy(), expected.to_numpy()
    )
    assert_same_bits(smooth(DAYS, xr.Variable("time", series.to_numpy())), expected.to_numpy())
    lazy = dask.array.from_array(series.to_numpy())
    with pytest.raises(LoessError, match="compute_chunk_sizes"):
        smooth(DAYS, lazy[lazy > -9])


@pytest.mark.parametrize("method", ["loess", "lowess"])
def test_blocks_share_one_warning(method, monkeypatch):
    y = cube().data[2].repeat(5, axis=1)
    y[3, [2, 17, 29]], y[:, 5] = np.inf, np.nan
    whole, warning = with_warning(smooth, DAYS, y, method=method)
    assert warning.startswith("3 of 30 series (2, 17, 29) could not be fitted (the first: y is inf")
    monkeypatch.setattr(task, "_BLOCK", 1000)
    parts, again = with_warning(smooth, DAYS, y, method=method)
    assert_same_bits(parts, whole)
    assert again == warning


@pytest.mark.parametrize(
    "options",
    [{}, {"family": "symmetric", "at": LATER}, {"method": "lowess", "f": 0.4}],
    ids=["plain", "at", "lowess"],
)
@pytest.mark.parametrize("chunks", [{"lat": 1, "lon": 4}, {"time": 7}], ids=str)
def test_dask_is_lazy_and_gives_the_same_bits(chunks, options):
    sst, w = cube(), 1 + abs(cube().fillna(0))
    for weights in (None, w):
        with dask.config.set(scheduler=lambda *_, **__: pytest.fail("computed")):
            lazy = smooth(
                "time",
                sst.chunk(chunks),
                weights=weights if weights is None else w.chunk(lon=5),
                **options,
            )
        xr.testing.assert_identical(lazy.compute(), smooth("time", sst, weights=weights, **options))


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::ResourceWarning")  # Dask's own
def test_on_a_cluster():
    lazy = smooth(DAYS, dask.array.from_array(cube().data, (2, 20, 3)), axis=1, span="gcv")
    with local_cluster():
        assert_same_bits(lazy.compute(), smooth("time", cube(), span="gcv"))


def test_little_memory_beyond_the_output(monkeypatch):
    monkeypatch.setattr(task, "_BLOCK", 2**15)
    y = np.random.default_rng(0).random((40, 100, 200), np.float32)
    tracemalloc.start()
    result = smooth(np.arange(100), y, axis=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.3 * result.nbytes


@pytest.mark.parametrize("n", [50_000, 200_000])
def test_a_long_series_needs_no_large_matrices(n):
    x, y = np.random.default_rng(0).random((2, n))
    tracemalloc.start()
    smooth(x, y)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50e6


def test_options_of_the_other_method_are_refused():
    with pytest.raises(TypeError, match="lowess has no option 'span'"):
        smooth("time", cube(), method="lowess", span=0.3)
    with pytest.raises(LoessError, match="degree"):
        smooth("time", cube().chunk(), degree=7)


@pytest.mark.filterwarnings("ignore::loessf.LoessWarning")
@pytest.mark.parametrize("seed", range(24))
def test_series_that_share_a_plain_lowess(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.choice([15, 200]))
    x = [rng.random(n), np.arange(n), np.round(rng.normal(size=n), 1)][seed % 3]
    y = np.sin(3 * x)[:, None] + rng.normal(size=(n, 37)) + 1e6 * (seed % 5 == 0)
    w = [None, rng.random(n), rng.integers(3, size=n), None][seed % 4]
    options = {"f": rng.choice([0.1, 0.5]), "nsteps": 0, "delta": [None, 0][seed // 12]}
    values = smooth(x, y, method="lowess", weights=w, **options)
    for j in (0, 16, 36):
        alone = lowess(x, y[:, j], weights=w, **options)
        assert_close(values[alone.rows, j], alone.fitted, 1e-11)
