"""Models of the noise. Each gives the variance of l(z) y, for any number of series with one l.

Series are the rows of `residuals`, which are those of sqrt(w) y in the order of an `Influence`.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from loessf.engines import Piece
from loessf.inputs.labels import Rows
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError

_ENTRIES = 2**21  # of a temporary matrix


class Noise:
    """Independent, and of one variance."""

    phi: Floats | None = None

    def __init__(self, variance: Floats, df: Any) -> None:
        """Each has an entry for each series. The variance is that of one observation."""
        self.variance, self._df = variance, df

    def variances(self, piece: Piece) -> Floats:
        """A row for each series, and a column for each point."""
        return np.outer(self.variance, quadratic_forms(piece, piece.shares))

    def df(self, piece: Piece) -> Floats:
        """Of those; it may leave out an axis that it does not vary along."""
        return np.reshape(self._df, (-1, 1))

    def root(self, piece: Piece, series: int) -> Floats:
        """A matrix X such that X X' is in proportion to the covariance of `shares` y."""
        return piece.shares


class Unequal(Noise):
    """Each observation's variance is estimated by its own residual, as in HC2."""

    def __init__(self, residuals: Floats, expected: Floats) -> None:
        """`expected` holds the expected squares of the residuals, for noise of variance 1."""
        self.squares, self.expected = residuals**2, expected
        # A row that the fit passes through says nothing of its noise, and gets the average.
        pooled = self.squares.sum(axis=1) / expected.sum()
        telling = expected > 1e-10
        self._own = np.where(
            telling, self.squares / np.where(telling, expected, 1), pooled[:, None]
        )
        super().__init__(pooled, np.nan)

    def variances(self, piece: Piece) -> Floats:
        own, (mixing, blocks) = self._own[:, piece.rows], _squares(piece)
        sums: Any = sum(own[:, rows] @ block.T for rows, block in blocks)
        return np.asarray(sums if mixing is None else sums @ mixing).clip(0)

    def df(self, piece: Piece) -> Floats:
        mixing, blocks = _squares(piece)
        if mixing is None:
            fourth: Any = sum(np.einsum("ij,ij->i", block, block) for _, block in blocks)
        else:
            gram: Any = sum(block @ block.T for _, block in blocks)
            fourth = np.einsum("ij,ij->j", gram @ mixing, mixing)
        second = quadratic_forms(piece, piece.shares)
        df: Floats = np.divide(second**2, fourth, out=np.ones_like(second), where=fourth > 0)
        return df[None]

    def root(self, piece: Piece, series: int) -> Floats:
        return np.asarray(piece.shares * np.sqrt(self._own[series, piece.rows]))


class Clustered(Noise):
    """Any covariance within a cluster, and none between them. It is for one series."""

    def __init__(self, residuals: Floats, codes: Rows, variance: Floats) -> None:
        self._residuals, self._codes = residuals[0], codes
        self.count = count = int(np.count_nonzero(np.bincount(codes)))
        if count < 2:
            raise LoessError("clusters must put the rows into at least two clusters")
        self._correction = count / (count - 1)
        super().__init__(variance, count - 1.0)

    def variances(self, piece: Piece) -> Floats:
        sums = self.root(piece, 0)
        return self._correction * quadratic_forms(piece._replace(shares=sums), sums)[None]

    def root(self, piece: Piece, series: int) -> Floats:
        codes, residuals = self._codes[piece.rows], self._residuals[piece.rows]
        if codes.max() >= 2 * len(codes):  # most clusters are out of reach
            codes = np.unique(codes, return_inverse=True)[1]
        return np.array([np.bincount(codes, shares * residuals) for shares in piece.shares])


def quadratic_forms(piece: Piece, weighted: Floats) -> Floats:
    """l(z)' S l(z), given shares @ S."""
    forms: Floats = np.einsum("ij,ij->j", piece.shares @ weighted.T @ piece.blend, piece.blend)
    return np.maximum(forms, 0)


def _squares(piece: Piece) -> tuple[Floats | None, Iterator[tuple[slice, Floats]]]:
    """The squares of l(z) as mixing' F, with F in blocks of observations.

    For few points F is those squares, and there is no mixing. For many it holds the products of
    pairs of shares, which keeps the cost from growing with the points times the observations.
    """
    blend, shares, _ = piece
    (k, m), n = blend.shape, shares.shape[1]
    by_pairs = k * (k + 1) // 2 < m
    one, other = np.triu_indices(k * by_pairs)
    step = 1 + _ENTRIES // (len(one) or m)
    parts = [slice(first, first + step) for first in range(0, n, step)]
    if not by_pairs:
        return None, ((rows, (blend.T @ shares[:, rows]) ** 2) for rows in parts)
    mixing = blend[one] * blend[other] * np.where(one == other, 1, 2)[:, None]
    return mixing, ((rows, shares[one, rows] * shares[other, rows]) for rows in parts)
