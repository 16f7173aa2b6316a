"""The multiple of the standard error for a band that holds the whole fit at once."""

import numpy as np

from loessf.engines import Influence, Piece
from loessf.model.inference.bands import t_quantile
from loessf.model.inference.noise import Noise
from loessf.support.arguments import Floats
from loessf.support.memory import require_memory

_POINTS_IN_A_SPAN = 60  # of the grid along which the curve's length is measured
_RUN = 48  # of its points at a time
_DRAWS = 20_000  # which gives the 95% point to about 0.5%
_DRAWN_TOGETHER = 500


def grid_over(x: Floats, span: float) -> Floats:
    """Fine where the rising x is dense, and in its gaps."""
    shares = np.linspace(0, 1, min(len(x), int(_POINTS_IN_A_SPAN / min(span, 1))) + 2)
    return np.union1d(np.quantile(x, shares), np.linspace(x[0], x[-1], 4 * _POINTS_IN_A_SPAN))


def length_of(
    influence: Influence, noise: Noise, grid: Floats, local: bool, direction: Floats
) -> tuple[Floats, Floats]:
    """For each series, the sum of the angles between successive l(z), and the least df."""
    length, df = np.zeros(len(noise.variance)), np.full(len(noise.variance), np.inf)
    for first in range(0, len(grid) - 1, _RUN):
        piece = influence.piece(grid[first : first + _RUN + 1], local, direction)
        each = noise.variances(piece)
        change = noise.variances(piece._replace(blend=np.diff(piece.blend)))
        sizes = np.sqrt(each)
        product = 4 * sizes[:, 1:] * sizes[:, :-1]
        # The squared sine of half the angle, by the law of cosines in a form that does not cancel.
        sines = (change - np.diff(sizes) ** 2) / np.where(product > 0, product, np.inf)
        length += 2 * np.arcsin(np.sqrt(sines.clip(0, 1))).sum(axis=1)
        df = np.minimum(df, noise.df(piece).min(axis=1))
    return length, df


def by_tube(length: Floats, df: Floats, level: float) -> Floats:
    """Hotelling's bound: 2 P(t > c) + length / pi (1 + c^2 / df)^(-df / 2) = 1 - level."""
    from scipy.special import betaln, stdtr

    c = t_quantile(df, level)
    scale = np.exp(-betaln(0.5, df / 2)) / np.sqrt(df)  # of t's density
    for _ in range(100):  # Newton's steps, on the logarithms of c and of the probability
        base = 1 + c * c / df
        tube = length / np.pi * base ** (-df / 2)
        beyond = 2 * stdtr(df, -c) + tube
        falling = c * (2 * scale * base ** (-(df + 1) / 2) + tube * c / base) / beyond
        step = np.clip(np.log(beyond / (1 - level)) / falling, -0.5, 0.5)
        c = c * np.exp(step)
        if not (np.abs(step) > 1e-8).any():
            break
    return np.asarray(c)


def by_simulation(pieces: list[Piece], noise: Noise, df: Floats, level: float) -> Floats:
    """For each series, from the largest standardised error over the points of these pieces."""
    from scipy.linalg import block_diag

    n, k = max(piece.rows.stop for piece in pieces), sum(len(piece.shares) for piece in pieces)
    require_memory(8 * k * (n + 4 * k), "a simultaneous band at these points", "use fewer points")
    shares = np.vstack(
        [np.pad(p.shares, [(0, 0), (p.rows.start, n - p.rows.stop)]) for p in pieces]
    )
    whole = Piece(block_diag(*(piece.blend for piece in pieces)), shares, slice(0, n))
    multiples, last = np.empty(len(df)), None
    for j in range(len(df)):
        root = noise.root(whole, j)
        if root is not last:
            largest, last = _largest_errors(whole.blend, root), root
        scales = np.sqrt(np.random.default_rng(1).chisquare(df[j], _DRAWS) / df[j])
        multiples[j] = np.quantile(largest / scales, level)
    return multiples


def _largest_errors(blend: Floats, root: Floats) -> Floats:
    sizes, axes = np.linalg.eigh(root @ root.T)
    # The symmetric root, which unlike the axes themselves does not turn with rounding.
    loadings = blend.T @ (axes * np.sqrt(sizes.clip(0)) @ axes.T)
    norms = np.linalg.norm(loadings, axis=1, keepdims=True)
    loadings, rng = loadings / np.where(norms > 0, norms, 1), np.random.default_rng(0)
    draws = (
        rng.standard_normal((len(sizes), _DRAWN_TOGETHER)) for _ in range(_DRAWS // _DRAWN_TOGETHER)
    )
    return np.concatenate([np.abs(loadings @ errors).max(axis=0) for errors in draws])
