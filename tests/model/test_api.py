import subprocess
import sys
from typing import get_type_hints

import numpy as np
import pytest
from helpers import assert_same_bits, sample

import loessf
from loessf import LoessError, loess
from loessf.model.keywords import Keywords
from loessf.model.options import DECLARED

X, Y = sample(60, 2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"span": 0}, "span must be finite and positive"),
        ({"span": "best"}, "criterion must be one of 'aicc'"),
        ({"span": 0.5, "neighbors": 20}, "only one of"),
        ({"neighbors": 61}, "neighbors must be at most 60"),
        ({"enp_target": -1}, "enp_target must be"),
        ({"degree": 3}, "degree must be at most 2"),
        ({"family": "robust"}, "family must be one of"),
        ({"iterations": 0}, "iterations must be at least 1"),
        ({"cell": 0}, "cell must be"),
        ({"threads": 0}, "threads must be at least 1"),
        ({"normalize": "no"}, "normalize must be True or False"),
        ({"parametric": True}, "at least one predictor"),
        ({"parametric": [True]}, "each of 2 columns"),
        ({"parametric": "C"}, "has no names"),
        ({"drop_square": [True, False], "degree": 1}, "needs degree=2"),
        ({"drop_square": [True, False], "distance": "mahalanobis"}, "only to parametric"),
        ({"parametric": [True, False], "distance": "great_circle"}, "cannot go with"),
        ({"weights": -(Y**2)}, r"weights\[0\]"),
        ({"weights": 0 * Y}, "all weights are zero"),
        ({"weights": Y[1:]}, "weights has 59 rows, but x has 60"),
        ({"engine": "netlib", "distance": "great_circle"}, "cannot do distance='great_circle'"),
        ({"engine": "lapack", "alltree": True}, "cannot do alltree"),
        ({"engine": "netlib", "split": "longest_edge"}, "cannot do split"),
        ({"engine": "netlib", "blending": "linear"}, "cannot do blending"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(LoessError, match=message):
        loess(X, Y, **options)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: loess(X, X), "y must be one column"),
        (lambda: loess(X[None], Y), "one or two dimensions"),
        (lambda: loess([[1, 2], [3]], [1, 2]), "rectangular"),
        (lambda: loess(X, ["a"] * 60), "y holds text"),
        (lambda: loess(X, Y).predict(X[:, :1]), "z must have 2 columns"),
        (lambda: loess(X, Y).predict([0.5, np.inf]), "inf in row 0"),
        (lambda: loess(X, Y).interval(X, level=95), "between 0 and 1"),
        (lambda: loess(X, Y).interval(X, kind="tolerance"), "kind must be"),
        (lambda: loess(X, Y).grid(10**8), "fewer points"),
        (lambda: loess(X, Y).predict([1e200, 0], extrapolate=True), "far from"),
    ],
)
def test_bad_data(call, message):
    with pytest.raises(LoessError, match=message):
        call()


def test_a_fit_keeps_its_own_copy_of_the_data():
    x, y, w = X.copy(order="F"), Y.copy(), np.ones(60)
    fit = loess(x, y, weights=w, surface="direct")
    expected = fit.interval(X).upper
    assert np.array_equal(x, X) and np.array_equal(y, Y)
    x[:] = y[:] = w[:] = 0
    assert_same_bits(fit.interval(X).upper, expected)
    with pytest.raises(ValueError, match="read-only"):
        fit.fitted[0] = 0


def test_shapes():
    line, plane = loess(X[:, 0], Y), loess(X, Y)
    assert line.predict(0.5).shape == plane.predict([0.5, 0.5]).shape == (1,)
    assert line.gradient([0.5]).shape == (1,) and plane.gradient(X).shape == (60, 2)
    assert line.predict([]).shape == plane.interval(X[:0]).se.shape == (0,)
    assert line.grid(5).shape == (5,) and plane.grid(5).shape == (25, 2)
    assert np.array_equal(plane.grid(2)[[0, -1]], [X.min(axis=0), X.max(axis=0)])


def test_leverage_is_exact_even_when_the_trace_is_not():
    assert_same_bits(loess(X, Y, trace_hat="approximate").leverage, loess(X, Y).leverage)


def test_summary_and_repr():
    fit = loess(X, np.append(np.nan, Y[1:]), family="symmetric", parametric=[False, True])
    assert repr(fit).startswith("<LoessFit y ~ x0 + x1: n=59, span=0.75, degree=2, enp=")
    for line in (
        "Number of Observations: 59  (1 left out for missing values)",
        f"Residual Standard Error: {fit.s:.4g}",
        "  iterations :  4",
        "  parametric :  x1",
    ):
        assert line in fit.summary().splitlines()


def test_scipy_is_imported_only_for_intervals(tmp_path):
    script = (
        "import sys, loessf; loessf.loess(range(30), range(30)); sys.exit('scipy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path).returncode == 0


def test_every_list_of_the_options_agrees():
    declared = {name: declaration.default for name, declaration in DECLARED.items()}
    assert loess.__kwdefaults__ == {"weights": None} | declared
    assert get_type_hints(Keywords).items() <= get_type_hints(loess).items()
    assert get_type_hints(Keywords).keys() == loess.__kwdefaults__.keys()
    del declared["alltree"]  # scikit-learn has no rows without y
    pytest.importorskip("sklearn")
    assert loessf.sklearn.LoessRegressor().get_params() == declared | {"extrapolate": True}
