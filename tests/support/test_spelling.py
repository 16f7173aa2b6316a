import numpy as np
from helpers import assert_same_bits

from loessf.support.spelling import spell


def test_every_kind_of_double_reads_back():
    bits = np.random.default_rng(0).integers(0, 2**64, 200_000, np.uint64).view(np.float64)
    exact = np.concatenate([2.0 ** np.arange(-1074, 1024), 10.0 ** np.arange(-323, 309)])
    values = np.concatenate([bits[np.isfinite(bits)], exact, np.nextafter(exact, 0), -exact])
    assert_same_bits(list(map(float, spell(values))), values)


def test_it_reads_like_repr():
    values = [0.0, -0.0, 0.1, -2.5, 1936.0, 1 / 3, 1e-4, 1.5e-5, 1e15, 1e16, 1e100, -np.inf]
    assert spell(np.array([*values, np.nan])) == [*map(repr, values), ""]
