"""The stand-in beside the real scikit-misc."""

import pickle

import numpy as np
import pandas as pd
import pytest
import skmisc.loess as theirs
from numpy.testing import assert_allclose, assert_array_equal

import loessf
from loessf import LoessWarning
from loessf.compat import skmisc as ours

pytestmark = pytest.mark.filterwarnings("ignore:unlike this stand-in")
both = pytest.mark.parametrize("module", [theirs, ours], ids=["theirs", "ours"])


def sample(n=60, p=1, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.random((n, p)) * np.arange(1, p + 1)
    return x[:, 0] if p == 1 else x, np.sin(3 * x[:, 0]) + rng.normal(0, 0.3, n)


def fitted(module, x, y, *weights, **options):
    smooth = module.loess(for_module(module, x), y, *weights, **options)
    assert smooth.fit() is None
    return smooth


def for_module(module, x):
    """scikit-misc reads several columns in the wrong order."""
    return x.T.reshape(x.shape) if module is theirs else x


def agree(a, b, names, tolerance=1e-9):
    for name in names.split():
        expected = getattr(b, name)
        limit = tolerance * np.abs(expected).max()
        assert_allclose(getattr(a, name), expected, rtol=0, atol=limit, err_msg=name)


@pytest.mark.parametrize("seed", range(80))
def test_a_sweep_of_the_options(seed):
    rng = np.random.default_rng(seed)
    n, p = rng.choice([80, 200, 499, 500]), rng.choice([1, 1, 2, 3])
    x, y = sample(n, p, seed)
    options = {
        "span": rng.uniform(0.3 if p == 1 else 0.6, 1),
        "degree": rng.choice([1, 2]),
        "family": str(rng.choice(["gaussian", "symmetric"])),
        "iterations": rng.choice([0, 1, 4]),
        "surface": str(rng.choice(["interpolate", "interpolate", "direct"])),
        "statistics": str(rng.choice(["approximate", "exact"] if n == 80 else ["approximate"])),
        "trace_hat": str(rng.choice(["wait.to.decide", "wait.to.decide", "exact", "approximate"])),
        "cell": rng.choice([0.1, 0.2]),
        "normalize": bool(rng.integers(2)),
    }
    if p > 1 and rng.random() < 0.5:
        options["parametric"] = [False] * (p - 1) + [True]
        options["drop_square"] = [False] * (p - 1) + [options["degree"] == 2]
    a, b = (fitted(module, x, y, **options) for module in (ours, theirs))
    assert a.control.trace_hat == b.control.trace_hat
    agree(a.outputs, b.outputs, "fitted_values fitted_residuals robust n p")
    # The approximate trace has a constant that one of the two rounds to single precision.
    loose = 1e-7 if a.control.trace_hat == "approximate" else 1e-9
    agree(a.outputs, b.outputs, "residual_scale enp one_delta two_delta trace_hat", loose)
    assert_allclose(a.outputs.divisor, b.outputs.divisor[:p])
    if a.control.trace_hat == "exact":
        agree(a.outputs, b.outputs, "diagonal")
    if options["family"] == "symmetric" and options["iterations"]:
        agree(a.outputs, b.outputs, "pseudovalues")

    margin = 0.004 * np.ptp(x, axis=0)
    z = np.array([x.min(axis=0) - margin, *(x[:5] + x[5:10]) / 2, x.max(axis=0) + margin])
    a, b = a.predict(z, stderror=True), b.predict(for_module(theirs, z), stderror=True)
    agree(a, b, "values m")
    agree(a, b, "stderr df residual_scale", loose)
    agree(a.confidence(0.1), b.confidence(0.1), "fit lower upper", 1e-7)


@pytest.mark.parametrize("family", ["gaussian", "symmetric"])
@pytest.mark.parametrize("degree", [0, 1, 2])
def test_weights_give_their_fit_and_our_standard_errors(family, degree):
    x, y = sample()
    options = {"family": family, "degree": degree}
    a, b = (fitted(module, x, y, 1 + 3 * x, **options) for module in (ours, theirs))
    agree(a.outputs, b.outputs, "fitted_values robust")
    right = loessf.loess(x, y, weights=1 + 3 * x, iterations=5, **options)
    assert_array_equal(a.predict(x, True).stderr, right.interval(x, noise="independent").se)


def test_several_predictors_are_not_scrambled():
    x, _ = sample(p=2)
    smooth = ours.loess(x, x @ [1, 2])
    assert_allclose(smooth.predict([[0.5, 1], [0.3, 0.4]]).values, [2.5, 1.1])


def test_they_have_the_same_members_and_defaults():
    def members(thing):
        return {name for name in dir(thing) if not name.startswith("_")} - {"allocated"}

    a, b = (module.loess(*sample(), unknown=1, p=7) for module in (ours, theirs))
    assert members(theirs) == set(ours.__all__) and members(a) == members(b)
    for part in ("inputs", "model", "control"):
        assert members(getattr(a, part)) == members(getattr(b, part))
        for name in members(getattr(b, part)):
            assert_array_equal(getattr(getattr(a, part), name), getattr(getattr(b, part), name))
    assert members(a.outputs) == members(b.outputs)
    assert members(a.predict([0.5])) == members(b.predict([0.5]))
    assert a.input_summary().replace(" ", "") == b.input_summary().replace(" ", "")
    assert a.output_summary() == b.output_summary()


@both
def test_later_assignments_reach_the_next_fit(module):
    x, y = sample()
    smooth = module.loess(pd.Series(x), tuple(y))
    outputs = smooth.outputs
    assert not outputs.activated
    smooth.model.parametric = True
    with pytest.raises(ValueError):
        smooth.fit()
    smooth.model.parametric, smooth.model.span, smooth.model.family = [False], 0.5, "symmetric"
    smooth.control.iterations = 2
    smooth.fit()
    outputs.fitted_values[:] = 0
    expected = loessf.loess(x, y, span=0.5, family="symmetric", iterations=3)
    assert outputs.activated
    assert_allclose(outputs.fitted_values, expected.fitted)


@both
@pytest.mark.parametrize(
    "part, name, value",
    [
        *[("model", "span", value) for value in (0, 1.01, -1.0)],
        ("model", "degree", 3),
        ("model", "family", "poisson"),
        ("model", "parametric", [True, False]),
        ("control", "surface", "Direct"),
        ("control", "statistics", "none"),
        ("control", "trace_hat", "later"),
        ("control", "iterations", -1),
        ("control", "cell", 0),
    ],
)
def test_bad_options_are_refused_at_once(module, part, name, value):
    with pytest.raises(ValueError):
        module.loess(*sample(), **{name: value})
    with pytest.raises(ValueError):
        setattr(getattr(module.loess(*sample()), part), name, value)


@both
@pytest.mark.parametrize(
    "mistake",
    [
        lambda loess, x, y: loess(x, y[1:]),
        lambda loess, x, y: loess(x, y[:, None]),
        lambda loess, x, y: loess(x, y, x[1:]),
        lambda loess, x, y: loess(x[:, None, None], y),
        lambda loess, x, y: loess(x, y, drop_square=True).fit(),
        lambda loess, x, y: loess(np.c_[x, y], y, drop_square=True, degree=1).fit(),
        lambda loess, x, y: loess(x, y, span=0.05).fit(),
        lambda loess, x, y: loess(x, y).predict(0.5),
        lambda loess, x, y: loess(x, y).predict(None),
        lambda loess, x, y: loess(x, y).predict([]),
        lambda loess, x, y: loess(x, y).predict([np.nan]),
        lambda loess, x, y: loess(x, y).predict([[0.5, 0.5]]),
        lambda loess, x, y: loess(np.c_[x, y], y).predict([0.5, 0.5]),
        lambda loess, x, y: loess(x, y).predict([x.max() + 0.006 * np.ptp(x)]),
        lambda loess, x, y: loess(x, y).predict([x.min() - 0.006 * np.ptp(x)]),
        lambda loess, x, y: loess(x, y).predict(x).stderr,
        lambda loess, x, y: loess(x, y).predict(x).confidence(),
        lambda loess, x, y: loess(x, y).predict(x, True).confidence(1),
        lambda loess, x, y: loess(x, y).predict(x, True).confidence(0),
        lambda loess, x, y: loess(x, y).outputs.pseudovalues,
    ],
)
def test_mistakes_are_value_errors(module, mistake):
    with pytest.raises(ValueError):
        mistake(module.loess, *sample())


@pytest.mark.parametrize("scale", [1e-20, 1, 1e20])
def test_the_margin_is_included_to_its_very_end(scale):
    x, y = sample()
    z = np.array([x.min() - 0.005 * np.ptp(x), x.max() + 0.005 * np.ptp(x)])
    a, b = ours.loess(x * scale, y * scale).predict(z * scale), theirs.loess(x, y).predict(z)
    assert_allclose(a.values / scale, b.values)


def test_the_direct_surface_extrapolates_even_if_it_is_chosen_after_the_fit():
    a, b = (fitted(module, *sample()) for module in (ours, theirs))
    a.control.surface = b.control.surface = "direct"
    agree(a.predict([-0.1, 0.5, 1.1]), b.predict([-0.1, 0.5, 1.1]), "values")


def test_dates():
    x, y = sample()
    days = (1000 * x).astype("datetime64[D]")
    a, b = (module.loess(days, y).predict(days[:5]) for module in (ours, theirs))
    agree(a, b, "values")


def test_alpha_and_its_complement_mean_the_same():
    prediction = ours.loess(*sample()).predict([0.5], stderror=True)
    agree(prediction.confidence(0.95), prediction.confidence(), "lower upper")


def test_anova():
    a, b = (
        module.loess_anova(*(fitted(module, *sample(), span=span) for span in (0.9, 0.4)))
        for module in (ours, theirs)
    )
    agree(a, b, "dfn dfd F_value Pr_F")


def test_a_near_singularity_is_a_warning():
    x, y = np.repeat(np.arange(6.0), 10), sample()[1]
    with pytest.raises(ValueError):
        fitted(theirs, x, y, span=0.3)
    with pytest.warns(LoessWarning):
        smooth = fitted(ours, x, y, span=0.3)
    assert_allclose(smooth.outputs.fitted_values[::10], y.reshape(6, 10).mean(axis=1))


def test_a_fit_through_every_point_gets_one_more_neighbour():
    x, y = sample(6)
    assert_allclose(fitted(theirs, x, y).outputs.fitted_values, y, atol=1e-6)
    with pytest.warns(LoessWarning, match="span 0.8333 was used"):
        smooth = fitted(ours, x, y)
    agree(smooth.outputs, fitted(theirs, x, y, span=0.84).outputs, "fitted_values")


def test_rows_with_a_missing_value_are_left_out():
    x, y = sample()
    gappy = fitted(ours, np.r_[x, 0.5, np.nan], np.r_[y, np.nan, 1], family="symmetric")
    whole = fitted(ours, x, y, family="symmetric")
    assert_allclose(gappy.outputs.pseudovalues[:-2], whole.outputs.pseudovalues)
    agree(gappy.predict(x), whole.predict(x), "values")


def test_there_are_no_stale_or_unset_outputs():
    smooth = fitted(ours, *sample())
    smooth.model.span = 0.01
    with pytest.raises(ValueError, match="too few"):
        smooth.fit()
    for outputs in (smooth.outputs, ours.loess_outputs(5, 1, "gaussian")):
        with pytest.raises(ValueError, match="until fit"):
            _ = outputs.fitted_values


def test_a_pickle_keeps_the_fit_and_later_assignments():
    smooth = ours.loess(*sample())
    smooth.model.span = 0.4
    smooth.fit()
    copy = pickle.loads(pickle.dumps(smooth))
    assert copy.model.span == 0.4
    assert_array_equal(copy.outputs.fitted_values, smooth.outputs.fitted_values)


@pytest.mark.parametrize("surface", ["interpolate", "direct"])
@pytest.mark.parametrize("d", [1, 2, 3])
def test_a_first_prediction_is_the_same_as_later_ones(d, surface):
    rng = np.random.default_rng(d)
    x, weights = 7 * rng.random((100, d)), 0.5 + rng.random(100)
    y, z = x.sum(axis=1) + rng.normal(size=100), (x[:9] + x[9:18]) / 2
    smooth = ours.loess(x, y, weights, surface=surface, family="symmetric")
    first, later = smooth.predict(z, stderror=True), smooth.predict(z)
    assert_array_equal(first.values, later.values)
    with pytest.warns(LoessWarning, match="outside"):
        general = smooth.outputs._fit.interval(np.vstack([z, z[0] + 100]))
    assert_allclose(first.stderr, general.se[:-1], rtol=1e-12)
