import numpy as np
import pytest
from helpers import assert_close, hat_rows, inner_points, sample, textbook, weighted_deltas
from scipy import stats

import loessf
from loessf import LoessError, loess
from loessf.engines.fast import hat

ENGINES = ["fast", "netlib", "lapack"]


def check_against_the_hat_matrix(x, y, z, **options):
    w = options.get("weights", np.ones(len(y)))
    matrix = hat_rows(x, np.vstack([x, z]), **options)
    at_x, at_z = matrix[: len(x)], matrix[len(x) :]
    fit = loess(x, y, statistics="exact", **options)
    ours = [fit.trace_hat, fit.one_delta, fit.two_delta, fit.enp]
    expected = [*loessf.lowesc(at_x), np.sum(at_x**2)]
    if fit.options.engine == "fast":
        enp = np.sum(w[:, None] * at_x[:, w > 0] ** 2 / w[w > 0])
        expected = [np.trace(at_x), *weighted_deltas(at_x, w), enp]
    np.testing.assert_allclose(ours, expected, rtol=1e-9)
    assert_close(fit.leverage, np.diag(at_x), 1e-9)
    variances = np.sum(at_z[:, w > 0] ** 2 / w[w > 0], axis=1)
    assert_close(
        fit.interval(z, extrapolate=True, noise="independent").se, fit.s * np.sqrt(variances), 1e-9
    )


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("surface", ["interpolate", "direct"])
@pytest.mark.parametrize("degree", [0, 1, 2])
@pytest.mark.parametrize("d", [1, 2])
def test_statistics_and_standard_errors(d, degree, surface, engine):
    x, y = sample(50, d)
    w = np.where(np.arange(50) == 7, 0, 0.5 + x[:, 0])
    z = np.vstack([inner_points(x), np.full(d, 1.1)])
    check_against_the_hat_matrix(x, y, z, weights=w, degree=degree, surface=surface, engine=engine)


@pytest.mark.parametrize(
    "options",
    [
        {"split": "longest_edge", "blending": "linear"},
        {"split": "longest_edge", "bucket": 1},
        {"distance": "mahalanobis"},
        {"distance": "great_circle"},
        {"distance": "great_circle", "surface": "direct"},
    ],
)
def test_inference_with_the_other_options(options):
    x, y = sample(70, 2)
    x = (x - 0.5) * [360, 160]
    check_against_the_hat_matrix(x, y, inner_points(x), **options)


@pytest.mark.parametrize(("d", "n", "span"), [(1, 700, 0.04), (2, 900, 0.15), (3, 600, 0.6)])
@pytest.mark.parametrize("m", [5, 3000])
def test_the_low_rank_form_in_many_blocks(d, n, span, m, monkeypatch):
    monkeypatch.setattr(hat, "_ROWS", 100)
    monkeypatch.setattr(hat, "_COLUMNS", 40)
    x, y = sample(n, d)
    z = 0.05 + 0.9 * sample(m, d, 1)[0]
    fast, netlib = (loess(x, y, span=span, statistics="exact", engine=e) for e in ENGINES[:2])
    assert len(fast.kd.vval) < n
    for name in ("trace_hat", "one_delta", "two_delta"):
        assert getattr(fast, name) == pytest.approx(getattr(netlib, name), rel=1e-10)
    assert_close(fast.interval(z).se[:200], netlib.interval(z[:200]).se, 1e-10)


def test_intervals_are_t_intervals():
    fit = loess(*sample(40))
    band, wide = fit.interval([0.5], 0.9), fit.interval([0.5], 0.9, "prediction")
    t = stats.t.ppf(0.95, fit.df)
    assert band.upper - band.fit == pytest.approx(t * band.se)
    assert band.fit - wide.lower == pytest.approx(t * np.hypot(band.se, fit.s))


@pytest.mark.parametrize("weighted", [False, True])
def test_95_percent_intervals_cover_95_percent(weighted):
    rng = np.random.default_rng(0)
    x, z = np.linspace(0, 1, 80), np.linspace(0, 1, 9)
    w = 0.2 + 3 * x if weighted else np.ones(80)
    covered = []
    for _ in range(1000):
        fit = loess(x, x * x + rng.standard_normal(80) / np.sqrt(w), weights=w, span=0.5)
        for kind, target in (("confidence", z * z), ("prediction", z * z + rng.standard_normal(9))):
            band = fit.interval(z, kind=kind, noise="independent")
            covered.append((band.lower <= target) & (target <= band.upper))
    assert np.mean(covered[::2]) == pytest.approx(0.95, abs=0.01)
    assert np.mean(covered[1::2]) == pytest.approx(0.95, abs=0.01)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"engine": "netlib"},
        {"blending": "linear"},
        {"distance": "mahalanobis"},
        {"parametric": [True, False, False]},
    ],
)
@pytest.mark.parametrize("d", [2, 3])
def test_gradient_is_the_derivative_of_the_surface(d, options):
    x, y = sample(300, d)
    units = np.array([1000, 0.01, 1])[:d]
    options = {key: value[:d] if key == "parametric" else value for key, value in options.items()}
    fit, z = loess(x * units, y, span=0.4, **options), inner_points(x, 40) * units
    steps = 1e-6 * np.diag(units)
    differences = [(fit.predict(z + step) - fit.predict(z - step)) / 2e-6 for step in steps]
    assert_close(fit.gradient(z) * units, np.transpose(differences), 1e-7)


@pytest.mark.parametrize("engine", ENGINES)
def test_gradient_on_the_direct_surface_is_the_local_slope(engine):
    x, y = sample(100, 2)
    fit, z = loess(x, y, neighbors=40, surface="direct", engine=engine), inner_points(x)
    expected = textbook(x / fit.divisor, y, z / fit.divisor, 40, 2)[:, 1:] / fit.divisor
    assert_close(fit.gradient(z), expected, 1e-10)


def test_anova_refuses_what_it_cannot_compare():
    x, y = sample(50)
    for other, message in [
        (loess(x, -y), "same response"),
        (loess(x, y), "differ"),
        (loess(x, y, weights=y * y), "same weights"),
        (1, "two"),
    ]:
        with pytest.raises(LoessError, match=message):
            loessf.anova(loess(x, y), other)


@pytest.mark.parametrize(
    "options", [{"surface": "direct"}, {"engine": "netlib"}, {"span": 1e-3}], ids=str
)
def test_exact_statistics_past_memory_are_refused(options):
    with pytest.raises(LoessError, match=r"GB.*statistics='approximate'"):
        loess(*sample(200_000), statistics="exact", **options)
