"""STL beside R and statsmodels, and beside its definition where they have no answer."""

import math

import numpy as np
import pytest
from helpers import assert_close, quietly
from rlang import literal, needs_r, run_r
from statsmodels.tsa.seasonal import MSTL, STL

from loessf import stl

SWEEP = range(60)


def series(rng, n, period):
    t = np.arange(n)
    return 5 + t / 30 + np.sin(2 * np.pi * t / period) + 0.3 * rng.standard_t(3, n)


def random_options(rng, period):
    options = {
        "seasonal": rng.integers(7, 60),
        "trend": rng.integers(period + 6, 6 * period + 9),
        "low_pass": rng.integers(3, 3 * period),
        "seasonal_degree": rng.integers(2),
        "trend_degree": rng.integers(2),
        "low_pass_degree": rng.integers(2),
        "jumps": rng.integers(1, rng.choice([2, 5, 30]), 3).tolist(),
        "inner": rng.integers(1, 4),
        "outer": rng.integers(4),
    }
    return {name: value for name, value in options.items() if rng.random() < 0.7}


def in_r(y, period, seasonal=11, jumps=None, robust=False, **options):
    short = {"seasonal": "s", "trend": "t", "low_pass": "l"}
    names = {name: f"{letter}.window" for name, letter in short.items()}
    names |= {f"{name}_degree": f"{letter}.degree" for name, letter in short.items()}
    given = {names.get(k, k): v for k, v in (options | {"seasonal": seasonal}).items()}
    given |= dict(zip(("s.jump", "t.jump", "l.jump"), jumps or (), strict=False))
    words = ", ".join(f"{k}={literal(v)}" for k, v in (given | {"robust": robust}).items())
    return f"stl(ts({y}, frequency={period}), {words})"


def flat(parts):
    return np.concatenate([parts.seasonal, parts.trend, parts.remainder, parts.weights])


@needs_r
def test_beside_r(tmp_path):
    """R's median can be wrong for an even number of rows."""
    ours, script = [], ""
    for seed in SWEEP:
        rng = np.random.default_rng(seed)
        period = int(rng.choice([2, 3, 4, 7, 12, 24]))
        y = series(rng, int(rng.integers(6 * period + 8, 12 * period + 80)) | 1, period)
        options = random_options(rng, period) | ({"seasonal": "periodic"} if seed % 7 == 0 else {})
        ours.append(flat(stl(y, period, **options)))
        script += f"f <- {in_r(literal(y), period, **options)}\n"
        script += f"put('{seed}', c(f$time.series, f$weights))\n"
    for seed, theirs in run_r(script, tmp_path).items():
        assert_close(ours[int(seed)], theirs, 1e-9, seed)


@needs_r
@pytest.mark.parametrize("name", ["co2", "nottem"])
@pytest.mark.parametrize(
    "options", [{}, {"seasonal": "periodic"}, {"seasonal": 13, "trend": 1000}, {"robust": True}]
)
def test_rs_data_sets(name, options, tmp_path):
    rows = f"as.vector({name}){'[-1]' * ('robust' in options)}"
    script = f"f <- {in_r(rows, 12, **options)}\nput('y', {rows})\n"
    found = run_r(script + "put('f', c(f$time.series, f$weights))", tmp_path)
    assert_close(flat(stl(found["y"], 12, **options)), found["f"], 1e-9)


def test_several_periods_beside_statsmodels():
    rng = np.random.default_rng(0)
    y = series(rng, 300, 7) + series(rng, 300, 30)
    ours = stl(y, [30, 7], seasonal=[9, 13], seasonal_degree=1, low_pass=33, jumps=1, inner=5)
    theirs = MSTL(y, periods=[30, 7], windows=[9, 13], stl_kwargs={"low_pass": 33}).fit()
    assert ours.periods == tuple(ours.seasons) == (7, 30)
    assert_close(np.transpose(list(ours.seasons.values())), theirs.seasonal, 1e-9)
    assert_close(ours.trend, theirs.trend, 1e-9)
    assert_close(ours.seasonal, theirs.seasonal.sum(axis=1), 1e-9)
    assert_close(stl(y, [30, 7]).trend, stl(y, [7, 30], seasonal=[11, 15]).trend, 0)


def test_windows_whose_rows_are_too_many_to_keep():
    y = series(np.random.default_rng(0), 2400, 600)
    ours = stl(y, 600, seasonal=7, seasonal_degree=1, trend=2101, jumps=1, inner=1, outer=1)
    assert_close(ours.trend, STL(y, 600, trend=2101).fit(1, 1).trend, 1e-9)


def defined_smoother(v, rho, width, degree, jump, beyond=False):
    n, at = len(v), np.flatnonzero(~np.isnan(v))

    def fit(z, near):
        rows = at[np.argsort(np.abs(at - near), kind="stable")[:width]]
        d = rows - z
        h = np.abs(d).max() + (width - len(rows)) // 2
        w = np.where(np.abs(d) <= 0.999 * h, (1 - (np.abs(d) / h) ** 3) ** 3, 0) * rho[rows]
        if not w.any():
            return v[z] if 0 <= z < n else np.nan
        w /= w.sum()
        spread = w @ (d - w @ d) ** 2
        if degree and math.sqrt(spread) > min(0.001 * (n - 1), 0.1 * h):
            w = w * (1 - (w @ d) * (d - w @ d) / spread)
        return w @ v[rows]

    grid = list(range(0, n, min(jump, n - 1)))
    fits = {n - 1: fit(n - 1, grid[-1])} | {z: fit(z, z) for z in grid}
    sound = sorted(z for z in fits if not np.isnan(fits[z]))
    inside = np.interp(np.arange(n), sound, [fits[z] for z in sound])
    if not beyond:
        return inside
    ends = np.nan_to_num([fit(-1, -1), fit(n, n)], nan=inside[[0, -1]])
    return np.concatenate([ends[:1], inside, ends[1:]])


def defined(y, p, widths, degrees, jumps, outer):
    n, (seasonal, trend, low_pass) = len(y), zip(widths, degrees, jumps, strict=True)
    level, rho, cycles = np.zeros(n), np.ones(n), np.empty(n + 2 * p)
    for passes_left in range(outer, -1, -1):
        for j in range(p):
            cycles[j::p] = defined_smoother((y - level)[j::p], rho[j::p], *seasonal, beyond=True)
        means = cycles
        for length in (p, p, 3):
            means = np.convolve(means, np.ones(length) / length, "valid")
        season = cycles[p:-p] - defined_smoother(means, np.ones(n), *low_pass)
        level = defined_smoother(y - season, rho, *trend)
        r = np.abs(y - season - level)
        if passes_left:
            r /= 6 * np.nanmedian(r)
            rho = np.where(r <= 0.001, 1, np.where(r <= 0.999, (1 - r * r) ** 2, 0))
    return np.concatenate([season, level, y - season - level, rho + 0 * y])


@pytest.mark.parametrize("seed", SWEEP)
def test_gaps_beside_the_definition(seed):
    rng = np.random.default_rng(seed)
    p = int(rng.choice([2, 4, 7, 12]))
    y = series(rng, int(rng.integers(10 * p, 12 * p + 150)), p)
    start = rng.integers(len(y))
    y[rng.random(len(y)) < rng.choice([0.01, 0.1, 0.3])] = y[start : start + 2 * p] = np.nan
    y[rng.integers(len(y)) :][: rng.choice([0, 12])] += 50  # where robust fits fail
    widths = (2 * rng.integers([3, 3, 1], [9, 3 * p + 3, p + 2]) + 1).tolist()
    degrees, jumps = rng.integers(2, size=3), rng.integers(1, rng.choice([2, 8]), 3)
    names = "seasonal", "trend", "low_pass"
    options = dict(zip(names, widths, strict=True))
    options |= {f"{name}_degree": degree for name, degree in zip(names, degrees, strict=True)}
    with quietly():
        ours = flat(stl(y, p, jumps=jumps, inner=1, outer=seed % 3, **options))
    theirs = defined(y, p, widths, degrees, jumps, seed % 3)
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-9 * np.nanmax(np.abs(y)))


@pytest.mark.parametrize("robust", [False, True])
@pytest.mark.parametrize("missing", [0, 0.1])
@pytest.mark.parametrize("n", [61, 100_000])
def test_a_line_and_a_cycle_are_recovered(n, missing, robust):
    rng = np.random.default_rng(0)
    line, cycle = 3 + 50 * np.arange(n) / n, np.resize(np.sin(np.arange(12) * np.pi / 6), n)
    y = np.where(rng.random(n) < missing, np.nan, line + cycle)
    parts = stl(y, 12, seasonal_degree=1, robust=robust)
    assert np.abs(parts.trend - line).max() < 1e-9 and np.abs(parts.seasonal - cycle).max() < 1e-9
    assert np.nanmin(parts.weights) > 0.9
