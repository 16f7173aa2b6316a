"""Loess as a scikit-learn estimator."""

import numpy as np
from numpy.typing import ArrayLike

from loessf.core.layout import MAX_PREDICTORS, terms
from loessf.extras import needing
from loessf.inputs.columns import read_vector
from loessf.inputs.types import Column
from loessf.model.api import loess
from loessf.model.keywords import (
    DEFAULT_SPAN,
    Accuracy,
    Blending,
    Criterion,
    Distance,
    EngineName,
    Family,
    Iterations,
    Mask,
    Split,
    SurfaceKind,
)
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError, warn
from loessf.support.pickling import Pickled

with needing("scikit-learn>=1.6", "loessf.sklearn"):
    from sklearn.base import BaseEstimator, RegressorMixin
    from sklearn.utils.validation import check_is_fitted, validate_data


class LoessRegressor(RegressorMixin, BaseEstimator, Pickled):  # type: ignore[misc]
    """Local regression on up to 8 features.

    The parameters are those of `loessf.loess` that apply here, and:

    Parameters
    ----------
    extrapolate : bool
        Make a local fit outside the range of the training data, so that cross-validation never
        meets NaN.

    Attributes
    ----------
    model_ : loessf.LoessFit
        For intervals, gradients and statistics.

    Examples
    --------
    >>> import numpy as np
    >>> X = np.arange(20.0)[:, None]
    >>> LoessRegressor().fit(X, X[:, 0] ** 2).predict([[25]]).round(6).tolist()
    [625.0]
    """

    _home = "loessf.sklearn"

    def __init__(
        self,
        span: float | Criterion = DEFAULT_SPAN,
        *,
        degree: int = 2,
        family: Family = "gaussian",
        iterations: Iterations = 4,
        surface: SurfaceKind = "interpolate",
        statistics: Accuracy = "approximate",
        trace_hat: Accuracy = "exact",
        cell: float = 0.2,
        normalize: bool = True,
        parametric: Mask = False,
        drop_square: Mask = False,
        enp_target: float | None = None,
        engine: EngineName = "fast",
        threads: int | None = None,
        distance: Distance = "euclidean",
        neighbors: int | None = None,
        bucket: int | None = None,
        split: Split = "spread",
        blending: Blending = "cubic",
        extrapolate: bool = True,
    ) -> None:
        self.span = span
        self.degree = degree
        self.family = family
        self.iterations = iterations
        self.surface = surface
        self.statistics = statistics
        self.trace_hat = trace_hat
        self.cell = cell
        self.normalize = normalize
        self.parametric = parametric
        self.drop_square = drop_square
        self.enp_target = enp_target
        self.engine = engine
        self.threads = threads
        self.distance = distance
        self.neighbors = neighbors
        self.bucket = bucket
        self.split = split
        self.blending = blending
        self.extrapolate = extrapolate

    def fit(
        self, X: ArrayLike, y: Column, sample_weight: ArrayLike | None = None
    ) -> "LoessRegressor":
        """`sample_weight` gives prior weights; they do not change the neighbourhoods.

        With too few samples for the degree, where `loess` would refuse, it warns and lowers it.
        """
        self.__dict__.pop("model_", None)  # a failed fit must not leave an earlier one
        features, target = validate_data(self, X, y, y_numeric=True, ensure_min_samples=2)
        names = getattr(self, "feature_names_in_", None)
        options = self.get_params()
        del options["extrapolate"]
        n, d = features.shape
        if sample_weight is not None:
            sample_weight = read_vector(sample_weight, "sample_weight", n)[0]
            if np.isnan(sample_weight).any():
                raise LoessError("sample_weight contains NaN; give such samples a weight of 0")
        x = features if names is None else dict(zip(names, features.T, strict=True))
        try:
            self.model_ = loess(x, target, weights=sample_weight, **options)
        except LoessError:
            if self.degree not in (1, 2) or d > MAX_PREDICTORS:
                raise
            if n >= terms(int(self.degree), d) + 2:
                raise
            degree = int(DEFAULT_SPAN * n >= terms(1, d) + 2)
            options |= {"degree": degree, "drop_square": False}
            self.model_ = loess(x, target, weights=sample_weight, **options)
            warn(f"{n} samples are too few for degree {self.degree} at any span; using {degree}")
        return self

    def predict(self, X: ArrayLike) -> Floats:
        check_is_fitted(self, "model_")
        return self.model_.predict(validate_data(self, X, reset=False), self.extrapolate)
