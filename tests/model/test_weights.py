"""Rows of weight 0, and weights that differ."""

import numpy as np
import pytest
from helpers import assert_close, assert_same_bits, hat_rows, sample, weighted_deltas, with_warning

import loessf
from loessf import LoessError, anova, loess

STATISTICS = "s", "enp", "df", "trace_hat", "rss", "aicc", "aicc1", "gcv", "loocv", "span"


@pytest.mark.parametrize("fill", [1e20, 9.97e36, -1.7e308, 0])
@pytest.mark.parametrize("surface", ["interpolate", "direct"])
@pytest.mark.parametrize(
    "options",
    [{}, {"family": "symmetric"}, {"family": "symmetric", "iterations": "auto"}, {"span": "aicc"}],
    ids=str,
)
def test_the_y_of_a_row_without_weight_changes_only_its_residual(options, surface, fill):
    x, y = sample(120)
    w = (np.arange(120) % 4 == 1) * 1.0
    plain, masked = (
        loess(x, v, weights=w, surface=surface, **options) for v in (y, np.where(w, y, fill))
    )
    for name in ("fitted", "robust", "leverage", *STATISTICS):
        assert_same_bits(getattr(masked, name), getattr(plain, name), name)
    assert_same_bits(masked.interval([0.3]).upper, plain.interval([0.3]).upper)
    assert_same_bits(masked.residuals, masked.y - masked.fitted)


def test_a_huge_y_of_tiny_weight_is_not_taken_for_the_level():
    x, y = sample(200)
    light = np.arange(200) % 4 > 0
    fit = loess(x, np.where(light, 1e20, y), weights=np.where(light, 1e-40, 1))
    assert_close(fit.fitted, loess(x, y, weights=~light).fitted, 1e-12)


def test_rows_without_weight_count_in_no_statistic():
    x, y = sample(80)
    w = (np.arange(80) % 2) * (1 + x[:, 0])
    fit, hat = loess(x, y, weights=w, statistics="exact"), hat_rows(x, x, weights=w)
    delta1, delta2 = weighted_deltas(hat, w)
    rss, trace = w @ (y - hat @ y) ** 2, np.trace(hat)
    expected = {
        "n": 80,
        "s": np.sqrt(rss / delta1),
        "df": delta1**2 / delta2,
        "enp": delta1 + 2 * trace - 40,
        "aicc": np.log(rss / 40) + 1 + 2 * (trace + 1) / (38 - trace),
        "gcv": rss / (40 - trace) ** 2,
        "loocv": w @ ((y - hat @ y) / (1 - np.diag(hat))) ** 2 / 40,
    }
    assert {name: getattr(fit, name) for name in expected} == pytest.approx(expected, rel=1e-9)


def test_the_chosen_span_is_not_drawn_down_by_them():
    rng, x = np.random.default_rng(0), np.linspace(0, 10, 200)
    assert (
        loess(x, np.sin(x) + rng.normal(size=200), weights=np.arange(200) % 2, span="aicc").span
        > 0.2
    )


def test_too_few_rows_with_weight():
    with pytest.raises(LoessError, match="only 3 of 50 complete rows have weight"):
        loess(*sample(50), weights=np.arange(50) < 3, span=2)


def simulate(kind, runs, **options):
    """Fits to a parabola whose noise has variance 1/w."""
    rng, x = np.random.default_rng(1), np.linspace(0, 1, 100)
    for _ in range(runs):
        w = rng.permutation(100) % 2 if kind == "zero" else rng.lognormal(0, kind, 100)
        y = 3 * x * x + rng.normal(size=100) / np.sqrt(np.where(w > 0, w, 1e-6))
        yield with_warning(loess, x, y, weights=w, **options)[0]


@pytest.mark.parametrize("kind", ["zero", 1, 2])
def test_exact_inference_keeps_its_promises(kind):
    z, variances, covered, rejected = np.linspace(0.05, 0.95, 10), [], [], []
    runs = (simulate(kind, 400, span=span, statistics="exact") for span in (0.4, 1))
    for rough, smooth in zip(*runs, strict=True):
        band = with_warning(rough.interval, z)[0]
        variances.append(rough.s**2)
        covered.append(np.abs(band.fit - 3 * z * z) <= band.upper - band.fit)
        rejected.append(with_warning(anova, rough, smooth)[0].p < 0.05)
    assert np.mean(variances) == pytest.approx(1, abs=0.05)
    assert 0.93 <= np.mean(covered) <= 0.97
    assert 0.02 <= np.mean(rejected) <= 0.075


@pytest.mark.parametrize(("family", "tolerance"), [("gaussian", 0.05), ("symmetric", 0.2)])
def test_the_default_statistics_with_zero_weights(family, tolerance):
    variances = [fit.s**2 for fit in simulate("zero", 300, family=family)]
    assert np.mean(variances) == pytest.approx(1, abs=tolerance)


@pytest.mark.parametrize("engine", ["netlib", "lapack"])
@pytest.mark.parametrize(("kind", "message"), [("zero", "rows of weight 0"), (2, "weights differ")])
def test_the_other_engines_keep_netlibs_statistics_and_say_so(kind, message, engine):
    right = next(simulate(kind, 1, statistics="exact"))
    fit, warning = with_warning(
        loess, right.x, right.y, weights=right.weights, statistics="exact", engine=engine
    )
    assert message in warning and "engine='fast'" in warning and warning in fit.summary()
    assert fit.s < right.s
    assert with_warning(fit.interval, 0.5)[1] == warning
    assert not with_warning(fit.predict, 0.5)[1]


def test_the_count_of_rows_survives_saving(tmp_path):
    fit = next(simulate("zero", 1))
    fit.save(tmp_path / "fit")
    again = loessf.load(tmp_path / "fit")
    assert [getattr(again, name) for name in STATISTICS] == [
        getattr(fit, name) for name in STATISTICS
    ]


def test_anova_of_robust_fits_warns():
    x, y = sample(100)
    fits = [loess(x, y, span=span, family="symmetric") for span in (0.4, 1)]
    assert "cannot be relied on" in with_warning(anova, *fits)[1]
