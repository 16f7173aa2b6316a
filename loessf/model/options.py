"""loess()'s options, checked against each other and against the data."""

import math
from dataclasses import dataclass
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from loessf.core.layout import terms
from loessf.engines import UNTIL_SETTLED
from loessf.inputs.columns import Schema
from loessf.model.robust import check_passes
from loessf.model.settings import (
    DEFAULT_SPAN,
    Accuracy,
    Blending,
    Distance,
    EngineName,
    Family,
    Iterations,
    Settings,
    Split,
    SurfaceKind,
)
from loessf.support import arguments
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError

CHOICES = {
    "family": get_args(Family),
    "surface": get_args(SurfaceKind),
    "statistics": get_args(Accuracy),
    "trace_hat": get_args(Accuracy),
    "engine": get_args(EngineName),
    "distance": get_args(Distance),
    "split": get_args(Split),
    "blending": get_args(Blending),
}
_FUZZ = 1e-5  # R's: it makes 0.29 of 100 points 29, not 28


@dataclass(frozen=True)
class Options:
    """The options of a fit. `span` is the one in force, however it was asked for."""

    span: float
    degree: int
    family: Family
    iterations: Iterations
    surface: SurfaceKind
    statistics: Accuracy
    trace_hat: Accuracy
    cell: float
    normalize: bool
    parametric: tuple[bool, ...]
    drop_square: tuple[bool, ...]
    engine: EngineName
    threads: int | None
    distance: Distance
    alltree: bool
    bucket: int | None
    split: Split
    blending: Blending

    @property
    def terms(self) -> int:
        """Of the local polynomial."""
        return terms(self.degree, len(self.drop_square)) - sum(self.drop_square)

    @property
    def tau(self) -> int:
        """The number of terms for the approximations, which count degree 0 as linear."""
        return max(self.terms, len(self.drop_square) + 1)

    @property
    def axes(self) -> tuple[int, ...]:
        """The column on each of the engine's axes. As in R, parametric ones go last, reversed."""
        columns = range(len(self.parametric))
        free = (j for j in columns if not self.parametric[j])
        return *free, *(j for j in reversed(columns) if self.parametric[j])

    @property
    def fits(self) -> int:
        """In all, with the robust passes; or UNTIL_SETTLED."""
        if self.family == "gaussian":
            return 1
        return UNTIL_SETTLED if self.iterations == "auto" else self.iterations

    @property
    def robust(self) -> bool:
        return self.fits != 1

    def neighbors(self, n: int) -> int:
        return n if self.span >= 1 else min(n, math.floor(n * self.span + _FUZZ))

    def leaf_size(self, n: int) -> int:
        """The most points in a cell that is not cut."""
        if self.bucket is not None:
            return min(n, self.bucket)
        points = min(n, n * (self.span * self.cell))
        return int(points) if self.split == "spread" else max(1, int(points + _FUZZ))


def sizes(options: Options, n: NDArray[np.int64], spans: Floats) -> tuple[Any, Any]:
    """`neighbors` and `leaf_size`, for many fits that each have their own span."""
    neighbors = np.minimum(n, np.floor(n * spans + _FUZZ))
    points = np.minimum(n, n * (spans * options.cell))
    if options.bucket is not None:
        points = np.minimum(n, options.bucket)
    elif options.split != "spread":
        points = np.maximum(1, points + _FUZZ)
    return neighbors.astype(np.int64), points.astype(np.int64)


def check_options(schema: Schema, n: int, given: Settings) -> Options:
    """n counts the complete rows."""
    checked: dict[str, Any] = {
        name: arguments.choice(name, getattr(given, name), allowed)
        for name, allowed in CHOICES.items()
    }
    checked |= {
        name: arguments.flag(name, getattr(given, name)) for name in ("normalize", "alltree")
    }
    checked |= {
        name: _mask(name, getattr(given, name), schema) for name in ("parametric", "drop_square")
    }
    for name in ("threads", "bucket"):
        checked[name] = (
            None
            if getattr(given, name) is None
            else arguments.integer(name, getattr(given, name), 1)
        )
    checked["degree"] = arguments.integer("degree", given.degree, 0, 2, 195)
    checked["iterations"] = check_passes("iterations", given.iterations, 1)
    checked["cell"] = arguments.real("cell", given.cell)
    k = terms(checked["degree"], len(schema.origins)) - sum(checked["drop_square"])
    options = Options(span=_span(given, n, k), **checked)
    _check_combination(options)
    return options


def _span(given: Settings, n: int, k: int) -> float:
    span = arguments.real("span", given.span, code=120)
    ways = [name for name in ("enp_target", "neighbors") if getattr(given, name) is not None]
    if len(ways) + (span != DEFAULT_SPAN) > 1:
        raise LoessError("give only one of span, enp_target and neighbors")
    if ways == ["enp_target"]:
        return 1.2 * k / arguments.real("enp_target", given.enp_target)
    if ways == ["neighbors"]:
        return arguments.integer(f"with {n} rows, neighbors", given.neighbors, 1, n) / n
    return span


def _mask(option: str, value: Any, schema: Schema) -> tuple[bool, ...]:
    d = len(schema.origins)
    if isinstance(value, bool | np.bool_):
        return (bool(value),) * d
    items = list(value) if np.iterable(value) and not isinstance(value, str) else [value]
    if all(isinstance(item, str) for item in items):
        unknown = [item for item in items if item not in (schema.names or ())]
        if unknown:
            known = f"has {list(schema.names)}" if schema.names else "has no names; give a mask"
            raise LoessError(f"{option} names the column {unknown[0]!r}, but x {known}")
        return tuple(label in items for label in schema.labels)
    if len(items) != d:
        raise LoessError(f"{option} must be column names, or True or False for each of {d} columns")
    return tuple(arguments.flag(f"each entry of {option}", item) for item in items)


def _check_combination(options: Options) -> None:
    parametric, dropped = options.parametric, options.drop_square
    if all(parametric):
        raise LoessError("at least one predictor must not be parametric")
    if any(dropped) and options.degree != 2:
        raise LoessError(f"drop_square needs degree=2, as degree {options.degree} has no squares")
    if options.distance == "great_circle":
        if len(parametric) != 2:
            raise LoessError("distance='great_circle' needs two columns: longitude and latitude")
        if any(parametric) or any(dropped):
            raise LoessError("distance='great_circle' cannot go with parametric or drop_square")
    if options.distance == "mahalanobis" and any(np.greater(dropped, parametric)):
        raise LoessError(
            "distance='mahalanobis' mixes the predictors, so drop_square can apply only to "
            "parametric ones"
        )


def too_small(options: Options, n: int, weighted: int | None = None) -> LoessError:
    """The error for neighbourhoods that leave nothing over to estimate the noise from."""
    k, d = options.terms, len(options.drop_square)
    if weighted is not None and weighted < n:
        remedy = "a larger span or a lower degree" if weighted > 1 else "more rows with weight"
        return LoessError(
            f"only {weighted} of {n} complete rows have weight, and at span {options.span:.4g} the "
            f"fit of degree {options.degree} passes through them all; use {remedy}",
            104,
        )
    # The farthest neighbour has no weight, unless the span is above 1.
    needed = max(k + 2, options.neighbors(n) + 1)
    if needed <= n:
        digits = len(str(n)) + 1
        span = math.ceil(needed / n * 10**digits - 1e-6) / 10**digits
        remedy = f"use a span of at least {span:g} (neighbors={needed})"
    elif k < n and options.span <= 1:
        remedy = "use a span above 1, such as 1.5"
    else:
        lower = [degree for degree in range(options.degree) if terms(degree, d) < n]
        remedy = "no span or degree works with fewer than 2 rows"
        if lower:
            remedy = f"use degree={lower[-1]}"
            if options.neighbors(n) < terms(lower[-1], d) + 2:
                remedy += " with a span above 1, such as 1.5"
    return LoessError(
        f"span {options.span:.4g} of {n} complete rows is {options.neighbors(n)} neighbours, too "
        f"few for the {k} terms of degree {options.degree}; {remedy}",
        104,
    )
