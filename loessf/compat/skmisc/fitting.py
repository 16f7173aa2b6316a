"""scikit-misc's loess object, its predictions and its analysis of variance."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from loessf.compat.differences import Differences
from loessf.compat.skmisc.comparing import compare_errors, compare_fit
from loessf.compat.skmisc.inputs import StandIn, loess_inputs, new_points
from loessf.compat.skmisc.options import UNDECIDED, listing, loess_control, loess_model
from loessf.compat.skmisc.outputs import loess_outputs
from loessf.core.layout import terms
from loessf.model import api
from loessf.model.data import Data
from loessf.model.fit import LoessFit, findings_of, parts_of
from loessf.model.inference.bands import make_band, t_quantile
from loessf.model.inference.comparison import anova
from loessf.model.margin import in_margin
from loessf.model.specification import specify
from loessf.support import arguments
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError

_EXACT_TRACE_BELOW = 500  # rows
_TOO_FEW_NEIGHBORS = 104  # netlib's error number


class loess(StandIn):
    """A local regression, which is computed by `fit` or by the first `predict`.

    Parameters
    ----------
    x : array_like of shape (n,) or (n, p)
    y, weights : array_like of shape (n,)
    **options
        Those of `loess_model` and `loess_control`. They can also be assigned later, to the
        attributes of `model` and `control`.

    Examples
    --------
    >>> x = np.linspace(0, 3, 100)
    >>> smooth = loess(x, np.sin(x), span=0.3)
    >>> smooth.predict([0.5, np.pi / 2]).values.round(2).tolist()
    [0.48, 1.0]
    """

    def __init__(
        self, x: ArrayLike, y: ArrayLike, weights: ArrayLike | None = None, **options: Any
    ) -> None:
        self.inputs = inputs = loess_inputs(x, y, weights)
        options["p"] = p = inputs.p
        self.model = loess_model(**options)
        self.control = loess_control(**options)
        self.outputs = loess_outputs(inputs.n, p, self.model._values["family"])
        self._bounds: tuple[Any, Any] | None = None

    @property
    def kd_tree(self) -> object:
        """A `loessf.KDTree`; None before a fit, and on the direct surface."""
        return self.outputs._fit and self.outputs._fit.kd

    def fit(self) -> None:
        """Fit with the options as they are now, and fill `outputs`."""
        inputs, outputs, control = self.inputs, self.outputs, self.control._values
        if control["trace_hat"] == UNDECIDED:
            exact = outputs.n < _EXACT_TRACE_BELOW or control["surface"] == "direct"
            control["trace_hat"] = "exact" if exact else "approximate"
        options = self.model._values | control
        options["iterations"] += 1
        outputs._fit, outputs.activated, outputs.family = None, True, options["family"]
        if options["drop_square"] and outputs.p == 1 and self.model.drop_square[0]:
            raise LoessError("drop_square needs several predictors; for one, use degree=1")
        differences = Differences("scikit-misc")
        data = Data.read(inputs._x, inputs._y, inputs._weights)
        try:
            fit = api.fit_quietly(data, specify(data.schema, options))
        except LoessError as error:
            span = self._with_one_more_neighbor() if error.code == _TOO_FEW_NEIGHBORS else None
            if span is None:
                raise
            fit = api.fit_quietly(data, specify(data.schema, options | {"span": span}))
            differences.note(
                True,
                f"would pass through every point at span {options['span']:.4g}, so span {span:.4g} "
                "was used",
            )
        outputs._fit, self._fitted_with = fit, self.model._values | control
        compare_fit(fit, differences)
        differences.notes += inputs._differences
        differences.warn(parts_of(fit)[1].doubts, "loess", findings_of(fit))

    def _with_one_more_neighbor(self) -> float | None:
        """scikit-misc returns a fit that passes through every point, where loessf refuses to."""
        inputs, model = self.inputs, self.model
        needed = terms(model.degree, inputs.p) - int(model.drop_square.sum()) + 2
        just_short = needed - 1 - 1e-5 <= model.span * inputs.n < needed <= inputs.n
        return needed / inputs.n if just_short else None

    def predict(self, newdata: ArrayLike, stderror: bool = False) -> "loess_prediction":
        """The fit at points of shape (m,) or (m, p).

        The interpolated surface reaches 0.5% of the range beyond the data, and raises ValueError
        farther out. The direct surface extrapolates.
        """
        return loess_prediction(newdata, self, stderror)

    def input_summary(self) -> str:
        return f"{self.model}\n\n{self.control}"

    def output_summary(self) -> str:
        return str(self.outputs)

    def _evaluate(
        self, z: Floats, stderror: bool, differences: Differences
    ) -> tuple[LoessFit, Floats, Floats | None]:
        fit, surface = self.outputs._fit, self.control._values["surface"]
        if fit is None or fit.options.surface != surface:
            self.fit()
            fit = self.outputs._result
        now = self.model._values | self.control._values
        differences.note(
            now != getattr(self, "_fitted_with", now),
            "mixes an option that was assigned since with the old fit; call fit() again",
        )
        if stderror:
            compare_errors(fit, differences)
        differences.warn()
        if surface == "direct":
            return fit, *_values_and_errors(fit, z, stderror, extrapolate=True)
        if self._bounds is None:
            used = fit.x if fit.n == self.outputs.n else fit.x[~np.isnan(fit.residuals)]
            self._bounds = used.min(axis=0), used.max(axis=0)
        nearest = np.minimum(np.maximum(z, self._bounds[0]), self._bounds[1])
        beyond = nearest != z
        if not np.count_nonzero(beyond):
            return fit, *_values_and_errors(fit, z, stderror)

        rows = beyond.reshape(len(z), -1).any(axis=1)
        margin = in_margin(fit, z.reshape(len(z), -1)[rows], stderror)
        if margin is None:
            raise LoessError(
                "newdata is missing, or more than 0.5% of the range beyond the data; "
                "extrapolation needs surface='direct'"
            )
        values, errors = _values_and_errors(fit, nearest, stderror)
        values[rows] = margin[0]
        if errors is not None:
            errors[rows] = margin[1]
        return fit, values, errors


def _values_and_errors(
    fit: LoessFit, z: Floats, stderror: bool, extrapolate: bool = False
) -> tuple[Floats, Floats | None]:
    if not stderror:
        return fit.predict(z, extrapolate), None
    band = fit.interval(z, extrapolate=extrapolate, noise="independent")
    return band.fit, band.se


class loess_prediction(StandIn):
    """The `values` at `m` points, with `stderr` if it was asked for."""

    def __init__(self, newdata: ArrayLike, loess: loess, stderror: bool = False) -> None:
        z, p = new_points(loess.inputs, newdata), loess.outputs.p
        if z.size != len(z) * p:
            raise LoessError(f"newdata must have shape (m, {p}), like x, and not {z.shape}")
        differences = Differences("scikit-misc")
        differences.of_inputs(newdata, terms=loess.inputs._terms)
        fit, self._values, self._stderr = loess._evaluate(z, stderror, differences)
        self.m, self.residual_scale, self.df = len(z), fit.s, fit.df

    @property
    def values(self) -> Floats:
        return self._values.copy()

    @property
    def stderr(self) -> Floats:
        if self._stderr is None:
            raise LoessError("standard errors and intervals need predict(..., stderror=True)")
        return self._stderr.copy()

    def confidence(self, alpha: float = 0.05) -> "loess_confidence_intervals":
        """Pointwise intervals. An alpha of 0.95 means the same as 0.05."""
        return loess_confidence_intervals(self, alpha)

    def __str__(self) -> str:
        rows = {
            "Predicted values": self._values,
            "Predicted std error": self._stderr,
            "Residual scale": self.residual_scale,
            "Degrees of freedom": self.df,
        }
        return listing("Outputs", rows)


class loess_confidence_intervals(StandIn):
    """`fit`, `lower` and `upper`."""

    def __init__(self, pred: loess_prediction, alpha: float) -> None:
        if arguments.real("alpha", alpha) >= 1:
            raise LoessError(f"alpha must be between 0 and 1, not {alpha}")
        band = make_band(
            pred.values, pred.stderr, 0.0, t_quantile(pred.df, max(alpha, 1 - alpha)), pred.df
        )
        self.fit, self.lower, self.upper = band.fit, band.lower, band.upper


class loess_anova(StandIn):
    """The F test of two fitted objects: `F_value` on `dfn` and `dfd` degrees, and `Pr_F`."""

    def __init__(self, loess_one: loess, loess_two: loess) -> None:
        test = anova(loess_one.outputs._result, loess_two.outputs._result)
        self.dfn, self.dfd, self.F_value, self.Pr_F = test.dfn, test.dfd, test.f, test.p
