"""One answer by every route, in values and in doubts, whatever the order of the rows.

LOESSF_SWEEP sets the number of cases, for a longer run.
"""

import os
import pickle
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from helpers import quietly, use_engines

import loessf
from loessf import LoessError, loess, loess_by, loess_many, lowess, smooth
from loessf.engines import in_line

SEEDS = range(int(os.environ.get("LOESSF_SWEEP", 120)))
_RESIDUALS_OF_ROUNDING = 806  # the seed of a robust fit that passes through most rows


def doubted(function, *arguments, **options):
    """The result, and the names of the doubts that the call warned of."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = function(*arguments, **options)
    assert [warning.category for warning in caught] in ([], [loessf.LoessWarning])
    return result, caught[0].message.doubts if caught else ()


def picker(rng):
    return lambda *values: values[rng.integers(len(values))]


def observations(rng, d):
    pick = picker(rng)
    limit = in_line._MOST_ROWS // 4 ** (d - 1)
    # 2000 rows are the most for which exact statistics stand in for the approximation.
    n = pick(*[20 * d, 40, 70, 130, 400] * 4, 2000 // d, 2001 // d, 2400 // d, limit, limit + 1)
    x = pick(rng.random, rng.random, rng.standard_exponential)((n, d))
    if d == 1:  # with ties in several predictors, netlib's tree depends on the order of the rows
        x = pick(
            x, x, x.round(2), x.round(1), x.round(1) * (1 + 2e-16 * rng.integers(3, size=(n, 1)))
        )
    t, noise = x.mean(axis=1), rng.normal(size=n)
    peak = rng.uniform(0.3, 3) * np.exp(
        -(((t - rng.uniform(0.2, 0.8)) / rng.uniform(0.01, 0.07)) ** 2)
    )
    y = pick(
        np.sin(6 * t) + 0.1 * noise + peak,
        np.sin(6 * t) + 0.1 * noise + peak,
        (t > 0.5) + 0.05 * noise,
        (rng.random(n) < t) + 0.01 * noise,
        np.round(2 * np.sin(3 * t) + noise / 2),
        (t > 0.5) * 1.0,
        np.sin(3 * t) + rng.standard_t(2, n) / 10,
    )
    y[rng.integers(n)] = pick(y[0], y[0], -9999)
    y[pick(t < 0, t < 0, rng.random(n) < 0.1, t > np.quantile(t, 0.6))] = np.nan
    weights = pick(None, None, None, rng.random(n), rng.integers(3, size=n) * 1.0)
    z = np.vstack([0.6 * x[:6] + 0.4 * x[6:12], 1.1 * x.max(axis=0)])
    return x, y, weights, z


def loess_case(seed):
    rng = np.random.default_rng(seed)
    pick = picker(rng)
    d = pick(1, 1, 1, 2, 2, 3)
    x, y, weights, z = observations(rng, d)
    small = len(x) <= 400
    options = {
        "span": pick(0.1, 0.2, 0.5, 0.75, 1.4) if d == 1 else pick(0.3, 0.5, 0.75),
        "degree": pick(0, 1, 2, 2),
        "family": pick("gaussian", "symmetric", "symmetric", "symmetric"),
        "iterations": pick(4, "auto"),
        "surface": pick("interpolate", "interpolate", "direct")
        if small or d == 1
        else "interpolate",
        "statistics": pick(*["approximate"] * 3, "exact") if small else "approximate",
    }
    if len(x) <= 130:
        options |= pick(
            *[{}] * 8,
            {"span": pick("aicc", "aicc1", "gcv", "loocv")},
            {"trace_hat": "approximate"},
            {"split": "longest_edge", "blending": "linear"},
            {"distance": "mahalanobis"},
            {"alltree": True},
        )
    return x, y, weights, z, options


def assert_agrees(ours, theirs, y, label):
    assert np.array_equal(np.isnan(ours), np.isnan(theirs)), label
    size = np.nanmax(np.abs(np.append(theirs, np.nanmedian(np.abs(y)))))
    assert np.nanmax(np.abs(np.append(ours - theirs, 0))) <= 1e-9 * size, label


def shuffled(seed, x, y, weights):
    rows = np.random.default_rng(seed).permutation(len(y))
    return rows, x[rows], y[rows], None if weights is None else weights[rows]


@pytest.mark.parametrize("seed", sorted({*SEEDS, _RESIDUALS_OF_ROUNDING}))
def test_loess(seed, monkeypatch):
    x, y, w, z, options = loess_case(seed)
    extrapolate, both = seed % 2 == 0, np.column_stack([y, y[::-1]])
    try:
        fit, warned = doubted(loess, x, y, weights=w, **options)
    except LoessError:
        with quietly():
            assert 0 in loess_many(x, both, weights=w, **options).errors
        return
    band, at_z = doubted(fit.interval, z, extrapolate=extrapolate)
    assert warned == fit.doubts

    def check(label, fitted, doubts, s=fit.s):
        assert_agrees(fitted, fit.fitted, y, label)
        assert abs(s - fit.s) <= 1e-9 * max(fit.s, np.nanmax(np.abs(fit.fitted))), label
        assert doubts == fit.doubts, label

    def check_points(label, values, se, doubts):
        assert_agrees(values, band.fit, y, label)
        assert_agrees(se, band.se, y, label)
        assert doubts == at_z, label

    rows, *mixed = shuffled(seed, x, y, w)
    others = {"loaded": pickle.loads(pickle.dumps(fit))}
    with quietly():
        others["shuffled"] = loess(*mixed[:2], weights=mixed[2], **options)
        with monkeypatch.context() as patch:
            use_engines(patch)
            others["shuffled, with an engine"] = loess(*mixed[:2], weights=mixed[2], **options)
            rising = np.argsort(x[:, 0])
            in_order = [values if values is None else values[rising] for values in (x, y, w)]
            in_order[0].flags.writeable = False
            others["sorted"] = loess(*in_order[:2], weights=in_order[2], **options)
    for label, other in others.items():
        back = np.argsort(rows) if "shuffled" in label else slice(None)
        back = np.argsort(rising) if label == "sorted" else back
        check(label, other.fitted[back], other.doubts, other.s)
        its, doubts = doubted(other.interval, z, extrapolate=extrapolate)
        check_points(label, its.fit, its.se, doubts)

    with quietly():
        many = loess_many(x, both[:, ::-1], weights=w, **options)
        one = loess_many(x, y, weights=w, **options)
    check("loess_many", many.fitted[:, 1], many.doubts.get(1, ()), many.s[1])
    its, doubts = doubted(one.interval, z, extrapolate=extrapolate)
    check_points("loess_many", its.fit, its.se, doubts)
    check("smooth", *doubted(smooth, x, y, weights=w, **options))
    values, doubts = doubted(smooth, x, y, at=z, extrapolate=extrapolate, weights=w, **options)
    check_points("smooth", values, band.se, doubts + ("correlated",) * ("correlated" in at_z))

    labels, weights = np.repeat(["other", "this"], len(y)), None if w is None else np.tile(w, 2)
    with ThreadPoolExecutor(2) as pool:
        for executor in (None, pool):
            with quietly():
                groups = loess_by(
                    np.vstack([x + 1, x]),
                    np.tile(y, 2),
                    labels,
                    executor,
                    weights=weights,
                    **options,
                )
            check("loess_by", groups.fitted[len(y) :], groups.doubts.get("this", ()))
            its, doubts = doubted(groups.interval, z, "this", extrapolate=extrapolate)
            check_points("loess_by", its.fit, its.se, doubts)


@pytest.mark.parametrize("seed", SEEDS)
def test_lowess(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    pick, extrapolate = picker(rng), seed % 2 == 0
    x, y, w, z = observations(rng, 1)
    options = {
        "f": pick(0.05, 0.2, 2 / 3),
        "nsteps": pick(0, 3, 3, "auto"),
        "delta": pick(None, None, 0, 0.1),
    }
    fit, warned = doubted(lowess, x, y, weights=w, **options)
    values, at_z = doubted(fit.predict, z, extrapolate)
    filled, of_fills = doubted(smooth, x, y, method="lowess", weights=w, **options)
    assert_agrees(filled[fit.rows], fit.fitted, y, "smooth")
    assert warned == fit.doubts and set(of_fills) - {"far_fill", "wild_fill", "staircase"} <= set(
        warned
    )
    assert set(warned) <= set(of_fills)

    rows, u, v, weights = shuffled(seed, x, y, w)
    for label in ("in line", "on threads"):
        with quietly():
            other = pickle.loads(pickle.dumps(lowess(u, v, weights=weights, **options)))
        assert_agrees(other.fitted, fit.fitted, y, label)
        assert_agrees(
            other.weights[np.argsort(rows[other.rows])], fit.weights[np.argsort(fit.rows)], 1, label
        )
        its, doubts = doubted(other.predict, z, extrapolate)
        assert_agrees(its, values, y, label)
        assert (other.doubts, doubts) == (fit.doubts, at_z), label
        given = options | {"method": "lowess", "weights": weights}
        its, doubts = doubted(smooth, u, v, **given)
        assert_agrees(its, filled[rows], y, label)
        assert doubts == of_fills, label
        its, doubts = doubted(smooth, u, v, at=z, extrapolate=extrapolate, **given)
        assert_agrees(its, values, y, label)
        assert doubts == at_z, label
        use_engines(monkeypatch)
        u = u * 2.0**60  # whose unit only Python can change
        z, options["delta"] = z * 2.0**60, options["delta"] and options["delta"] * 2.0**60


@pytest.mark.parametrize("n", [100_000, 100_001])
def test_far_fills_are_warned_of_at_any_size(n):
    x = np.linspace(0, 1, n)
    y = np.where(x < 0.6, np.sin(6 * x) + np.cos(np.arange(n) ** 2.0) / 10, np.nan)
    assert doubted(smooth, x, y, method="lowess", f=0.2)[1] == ("far_fill",)


@pytest.mark.parametrize("unit", ["us", "ns"])
def test_brief_groups_of_times_that_lie_far_apart(unit):
    ticks, y = np.arange(200) * np.timedelta64(10, "us"), np.sin(np.arange(400) ** 1.2 / 50)
    x = np.concatenate([np.datetime64(year, unit) + ticks for year in ("2000", "2010")])
    labels = np.repeat([0, 1], 200)
    alone = [loess(x[labels == j], y[labels == j], span=0.2) for j in (0, 1)]
    with ThreadPoolExecutor(2) as pool:
        for executor in (None, pool):
            groups = loess_by(x, y, labels, executor, span=0.2)
            assert np.array_equal(groups.fitted, np.concatenate([fit.fitted for fit in alone]))
            assert_agrees(groups.predict(x, labels), groups.fitted, y, "predictions")


@pytest.mark.parametrize("n", [20_000, 60_000])
def test_near_ties_are_found_in_any_order(n):
    rng = np.random.default_rng(n)
    x = rng.integers(1, 12, n) / 10
    x[:3] = np.nextafter(np.median(x), 0)
    y = np.sin(9 * x) + rng.normal(size=n)
    fit = loess(x, y)
    assert_agrees(loess(x[::-1], y[::-1]).fitted[::-1], fit.fitted, y, "reversed")
    assert_agrees(loess_by(x, y, np.zeros(n)).fitted, fit.fitted, y, "in line")


INTERRUPTED = """
import signal, sys, threading, numpy as np, loessf
rng = np.random.default_rng(0)
x, y, w = rng.random((250, 4)), rng.normal(size=250), 10 ** rng.uniform(-6, 6, 250)
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()
    getattr(loessf, sys.argv[1])(x, y, weights=w, span=0.08, family="symmetric", iterations=10**6)
except KeyboardInterrupt:
    print("heard")
"""


@pytest.mark.parametrize("function", ["loess", "loess_many"])
def test_ctrl_c_stops_fits_that_need_quadruple_precision(function):
    command = [sys.executable, "-c", INTERRUPTED, function]
    assert subprocess.check_output(command, text=True, timeout=60) == "heard\n"
