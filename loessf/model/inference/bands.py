"""Pointwise intervals."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from loessf.support import arguments
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError
from loessf.support.pickling import Pickled

IntervalKind = Literal["confidence", "prediction"]


@dataclass(frozen=True, eq=False)
class Band(Pickled):
    """Pointwise intervals. `se` is the standard error of `fit`, for either kind of interval."""

    fit: Floats
    se: Floats
    lower: Floats
    upper: Floats
    df: Any  # a number; for many fits, an array
    doubts: Any = ()  # the names of those that were warned of


def check_interval(level: float, kind: IntervalKind) -> None:
    if arguments.real("level", level) >= 1:
        raise LoessError(f"level must be between 0 and 1, such as 0.95, not {level}")
    arguments.choice("kind", kind, ("confidence", "prediction"))


def t_quantile(df: Any, level: float) -> Any:
    """The half width of a two-sided interval, in standard errors."""
    from scipy.special import stdtrit

    return -stdtrit(df, (1 - level) / 2)


def make_band(fit: Floats, se: Floats, noise: Any, df: Any, level: float, of: Any = None) -> Band:
    """`noise` and `df` are numbers, or arrays that `of` indexes to give each point's."""
    t = t_quantile(df, level)
    if of is not None:
        t, noise, df = t[of], noise[of], df[of]
    half_width = t * (np.hypot(se, noise) if np.any(noise > 0) else se)
    return Band(fit, se, fit - half_width, fit + half_width, df)
