"""The types of loess()'s options, and its keywords for the functions that take ``**options``."""

from collections.abc import Sequence
from typing import Literal, TypedDict

import numpy as np
from numpy.typing import NDArray

from loessf.inputs.types import Column

Criterion = Literal["aicc", "aicc1", "gcv", "loocv", "ar1"]
Family = Literal["gaussian", "symmetric"]
Iterations = int | Literal["auto"]
SurfaceKind = Literal["interpolate", "direct"]
Accuracy = Literal["approximate", "exact"]
EngineName = Literal["fast", "netlib", "lapack"]
Distance = Literal["euclidean", "great_circle", "mahalanobis"]
Split = Literal["spread", "longest_edge"]
Blending = Literal["cubic", "linear"]
Mask = bool | str | Sequence[bool] | Sequence[str] | NDArray[np.bool_]

DEFAULT_SPAN = 0.75


class Keywords(TypedDict, total=False):
    """The signature of `loess` once more, since type checkers cannot derive it."""

    weights: Column | None
    span: float | Criterion
    degree: int
    family: Family
    iterations: Iterations
    surface: SurfaceKind
    statistics: Accuracy
    trace_hat: Accuracy
    cell: float
    normalize: bool
    parametric: Mask
    drop_square: Mask
    enp_target: float | None
    engine: EngineName
    threads: int | None
    distance: Distance
    alltree: bool
    neighbors: int | None
    bucket: int | None
    split: Split
    blending: Blending
