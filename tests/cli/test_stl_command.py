"""loessf stl gives what the library gives, row by row."""

import re

import numpy as np
import pandas as pd
import pytest

import loessf

PARTS = "trend", "seasonal", "remainder", "adjusted"


def series(index, period=12, seed=0):
    t, rng = np.arange(len(index)), np.random.default_rng(seed)
    y = t / 20 + np.sin(2 * np.pi * t / period) + rng.normal(0, 0.2, len(t))
    return pd.Series(y, pd.Index(index, name="when"), name="y")


def months(n=72, seed=0, start="2001"):
    return series(pd.date_range(start, periods=n, freq="MS"), seed=seed)


def assert_gives(outcome, parts, rows=slice(None), prefix=""):
    for name in PARTS:
        np.testing.assert_array_equal(outcome.column(prefix + name)[rows], getattr(parts, name))
    np.testing.assert_array_equal(outcome.column(prefix + "weight")[rows], parts.weights)


def test_shuffled_rows_with_gaps_and_absent_dates(run):
    y = months()
    y.iloc[[5, 30]] = np.nan, 9
    y = y.drop(y.index[[17, 18, 40]]).sample(frac=1, random_state=0)
    outcome = run("stl - --x when --y y --robust", stdin=y.to_csv())
    assert_gives(outcome, loessf.stl(y, robust=True))
    assert "period 12, in steps of 1 month" in outcome.err and not outcome.warnings()


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--seasonal periodic", {"seasonal": "periodic"}),
        ("--seasonal 7 --trend 25 --low-pass 15", {"seasonal": 7, "trend": 25, "low_pass": 15}),
        ("--seasonal-degree 1 --trend-degree 0", {"seasonal_degree": 1, "trend_degree": 0}),
        ("--low-pass-degree 0 --jumps 1", {"low_pass_degree": 0, "jumps": 1}),
        ("--jumps 1 4 2 --inner 3 --outer 2", {"jumps": [1, 4, 2], "inner": 3, "outer": 2}),
    ],
)
def test_options(run, flags, options):
    outcome = run(f"stl --x when --y y {flags} -", stdin=months().to_csv())
    assert_gives(outcome, loessf.stl(months(), **options))


def test_several_periods_and_responses(run):
    hours = pd.date_range("2020", periods=600, freq="h")
    frame = pd.DataFrame({"a": series(hours, 24), "b": series(hours, 168, 1)})
    outcome = run("stl - --x when --y a b --period 168 24 --seasonal 9 7", stdin=frame.to_csv())
    for name, y in frame.items():
        parts = loessf.stl(y, [24, 168], seasonal=[7, 9])
        assert_gives(outcome, parts, prefix=f"{name}_")
        np.testing.assert_array_equal(outcome.column(f"{name}_seasonal_24"), parts.seasons[24])


def test_each_group_has_its_own_dates_and_one_that_fails_is_a_warning(run):
    groups = {"a": months(), "short": months(20), "b": months(50, 1, "1990-04")}
    table = pd.concat(groups, names=["site"]).reset_index().sample(frac=1, random_state=0)
    outcome = run("stl - --x when --y y --by site", stdin=table.to_csv(index=False))
    for site in "ab":
        rows = (table.site == site).to_numpy()
        assert_gives(outcome, loessf.stl(table[rows].set_index("when").y), rows)
    assert np.isnan(outcome.column("trend")[table.site == "short"]).all()
    (warning,) = outcome.warnings()
    assert "group 'short'" in warning and "too short" in warning
    failed = run("stl - --x when --y y --by site --period 40", stdin=table.to_csv(index=False))
    assert "too short" in failed.error()


@pytest.mark.parametrize("spell", [lambda t: round(2001 + t / 12, 3), lambda t: 10 * t + 5])
def test_numbers_as_times(run, spell):
    y = months().drop(months().index[20])
    lines = [f"{spell(t + (t >= 20))},{value!r}\n" for t, value in enumerate(y)]
    content = "t,y\n" + "".join(lines) + ",3\n"
    outcome = run("stl - --x t --y y --period 12", stdin=content)
    assert_gives(outcome, loessf.stl(y), slice(-1))
    assert np.isnan(outcome.column("trend")[-1])
    assert "--period 12" in run("stl - --x t --y y", stdin=content).error()


def test_a_date_from_two_columns(run):
    y = months()
    table = pd.DataFrame({"year": y.index.year, "month": y.index.month, "y": y})
    outcome = run("stl - --date year month --y y", stdin=table.to_csv(index=False))
    assert_gives(outcome, loessf.stl(y))


@pytest.mark.parametrize("zone", ["Europe/London", "Asia/Kolkata", "America/St_Johns"])
@pytest.mark.parametrize(("step", "period"), [("D", 7), ("B", 5), ("h", 24), ("MS", 12)])
def test_dates_with_a_zone(run, zone, step, period):
    y = series(pd.date_range("2021-03-08", periods=600, freq=step, tz=zone), period)
    outcome = run(f"stl - --x when --y y --period {period}", stdin=y.to_csv())
    assert_gives(outcome, loessf.stl(y.to_numpy(), period))


@pytest.mark.parametrize(
    ("flags", "more", "cause"),
    [
        ("", "2003-02-01,1\n", "2003-02-01 is repeated.*--by"),
        ("", "2003-02-11,1\n", "2003-02-11 is irregular"),
        ("--period 1", "", "period must be"),
        ("--period 12 12", "", "several different"),
        ("--seasonal-degree 2", "", "--seasonal-degree must be"),
        ("--low-pass 1", "", "--low-pass must be"),
        ("--seasonal 7 9", "", "one window"),
        ("--seasonal often", "", "periodic"),
    ],
)
def test_mistakes(run, flags, more, cause):
    outcome = run(f"stl - --x when --y y {flags}", stdin=months().to_csv() + more)
    assert re.search(cause, outcome.error())


def test_days_get_periods_to_choose_from(run):
    y = series(pd.date_range("2020", periods=60))
    assert "--period 7 for a week" in run("stl - --x when --y y", stdin=y.to_csv()).error()


def test_months_that_are_written_as_numbers_are_not_taken_in_silence(run):
    content = months().to_csv(date_format="%Y%m")
    assert "--date-format %Y%m" in run("stl - --x when --y y --period 12", stdin=content).err
    outcome = run("stl - --x when --y y --date-format %Y%m", stdin=content)
    assert_gives(outcome, loessf.stl(months()))


def test_quarters_after_a_decimal_point_are_refused(run):
    content = "t,y\n" + "".join(f"{1990 + k // 4}.{k % 4 + 1},{k}\n" for k in range(40))
    assert "runs of 4" in run("stl - --x t --y y --period 4", stdin=content).error()


def test_a_column_without_any_time(run):
    assert "'t' has no values" in run("stl - --x t --y y", stdin="t,y\n,1\n,2\n").error()
