"""Data and comparisons that the tests share."""

import inspect
import os
import warnings
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

import loessf
from loessf.engines import in_line
from loessf.engines.faithful import _InterpolatedHat
from loessf.model import problem

ROOT = Path(__file__).parent.parent
needs_posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX")


def sample(n, d=1, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.random((n, d))
    return x, np.sin(4 * x).sum(axis=1) + 0.2 * rng.standard_normal(n)


def assert_same_bits(ours, theirs, label=""):
    ours, theirs = np.asarray(ours, float), np.asarray(theirs, float)
    assert ours.shape == theirs.shape, label
    assert ours.tobytes() == theirs.tobytes(), label


def assert_close(ours, theirs, tolerance, label=""):
    """Within the tolerance, relative to the largest entry."""
    assert np.shape(ours) == np.shape(theirs), label
    assert np.max(np.abs(ours - np.asarray(theirs))) <= tolerance * np.max(np.abs(theirs)), label


def classic(name):
    """The path of one of the data sets that come with netlib dloess; we ship no copy."""
    if "LOESSF_CLASSIC" not in os.environ:
        pytest.skip("set LOESSF_CLASSIC to a folder with netlib's example data as CSV")
    return Path(os.environ["LOESSF_CLASSIC"], f"{name}.csv")


def textbook(x, y, z, neighbors, degree, w=1.0, distance=None):
    """Loess as a plain weighted least squares at each z: the value, then the slopes."""
    rows = []
    for point in z:
        u, distances = distance(x, point) if distance else (x - point, None)
        distances = np.linalg.norm(u, axis=1) if distances is None else distances
        root = np.sqrt(
            w * np.clip(1 - (distances / np.sort(distances)[neighbors - 1]) ** 3, 0, 1) ** 3
        )
        terms = [np.ones(len(u)), *(u.T if degree else [])]
        if degree == 2:
            terms += [u[:, i] * u[:, j] for i in range(u.shape[1]) for j in range(i + 1)]
        beta = np.linalg.lstsq(np.column_stack(terms) * root[:, None], y * root, rcond=None)[0]
        rows.append(np.append(beta, np.zeros(u.shape[1]))[: u.shape[1] + 1])
    return np.array(rows)


def hat_rows(x, z, **options):
    """The matrix that maps y to the predictions at z, one unit response at a time."""
    fits = (loessf.loess(x, unit, **options) for unit in np.eye(len(x)))
    with quietly():
        return np.column_stack([fit.predict(z, extrapolate=True) for fit in fits])


def inner_points(x, m=10):
    """Points inside the range of x."""
    return 0.3 * x[:m] + 0.7 * x[m : 2 * m]


def weighted_deltas(hat, w):
    """delta1 and delta2 of sqrt(W) L inv(sqrt(W)), over the rows with weight."""
    root = np.sqrt(w[w > 0])
    residual = np.eye(len(root)) - root[:, None] * hat[w > 0][:, w > 0] / root
    product = residual @ residual.T
    return np.trace(product), np.sum(product**2)


def dense_statistics(x, w, **options):
    """Those deltas from netlib's own hat matrix, and the factor that puts its s right."""
    options = options | {"weights": w, "engine": "netlib", "family": "gaussian"}
    with quietly():
        fit = loessf.loess(x, np.zeros(len(w)), **options)
    engine, points = fit._problem.engine, fit._problem.points
    direct = fit.options.surface == "direct"
    hat = engine._direct_rows(w, points) if direct else _InterpolatedHat(engine, w).rows(points)
    delta1, delta2 = weighted_deltas(hat, w)
    return delta1, delta2, np.sqrt(fit.one_delta / delta1)


@contextmanager
def quietly():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", loessf.LoessWarning)
        yield


def with_warning(function, /, *arguments, **options):
    """The result, and the text of the call's one warning or else ""."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = function(*arguments, **options)
    assert [(w.category, w.filename) for w in caught] in ([], [(loessf.LoessWarning, __file__)])
    return result, "".join(str(w.message) for w in caught)


@contextmanager
def local_cluster():
    distributed = pytest.importorskip("distributed")  # its clock never settles under Wine
    local = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


def use_engines(monkeypatch):
    """Single fits of any size take their steps with an engine, and not in line."""
    monkeypatch.setattr(in_line, "_MOST_ROWS", 0)
    monkeypatch.setattr(problem, "_sized", inspect.unwrap(problem._sized))
