"""loess()'s options. Each is declared here once: its default, its check and what it means."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import partial
from typing import Any, NamedTuple, get_args

import numpy as np

from loessf.core.layout import terms
from loessf.engines.records import UNTIL_SETTLED, Form, Plan, Rule
from loessf.model.keywords import (
    DEFAULT_SPAN,
    Accuracy,
    Blending,
    Criterion,
    Distance,
    EngineName,
    Family,
    Iterations,
    Split,
    SurfaceKind,
)
from loessf.support import arguments
from loessf.support.arguments import Floats
from loessf.support.caching import lazy
from loessf.support.errors import LoessError
from loessf.support.pickling import Pickled

CRITERIA: tuple[str, ...] = get_args(Criterion)
_FUZZ = 1e-5  # R's: it makes 0.29 of 100 points 29, not 28


class Declaration(NamedTuple):
    default: Any
    # What a value is: a type; tuple for a mask of the predictors; or else the words allowed.
    kind: type | tuple[str, ...]
    meaning: str  # for the command's help
    check: Callable[[str, Any], Any] | None = None  # of a number, given its name
    words: tuple[str, ...] = ()  # that may stand in place of the number


def _option(*parts: Any, **named: Any) -> Any:
    return field(metadata={Declaration: Declaration(*parts, **named)})


_count = partial(arguments.integer, low=1)


@dataclass(frozen=True)
class Options(Pickled):
    """The options of a fit. `span` is the one in force, however it was asked for."""

    _home = "loessf.model.options"

    span: float = _option(
        DEFAULT_SPAN,
        float,
        f"the fraction of the points in a neighbourhood, or {', '.join(CRITERIA)}",
        partial(arguments.real, code=120),
        CRITERIA,
    )
    degree: int = _option(
        2,
        int,
        "of the local polynomial: 0, 1 or 2",
        partial(arguments.integer, low=0, high=2, code=195),
    )
    family: Family = _option("gaussian", get_args(Family), "symmetric resists outliers")
    iterations: Iterations = _option(
        4,
        int,
        "fits in all for the symmetric family, or auto: until it settles",
        partial(_count, high=arguments.INT_MAX - 1),
        ("auto",),
    )
    surface: SurfaceKind = _option(
        "interpolate",
        get_args(SurfaceKind),
        "blend fits at a tree's vertices, or fit at every point",
    )
    statistics: Accuracy = _option(
        "approximate", get_args(Accuracy), "how the degrees of freedom are found"
    )
    trace_hat: Accuracy = _option(
        "exact", get_args(Accuracy), "how the trace of the hat matrix is found"
    )
    cell: float = _option(
        0.2, float, "cut cells with more than this fraction of a neighbourhood", arguments.real
    )
    normalize: bool = _option(True, bool, "scale the predictors")
    parametric: tuple[bool, ...] = _option(False, tuple, "predictors that do not enter distances")
    drop_square: tuple[bool, ...] = _option(False, tuple, "predictors whose squares are left out")
    engine: EngineName = _option("fast", get_args(EngineName), "netlib gives netlib's bits")
    threads: int | None = _option(None, int, "the default is one for each core", _count)
    distance: Distance = _option(
        "euclidean", get_args(Distance), "for great_circle, x is longitude and latitude"
    )
    alltree: bool = _option(False, bool, "build the tree over rows without y too")
    bucket: int | None = _option(None, int, "in place of cell: the most points in a cell", _count)
    split: Split = _option("spread", get_args(Split), "netlib's rule for cutting cells, or SAS's")
    blending: Blending = _option("cubic", get_args(Blending), "between the vertices")

    def __hash__(self) -> int:
        return self._hash

    @lazy
    def _hash(self) -> int:
        """Kept, since each fit looks its options up."""
        return hash(tuple([getattr(self, name) for name in self.__dataclass_fields__]))

    @lazy
    def terms(self) -> int:
        """Of the local polynomial."""
        return terms(self.degree, len(self.drop_square)) - sum(self.drop_square)

    @property
    def tau(self) -> int:
        """The number of terms for the approximations, which count degree 0 as linear."""
        return max(self.terms, len(self.drop_square) + 1)

    @lazy
    def axes(self) -> tuple[int, ...]:
        """The column on each of the engine's axes. As in R, parametric ones go last, reversed."""
        columns = range(len(self.parametric))
        free = (j for j in columns if not self.parametric[j])
        return *free, *(j for j in reversed(columns) if self.parametric[j])

    def in_axes(self, x: Floats) -> Floats:
        """Points with their columns in the engine's order."""
        return np.asfortranarray(x[:, self.axes]) if True in self.parametric else x

    @property
    def fits(self) -> int:
        """In all, with the robust passes; or 0, to go on until the fit has settled."""
        if self.family == "gaussian":
            return 1
        return UNTIL_SETTLED if self.iterations == "auto" else self.iterations

    @property
    def robust(self) -> bool:
        return self.fits != 1

    @lazy
    def plan(self) -> Plan:
        """The same for the kernels."""
        direct, d = self.surface == "direct", len(self.axes)
        dropped = sum(self.drop_square[j] << axis for axis, j in enumerate(self.axes))
        spherical = self.distance == "great_circle"
        return Plan(
            form=Form(d, self.parametric.count(False), self.degree, spherical, dropped),
            fits=self.fits,
            rule=Rule.OURS if self.engine == "fast" else Rule.NETLIB,
            tau=self.tau,
            exact_trace=direct or "exact" in (self.trace_hat, self.statistics),
            exact_statistics=self.statistics == "exact",
            direct=direct,
            normalize=self.normalize,
            longest_edge=self.split == "longest_edge",
            linear=self.blending == "linear",
        )

    def neighbors(self, n: int) -> int:
        return int(sizes(self, n, self.span)[0])

    def leaf_size(self, n: int) -> int:
        """The most points in a cell that is not cut."""
        return int(sizes(self, n, self.span)[1])


# The last two are other ways to give the span.
DECLARED: dict[str, Declaration] = {
    **{option.name: option.metadata[Declaration] for option in fields(Options)},
    "neighbors": Declaration(None, int, "in place of span: the number of points", _count),
    "enp_target": Declaration(
        None, float, "in place of span: the equivalent number of parameters", arguments.real
    ),
}


def sizes(options: Options, n: Any, span: Any) -> tuple[Any, Any]:
    """The points in a neighbourhood and the most in a leaf, before they are rounded down.

    For one fit, or for arrays of fits that each have their own rows and span.
    """
    least, most = (np.minimum, np.maximum) if isinstance(span, np.ndarray) else (min, max)
    leaf = least(n, n * (span * options.cell) if options.bucket is None else options.bucket)
    return least(n, n * span + _FUZZ), leaf if options.split == "spread" else most(1, leaf + _FUZZ)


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
