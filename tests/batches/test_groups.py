import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, nullcontext

import numpy as np
import pandas as pd
import polars as pl
import pytest
from helpers import assert_same_bits, local_cluster, sample

from loessf import LoessError, LoessWarning, loess, loess_by

X, Y = sample(122)
GROUPS = np.array(["b", "a", "c"] * 40 + ["tiny"] * 2)


@contextmanager
def dask_executor():
    with local_cluster() as client:
        yield client.get_executor()


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::ResourceWarning")  # Dask's own
@pytest.mark.parametrize(
    "executor",
    [
        nullcontext,
        lambda: ThreadPoolExecutor(2),
        lambda: ProcessPoolExecutor(2, multiprocessing.get_context("spawn")),
        dask_executor,
    ],
    ids=["none", "threads", "processes", "dask"],
)
def test_failing_groups_do_not_lose_the_others(executor):
    y, w = np.where(np.arange(122) == 2, np.inf, Y), 1 + X[:, 0]
    with (
        executor() as pool,
        pytest.warns(LoessWarning, match="groups 'c', 'tiny' could not") as caught,
    ):
        fits = loess_by(X, y, GROUPS, pool, weights=w, span=0.6)
    assert [warning.category for warning in caught].count(LoessWarning) == 1
    assert list(fits) == ["b", "a"] and fits.errors["tiny"].code == 104
    for group, fit in fits.items():
        rows = group == GROUPS
        alone = loess(X[rows], Y[rows], weights=w[rows], span=0.6)
        assert_same_bits(fits.fitted[rows], alone.fitted)
        assert_same_bits(fit.interval(X[rows]).se, alone.interval(X[rows]).se)
    with pytest.raises(KeyError, match="is inf"):
        fits["c"]


@pytest.mark.parametrize("library", [pd, pl])
def test_frames_and_missing_labels(library):
    labels = [None] + [7, 8] * 60 + [7]
    groups = pd.Series(labels, dtype="Int64") if library is pd else pl.Series(labels)
    table = library.DataFrame({"dose": X[:, 0], "effect": Y})
    fits = loess_by(table[["dose"]], table["effect"], groups, span="gcv")
    assert repr(list(fits)) == "[7, 8]" and "effect ~ dose" in repr(fits[7])
    assert np.flatnonzero(np.isnan(fits.fitted)).tolist() == [0]


def test_other_kinds_of_label():
    pairs = [(i % 2, "a") for i in range(122)]
    for groups in (pairs, pd.DataFrame(pairs), pd.MultiIndex.from_tuples(pairs)):
        assert list(loess_by(X, Y, groups)) == [(0, "a"), (1, "a")]
    for groups in ([pd.NA] + ["a"] * 121, np.ma.masked_equal(["b"] + ["a"] * 121, "b")):
        assert loess_by(X, Y, groups).rows["a"].tolist() == list(range(1, 122))


def test_mistakes_of_the_call_are_raised():
    with pytest.raises(LoessError, match="degree"):
        loess_by(X, Y, GROUPS, degree=3)
    with pytest.raises(LoessError, match="one label for each of the 122 rows"):
        loess_by(X, Y, GROUPS[1:])
    with pytest.raises(LoessError, match="criterion must be one of"):
        loess_by(X, Y, GROUPS, span="best")
    with pytest.raises(TypeError, match="no option 'spam'"):
        loess_by(X, Y, GROUPS, spam=1)


def test_predictions_by_label():
    days = np.datetime64("2020-01-01") + (X[:120, 0] * 999).astype(int)
    fits = loess_by({"day": days}, Y[:120], GROUPS[:120])
    z, labels = np.array(["2021-01-01", "2021-06-01"] * 2, "M8[D]"), ["c", "a", "z", None]
    with pytest.warns(LoessWarning, match="no fit for group 'z'"):
        values = fits.predict({"day": z}, labels)
    expected = [*fits["c"].predict(z[0]), *fits["a"].predict(z[1]), np.nan, np.nan]
    np.testing.assert_allclose(values, expected, rtol=1e-12)
    for twin in (fits, pickle.loads(pickle.dumps(fits))):
        band = twin.interval(z, "b")
        np.testing.assert_allclose(band.upper, fits["b"].interval(z).upper, rtol=1e-12)
        assert twin.table["s"].tolist() == pytest.approx([fit.s for fit in fits.values()])


DAY = np.datetime64("2024-03-01") + np.arange(122) % 2


@pytest.mark.parametrize(
    "groups",
    [DAY, pd.Series(DAY), DAY.tolist(), pd.cut(np.arange(122) % 2, 2), {"a": DAY, "b": [1] * 122}],
    ids=["datetime64", "Timestamp", "date", "Interval", "tuple"],
)
def test_one_label_of_any_kind_stands_for_all_the_rows(groups):
    fits = loess_by(X, Y, groups)
    for label, fit in fits.items():
        assert fits.predict([0.4, 0.5], label) == pytest.approx(fit.predict([0.4, 0.5]))


def test_columns_of_labels_are_matched_by_name():
    fits = loess_by(X, Y, pd.DataFrame({"a": np.arange(122) % 2, "b": np.arange(122) // 61}))
    for each in (fits, pickle.loads(pickle.dumps(fits))):
        turned = each.predict([0.5], pd.DataFrame({"b": [0], "a": [1]}))
        assert turned == pytest.approx(fits[1, 0].predict(0.5))


def test_brief_groups_of_times_that_are_years_apart():
    ticks = np.arange(61) * np.timedelta64(1, "ms")
    times = np.concatenate([np.datetime64(day) + ticks for day in ("1990-01-01", "2020-01-01")])
    fits = loess_by(times, Y, np.repeat([0, 1], 61))
    expected = loess(np.arange(61), Y[61:]).fitted
    np.testing.assert_allclose(
        [fits.fitted[61:], fits.predict(times[61:], 1)], [expected] * 2, 1e-11
    )
