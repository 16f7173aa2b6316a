"""The fast engine against the faithful one, at sizes that reach its tuned paths."""

import multiprocessing
import signal
import subprocess
import sys
import threading
import warnings

import numpy as np
import pytest
from helpers import (
    ROOT,
    assert_close,
    assert_same_bits,
    hat_rows,
    inner_points,
    needs_posix,
    sample,
    textbook,
)
from hypothesis import given
from hypothesis import strategies as st

import loessf
from loessf import loess
from loessf.support.parallel import progress

SHAPES = {
    "uniform": lambda rng, size: rng.random(size),
    "normal": lambda rng, size: rng.standard_normal(size),
    "lognormal": lambda rng, size: rng.lognormal(size=size),
    "sorted": lambda rng, size: np.sort(rng.random(size), axis=0) + rng.random(size) * 0.05,
    "rounded": lambda rng, size: rng.integers(40, size=size) / 8,
}


@pytest.mark.filterwarnings("ignore:the interpolated fit")  # in a lognormal tail
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("d", "span"), [(1, 0.75), (1, 0.2), (2, 0.75), (2, 0.1), (3, 0.3), (4, 2)]
)
def test_interpolated(d, span, shape):
    rng, n = np.random.default_rng(d), 6000 // d
    x = SHAPES[shape](rng, (n, d))
    y, w = np.sin(x).sum(axis=1) + rng.standard_normal(n), rng.random(n)
    fast, netlib = (loess(x, y, weights=w, span=span, engine=e) for e in ("fast", "netlib"))
    assert_same_bits(fast.kd.xi, netlib.kd.xi)
    assert_close(fast.kd.vval, netlib.kd.vval, 1e-9)
    assert_close(fast.fitted, netlib.fitted, 1e-9)
    assert_close(fast.leverage, netlib.leverage, 1e-9)
    assert_close(fast.predict(inner_points(x, 700)), netlib.predict(inner_points(x, 700)), 1e-9)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("d", [1, 2])
def test_direct(d, shape):
    rng = np.random.default_rng(d)
    x = SHAPES[shape](rng, (3000, d))
    y, w = np.sin(x).sum(axis=1) + rng.standard_normal(3000), rng.random(3000) ** 4
    fit = loess(x, y, weights=w, span=0.6, surface="direct", normalize=False)
    rows = [*range(40), *x.argmin(axis=0), *x.argmax(axis=0)]
    assert_close(fit.fitted[rows], textbook(x, y, x[rows], 1800, 2, w)[:, 0], 1e-10)


@given(
    st.integers(5, 300),
    st.integers(1, 3),
    st.integers(2, 30),
    st.integers(1, 9),
    st.integers(0, 999),
)
def test_tied_data_gets_netlibs_tree(n, d, levels, bucket, seed):
    x = np.random.default_rng(seed).binomial(levels, 0.2, (n, d)).astype(float)
    x[0] = -1
    ws = loessf.lowesd(d, n, 2.0, 0, nvmax=20_000)
    ws.fcell = (bucket + 0.5) / n
    loessf.lowesb(ws, x, x[:, 0])
    kd = loessf.kdtree(x, bucket)
    assert np.array_equal(kd.a, ws.tree().a) and np.array_equal(kd.xi, ws.tree().xi)


@pytest.mark.parametrize("gap", [1e-1, 1e-2, 1e-3])
def test_nearly_collinear_predictors_go_to_qr(gap):
    x, y = sample(300, 2)
    x[:, 1] = x[:, 0] + gap * x[:, 1]
    fast, netlib = (loess(x, y, surface="direct", engine=e) for e in ("fast", "netlib"))
    condition = 100 / gap**2  # of the design; the normal equations would have its square
    for name in ("fitted", "leverage"):
        assert_close(getattr(fast, name), getattr(netlib, name), 1e-15 * condition)
    assert_close(fast.interval(x).se, netlib.interval(x).se, 1e-15 * condition)


def everything(threads, d=2, **options):
    x, y = sample(40_000 if not options else 3000, d)
    fit = loess(x, y, span=0.3, family="symmetric", statistics="exact", threads=threads, **options)
    return np.concatenate([fit.fitted, fit.leverage, fit.interval(x[:999]).upper, [fit.s, fit.df]])


@pytest.mark.parametrize("options", [{}, {"d": 1, "surface": "direct"}])
def test_results_do_not_depend_on_the_threads(options):
    assert_same_bits(everything(3, **options), everything(1, **options))


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@needs_posix
def test_it_works_after_fork():
    expected = everything(2)
    child = multiprocessing.get_context("fork").Process(
        target=lambda: assert_same_bits(everything(2), expected), daemon=True
    )
    child.start()
    child.join(120)
    assert child.exitcode == 0


@pytest.mark.parametrize("d", [3, 8])
@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_stops_a_long_fit_early(threads, d):
    fractions, before = [], threading.enumerate()

    def interrupt_once(label, fraction):
        if label == "local fits":
            fractions.append(fraction)
            if len(fractions) == 1:
                signal.raise_signal(signal.SIGINT)

    token = progress.set(interrupt_once)
    try:
        with pytest.raises(KeyboardInterrupt):
            loess(*sample(200_000, d), surface="direct", threads=threads)
    finally:
        progress.reset(token)
    for thread in threading.enumerate():
        if thread not in before:
            thread.join(30)
            assert not thread.is_alive()
    assert fractions[-1] < 0.01


def test_leverages_where_the_vertex_fits_are_ill_conditioned():
    table = np.loadtxt(ROOT / "tests/data/leverage.csv", delimiter=",", skiprows=1)
    x, y, w = table[:, :4], table[:, 4], table[:, 5]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", loessf.LoessWarning)
        fit, hat = loess(x, y, weights=w), hat_rows(x, x, weights=w)
    assert fit.trace_hat == pytest.approx(22.2418, abs=1e-4)
    assert_close(fit.leverage, np.diag(hat), 1e-6)


@pytest.mark.filterwarnings("ignore::loessf.LoessWarning")
@pytest.mark.parametrize("surface", ["interpolate", "direct"])
@pytest.mark.parametrize("d", [1, 2])
def test_leverages_and_errors_among_weights_of_all_sizes(d, surface):
    x, y = sample(60, d)
    options = {"weights": 10.0 ** (np.arange(60) % 15 - 7), "span": 0.3, "surface": surface}
    fit, hat = loess(x, y, **options), hat_rows(x, x, **options)
    assert_close(fit.leverage, np.diag(hat), 1e-7)
    variances = np.sum(hat**2 / options["weights"], axis=1)
    np.testing.assert_allclose(fit.interval(x).se, fit.s * np.sqrt(variances), rtol=1e-6)


ON_A_SMALL_STACK = """
import threading, warnings, numpy as np, loessf
def work():
    for d, engine in zip([1, 2, 3, 8, 4, 4], ["fast"] * 4 + ["netlib", "lapack"]):
        x = np.random.default_rng(d).random((80, d))
        for flat in (1, 1e-5):  # the second needs QR
            x[:, -1] = x[:, 0] + flat * x[:, -1]
            for surface in ("interpolate", "direct"):
                options = dict(engine=engine, surface=surface, family="symmetric", cell=1)
                y = np.cos(9 * x[:, 0])
                if d < 8 or (flat, surface) != (1e-5, "interpolate"):  # which is slow
                    fit = loessf.loess(x, y, statistics="exact", **options)
                    fit.interval(x[:9]), fit.gradient(x[:9])
                if d < 4:
                    loessf.loess_many(x, y, **options).interval(1.1 * x, extrapolate=True)
    x = np.random.default_rng(0).random((3000, 2))
    loessf.lowess(*x.T, delta=0), loessf.loess(*x.T, surface="direct")
    loessf.loess_many(x[:, 0], x)
    print("done")
warnings.simplefilter("ignore")
threading.stack_size(128 * 1024)
thread = threading.Thread(target=work)
thread.start()
thread.join()
"""


def test_a_thread_with_a_small_stack():
    assert subprocess.check_output([sys.executable, "-c", ON_A_SMALL_STACK], text=True) == "done\n"


@pytest.mark.parametrize(
    "options",
    [{}, {"split": "longest_edge"}, {"blending": "linear"}, {"parametric": [True, False]}],
    ids=str,
)
@pytest.mark.filterwarnings("ignore:some neighbourhoods")
@pytest.mark.parametrize("rounded", [False, True])
def test_the_patches_are_the_blend(rounded, options):
    x, y = sample(900, 2)
    x = np.round(x * 16) if rounded else x
    fit = loess(x, y, span=0.2, **options)
    z = np.vstack([x, fit.grid(33), sample(70_000, 2, 1)[0] * np.ptp(x, axis=0) + x.min(axis=0)])
    blender, points = fit._problem.engine._blender, fit._problem.coordinates.forward(z)
    expected = blender.blend(fit._estimate.surface.vval, *blender.by_leaf(points))
    for layout in "CF":
        assert_close(fit.predict(np.array(z, order=layout)), expected, 1e-13)


@pytest.mark.filterwarnings("ignore:some neighbourhoods")
@pytest.mark.parametrize("d", [1, 2])
@pytest.mark.parametrize("span", [3.0, 0.75, 0.4, 0.15])
@pytest.mark.parametrize("split", ["spread", "longest_edge"])
def test_a_point_gets_the_same_bits_among_few_or_many(d, span, split):
    x, y = sample(900, d)
    x = np.round(x * 64)  # so that many points lie on cuts
    fit = loess(x, y, span=span, split=split)
    assert_same_bits(fit.predict(x), np.concatenate([fit.predict(z) for z in np.split(x, 100)]))
