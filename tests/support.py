"""Data and comparisons that the tests share."""

import os
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parent.parent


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
