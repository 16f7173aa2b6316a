"""Intervals under other noise: beside dense formulas, beside other programs, and by coverage."""

import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from helpers import assert_close, quietly, sample, with_warning
from scipy import optimize, signal, stats

from loessf import LoessError, loess, loess_by, loess_many, select_span
from loessf.engines.fast import influence
from loessf.model.inference import autoregression

X = np.linspace(0, 1, 200)
TRUTH, Z = np.sin(3 * X), X[4::10]


def noise(count, phi=0.0, n=200, seed=0):
    """A column for each series, of variance 1."""
    steps = np.random.default_rng(seed).normal(size=(n + 200, count))
    return signal.lfilter([np.sqrt(1 - phi**2)], [1, -phi], steps, axis=0)[200:]


def rows_at(x, w, z, options, slope=None):
    """l(z) and the hat matrix, on sqrt(w) y at the rows with weight, from fits to unit vectors."""
    with quietly():
        fits = [loess(x, unit, weights=w, **options) for unit in np.eye(len(x))[w > 0]]
        at = [
            f.predict(z, True) if slope is None else f.gradient(z, extrapolate=True)[:, slope]
            for f in fits
        ]
    root = np.sqrt(w[w > 0])
    return np.array(at).T / root, np.array([f.fitted[w > 0] for f in fits]).T * root[:, None] / root


def dense(kind, rows, hat, r, x, labels):
    """The variances, the degrees of freedom and phi."""
    m = np.eye(len(r)) - hat
    if kind == "unequal":
        return rows**2 @ (r**2 / (m * m).sum(1)), (rows**2).sum(1) ** 2 / (rows**4).sum(1), None
    if kind == "clusters":
        sums = np.array([rows[:, labels == g] @ r[labels == g] for g in set(labels)])
        return len(sums) / (len(sums) - 1) * (sums**2).sum(0), len(sums) - 1, None
    order = np.argsort(x)
    steps = np.abs(x - x[:, None]) / np.median(np.diff(x[order]))

    def excess(phi):
        q = (m @ phi**steps @ m.T)[np.ix_(order, order)]
        return np.trace(q, 1) / np.trace(q) - r[order][1:] @ r[order][:-1] / (r @ r)

    phi = optimize.brentq(excess, 1e-9, 0.9, xtol=1e-14)
    q = m @ phi**steps @ m.T
    forms = np.einsum("ij,jk,ik->i", rows, phi**steps, rows)
    return r @ r / np.trace(q) * forms, np.trace(q) ** 2 / np.sum(q * q), phi


@pytest.mark.parametrize("in_blocks", [False, True])
@pytest.mark.parametrize("slope", [None, 0])
@pytest.mark.parametrize(
    ("d", "options"),
    [
        (1, {"span": 0.4}),
        (1, {"span": 0.3, "degree": 1, "surface": "direct"}),
        (1, {"engine": "netlib"}),
        (2, {"distance": "mahalanobis"}),
        (2, {"parametric": [True, False], "surface": "direct"}),
    ],
)
def test_beside_dense_formulas(d, options, slope, in_blocks, monkeypatch):
    if in_blocks:
        monkeypatch.setattr(influence, "_SMALL", 0)
        monkeypatch.setattr(autoregression, "_ROWS", 16)
    rng = np.random.default_rng(d)
    x = rng.random((90, d)) * np.arange(1, d + 1) * 7
    x[:, 0] = rng.permutation(np.cumsum(rng.choice([1, 1, 1.2, 3], 90)))
    y = x.sum(axis=1) / 30 + noise(1, 0.5, 90)[np.argsort(np.argsort(x[:, 0])), 0]
    w, labels = rng.uniform(0.5, 2, 90) * (np.arange(90) % 17 > 0), rng.integers(9, size=90)
    z = np.vstack([x[:80] * 0.5 + x[10:] * 0.5, 1.05 * x.max(axis=0)])
    rows, hat = rows_at(x, w, z, options, slope)
    with quietly():
        fit = loess(np.vstack([x, x[:1]]), np.append(y, np.nan), weights=np.append(w, 1), **options)
    fit, r = pickle.loads(pickle.dumps(fit)), (np.sqrt(w) * fit.residuals[:-1])[w > 0]
    for kind in ("unequal", "clusters", "ar1")[: 4 - d]:
        asked = {"clusters": [*labels, None]} if kind == "clusters" else {"noise": kind}
        with quietly():
            band = fit.interval(
                z, 0.9, "confidence" if slope is None else "slope", extrapolate=True, **asked
            )
        variances, df, phi = dense(kind, rows, hat, r, x[w > 0, 0], labels[w > 0])
        upper = rows @ (np.sqrt(w) * y)[w > 0] + stats.t.ppf(0.95, df) * np.sqrt(variances)
        for ours, theirs in ((band.se, np.sqrt(variances)), (band.upper, upper)):
            assert_close(ours if slope is None else ours[:, slope], theirs, 1e-8)
        assert band.phi == pytest.approx(phi, abs=1e-8)


def test_beside_statsmodels_where_loess_is_a_line():
    x, y = sample(80)
    fit, labels = loess(x, y, span=1e12, degree=1, surface="direct"), np.arange(80) % 7
    model = sm.OLS(y, sm.add_constant(x))
    theirs = model.fit(cov_type="HC2").get_prediction().se_mean
    assert_close(fit.interval(x, noise="unequal").se, theirs, 1e-8)
    theirs = model.fit(cov_type="cluster", cov_kwds={"groups": labels, "use_correction": False})
    assert_close(
        fit.interval([0.5], kind="slope", clusters=labels).se, theirs.bse[1:] * (7 / 6) ** 0.5, 1e-8
    )


def test_the_tube_beside_a_dense_grid():
    x, grid = X[::4], np.linspace(0, X[-4], 2000)
    fit = loess(x, noise(1, n=50)[:, 0], span=0.5)
    rows = rows_at(x, np.ones(50), grid, {"span": 0.5})[0]
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    length = np.linalg.norm(np.diff(rows, axis=0), axis=1).sum()
    band = fit.interval(Z[:3], simultaneous=True)
    c = (band.upper - band.fit) / band.se
    beyond = 2 * stats.t.sf(c, fit.df) + length / np.pi * (1 + c * c / fit.df) ** (-fit.df / 2)
    assert_close(beyond, [0.05] * 3, 1e-3)


def covered(band, truth):
    return (band.lower <= truth) & (truth <= band.upper)


def fits_to(errors, **options):
    return loess_many(X, TRUTH[:, None] + errors, span=0.5, **options)


def test_coverage_under_independent_noise():
    fits, truth = fits_to(0.5 * noise(2000)), np.sin(3 * Z)[:, None]
    usual = fits.interval(Z, noise="independent")
    for kind in ("independent", "unequal", "ar1"):
        band, whole = (fits.interval(Z, noise=kind, simultaneous=s) for s in (False, True))
        slopes = fits.interval(Z, kind="slope", noise=kind)
        assert 0.92 < covered(band, truth).mean() < 0.98
        assert 0.92 < covered(whole, truth).all(axis=0).mean() < 0.985
        assert 0.92 < covered(slopes, 3 * np.cos(3 * Z)[:, None]).mean() < 0.98
        assert np.mean(band.upper - band.lower) <= 1.05 * np.mean(usual.upper - usual.lower)


def test_coverage_under_unequal_noise():
    spread = np.linspace(0.2, 2, 200)[:, None]
    fits = fits_to(spread * noise(2000))
    assert covered(fits.interval(X, noise="unequal"), TRUTH[:, None]).mean(axis=1).min() > 0.92
    new = TRUTH[:, None] + spread * noise(2000, seed=1)
    assert (
        covered(fits.interval(X, kind="prediction", noise="unequal"), new).mean(axis=1).min() > 0.88
    )
    weights = spread[:, 0] ** -2
    band = fits_to(spread * noise(2000), weights=weights).interval(
        X, kind="prediction", noise="independent", weights=weights
    )
    assert np.abs(covered(band, new).mean(axis=1) - 0.95).max() < 0.02


@pytest.mark.parametrize(("phi", "least"), [(0.5, 0.92), (0.8, 0.91)])
def test_coverage_under_correlated_noise(phi, least):
    fits, truth = fits_to(noise(2000, phi)), np.sin(3 * Z)[:, None]
    band = fits.interval(Z, noise="ar1")
    assert least < covered(band, truth).mean() < 0.98 and abs(np.median(band.phi) - phi) < 0.02
    whole = fits.interval(Z, noise="ar1", simultaneous=True)
    assert least - 0.02 < covered(whole, truth).all(axis=0).mean()


@pytest.mark.parametrize("family", ["gaussian", "symmetric"])
def test_coverage_of_clusters(family):
    rng, shares = np.random.default_rng(0), []
    for _ in range(300):
        labels = rng.permutation(200) % 20
        y = TRUTH + rng.normal(size=20)[labels] * 0.7 + rng.normal(size=200)
        with quietly():
            band = loess(X, y, span=0.5, family=family).interval(Z, clusters=labels)
        shares.append(covered(band, np.sin(3 * Z)).mean())
    assert 0.92 < np.mean(shares) < 0.98


@pytest.mark.parametrize(
    ("phi", "asked"), [(0.5, {"noise": "ar1"}), (0, {"simultaneous": True}), (0, {"kind": "slope"})]
)
def test_coverage_of_the_symmetric_family(phi, asked):
    outliers = 20.0 * np.random.default_rng(2).choice([-1, 0, 1], (200, 300), p=[0.02, 0.96, 0.02])
    with quietly():
        band = fits_to(noise(300, phi) + outliers, family="symmetric").interval(Z, **asked)
    hits = covered(band, (3 * np.cos(3 * Z) if "kind" in asked else np.sin(3 * Z))[:, None])
    assert 0.915 < (hits.all(axis=0) if "simultaneous" in asked else hits).mean() < 0.98


def test_a_simultaneous_band_in_two_predictors():
    x = sample(200, 2)[0]
    fits = loess_many(x, noise(400))
    band = fits.interval(x[:60], simultaneous=True)
    assert 0.92 < covered(band, 0).all(axis=0).mean() < 0.98
    assert_close(fits[3].interval(x[:60], simultaneous=True).upper, band.upper[:, 3], 1e-6)


@pytest.mark.parametrize(
    "asked",
    [
        {"noise": "ar1"},
        {"noise": "ar1", "kind": "slope", "simultaneous": True},
        {"noise": "unequal", "kind": "prediction", "weights": 1 + Z},
        {"noise": "unequal", "simultaneous": True},
        {"noise": "independent", "kind": "prediction", "weights": 1 + Z},
    ],
)
def test_batches_give_each_series_its_own(asked):
    x, y = X**1.5, noise(12, 0.6)
    y[5::9, 1], y[:, 2] = np.nan, noise(1)[:, 0]
    many = loess_many(x, y).interval(Z, **asked)
    own = asked | ({"weights": np.tile(1 + Z, 3)} if "weights" in asked else {})
    groups = loess_by(np.tile(x, 3), y.T[:3].ravel(), np.repeat([0, 1, 2], 200))
    by = groups.interval(np.tile(Z, 3), np.repeat([0, 1, 2], 20), **own)
    for j in range(3):
        band = loess(x, y[:, j]).interval(Z, **asked)
        assert_close(many.upper[:, j], band.upper, 1e-3 if asked["noise"] == "ar1" else 1e-9)
        assert_close(by.upper.reshape(3, -1)[j], band.upper, 1e-9)
        if band.phi is not None:
            assert [many.phi[j], by.phi[20 * j]] == pytest.approx([band.phi] * 2, abs=1e-3)


def test_the_warning_comes_with_correlation_and_not_without():
    with quietly():
        rates = [len(fits_to(noise(2000, phi)).interval(Z).doubts) / 2000 for phi in (0, 0.5)]
    assert rates[0] < 0.01 and rates[1] > 0.95
    fit = loess(X, TRUTH + noise(1, 0.6)[:, 0])
    band, warning = with_warning(fit.interval, Z)
    assert band.doubts == ("correlated",) and "smaller span" in warning and "noise='ar1'" in warning
    assert_close(fit.interval(Z, noise="independent").upper, band.upper, 0)


def test_the_order_of_tied_rows_has_no_say():
    x, y = np.arange(200) // 10, noise(1)[:, 0]
    for rows in (np.lexsort((y, x)), slice(None)):
        assert not loess(x[rows], y[rows]).interval(5).doubts


@pytest.mark.parametrize("phi", [0, 0.5, 0.8])
def test_the_span_for_correlated_noise(phi):
    y = np.sin(7 * X)[:, None] + 0.5 * noise(100, phi)

    def error(span):
        with quietly():
            return np.mean((loess_many(X, y, span=span).fitted - np.sin(7 * X)[:, None]) ** 2)

    assert error("ar1") < 2 * min(map(error, np.geomspace(0.05, 1, 12)))
    best = select_span(X[::-1], y[::-1, 0], "ar1")
    r = best.fit.residuals[::-1]
    p = np.clip(r[1:] @ r[:-1] / (r @ r), 0, 0.99)
    e = np.append(r[0] * np.sqrt(1 - p * p), r[1:] - p * r[:-1])
    expected = np.log(np.mean(e * e)) + np.log(200) * best.fit.trace_hat / 200
    assert [best.fit.ar1, best.table["ar1"].min()] == pytest.approx([expected] * 2)


@pytest.mark.parametrize(
    ("x", "options", "asked", "cause"),
    [
        (X.round(1), {}, {"noise": "ar1"}, "clusters="),
        (X.round(1), {"span": "ar1"}, {}, "clusters="),
        (sample(200, 2)[0], {}, {"noise": "ar1"}, "one predictor"),
        (sample(200, 2)[0], {"span": "ar1"}, {}, "one predictor"),
        (X, {"family": "symmetric"}, {"noise": "unequal"}, "symmetric"),
        (X, {}, {"noise": "white"}, "noise must be"),
        (X, {}, {"noise": "ar1", "clusters": X}, "leave noise out"),
        (X, {}, {"clusters": X[1:]}, "clusters must hold"),
        (X, {}, {"clusters": 0 * X}, "two clusters"),
        (X, {}, {"clusters": np.where(X > 0.5, np.nan, X)}, "row 100 has no label"),
        (X, {}, {"weights": X}, "prediction"),
        (X, {}, {"weights": X, "kind": "prediction"}, "positive"),
    ],
)
def test_what_is_refused(x, options, asked, cause):
    with pytest.raises(LoessError, match=cause):
        loess(x, noise(1)[:, 0], **options).interval(x, **asked)


def test_clusters_that_follow_each_other_are_warned_of():
    fit, rows = loess(X, TRUTH + noise(1)[:, 0], span=0.5), np.arange(200)
    band, warning = with_warning(fit.interval, Z, kind="slope", clusters=rows // 10)
    assert band.doubts == ("few_clusters",) and "of 20" in warning
    for labels in (rows, rows % 4, np.random.default_rng(0).permutation(rows) % 20):
        assert not fit.interval(Z, clusters=labels).doubts


def test_a_correlation_that_no_phi_explains_is_the_same_in_a_batch():
    x, w = np.arange(120.0), np.random.default_rng(0).uniform(0.5, 2, 120)
    y = np.sin(x / 30) + np.sin(x / 5)
    alone = loess(x, y, weights=w).interval([60.0], noise="ar1")
    many = loess_many(x, np.tile(y[:, None], 8), weights=w).interval([60.0], noise="ar1")
    assert many.phi[0] == pytest.approx(alone.phi, abs=1e-3)


@pytest.mark.parametrize("scale", [1e-200, 1e-80, 1e80, 1e200])
@pytest.mark.parametrize("kind", ["independent", "unequal", "ar1"])
def test_slopes_in_any_unit_of_x(kind, scale):
    y, asked = noise(1, 0.5)[:, 0], {"kind": "slope", "noise": kind}
    band = loess(X * scale, y).interval(Z * scale, **asked)
    assert_close(band.upper * scale, loess(X, y).interval(Z, **asked).upper, 1e-8)


def test_labelled_weights_in_another_order_are_warned_of():
    fit, z = loess(X, noise(1)[:, 0]), pd.Series(Z)
    assert "by position" in with_warning(fit.interval, z, kind="prediction", weights=z[::-1])[1]
