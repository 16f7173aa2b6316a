"""The direct surface on a line, whose window slides, against plain least squares."""

import numpy as np
import pytest
from helpers import assert_close, assert_same_bits

from loessf import loess, lowess

pytestmark = pytest.mark.filterwarnings("ignore::loessf.LoessWarning")
N = 6000
SHAPES = {
    "uniform": lambda rng: rng.random(N),
    "grid": lambda rng: 1e6 + np.arange(N) / 10,
    "lognormal": lambda rng: rng.lognormal(0, 2.5, N),
    "tied": lambda rng: np.round(rng.normal(size=N), 2),
    "clusters": lambda rng: rng.choice(rng.random(12), N) + 1e-2 * rng.normal(size=N),
    "tight clusters": lambda rng: rng.choice(rng.random(40), N) + 1e-5 * rng.normal(size=N),
}


def least_squares(x, y, w, at, neighbors, degree):
    """The value and the leverage per unit of weight, by Gram and Schmidt in extended precision."""
    u = (x - at).astype(np.longdouble)
    w = w * np.clip(1 - np.abs(u / np.sort(np.abs(u))[neighbors - 1]) ** 3, 0, 1) ** 3
    u, w, y = np.append(u, 0), np.append(w, 0), np.append(y, 0)
    basis = [np.ones_like(u)]
    for _ in range(degree):
        term = basis[-1] * u
        for other in basis * 2:
            term = term - other * (w @ (term * other)) / (w @ other**2)
        basis.append(term)
    return [
        float(sum(p[-1] * f(p) / (w @ p**2) for p in basis))
        for f in (lambda p: w @ (p * y), lambda p: p[-1])
    ]


@pytest.mark.parametrize(("span", "degree"), [(0.02, 1), (0.1, 2), (0.6, 2), (0.3, 0)])
@pytest.mark.parametrize("shape", SHAPES)
def test_against_least_squares(shape, span, degree):
    rng = np.random.default_rng(0)
    x, y = SHAPES[shape](rng), rng.normal(size=N)
    w = rng.lognormal(size=N) * (rng.random(N) > 0.2)
    fit = loess(x, y, weights=w, span=span, degree=degree, surface="direct")
    rows = np.argsort(x)[[0, 1, 9, *range(50, N, 200), -9, -2, -1]]
    value, share = np.transpose([least_squares(x, y, w, x[i], fit.neighbors, degree) for i in rows])
    assert_close(fit.fitted[rows], value, 1e-9)
    assert_close(fit.leverage[rows], share * w[rows], 1e-9)
    assert_same_bits(fit.predict(x), fit.fitted)


@pytest.mark.parametrize("span", [0.005, 0.1])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_long_stretch_without_weight_and_the_slopes(shape, span):
    rng = np.random.default_rng(1)
    x = np.sort(SHAPES[shape](rng))
    w = np.abs(np.arange(N) - N / 2) > N / 6
    fit, rows = (
        loess(x, rng.normal(size=N), weights=w, span=span, surface="direct"),
        np.arange(0, N, 61),
    )
    # One point at a time, the window does not slide.
    np.testing.assert_allclose(fit.fitted[rows], [fit.predict(x[i])[0] for i in rows], 1e-7, 1e-8)
    slopes = [fit.gradient(x[i])[0] for i in rows]
    assert_close(fit.gradient(x)[rows], slopes, 1e-7)


@pytest.mark.parametrize("shape", SHAPES)
def test_lowess_at_every_point(shape):
    rng = np.random.default_rng(2)
    fit = lowess(SHAPES[shape](rng), rng.standard_t(3, N), 0.1, delta=0)
    assert_same_bits(fit.predict(fit.x), fit.fitted)
    assert_close([fit.predict(at)[0] for at in fit.x[::97]], fit.fitted[::97], 1e-8)


@pytest.mark.parametrize("size", [1e9, 1e20])
@pytest.mark.parametrize("seed", range(6))
def test_a_huge_y_leaves_nothing_behind_in_the_window(seed, size):
    rng = np.random.default_rng(seed)
    x = np.sort(rng.random(N))
    clean, rows = (
        np.sin(9 * x),
        rng.integers(N // 2, size=1 + seed // 2) + np.c_[: 1 + seed % 2 * 9],
    )
    y = clean.copy()
    y[rows] = size * 1e3 ** rng.integers(3, size=rows.shape)
    far = np.abs(x[:, None] - x[rows.ravel()]).min(axis=1) > 0.07
    far &= (x > 0.07) & (x < 0.93)
    for values in (
        lambda y: loess(x, y, span=0.12, surface="direct").fitted,
        lambda y: lowess(x, y, 0.12, 0, delta=0).fitted,
    ):
        assert_close(values(y)[far], values(clean)[far], 1e-9)
