"""Loess as a scikit-learn estimator."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from loessf.core.layout import MAX_PREDICTORS, terms
from loessf.extras import needing
from loessf.inputs.alignment import aligned, rows_of
from loessf.inputs.columns import read_predictors, read_vector
from loessf.inputs.dates import is_date, is_duration
from loessf.inputs.types import Column
from loessf.model.api import loess
from loessf.model.fit import parts_of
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
from loessf.model.options import DECLARED
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError, warn
from loessf.support.kinds import Kind, computed, kind_of
from loessf.support.pickling import Pickled
from loessf.support.tabular import is_table, table_columns
from loessf.support.unwrapping import unwrap

with needing("scikit-learn>=1.6", "loessf.sklearn"):
    from sklearn.base import BaseEstimator, RegressorMixin
    from sklearn.utils.validation import check_array, check_is_fitted, column_or_1d, validate_data

_PLAIN = Kind.NUMPY, Kind.SEQUENCE, Kind.UNKNOWN
_FRAMES = Kind.PANDAS_FRAME, Kind.POLARS_FRAME, Kind.ARROW_TABLE  # whose names scikit-learn reads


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
        X, sample_weight = aligned(rows_of(y), X=X, sample_weight=sample_weight)
        x = self._features(X, reset=True)
        n, d = x.shape if type(x) is np.ndarray and x.ndim == 2 else read_predictors(x)[0].shape
        target = _target(y, n)
        # A subclass may have other parameters.
        options = {name: getattr(self, name) for name in DECLARED if hasattr(self, name)}
        asked = options.get("degree", DECLARED["degree"].default)
        if sample_weight is not None:
            sample_weight = read_vector(sample_weight, "sample_weight", n)[0]
            if np.isnan(sample_weight).any():
                raise LoessError("sample_weight contains NaN; give such samples a weight of 0")
        try:
            self.model_ = loess(x, target, weights=sample_weight, **options)
        except LoessError:
            if asked not in (1, 2) or d > MAX_PREDICTORS:
                raise
            if n >= terms(int(asked), d) + 2:
                raise
            degree = int(DEFAULT_SPAN * n >= terms(1, d) + 2)
            options |= {"degree": degree, "drop_square": False}
            self.model_ = loess(x, target, weights=sample_weight, **options)
            warn(f"{n} samples are too few for degree {asked} at any span; using {degree}")
        return self

    def predict(self, X: ArrayLike) -> Floats:
        check_is_fitted(self, "model_")
        extrapolate = getattr(self, "extrapolate", True)
        return self.model_.predict(self._features(X, reset=False), extrapolate)

    def _features(self, X: Any, reset: bool) -> Any:
        """scikit-learn checks plain arrays. It would strip what other containers carry."""
        X = computed(X)
        with _as_our_error():
            if kind_of(X) is Kind.SCIPY_SPARSE:
                return validate_data(self, X, reset=reset)  # which refuses it in the usual words
            if kind_of(X) in _PLAIN and not is_table(X):
                bare = unwrap(X, "X")
                first = next(bare.filled().flat, None)
                if not (bare.unit or is_date(first) or is_duration(first) or self._has_dates):
                    fewest = 2 if reset else 1
                    return validate_data(
                        self, bare.filled(), reset=reset, ensure_min_samples=fewest
                    )
            schema, x = None if reset else parts_of(self.model_)[0].data.schema, X
            if kind_of(X) in _FRAMES:  # scikit-learn checks the names, and then goes by position
                validate_data(self, X, reset=reset, skip_check_array=True)
                names = getattr(self, "feature_names_in_", range(self.n_features_in_))
                x = dict(zip(names, table_columns(X), strict=True))
            points = read_predictors(x)[0] if schema is None else schema.read(x)
            if kind_of(X) not in _FRAMES and reset:
                validate_data(self, points, skip_check_array=True)
            check_array(
                points, ensure_min_samples=2 if reset else 1, input_name="X", estimator=self
            )
        return x

    @property
    def _has_dates(self) -> bool:
        """For which new points may be text."""
        return "model_" in vars(self) and any(parts_of(self.model_)[0].data.schema.origins)


def _target(y: Any, n: int) -> Floats:
    with _as_our_error():
        if y is None:
            raise ValueError("LoessRegressor requires y to be passed, but the target y is None")
        if kind_of(y) in _PLAIN and not is_table(y):
            y = column_or_1d(unwrap(y, "y").filled(), warn=True)
        target: Floats = check_array(read_vector(y, "y", n)[0], ensure_2d=False, input_name="y")
    return target


@contextmanager
def _as_our_error() -> Iterator[None]:
    try:
        yield
    except LoessError:
        raise
    except ValueError as error:
        raise LoessError(str(error)) from None
