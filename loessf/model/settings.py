"""loess()'s options as the caller gives them, before any check."""

import copy
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, TypedDict

import numpy as np
from numpy.typing import NDArray

from loessf.inputs.types import Column

Criterion = Literal["aicc", "aicc1", "gcv", "loocv"]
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


class Settings(NamedTuple):
    """Every option of `loess` but the weights, which are data."""

    span: float | Criterion = DEFAULT_SPAN
    degree: int = 2
    family: Family = "gaussian"
    iterations: Iterations = 4
    surface: SurfaceKind = "interpolate"
    statistics: Accuracy = "approximate"
    trace_hat: Accuracy = "exact"
    cell: float = 0.2
    normalize: bool = True
    parametric: Mask = False
    drop_square: Mask = False
    enp_target: float | None = None
    engine: EngineName = "fast"
    threads: int | None = None
    distance: Distance = "euclidean"
    alltree: bool = False
    neighbors: int | None = None
    bucket: int | None = None
    split: Split = "spread"
    blending: Blending = "cubic"


class Keywords(TypedDict, total=False):
    """The same for type checkers, where a function takes ``**options``."""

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


def from_keywords(options: Keywords) -> tuple[Settings, Column | None]:
    """Also returns the weights."""
    given: dict[str, Any] = dict(options)
    weights = given.pop("weights", None)
    for name in given.keys() - Settings._fields:
        raise TypeError(f"loess has no option {name!r}")
    for name in given.keys() & {"parametric", "drop_square"}:
        given[name] = copy.copy(given[name])  # a batch fits again later, whatever became of a list
    return Settings(**given), weights
