"""Several responses, and groups by several columns."""

import json
from pathlib import Path

import numpy as np
import pytest
from helpers import assert_close, sample

import loessf

X, U = sample(120, 1)
X = X[:, 0]
V = np.where(X < 0.1, np.nan, np.cos(9 * X) + U)
SITE, YEAR = np.tile(["north", "south"], 60), np.repeat(["2023", "2024"], 60)
GROUPS = {(s, y): (s == SITE) & (y == YEAR) for y in ("2023", "2024") for s in ("north", "south")}


@pytest.fixture(autouse=True)
def data(run):
    rows = zip(X.tolist(), U.tolist(), V.tolist(), SITE, YEAR, strict=True)
    Path("d.csv").write_text(
        "x,u,v,site,year\n" + "".join(",".join(map(str, r)) + "\n" for r in rows)
    )


@pytest.mark.parametrize("flags", [{}, {"span": "aicc"}, {"family": "symmetric"}])
def test_several_responses(flags, run):
    words = " ".join(f"--{name} {value}" for name, value in flags.items())
    outcome = run(f"fit d.csv --x x --y u v --output - {words}")
    printed = json.loads(run(f"fit d.csv --x x --y u --y v --json {words}").out)
    for name, y, record in zip("uv", (U, V), printed, strict=True):
        fit = loessf.loess(X, y, **flags)
        used = ~np.isnan(y)
        assert_close(outcome.column(f"{name}_residual")[used], fit.residuals[used], 1e-9)
        upper = fit.interval(X[used], noise="independent").upper
        assert_close(outcome.column(f"{name}_upper")[used], upper, 1e-9)
        assert (record["y"], record["n"]) == (name, fit.n)
        assert record["rss"] == pytest.approx(fit.rss) and record["enp"] == pytest.approx(fit.enp)
        assert f"\n{name:<8}  {fit.n:3}" in outcome.err


def test_a_grid_covers_every_response(run):
    outcome = run("fit d.csv --x x --y v u --grid 5")
    assert_close(outcome.column("x"), np.linspace(X.min(), X.max(), 5), 1e-15)
    assert np.isnan(outcome.column("v_fitted")).tolist() == [True] + [False] * 4
    assert_close(outcome.column("u_fitted"), loessf.loess(X, U).predict(outcome.column("x")), 1e-9)


def test_groups_by_two_columns(run):
    outcome = run("fit d.csv --x x --y u --by site year --span gcv --output -")
    table = [line.split() for line in outcome.err.splitlines()[-5:]]
    assert table[0] == ["site", "year", "n", "span", "enp", "s", "df", "trace_hat", "gcv"]
    for line, (group, rows) in zip(table[1:], GROUPS.items(), strict=True):
        fit = loessf.loess(X[rows], U[rows], span="gcv")
        assert_close(outcome.column("lower")[rows], fit.interval(X[rows]).lower, 1e-9)
        assert line[:4] == [*group, "30", f"{fit.span:.4g}"] and line[-1] == f"{fit.gcv:.6g}"
    printed = json.loads(run("fit d.csv --x x --y u v --by site year --json").out)
    assert (len(printed), printed[-1]["group"]) == (8, {"site": "south", "year": "2024"})
    grid = run("fit d.csv --x x --y u --by site year --grid 2").rows()
    assert [(row["site"], row["year"]) for row in grid[::2]] == list(GROUPS)


def test_new_points_in_groups(run):
    points = "year,site,x\n2024,north,.5\n2025,north,.5\n"
    outcome = run("fit d.csv --x x --y u --by site year --predict -", stdin=points)
    rows = GROUPS["north", "2024"]
    known, unknown = outcome.column("fitted")
    assert known == pytest.approx(loessf.loess(X[rows], U[rows]).predict(0.5)[0])
    assert np.isnan(unknown) and "2025" in outcome.warnings()[0]


def test_lowess_in_groups(run):
    content = Path("d.csv").read_text() + "0.5,,,east,2024\n"
    outcome = run("lowess - --x x --y u v --by site year --f .5", stdin=content)
    for rows in GROUPS.values():
        fit = loessf.lowess(X[rows], V[rows], 0.5)
        assert_close(outcome.column("v_fitted")[:-1][rows][fit.rows], fit.fitted, 1e-12)
    assert "group ('east', '2024') could not be fitted" in outcome.err


def test_a_response_that_cannot_be_fitted_is_named(run):
    content = "x,u,v\n" + "".join(f"{i},{i % 3},\n" for i in range(12))
    assert "'v'" in run("fit - --x x --y u v", stdin=content).error()


@pytest.mark.parametrize(
    ("flags", "asked"),
    [
        ("--noise ar1 --simultaneous", {"noise": "ar1", "simultaneous": True}),
        ("--noise unequal --interval slope", {"noise": "unequal", "kind": "slope"}),
        ("--clusters year", {}),
    ],
)
@pytest.mark.parametrize("by", ["", "--by site"])
def test_intervals_under_other_noise(run, flags, asked, by):
    outcome = run(f"fit d.csv --x x --y u v --output - --plot p.png {flags} {by}")
    table = np.genfromtxt("d.csv", delimiter=",", names=True, dtype=None, encoding="utf-8")
    rows = table["site"] == table["site"][0] if by else slice(None)
    asked = asked or {"clusters": table["year"][rows]}
    band = loessf.loess(X[rows], V[rows]).interval(X[rows], extrapolate=True, **asked)
    assert_close(outcome.column("v_upper")[rows], band.upper, 1e-9)
    assert_close(outcome.column("v_slope" if "kind" in asked else "v_fitted")[rows], band.fit, 1e-9)
