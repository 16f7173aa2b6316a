"""AR(1) noise: its correlation phi, from what the smoothing has left of it in the residuals.

With R the noise's correlations and M = I - B C, the residuals have the covariance Q = M R M'.
Inside, phi is held as decay = -log(phi), since for uneven x even a phi of 1e-30 can matter.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from loessf.engines import Influence, Piece, ar1_product
from loessf.engines.interface import EXACT_BUDGET
from loessf.model.inference.noise import Noise, quadratic_forms
from loessf.support.arguments import Floats, Ints
from loessf.support.errors import LoessError
from loessf.support.memory import require_memory

_LADDER = 0.3, 0.6, 0.8, 0.9, 0.95, 0.98, 0.99, 0.997, 0.999  # of phi, to bracket it
_SLOWEST = -np.log(_LADDER[-1])  # a decay
_FASTEST = 700.0  # beyond which phi underflows, and is taken as 0
_FADED = 40  # a decay after which a correlation is below rounding
_ROWS = 8192  # observations at a time
_NODES = 40  # of the table over phi
_WORTH_A_TABLE = 8  # series


class Autoregressive(Noise):
    def __init__(self, influence: Influence, x: Floats, residuals: Floats) -> None:
        """x rises, as the observations do."""
        gaps = np.diff(x)
        if not gaps.all():
            raise LoessError(
                "noise='ar1' needs one row for each value of x, and some are tied; for a single "
                "fit to several series, use clusters= with the series' labels"
            )
        self._steps = gaps / np.median(gaps)
        traces = _Traces(influence, self._steps)
        squares = np.einsum("ij,ij->i", residuals, residuals)
        products = np.einsum("ij,ij->i", residuals[:, 1:], residuals[:, :-1])
        observed = np.divide(products, squares, out=np.full(len(squares), -1.0), where=squares > 0)
        # Each series is a mixture of some decays: of its own alone, or of those in a table.
        if len(observed) < _WORTH_A_TABLE:
            self._decays = decays = np.array([traces.solve(value) for value in observed])
            self._mixing, first = np.eye(len(decays)), np.array(list(map(traces.first, decays)))
        else:
            self._decays, first, self._mixing, decays = self._tabulate(traces, observed)
        df = first[:, 0] ** 2 / np.array(list(map(traces.second, self._decays)))
        variance = squares / np.exp(self._mixing @ np.log(first[:, 0]))
        super().__init__(variance, np.exp(self._mixing @ np.log(df)))
        self.phi = np.where(decays < _FASTEST, np.exp(-decays), 0)

    def variances(self, piece: Piece) -> Floats:
        steps = self._steps[piece.rows.start : piece.rows.stop - 1]
        forms = [
            quadratic_forms(piece, ar1_product(_correlations(steps, decay), piece.shares))
            for decay in self._decays
        ]
        return np.asarray(np.maximum(self.variance[:, None] * self._mixing @ forms, 0))

    def _tabulate(self, traces: "_Traces", observed: Floats) -> tuple[Floats, ...]:
        """The table's decays and `first` traces; each series' weights on them, and its decay."""
        from scipy.interpolate import CubicSpline

        # All is smooth in the mean correlation of neighbours, stretched out as that nears 1.
        fine = np.geomspace(_FASTEST, _SLOWEST, 2000)
        steps = np.quantile(self._steps, np.linspace(0, 1, 257)[1::2])
        stretched = np.arctanh(np.exp(-np.outer(fine, steps)).mean(axis=1))
        nodes = stretched[0] + np.ptp(stretched) * np.linspace(0, 1, _NODES) ** 1.5
        decays = np.exp(np.interp(nodes, stretched, np.log(fine)))
        decays[0] = _FASTEST
        first = np.array(list(map(traces.first, decays)))
        between = np.linspace(nodes[0], nodes[-1], 4000)
        expected = np.maximum.accumulate(CubicSpline(nodes, first[:, 1] / first[:, 0])(between))
        top = int(expected.argmax()) + 1
        own = np.interp(observed, expected[:top], between[:top])
        own_decays = np.where(own > nodes[0], np.interp(own, stretched, np.log(fine)), np.inf)
        return decays, first, CubicSpline(nodes, np.eye(_NODES))(own), np.exp(own_decays)


def _correlations(steps: Floats, decay: float) -> Floats:
    exponents = decay * steps
    return np.where(exponents < _FADED, np.exp(-np.minimum(exponents, _FADED)), 0)


class _Traces:
    """Those of Q, summed over blocks of observations from the factors of the hat matrix."""

    def __init__(self, influence: Influence, steps: Floats) -> None:
        from scipy import sparse

        self._influence, self._steps, self._n = influence, steps, len(steps) + 1
        remedy = "use surface='interpolate' with a larger span"
        require_memory(72 * influence.rank**2, "noise='ar1'", remedy, EXACT_BUDGET)
        self._times = np.append(0, np.cumsum(steps))
        self._b = b = influence.blends()
        # The sum of Q[i, i + 1] is the trace of Q times this.
        shift = sparse.diags([0.5, 0.5], [-1, 1], (self._n, self._n), format="csr")
        self._blends = b, shift @ b
        self._grams = [sparse.csr_matrix(b.T @ blend) for blend in self._blends]
        self._kept: dict[tuple[int, ...], Any] = {}

    def solve(self, observed: float) -> float:
        """The decay at which the residuals are expected to have this lag-1 correlation."""
        from scipy.optimize import brentq, minimize_scalar

        def excess(mapped: float) -> float:
            trace, lagged = self.first(_decay(mapped))
            return lagged / trace - observed

        rungs = np.log1p(1 / np.append(_FASTEST, -np.log(_LADDER)))
        if excess(low := rungs[0]) >= 0:
            return _FASTEST
        # Under uneven weights the expectation falls again near 1, so the first root is wanted.
        for high in rungs[1:][np.array(_LADDER) > observed]:
            if excess(high) >= 0:
                return _decay(brentq(excess, low, high, xtol=1e-12))
            low = high
        # Without any, the decay at which it comes nearest.
        k = int(np.argmax(list(map(excess, rungs))))
        ends = rungs[max(k - 1, 0)], rungs[min(k + 1, len(_LADDER))]
        peak = minimize_scalar(lambda mapped: -excess(mapped), bounds=ends, method="bounded")
        return _decay(brentq(excess, ends[0], peak.x, xtol=1e-12) if peak.fun < 0 else peak.x)

    def first(self, decay: float) -> tuple[float, float]:
        """tr Q, and the sum of Q[i, i + 1]."""
        rho = _correlations(self._steps, decay)
        sums = np.array([self._n, rho.sum()])
        for window, core in self._windows(decay):
            _, c, others = self._block(window, core)
            spread = ar1_product(rho[window.start : window.stop - 1], c)[:, core]
            sums += [np.einsum("ij,ij", spread, other) for other in others]
        return sums[0], sums[1]

    def second(self, decay: float) -> float:
        """tr Q^2. With K = R C', Q is R - B K' - K B' + B (C K) B'."""
        rho, rank = _correlations(self._steps, decay), self._influence.rank
        ck, kb, kk, brb = np.zeros((4, rank, rank))
        brk = 0.0
        for window, core in self._windows(decay):
            (at, c, _), within = self._block(window, core), rho[window.start : window.stop - 1]
            b = self._b[window][:, at].T.toarray()
            k, rb = (ar1_product(within, part)[:, core] for part in (c, b))
            cross, b = np.ix_(at, at), b[:, core]
            ck[cross] += c[:, core] @ k.T
            kb[cross] += k @ b.T
            kk[cross] += k @ k.T
            brb[cross] += b @ rb.T
            brk += np.einsum("ij,ij", rb, k)
        g = self._grams[0]
        corner, side = (g @ ck).T - kb, ck @ kb.T - kk
        low_rank = _trace(corner, corner) - 2 * g.multiply(side.T).sum() + _trace(kb, kb)
        squares = ar1_product(rho * rho, np.ones((1, self._n))).sum()
        return float(squares + 2 * (_trace(ck, brb) - 2 * brk) + low_rank)

    def _windows(self, decay: float) -> Iterator[tuple[slice, slice]]:
        """Runs of observations with all that are correlated with them, and where each is in it."""
        reach, times = _FADED / decay, self._times
        size = max(_ROWS, int(2 * reach))
        for first in range(0, self._n, size):
            last = min(first + size, self._n)
            start, stop = np.searchsorted(times, [times[first] - reach, times[last - 1] + reach])
            start, stop = min(int(start), first), max(int(stop), last)
            yield slice(start, stop), slice(first - start, last - start)

    def _block(self, window: slice, core: slice) -> tuple[Ints, Floats, list[Floats]]:
        """The rows of C in a window, and what R C' is multiplied by in each of the `first`."""
        key = window.start, window.stop, core.start, core.stop
        if key not in self._kept:
            at, c = self._influence.factor(window)
            rows = slice(window.start + core.start, window.start + core.stop)
            others = [
                gram[at][:, at] @ c[:, core] - 2 * blend[rows][:, at].T.toarray()
                for gram, blend in zip(self._grams, self._blends, strict=True)
            ]
            self._kept = {key: (at, c, others)}
        return self._kept[key]  # type: ignore[no-any-return]


def _decay(mapped: float) -> float:
    """From log(1 + 1/decay), in which the expected correlation is nearly straight."""
    return float(1 / np.expm1(mapped))


def _trace(a: Floats, b: Floats) -> float:
    return float(np.einsum("ij,ji", a, b))
