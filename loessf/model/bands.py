"""Pointwise intervals."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from loessf.support.arguments import Floats

IntervalKind = Literal["confidence", "prediction"]


@dataclass(frozen=True, eq=False)
class Band:
    """Pointwise intervals. `se` is the standard error of `fit`, for either kind of interval."""

    fit: Floats
    se: Floats
    lower: Floats
    upper: Floats
    df: float


def make_band(fit: Floats, se: Floats, noise: float, df: float, level: float) -> Band:
    from scipy.special import stdtrit

    half_width = -stdtrit(df, (1 - level) / 2) * np.hypot(se, noise)
    return Band(fit, se, fit - half_width, fit + half_width, df)
