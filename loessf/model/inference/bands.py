"""An interval: what is asked for, and what comes back."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, get_args

import numpy as np

from loessf.inputs.alignment import aligned, rows_of
from loessf.inputs.columns import read_vector
from loessf.model.options import Options
from loessf.support import arguments
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError
from loessf.support.kinds import computed
from loessf.support.pickling import Pickled

IntervalKind = Literal["confidence", "prediction", "slope"]
NoiseKind = Literal["independent", "unequal", "ar1"]
KINDS: tuple[str, ...] = get_args(IntervalKind)
NOISES: tuple[str, ...] = get_args(NoiseKind)
_ARRAYS = "fit", "se", "lower", "upper"


@dataclass(frozen=True, eq=False)
class Band(Pickled):
    """Intervals. `se` is the standard error of `fit`, which for kind="slope" is the gradient."""

    fit: Floats
    se: Floats
    lower: Floats
    upper: Floats
    df: Any  # a number; for many fits, or for unequal noise, an array
    doubts: Any = ()  # the names of those that were warned of
    phi: Any = None  # for noise="ar1": the correlation of the noise one step apart


class Asked(NamedTuple):
    """The arguments of `interval`, but for the points."""

    level: float
    kind: IntervalKind
    extrapolate: bool
    noise: NoiseKind | None = None
    simultaneous: bool = False
    weights: Any = None  # of the new observations
    clusters: Any = None

    def check(self, options: Options) -> "Asked":
        if arguments.real("level", self.level) >= 1:
            raise LoessError(f"level must be between 0 and 1, such as 0.95, not {self.level}")
        arguments.choice("kind", self.kind, KINDS)
        arguments.flag("simultaneous", self.simultaneous)
        if self.noise is not None:
            arguments.choice("noise", self.noise, NOISES)
            if self.clusters is not None:
                raise LoessError("clusters allows for any noise within each; leave noise out")
        if self.weights is not None and self.kind != "prediction":
            raise LoessError("weights are those of new observations, for kind='prediction'")
        if self.noise == "ar1" and len(options.axes) > 1:
            raise LoessError("noise='ar1' is for one predictor; for several, use clusters=")
        if self.noise == "unequal" and options.robust:
            raise LoessError(
                "noise='unequal' does not cover for the symmetric family, whose one scale takes "
                "the noisier rows for outliers; use family='gaussian', or give prior weights"
            )
        return self

    def along(self, z: Any) -> "Asked":
        """With the weights in the order of the points, if both have labels."""
        if self.weights is None:
            return self
        return self._replace(weights=aligned(rows_of(z), weights=self.weights)[0])

    @property
    def is_usual(self) -> bool:
        """Whether it is R's interval, which needs only the fit's own variances."""
        plain = self.noise in (None, "independent") and self.clusters is None
        return plain and self.kind != "slope" and not self.simultaneous

    @property
    def looks_for_correlation(self) -> bool:
        return self.noise is None and self.clusters is None

    def new_spread(self, m: int) -> Any:
        """The standard deviation of each new observation, in that of one of weight 1; 0 if the
        interval is not for new observations."""
        if self.weights is None:
            return float(self.kind == "prediction")
        given = computed(self.weights)
        weights = read_vector([given] * m if np.isscalar(given) else given, "weights", m)[0]
        if (weights <= 0).any():
            raise LoessError(
                f"the weights of new observations must be positive, not {weights.min()}"
            )
        return weights**-0.5


def with_arrays(band: Band, change: Callable[[Any], Any]) -> Band:
    """With each of its values, errors and limits changed."""
    return replace(band, **{name: change(getattr(band, name)) for name in _ARRAYS})


def side_by_side(bands: list[Band]) -> Band:
    """Those of each predictor's slope as one, with a column for each."""
    columns = {
        name: np.stack([getattr(band, name) for band in bands], -1) for name in (*_ARRAYS, "df")
    }
    return replace(bands[0], **columns)


def t_quantile(df: Any, level: float) -> Any:
    """The half width of a two-sided interval, in standard errors."""
    from scipy.special import stdtrit

    return -stdtrit(df, (1 - level) / 2)


def make_band(fit: Floats, se: Floats, spread: Any, t: Any, df: Any, **rest: Any) -> Band:
    """`spread` is the standard deviation of a new observation, or 0."""
    half_width = t * (se if type(spread) is float and not spread else np.hypot(se, spread))
    return Band(fit, se, fit - half_width, fit + half_width, df, **rest)
