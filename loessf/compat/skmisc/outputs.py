"""A fit's results, under scikit-misc's names."""

import numpy as np

from loessf.compat.skmisc.inputs import StandIn
from loessf.compat.skmisc.options import listing
from loessf.core.statistics import lowesp
from loessf.model.fit import LoessFit
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError


class loess_outputs(StandIn):
    """The results of the last `fit()`. Each array is a fresh copy."""

    __slots__ = ("_fit", "activated", "family", "n", "p")

    def __init__(self, n: int, p: int, family: str) -> None:
        self.n, self.p, self.family = n, p, family
        self.activated = False
        self._fit: LoessFit | None = None

    @property
    def _result(self) -> LoessFit:
        if self._fit is None:
            raise LoessError("there are no outputs until fit() has succeeded")
        return self._fit

    @property
    def fitted_values(self) -> Floats:
        return self._result.fitted.copy()

    @property
    def fitted_residuals(self) -> Floats:
        return self._result.residuals.copy()

    @property
    def diagonal(self) -> Floats:
        """Of the hat matrix."""
        return self._result.leverage.copy()

    @property
    def robust(self) -> Floats:
        """The robustness weights times the prior weights."""
        return self._result.robust * self._result.weights

    @property
    def divisor(self) -> Floats:
        return self._result.divisor.copy()

    @property
    def pseudovalues(self) -> Floats:
        """A response whose least-squares fit mimics the robust one."""
        fit = self._result
        if fit.options.family != "symmetric":
            raise LoessError("there are pseudovalues only for family='symmetric'")
        if not fit.options.robust:
            return fit.y.copy()
        pseudo = fit.fitted.copy()
        rows = ~np.isnan(fit.residuals) & (fit.weights > 0)
        pseudo[rows] = lowesp(fit.y[rows], pseudo[rows], fit.weights[rows], fit.robust[rows])
        return pseudo

    @property
    def residual_scale(self) -> float:
        return self._result.s

    @property
    def enp(self) -> float:
        return self._result.enp

    @property
    def one_delta(self) -> float:
        return self._result.one_delta

    @property
    def two_delta(self) -> float:
        return self._result.two_delta

    @property
    def trace_hat(self) -> float:
        return self._result.trace_hat

    def __str__(self) -> str:
        fit = self._fit
        rows: dict[str, object] = {"Number of Observations": self.n, "Fit flag": int(bool(fit))}
        if fit:
            rows["Equivalent Number of Parameters"] = f"{fit.enp:.1f}"
            rows["Residual Standard Error"] = f"{fit.s:.4f}"
        return listing("Output Summary", rows)
