"""The tuned selection and tie search against the plain algorithms, exchange for exchange."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import loessf
from loessf.core.layout import IV
from loessf.support import extension


def select(low, high, k, x, pi):
    def swap(a, b):
        pi[a], pi[b] = pi[b], pi[a]

    while high > low:
        t, i, j = x[pi[k]], low, high
        swap(low, k)
        if x[pi[high]] > t:
            swap(low, high)
        while i < j:
            swap(i, j)
            i, j = i + 1, j - 1
            while x[pi[i]] < t:
                i += 1
            while x[pi[j]] > t:
                j -= 1
        if x[pi[low]] == t:
            swap(low, j)
        else:
            j += 1
            swap(high, j)
        low, high = (j + 1 if j <= k else low), (j - 1 if k <= j else high)


def cut_position(x, pi):
    last = len(x) - 1
    m, offset = last // 2, 0
    select(0, last, m, x, pi)
    while 0 <= (p := m + offset) < last:
        if offset < 0:
            select(0, p, p, x, pi)
        else:
            select(p + 1, last, p + 1, x, pi)
        if x[pi[p]] != x[pi[p + 1]]:
            return p
        offset = -offset + (offset <= 0)
    return m


@given(st.integers(1, 3000), st.sampled_from([1, 2, 10, 10**9]), st.integers(0, 999))
def test_selection_leaves_the_same_order(n, levels, seed):
    rng = np.random.default_rng(seed)
    x, k = rng.integers(levels, size=n).astype(float), int(rng.integers(n))
    expected = list(range(n))
    select(0, n - 1, k, x.tolist(), expected)
    pi = np.arange(n, dtype=np.int32)
    extension.fortran.ehg106(1, n, k + 1, x, pi)
    assert pi.tolist() == expected


@given(st.integers(20, 400), st.integers(2, 12), st.integers(0, 999))
def test_tie_search_leaves_the_same_order(n, levels, seed):
    x = np.random.default_rng(seed).integers(levels, size=n).astype(float)
    expected = list(range(n))
    m = cut_position(x.tolist(), expected)
    ws = loessf.lowesd(1, n, 2.0, 0)
    ws.fcell = 1 - 0.5 / n  # only the root is cut
    loessf.lowesb(ws, x, x)
    assert (ws.integers(IV.PI_AT, n) - 1).tolist() == expected
    assert ws.tree().xi[0] == x[expected[m]]


def tree(x, patience):
    n, d = x.shape
    a, lo, hi, vhit, c, pi = (np.zeros(size, np.int32) for size in [999] * 4 + [999 << d, n])
    xi, v, key = np.zeros(999), np.zeros(999 * d), np.zeros(n)
    *_, info = extension.fortran.ehg124(
        d, d, n, x, 3, 0, patience, 2**d, 999, a, xi, lo, hi, c, v, vhit, pi, key
    )
    return info, [part.tolist() for part in (a, xi, lo, hi, c, v)]


@given(st.integers(20, 200), st.integers(1, 3), st.integers(2, 9), st.integers(0, 999))
def test_hurrying_over_ties_gives_the_same_tree_or_says_so(n, d, levels, seed):
    x = np.random.default_rng(seed).integers(levels, size=(n, d)).astype(float)
    info, hurried = tree(x, patience=1)
    assert (info == -1 and d > 1) or (info, hurried) == tree(x, patience=n)


def test_a_long_run_of_ties_does_not_hang():
    x = np.random.default_rng(0).integers(3, size=300_000)
    ws = loessf.lowesd(1, len(x), 1.5, 1)
    loessf.lowesb(ws, x, 2 * x)
    assert np.allclose(loessf.lowese(ws, [0, 2]), [0, 4], atol=1e-6)
