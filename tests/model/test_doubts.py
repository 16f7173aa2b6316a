"""The method's own failures draw a warning, whose remedy works. Ordinary fits draw none."""

import ast
import re

import numpy as np
import pandas as pd
import pytest
from helpers import assert_close, assert_same_bits, sample, with_warning

import loessf
from loessf import loess, lowess
from loessf.sklearn import LoessRegressor

ROBUST = {"family": "symmetric"}
I200 = np.arange(200.0)


def remedy(warning):
    name, value = re.search(r"(?:use|where) (\w+)=('\w+'|\d+)", warning).groups()
    return {name: ast.literal_eval(value)}


def along_a_curve(seed=45):
    rng = np.random.default_rng(seed)
    celsius = rng.normal(15, 8, 100).round(1)
    return np.column_stack([celsius, np.round(1.8 * celsius + 32)]), np.sin(
        celsius / 8
    ) + rng.normal(0, 0.3, 100)


def with_sentinel():
    x = np.linspace(0, 10, 100)
    return x, np.where(
        np.arange(100) == 25, -9999, np.sin(x) + np.random.default_rng(0).normal(0, 0.03, 100)
    )


def rare_events():
    rng = np.random.default_rng(0)
    p = rng.beta(1, 8, 5000)
    return p, rng.random(5000) < p


def counts():
    return I200, np.random.default_rng(0).poisson(0.2, 200)


def zeros_then_a_wave():
    return I200, np.where(I200 > 130, np.sin(I200 / 6), 0)


def peak():
    return I200, 20 + 40 * np.exp(-(((I200 - 60) / 8) ** 2)) + np.cos(I200**2) / 25


def skewed():
    x = np.random.default_rng(0).lognormal(0, 2, 36500)
    return x, np.log(x)


def seven_points():
    return np.arange(7), np.random.default_rng(0).normal(size=7)


# The call, and what its warning says.
FAILURES = [
    (loess, along_a_curve, {"span": 0.5}, "along a curve"),
    (loess, along_a_curve, {"span": 0.5, "engine": "netlib"}, "along a curve"),
    (loess, with_sentinel, ROBUST | {"span": 0.4}, "wild value"),
    (
        loess,
        with_sentinel,
        ROBUST | {"span": 0.5, "iterations": 2, "engine": "netlib"},
        "wild value",
    ),
    (
        loess,
        with_sentinel,
        ROBUST | {"span": 0.4, "iterations": 2, "surface": "direct"},
        "wild value",
    ),
    (lowess, with_sentinel, {"f": 0.15}, "wild value"),
    (loess, rare_events, ROBUST, "one or two values"),
    (lowess, rare_events, {}, "one or two values"),
    (loess, counts, ROBUST | {"surface": "direct"}, "one or two values"),
    (loess, counts, ROBUST | {"iterations": "auto"}, "one or two values"),
    (lowess, counts, {}, "one or two values"),
    (loess, zeros_then_a_wave, ROBUST | {"span": 0.3}, "one or two values"),
    (lowess, zeros_then_a_wave, {"f": 0.6}, "one or two values"),
    (loess, seven_points, ROBUST, "far too small"),
    (lowess, peak, {"f": 0.055}, "whole stretch"),
    (loess, peak, ROBUST | {"span": 0.2}, "whole stretch"),
    (loess, peak, ROBUST | {"span": 0.055}, "whole stretch"),
    (lowess, skewed, {"f": 0.005}, "delta steps over"),
]


@pytest.mark.parametrize(("smoother", "data", "options", "cause"), FAILURES)
def test_a_failure_warns_and_its_remedy_works(smoother, data, options, cause):
    x, y = data()
    warning = with_warning(smoother, x, y, **options)[1]
    assert cause in warning
    mended, again = with_warning(smoother, x, y, **options | remedy(warning))
    assert not again
    usual = np.abs(mended.residuals) < 9000
    y = (mended.fitted + mended.residuals)[usual]
    assert np.sum(mended.residuals[usual] ** 2) < np.sum((y - y.mean()) ** 2)
    assert abs(mended.residuals[usual].mean()) < 0.1 * y.std()


@pytest.mark.parametrize(("data", "options"), [f[1:3] for f in FAILURES if f[0] is loess])
def test_the_doubt_follows_the_fit_everywhere(data, options, tmp_path):
    x, y = data()
    fit, warning = with_warning(loess, x, y, **options)
    doubt = fit.summary().partition("Warning: ")[2]
    assert doubt and doubt in warning
    fit.save(tmp_path / "fit")
    loaded = loessf.load(tmp_path / "fit")
    assert loaded.summary() == fit.summary()
    for method in (loaded.predict, loaded.interval, loaded.gradient):
        assert doubt in with_warning(method, x[:3])[1]
    assert doubt in with_warning(loessf.loess_by, x, y, np.zeros(len(y)), **options)[1]
    assert doubt in with_warning(LoessRegressor(**options).fit, x.reshape(len(y), -1), y)[1]


@pytest.mark.parametrize("data", [along_a_curve, counts, peak, seven_points])
def test_a_file_from_before_the_doubts_is_judged_on_loading(data, tmp_path):
    options = next(f[2] for f in FAILURES if f[:2] == (loess, data))
    fit = with_warning(loess, *data(), **options)[0]
    fit.save(tmp_path / "new.npz")
    with np.load(tmp_path / "new.npz") as archive:
        header = re.sub(r'"(counted|doubts)": \d+, ', "", str(archive["header"]))
        np.savez(tmp_path / "old.npz", **dict(archive) | {"header": header})
    assert "doubts" not in header and loessf.load(tmp_path / "old.npz").summary() == fit.summary()


@pytest.mark.parametrize("surface", ["interpolate", "direct"])
def test_a_prediction_between_clusters(surface):
    i = np.arange(40)
    x, y = i // 10 * 90 + i % 10 / 1440, 20 + np.cos(i)
    fit = with_warning(loess, x, y, surface=surface)[0]
    for method in (fit.predict, fit.interval):
        warning = with_warning(method, [45, 90, 225])[1]
        assert "2 of 3 points get a value far beyond" in warning
    assert_close(loess(x, y, surface=surface, **remedy(warning)).predict([45, 225]), [20, 20], 0.02)
    for gap in ({"y": np.append(y, np.nan)}, {"y": np.append(y, 0), "weights": np.arange(41) < 40}):
        assert (
            "without y or without weight"
            in with_warning(loess, np.append(x, 45), surface=surface, **gap)[1]
        )


@pytest.mark.parametrize("seed", [45, 1, 2, 3])
@pytest.mark.parametrize("criterion", ["aicc", "gcv", "loocv"])
def test_an_unsound_span_never_beats_a_sound_one(criterion, seed):
    x, y = along_a_curve(seed)
    best, warning = with_warning(loessf.select_span, x, y, criterion)
    if "unsound" in warning:
        assert all(
            "unsound" in with_warning(loess, x, y, span=span)[1]
            for span in best.table["span"][np.isfinite(best.table[criterion])]
        )
        best = with_warning(loessf.select_span, x, y, criterion, **remedy(warning))[0]
    assert best.fit.trace_hat > 0 and best.fit.rss < 1.01 * np.sum((y - y.mean()) ** 2)


def test_rows_without_y_far_outside_the_data():
    x, y = np.arange(400), np.random.default_rng(0).normal(10, 0.01, 400)
    fit, warning = with_warning(loess, x, np.where(x < 60, np.nan, y), span=0.05)
    assert "predict(x) gives NaN" in warning and warning in fit.summary()
    assert np.isnan(with_warning(fit.predict, x)[0][:60]).all()
    assert not with_warning(loess, x, np.where(x < 2, np.nan, y), span=0.05)[1]


def test_one_sentinel_anywhere():
    mended = []
    for seed in range(300):
        rng = np.random.default_rng(seed)
        n, noise = rng.integers(60, 251), rng.choice([0.03, 0.1, 0.3])
        x = np.linspace(0, 10, n) if seed % 2 else np.sort(rng.uniform(0, 10, n))
        y = np.sin(x) + rng.normal(0, noise, n)
        row = rng.choice([0, 1, n - 1, *rng.integers(n, size=5)])
        dirty = np.where(np.arange(n) == row, rng.choice([-999, -9999, 99999, 1e20]), y)
        options = ROBUST | {
            "span": rng.choice([0.2, 0.3, 0.4]),
            "surface": "direct" if seed % 5 == 0 else "interpolate",
        }
        for iterations in (4, "auto"):
            clean = with_warning(loess, x, y, iterations=iterations, **options)[0]
            fit, warning = with_warning(loess, x, dirty, iterations=iterations, **options)
            # At an end, the clean fit leans on the very row that is lost.
            same = np.abs(fit.fitted - clean.fitted).max() < 2.5 * max(noise, clean.s)
            assert same or warning or iterations == "auto", seed
        mended.append(same and not warning)
    assert np.mean(mended) >= 0.98


@pytest.mark.parametrize("d", [1, 2])
@pytest.mark.parametrize("rows", [slice(40, 50), slice(0, None, 4)], ids=["a block", "a quarter"])
def test_auto_with_many_sentinels(rows, d):
    x, y = sample(400, d)
    order = np.argsort(x[:, 0])
    x, y = x[order], y[order]
    dirty, w = y.copy(), np.ones(400)
    dirty[rows], w[rows] = -9999, 0
    fit = loess(x, dirty, iterations="auto", span=0.5, **ROBUST)
    assert (fit.robust[rows] == 0).all()
    assert np.abs(fit.fitted - loess(x, y, weights=w, span=0.5).fitted).max() < 0.2


@pytest.mark.parametrize("height", [10, 25])
def test_a_true_narrow_peak_is_no_sentinel(height):
    x = np.arange(400.0)
    truth = height * np.exp(-(((x - 130) / 12) ** 2))
    y = truth + np.random.default_rng(0).normal(0, 0.3, 400)
    for iterations in (4, "auto"):
        fit = loess(x, y, span=0.05, iterations=iterations, **ROBUST)
        assert np.abs(fit.fitted - truth).max() < 1


def test_auto_is_where_the_passes_end():
    x, y = sample(200)
    y[::20] += 1
    auto, many = (loess(x, y, iterations=k, **ROBUST) for k in ("auto", 200))
    assert_close(auto.fitted, many.fitted, 1e-3)
    assert_same_bits(loess(x, y, iterations="auto").fitted, loess(x, y).fitted)
    with pytest.raises(loessf.LoessError, match="iterations must be one of 'auto'"):
        loess(x, y, iterations="many")


def test_ordinary_calls_rarely_warn():
    warned = []
    for seed in range(400):
        rng = np.random.default_rng(seed)
        n, d = rng.choice([80, 120, 300]), 1 + seed % 2
        x = rng.random((n, d)) if seed % 3 else rng.normal(0.5, 0.2, (n, d))
        y = np.sin(rng.choice([3, 6]) * x).sum(axis=1) + rng.normal(0, rng.choice([0.1, 0.3]), n)
        y += (rng.random(n) < 0.04) * rng.choice([-5, 2, 5], n)
        span, family = rng.choice([0.35, 0.5, 0.75]), ["gaussian", "symmetric"][seed // 2 % 2]
        fit, warning = with_warning(loess, x, y, span=span, family=family)
        warned += [warning, with_warning(fit.interval, (x[:20] + x[20:40]) / 2)[1]]
        warned += [with_warning(lowess, x, y, span)[1]] if d == 1 else []
    assert np.mean([bool(warning) for warning in warned]) <= 0.01


def hard_design(rng, kind, n):
    if kind == "clusters":
        d = rng.integers(1, 3)
        centres = rng.random((rng.integers(2, 7), d))
        return rng.choice(centres, n) + 10.0 ** rng.uniform(-7, -2) * rng.normal(size=(n, d))
    if kind == "near ties":
        return rng.integers(1, 6, (n, 1)) * (
            1 + 10.0 ** rng.uniform(-16, -9) * rng.normal(size=(n, 1))
        )
    t = rng.normal(size=(n, 1))
    return t + 10.0 ** rng.uniform(-9, -1) * rng.normal(size=(n, rng.integers(2, 4)))


@pytest.mark.parametrize("kind", ["clusters", "near ties", "collinear"])
def test_no_value_is_wild_in_silence(kind):
    for seed in range(80):
        rng = np.random.default_rng(seed)
        x = hard_design(rng, kind, rng.integers(40, 120))
        y = 20 + rng.normal(size=len(x))
        options = {
            "span": rng.choice([0.4, 0.75]),
            "family": rng.choice(["gaussian", "symmetric"]),
            "surface": rng.choice(["interpolate", "direct"]),
        }
        fit, warning = with_warning(loess, x, y, **options)
        for values, said in [(fit.fitted, warning), with_warning(fit.predict, fit.grid(7))]:
            assert (
                np.abs(values - y.mean()).max() <= 2.5 * np.ptp(y)
                or "far beyond" in said
                or "robust" in said
            ), seed


@pytest.mark.parametrize("seed", range(4))
def test_an_impossible_trace_among_many_rows_is_not_blamed_on_the_span(seed):
    rng = np.random.default_rng(seed)
    x = rng.normal(size=(3000, 1)) + 1e-4 * rng.normal(size=(3000, 3))
    fit, warning = with_warning(loess, x, rng.normal(size=3000))
    assert not 0 < fit.trace_hat < 3000
    assert "use surface='direct'" in warning and "span" not in warning


@pytest.mark.parametrize("codes", [[-9999, -8888, -9999], [999, 998, 999], [-99, -98, -99, -99]])
def test_auto_with_mixed_codes_in_a_row(codes):
    x = np.linspace(0, 10, 100)
    for seed in range(30):
        y = np.sin(x) + np.random.default_rng(seed).normal(0, 0.05, 100)
        y[23 : 23 + len(codes)] = codes
        fit = loess(x, y, span=0.3, family="symmetric", iterations="auto")
        assert np.abs(fit.fitted - np.sin(x))[10:40].max() < 0.15


@pytest.mark.parametrize(
    ("x", "where"),
    [
        (pd.date_range("2020", periods=100, tz="Asia/Tokyo"), "2020-02-15 to 2020-02-24,"),
        (1.7e9 + np.arange(100), "1700000045 to 1700000054"),
        (np.arange(100).astype("m8[D]"), "45 to 54 days"),
    ],
)
def test_a_place_is_named_in_the_terms_of_x(x, where):
    y = np.random.default_rng(0).normal(size=100) + 50 * (np.abs(np.arange(100) - 49.5) < 5)
    assert where in with_warning(loess, x, y, family="symmetric")[1]
