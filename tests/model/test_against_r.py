"""A seeded sweep of options, beside R's loess."""

from types import SimpleNamespace

import numpy as np
import pytest
from helpers import assert_close, dense_statistics, inner_points, sample, use_engines
from rlang import literal, needs_r, run_r
from scipy import stats

import loessf
from loessf.engines import take_steps
from loessf.engines.records import Leverages
from loessf.model import driver
from loessf.support import extension

pytestmark = needs_r
SEEDS = range(80)
R_NAMES = {"trace_hat": "trace.hat", "drop_square": "drop.square", "enp_target": "enp.target"}


def case(seed):
    rng = np.random.default_rng(seed)

    def pick(*values):
        return values[rng.integers(len(values))]

    d, n = pick(1, 1, 2, 2, 3, 4), int(rng.integers(120, 260))
    x, y = sample(n, d, seed)
    x = pick(x, np.exp(2 * x), np.round(x, 2)) * rng.uniform(0.5, 3, d)
    y[::17] += 2
    options = {
        "span": pick(0.29, 0.5, 0.75, 1.0, 1.7) if d < 3 else pick(0.75, 1.0, 1.7),
        "degree": pick(1, 2, 2),
        "family": pick("gaussian", "symmetric"),
        "iterations": pick(1, 2, 4),
        "surface": pick("interpolate", "interpolate", "direct"),
        "statistics": pick("approximate", "exact"),
        "trace_hat": pick("exact", "approximate"),
        "cell": pick(0.2, 0.15),
        "normalize": pick(True, False),
    }
    if seed % 2:
        options["weights"] = rng.uniform(0.2, 3, n)
    if d > 1 and seed % 3 == 0:
        options["parametric"] = np.arange(d) == rng.integers(d)
        if options["degree"] == 2:
            options["drop_square"] = np.arange(d) == rng.integers(d)
    if seed == 0:
        x, y, options = x[:100, :1], y[:100], {"span": 0.29}  # 29 neighbours, not 28
    if seed in (1, 2, 3):
        options = {"enp_target": 2.0 + 4 * d, "degree": 2 - seed % 2}
    return x, y, options


def script(seed):
    x, y, options = case(seed)
    given = ", ".join(f"{R_NAMES.get(name, name)}={literal(v)}" for name, v in options.items())
    terms = "+".join(f"X{j + 1}" for j in range(x.shape[1]))
    frame = f"setNames(data.frame(%s), paste0('X', 1:{x.shape[1]}))"
    return f"""
        data <- {frame % literal(x)}; data$y <- {literal(y)}
        fit <- loess(y ~ {terms}, data, {given})
        z <- {frame % literal(inner_points(x))}; at <- predict(fit, z, se=TRUE)
        put("{seed}.fitted", fit$fitted); put("{seed}.robust", fit$robust)
        put("{seed}.fit", predict(fit, z)); put("{seed}.se", at$se.fit); put("{seed}.df", at$df)
        put("{seed}.s", fit$s); put("{seed}.trace_hat", fit$trace.hat)
        put("{seed}.one_delta", fit$one.delta); put("{seed}.two_delta", fit$two.delta)
    """


def trace_as_r_rounds_it(tau, d, f):
    """trace_hat="approximate" has a constant that netlib, and so loessf, rounds to single."""
    g = (-0.08125 * d + 0.13) * d + 1.05
    return tau * (1 + max(0, (g - f) / f))


def steps_with_the_trace_of_r(plan, start, engine, *data):
    trace = Leverages(trace_as_r_rounds_it(plan.tau, plan.form.d, start.span), 0, 1)
    smoother = SimpleNamespace(fit=lambda y, w, _=None: engine.fit(y, w)._replace(leverages=trace))
    return take_steps(plan._replace(exact_trace=True), start, smoother, *data)


def test_that_rounding_is_the_only_difference_in_the_approximate_trace():
    for tau, d, f in [(3, 1, 0.29), (5, 2, 0.5), (4, 3, 0.1)]:
        expected = trace_as_r_rounds_it(tau, d, f)
        assert extension.fortran.ehg196(tau, d, f) == pytest.approx(expected, rel=2.0**-24)


@pytest.fixture(scope="module")
def answers(tmp_path_factory):
    return run_r("".join(map(script, SEEDS)), tmp_path_factory.mktemp("r"))


@pytest.mark.parametrize("engine", ["fast", "netlib"])
@pytest.mark.parametrize("seed", SEEDS)
def test_sweep(seed, engine, answers, monkeypatch):
    x, y, options = case(seed)
    fit = loessf.loess(x, y, engine=engine, **options)
    if not fit.options.plan.exact_trace:
        use_engines(monkeypatch)
        monkeypatch.setattr(driver, "take_steps", steps_with_the_trace_of_r)
        rounded, fit = fit.trace_hat, loessf.loess(x, y, engine=engine, **options)
        assert rounded == pytest.approx(fit.trace_hat, rel=2.0**-24)
    band = fit.interval(inner_points(x))
    ours = {
        name: getattr(fit, name) for name in ("fitted", "s", "trace_hat", "one_delta", "two_delta")
    }
    ours |= {"fit": band.fit, "df": band.df}
    # There R builds its standard errors from other weights, and we follow netlib.
    if (fit.options.surface, fit.options.family) != ("direct", "symmetric"):
        ours["se"] = band.se
    theirs = {name: answers[f"{seed}.{name}"] for name in (*ours, "se")}
    if engine == "fast" and "weights" in options and fit.options.statistics == "exact":
        delta1, delta2, factor = dense_statistics(x, options["weights"], **options)
        theirs |= {"one_delta": [delta1], "two_delta": [delta2], "df": [delta1**2 / delta2]}
        theirs |= {"s": theirs["s"] * factor, "se": theirs["se"] * factor}
    for name, value in ours.items():
        assert_close(np.atleast_1d(value), theirs[name], 1e-9, name)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("statistics", ["approximate", "exact"])
def test_anova(statistics, weighted, tmp_path):
    x, y = sample(150, 2)
    w = 0.5 + x[:, 0] * weighted
    theirs = run_r(
        f"""x <- {literal(x)}; y <- {literal(y)}; w <- {literal(w)}
        fit <- function(span) loess(y ~ x, weights=w, span=span, statistics="{statistics}")
        table <- anova(fit(0.9), fit(0.4)); put("test", table[2, 3:4])""",
        tmp_path,
    )
    options = {"weights": w, "statistics": statistics}
    a, b = (loessf.loess(x, y, span=span, **options) for span in (0.9, 0.4))
    test = loessf.anova(a, b)
    if weighted and statistics == "exact":
        with pytest.warns(loessf.LoessWarning, match="weights differ"):
            as_r = loessf.anova(
                *(loessf.loess(x, y, span=fit.span, engine="netlib", **options) for fit in (a, b))
            )
        np.testing.assert_allclose([as_r.f, as_r.p], theirs["test"], rtol=1e-9)
        (a1, a2, _), (b1, b2, _) = (dense_statistics(x, w, span=fit.span) for fit in (a, b))
        f = (a.rss - b.rss) / (a1 - b1) / (b.rss / b1)
        theirs["test"] = f, stats.f.sf(f, (a1 - b1) ** 2 / (a2 - b2), b1**2 / b2)
    np.testing.assert_allclose([test.f, test.p], theirs["test"], rtol=1e-9)
    assert test == loessf.anova(b, a)


def test_degree_0_and_the_tree(tmp_path):
    x, y = sample(150, 2)
    theirs = run_r(
        f"""x <- {literal(x)}; y <- {literal(y)}
        flat <- suppressWarnings(loess(y ~ x, degree=0, enp.target=4))
        put("flat", c(flat$pars$span, flat$s, flat$one.delta, flat$fitted))
        kd <- loess(y ~ x, span=0.4)$kd
        for (name in names(kd)) put(name, kd[[name]])""",
        tmp_path,
    )
    flat = loessf.loess(x, y, degree=0, enp_target=4)
    ours = [flat.span, flat.s, flat.one_delta, *flat.fitted]
    np.testing.assert_allclose(ours, theirs["flat"], rtol=1e-9)
    kd = loessf.loess(x, y, span=0.4).kd
    for name in ("a", "xi", "vert", "vval"):
        ours = getattr(kd, name)
        assert_close(ours, theirs[name][: len(ours)], 1e-9, name)
