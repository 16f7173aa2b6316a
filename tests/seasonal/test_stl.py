"""stl(): containers, batches, dates, doubts and refusals."""

import datetime
import pickle
import warnings

import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from helpers import assert_close, assert_same_bits, quietly, with_warning

from loessf import LoessError, LoessWarning, plot, stl
from loessf.plot.style import new_figure
from loessf.seasonal import lazy, task

PARTS = "trend", "seasonal", "remainder", "adjusted", "weights"
Y = np.sin(np.arange(240) * np.pi / 6)[:, None] + np.random.default_rng(0).normal(size=(240, 12))
MONTHS = pd.date_range("2000", periods=240, freq="MS")


def without(y, *rows):
    y = np.array(y)
    for some in rows:
        y[some] = np.nan
    return y


def test_the_components_add_up_and_only_some_have_gaps():
    y = without(Y[:, 0], [5, 50])
    parts = stl(y, [4, 12], robust=True)
    assert np.isfinite([parts.trend, parts.seasonal]).all() and parts.doubts == ()
    np.testing.assert_allclose(parts.trend + parts.seasonal + parts.remainder, y, atol=1e-12)
    np.testing.assert_allclose(parts.adjusted, y - parts.seasonal, atol=1e-12)
    np.testing.assert_array_equal(np.isnan(parts.weights), np.isnan(y))
    np.testing.assert_array_equal(stl(y, 12).weights, y * 0 + 1)


@pytest.mark.parametrize("options", [{}, {"robust": True}, {"period": [12, 5], "jumps": 1}])
@pytest.mark.parametrize("threads", [1, 3])
def test_each_series_of_a_batch_is_its_own(options, threads, monkeypatch):
    monkeypatch.setattr(task, "_BLOCK", 240 * threads // 2)
    monkeypatch.setattr(lazy, "_LARGEST_CHUNK", 1000)
    y, options = without(Y, (3, 2), (slice(9, 30, 2), 7)), {"period": 12} | options
    cube = y.reshape(240, 3, 4).transpose(1, 0, 2)
    alone = [stl(column, **options) for column in y.T]
    for given in (cube, np.ma.masked_invalid(cube), da.from_array(cube, (2, 100, 3))):
        parts = stl(given, axis=1, threads=threads, **options)
        for name in PARTS:
            assert isinstance(getattr(parts, name), da.Array) == isinstance(given, da.Array)
            found = np.asarray(getattr(parts, name)).transpose(0, 2, 1).reshape(12, 240)
            np.testing.assert_array_equal(found, [getattr(one, name) for one in alone])


def test_containers_come_back():
    plain = stl(Y, 12).trend
    frame = pd.DataFrame(Y, MONTHS).add_prefix("c")
    pd.testing.assert_frame_equal(stl(frame).trend, frame * 0 + plain)
    pd.testing.assert_frame_equal(stl(frame.T, axis=1).trend, (frame * 0 + plain).T)
    pd.testing.assert_series_equal(stl(frame.c1).trend, frame.c1 * 0 + plain[:, 1])
    assert_same_bits(stl(pl.from_numpy(Y), 12).trend.to_numpy(), plain)
    cube = xr.DataArray(Y.T, {"site": np.arange(12), "time": MONTHS}, name="t", attrs={"a": 1})
    for given in (cube, cube.chunk(site=5, time=7)):
        xr.testing.assert_identical(stl(given).trend.compute(), cube.copy(data=plain.T))
        assert not stl(given).weights.attrs
    assert "shape=(240, 1)" in repr(stl({"a": Y[:, 0]}, 12))
    assert_same_bits(stl(da.from_array(Y[:, 0], 50), 12).trend.compute(), plain[:, 0])
    loaded = pickle.loads(pickle.dumps(stl(frame)))
    pd.testing.assert_frame_equal(loaded.seasons[12], stl(frame).seasonal)


def test_a_lazy_result_computes_nothing_and_warns_when_it_does():
    y = da.from_array(without(Y, (slice(0, None, 12), 9)), (240, 4))
    parts = stl(y, 12)
    with pytest.warns(LoessWarning) as caught:
        assert np.isnan(parts.trend.compute(scheduler="sync")).all(axis=0).nonzero()[0] == [9]
    assert caught[0].message.series == {9: ("no_fit",)}


def working(week):
    return pd.date_range("2024", periods=240, freq=pd.offsets.CDay(weekmask=week))


HOURS = pd.date_range("2024", periods=800, freq="60min")
OPENING_HOURS = HOURS[HOURS.hour < 7]
INDEXES = {
    "month starts": (MONTHS, 12),
    "month ends": (MONTHS + pd.offsets.MonthEnd(), 12),
    "the 30th": (pd.DatetimeIndex([t + pd.DateOffset(day=30) for t in MONTHS]), 12),
    "mid-months": (MONTHS + pd.to_timedelta(MONTHS.days_in_month / 2, "D"), 12),
    "working month ends": (pd.date_range("2000", periods=240, freq=pd.offsets.BMonthEnd()), 12),
    "third Fridays": (pd.date_range("2000", periods=240, freq="WOM-3FRI"), 12),
    "intervals": (pd.interval_range(MONTHS[0], periods=240, freq="MS"), 12),
    "zoned months": (MONTHS.tz_localize("Europe/London"), 12),
    "periods": (MONTHS.to_period("M"), 12),
    "objects": (pd.Index(MONTHS.date), 12),
    "text": (MONTHS.strftime("%Y-%m"), 12),
    "a level": (pd.MultiIndex.from_product([["site"], MONTHS]), 12),
    "quarters": (pd.date_range("1950", periods=240, freq="QS"), 4),
    "weeks": (pd.date_range("2000", periods=240, freq="W", tz="America/New_York"), 52),
    "hours": (pd.date_range("2024-10-22", periods=240, freq="60min", tz="Europe/Paris"), 24),
    "durations": (pd.to_timedelta(np.arange(240), "h"), 24),
    "days": (pd.date_range("2024", periods=240, tz="Europe/Paris"), -7),
    "weekdays": (pd.bdate_range("2024", periods=240), -5),
    "Monday to Saturday": (working("1111110"), -6),
    "Monday to Thursday": (working("1111000"), -4),
    "Sunday to Thursday": (working("1111001"), -5),
    "local 6 hours": (pd.date_range("2024-03", periods=240, freq="360min").tz_localize("CET"), -4),
    "milliseconds": (pd.date_range("2024", periods=240, freq="10ms"), -10),
    "30 days": (pd.date_range("2000", periods=240, freq="30D"), -12),
}


@pytest.mark.parametrize(("index", "period"), INDEXES.values(), ids=INDEXES)
def test_absent_dates_are_gaps_in_any_order(index, period):
    """A negative period is one that has to be given."""
    rng = np.random.default_rng(1)
    kept = rng.permutation(np.flatnonzero((rng.random(240) > 0.15) | (np.arange(240) % 239 == 0)))
    y = pd.Series(Y[:, 0], index).iloc[kept]
    parts = stl(y, -period if period < 0 else None)
    assert parts.periods == (abs(period),) and parts.trend.index.equals(y.index)
    gaps = without(Y[:, 0], np.setdiff1d(np.arange(240), kept))
    assert_same_bits(parts.trend, stl(gaps, abs(period)).trend[kept])


@pytest.mark.parametrize(
    "held",
    [
        lambda index: index.astype(str),
        lambda index: index.astype(object),
        lambda index: pd.Index([datetime.datetime.fromisoformat(str(t)) for t in index], object),
        lambda index: index.astype(f"timestamp[us, tz={index.tz}][pyarrow]"),
        pd.CategoricalIndex,
    ],
)
@pytest.mark.parametrize("zone", ["Europe/London", "Asia/Tokyo"])
@pytest.mark.parametrize(("step", "period"), [("MS", 12), ("D", 7), ("B", 5), ("60min", 24)])
def test_a_zone_is_followed_however_the_dates_are_held(held, zone, step, period):
    index = held(pd.date_range("2024-03-25", periods=240, freq=step, tz=zone))
    assert_same_bits(stl(pd.Series(Y[:, 0], index), period).trend, stl(Y[:, 0], period).trend)


def test_text_is_dates_if_most_of_it_is():
    winters = [f"{year}-{(year + 1) % 100:02}" for year in range(2000, 2060)]
    assert_same_bits(stl(dated(winters), 4).trend, stl(Y[:60, 0], 4).trend)
    for row in (0, 60):
        with pytest.raises(LoessError, match="Total"):
            stl(dated(MONTHS[:60].astype(str).insert(row, "Total")), 12)


@pytest.mark.parametrize(
    "other", [pd.to_timedelta(np.arange(12), "h"), [f"2001-{k}" for k in range(50, 62)]]
)
def test_the_dates_of_a_cube_are_told_from_its_other_labels(other):
    parts = stl(xr.DataArray(Y.T, {"other": other, "time": MONTHS}))
    assert_same_bits(parts.trend.T, stl(Y, 12).trend)


@pytest.mark.parametrize("row", [0, 1, 100, 239])
@pytest.mark.parametrize(
    ("kind", "shift"), [("month starts", "2D"), ("weeks", "3D"), ("hours", "30min"), ("days", "7h")]
)
def test_an_irregular_date_is_named(kind, shift, row):
    dates = list(INDEXES[kind][0])
    dates[row] += pd.Timedelta(shift)
    with pytest.raises(LoessError, match="irregular") as caught:
        stl(pd.Series(Y[:, 0], dates), 12)
    assert str(dates[row]).removesuffix(" 00:00:00") in str(caught.value)


def dated(index):
    return pd.Series(Y[: len(index), 0], index)


@pytest.mark.parametrize(
    ("y", "options", "cause"),
    [
        (dated(MONTHS[:60].insert(30, MONTHS[7])), {}, "2000-08-01 is repeated"),
        (dated(MONTHS[:60].insert(30, pd.Timestamp("2001-03-02"))), {}, "2001-03-02 is irregular"),
        (dated(MONTHS[:60].insert(30, pd.NaT)), {}, "row 30 has no date"),
        (
            dated(pd.date_range("2024", periods=99, freq="min").insert(0, MONTHS[0])),
            {},
            "leap from 2000-01-01",
        ),
        (dated(INDEXES["days"][0]), {}, "period=7 for a week, or period=365 for a year"),
        (dated(INDEXES["weekdays"][0]), {}, "period=5 for a week"),
        (dated(INDEXES["weekdays"][0]), {"period": 7}, "phase .* 1 step after 2024-01-05"),
        (dated(working("1111110")), {}, "period=6 for a week, or period=313 for a year"),
        (dated(INDEXES["weekdays"][0]), {"period": 21}, "not steps of 1 day, number the rows"),
        (dated(OPENING_HOURS), {"period": 7}, "runs of 7, one every 24 steps of 1 hour"),
        (dated(INDEXES["days"][0].tz_convert("UTC")), {"period": 7}, "convert them to the zone"),
        (dated(pd.date_range("2000", periods=99, freq="SMS")), {}, "irregular.* number the rows"),
        (dated(MONTHS[:1]), {}, "too short"),
        (dated(pd.date_range("2000", periods=99, freq="15min")), {}, "15 minutes .*=96 for a day"),
        (Y, {}, "period=12"),
        (Y[:24, 0], {"period": 12}, "too short.* at least 25"),
        (without(Y[:, 0], slice(20, None)), {"period": 12}, "too short"),
        ([], {"period": 12}, "no values"),
        (Y[:9, 0], {"period": 10**8}, "too short"),
        (without(Y[:, 0], slice(3, None, 12)), {"period": 12}, "phase .* row 3"),
        (np.append(Y[:, 0], np.inf), {"period": 12}, "inf at row 240"),
        (Y[:, 0] * 1e307, {"period": 12}, "too large"),
        (Y, {"period": 365.25}, "whole number"),
        (Y, {"period": 1}, "at least 2"),
        (Y, {"period": [12, 12]}, "different"),
        (Y, {"period": [4, 12], "seasonal": [7]}, "each of the 2 periods"),
        (Y, {"period": [4, 12], "seasonal": {4: 7, 12: 9}}, "seasonal must be"),
        (Y, {"period": 12, "jumps": {3, 2, 1}}, "jumps must be"),
        (Y, {"period": 12, "seasonal": "yearly"}, "periodic"),
        (Y, {"period": 12, "trend": 1}, "trend must be at least 3"),
        (Y, {"period": 12, "trend_degree": 2}, "at most 1"),
        (Y, {"period": 12, "jumps": [1, 2]}, "three"),
        (Y, {"period": 12, "inner": 0}, "inner"),
        (Y, {"period": 12, "robust": "yes"}, "True or False"),
    ],
)
def test_what_is_refused(y, options, cause):
    with pytest.raises(LoessError, match=cause):
        stl(y, **options)


def test_runs_of_a_period_are_taken_with_rows_for_their_gaps():
    y = dated(OPENING_HOURS).asfreq("60min")
    with quietly():
        assert_same_bits(stl(y, 7).trend, stl(y.to_numpy(), 7).trend)


def test_the_faults_of_a_batch_make_one_warning():
    y = without(Y, (slice(20, None), 1), (slice(3, None, 12), 2), (slice(None), 3), (slice(40), 4))
    y[7, 5] = np.inf
    parts, warning = with_warning(stl, pd.DataFrame(y).add_prefix("c"), 12)
    assert parts.doubts == dict.fromkeys(["c1", "c2", "c5"], ("no_fit",)) | {"c4": ("far_fill",)}
    assert "too short" in warning and "row 40 to row 239" in warning
    assert np.flatnonzero(parts.trend.isna().all()).tolist() == [1, 2, 3, 5]
    assert_same_bits(parts.trend.c6, stl(y[:, 6], 12).trend)
    assert np.isnan(with_warning(stl, Y[:20], 12)[0].seasonal).all()
    assert stl(Y[:, :0], 12).trend.shape == (240, 0)


@pytest.mark.parametrize(
    ("rows", "doubts", "where"),
    [
        ([slice(100, 124), slice(3), slice(-3, None)], (), ""),
        ([slice(100, 160)], ("long_gap",), "from 2008-05-01 to 2013-04-01"),
        ([slice(12, None, 12)], ("long_gap",), "from 2001-01-01 to 2019-01-01"),
        ([slice(-210, None)], ("far_fill",), "from 2000-01-01 to 2002-06-01"),
        ([slice(12), slice(100, 160)], ("far_fill", "long_gap"), "from 2001-01-01"),
    ],
)
def test_values_far_from_any_are_doubted(rows, doubts, where):
    parts, warning = with_warning(stl, pd.Series(without(Y[:, 0], *rows), MONTHS))
    assert parts.doubts == doubts and where in warning


def test_a_period_that_is_too_long_is_dropped():
    for y in (Y, Y[:, 0], da.from_array(Y)):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            parts = stl(y, [120, 12])
        assert [w.message.doubts for w in caught] == [("dropped_period",)]
        assert_same_bits(parts.trend, stl(y, 12).trend)


def test_robust_passes_keep_outliers_out():
    y = np.where(np.arange(240) % 50 == 25, 60, Y[:, 0])
    parts = stl(y, 12, robust=True)
    assert not parts.weights[25::50].any()
    assert np.abs(parts.trend).max() < 1 < np.abs(stl(y, 12).trend).max()


@pytest.mark.parametrize("scale", [1e-250, 1e250])
def test_the_scale_has_no_say(scale):
    assert_close(stl(Y * scale, 12, robust=True).trend / scale, stl(Y, 12, robust=True).trend, 1e-9)


@pytest.mark.parametrize("seed", range(40))
def test_any_options_and_gaps_give_finite_components(seed):
    rng = np.random.default_rng(seed)
    period, sizes = int(rng.integers(2, 6)), [3, 3, 4, 9, 1000, 2**31 - 1]
    y = rng.standard_cauchy((rng.integers(2 * period + 1, 60), 50)).round(seed % 3)
    y[rng.random(y.shape) < rng.random(50) * 0.7] = np.nan
    options = {name: rng.choice(sizes) for name in ("seasonal", "trend", "low_pass")}
    with quietly():
        parts = stl(y, period, jumps=rng.choice([1, *sizes], 3), outer=seed % 4, **options)
    sound = [j for j in range(50) if "no_fit" not in parts.doubts.get(j, ())]
    sound = [j for j in sound if not np.isnan(y[:, j]).all()]
    assert sound and np.isfinite(parts.trend[:, sound] + parts.seasonal[:, sound]).all()


def test_the_picture():
    y = pd.DataFrame(without(Y, slice(50, 55)), MONTHS).drop(MONTHS[100:104])[::-1]
    parts = stl(y, [4, 12], robust=True)
    axes = plot.components(parts, new_figure(6, 6).subplots(4), series=3)
    assert [ax.get_ylabel() for ax in axes] == ["3", "season (4)", "season (12)", "remainder"]
    x, trend = axes[0].lines[1].get_data()
    assert np.flatnonzero(np.isnan(trend)).tolist() == [100]
    assert_same_bits(np.delete(trend, 100), parts.trend[3][::-1])
    assert (np.delete(x, 100) == y.index[::-1]).all()
    for series in (None, "none", [3]):
        with pytest.raises(LoessError, match="series"):
            plot.components(parts, series=series)


def test_the_picture_of_a_lazy_series_computes_only_its_chunk():
    calls = []

    def counted(chunk):
        calls.append(chunk.shape)
        return chunk

    y = da.from_array(Y.reshape(240, 3, 4), (240, 1, 2)).map_blocks(
        counted, meta=np.empty((0,) * 3)
    )
    cube = xr.DataArray(y, {"time": MONTHS}, ("time", "a", "b"))
    for given, series in ((y, (1, 3)), (cube, (1, 3)), (y[:, 1, 3], None)):
        calls.clear()
        axes = plot.components(stl(given, 12), new_figure(6, 6).subplots(3), series=series)
        assert_same_bits(axes[0].lines[1].get_ydata(), stl(Y[:, 7], 12).trend)
        assert calls == [(240, 1, 2)]


def test_the_picture_names_a_column_that_is_given_by_its_place():
    frame = pd.DataFrame(Y).add_prefix("c")
    for given, series in ((frame, 2), (frame[["c2"]], None)):
        axes = plot.components(stl(given, 12), new_figure(6, 6).subplots(3), series=series)
        assert axes[0].get_ylabel() == "c2"
