"""pandas, Polars and dates."""

import datetime

import numpy as np
import pandas as pd
import polars as pl
import pytest
from helpers import assert_close, assert_same_bits, sample

import loessf
from loessf import LoessError, loess

X, Y = sample(60, 2)
DAYS = np.datetime64("2024-03-01") + np.arange(60) ** 2


@pytest.mark.parametrize("library", [pd, pl])
def test_names_are_kept_and_matched(library):
    table = library.DataFrame({"wind": X[:, 0], "heat": X[:, 1], "ozone": Y})
    fit = loess(table[["wind", "heat"]], table["ozone"], parametric=["heat"])
    assert_same_bits(fit.fitted, loess(X, Y, parametric=[False, True]).fitted)
    assert "ozone ~ wind + heat" in fit.summary() and "ozone ~ wind + heat" in repr(fit)
    assert_same_bits(fit.predict(table[["ozone", "heat", "wind"]]), fit.predict(X))
    with pytest.raises(LoessError, match="lacks the column 'heat'"):
        fit.predict(table[["wind", "ozone"]])
    with pytest.raises(LoessError, match="column 'site' holds text"):
        loess(library.DataFrame({"site": ["a"] * 60}), Y)
    with pytest.raises(LoessError, match="column 'wind' is inf in row 0"):
        loess(table["wind"] * np.inf, Y)


@pytest.mark.parametrize("labels", [[0, 1], [1, 0], ["a", 2020]])
def test_labels_that_are_not_text_are_matched_too(labels):
    table = pd.DataFrame(X, columns=labels)
    fit = loess(table, Y)
    assert_same_bits(fit.predict(table[labels[::-1]]), fit.predict(X))


def test_one_row_of_a_pandas_frame_is_matched_by_name():
    fit = loess(pd.DataFrame(X, columns=["a", "b"]), Y)
    assert fit.predict(pd.Series({"b": 0.2, "a": 0.7})) == fit.predict([0.7, 0.2])


@pytest.mark.parametrize(
    "series",
    [
        lambda values: pd.Series(values, dtype="Int64"),
        lambda values: pd.Series(values, dtype="Float32"),
        lambda values: pd.Series([pd.NA if v is None else v for v in values], dtype=object),
        lambda values: pl.Series(values),
        lambda values: pl.Series(values).cast(pl.Decimal(9, 2)),
        lambda values: values,
    ],
)
def test_nullable_types(series):
    x, y = [None, *range(59)], [*np.round(9 * Y[:59]).astype(int).tolist(), None]
    expected = loess(np.array(x, float), np.array(y, float))
    np.testing.assert_array_equal(loess(series(x), series(y)).fitted, expected.fitted)


@pytest.mark.parametrize(
    "convert",
    [
        lambda days: days,
        lambda days: days.astype("M8[ns]"),
        lambda days: days.tolist(),
        lambda days: pd.Series(days),
        lambda days: pd.DatetimeIndex(days).tz_localize("UTC").tz_convert("Asia/Tokyo"),
        lambda days: pl.Series(days),
        lambda days: pl.Series(days).cast(pl.Datetime("ms", "UTC")).dt.convert_time_zone("CET"),
    ],
)
def test_dates_are_days(convert, tmp_path):
    plain = loess(np.arange(60) ** 2, Y)
    loess(convert(DAYS), Y).save(tmp_path / "fit")
    fit = loessf.load(tmp_path / "fit")
    assert_close(fit.fitted, plain.fitted, 1e-12)
    noon = datetime.datetime(2024, 3, 2, 12, tzinfo=datetime.timezone.utc)
    assert_close(fit.gradient(noon), plain.gradient(1.5), 1e-12)
    assert (fit.grid(5)[[0, -1]] == DAYS[[0, -1]]).all() and (fit.x == DAYS).all()
    assert_close(fit.predict(fit.grid(5)), plain.predict(plain.grid(5)), 1e-12)
    assert fit.predict("2024-03-05") == fit.predict([pd.Timestamp(2024, 3, 5), pd.NaT])[0]
    with pytest.raises(LoessError, match="must give dates"):
        fit.predict([1.5])


def test_dates_beside_numbers_and_missing_dates():
    days = DAYS.copy()
    days[7] = "NaT"
    fit = loess(pd.DataFrame({"day": days, "depth": X[:, 0]}), Y)
    assert fit.n == 59 and np.isfinite(fit.predict(fit.grid(3))).all()
    assert fit.kd.vertices["day"].dtype.kind == "M"
    assert (loessf.lowess(days, Y).x == np.delete(DAYS, 7)).all()


def test_every_date_of_a_fit_is_in_its_range():
    rng = np.random.default_rng(0)
    for unit in ("s", "us", "ns"):
        for _ in range(20):
            ticks = rng.integers(10 ** rng.integers(3, 18 if unit != "s" else 9), size=30)
            fit = loess(np.datetime64("2001-01-01", unit) + ticks, Y[:30])
            assert np.isfinite([fit.predict(fit.x), fit.predict(fit.grid(30))]).all()
