"""The options that a caller gave, checked against each other and against the predictors."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from loessf.inputs.columns import Schema
from loessf.model.keywords import DEFAULT_SPAN, Criterion
from loessf.model.options import CRITERIA, DECLARED, Declaration, Options
from loessf.support import arguments
from loessf.support.errors import LoessError


@dataclass(frozen=True)
class Specification:
    """The span of its options holds unless a criterion or a number of neighbours is given."""

    options: Options
    criterion: Criterion | None
    neighbors: int | None

    def for_rows(self, n: int) -> Options:
        """For n complete rows."""
        if self.neighbors is None:
            return self.options
        arguments.integer(f"with {n} rows, neighbors", self.neighbors, 1, n)
        return replace(self.options, span=self.neighbors / n)

    def as_keywords(self) -> dict[str, Any]:
        span = self.criterion or self.options.span
        return asdict(self.options) | {"span": span, "neighbors": self.neighbors}


def specify(schema: Schema, given: Mapping[str, Any]) -> Specification:
    """`given` holds any of the options of `loess`, but not the weights, which are data."""
    try:
        return _specify(schema.names, len(schema.codecs), **given)
    except TypeError:  # an option is a list, which cannot be remembered
        return _specify.__wrapped__(schema.names, len(schema.codecs), **given)


@lru_cache(maxsize=512, typed=True)
def _specify(names: tuple[str, ...] | None, d: int, /, **given: Any) -> Specification:
    for name in given.keys() - DECLARED.keys():
        raise TypeError(f"loess has no option {name!r}")
    checked = {
        name: _checked(name, given.get(name, declared.default), declared, names, d)
        for name, declared in DECLARED.items()
    }
    other_ways = {name: checked.pop(name) for name in ("enp_target", "neighbors")}
    ways = [name for name, value in other_ways.items() if value is not None]
    criterion: Any = checked["span"] if isinstance(checked["span"], str) else None
    if criterion and ways:
        raise LoessError(f"{ways[0]} cannot be given when the span is to be selected")
    if len(ways) + (checked["span"] != DEFAULT_SPAN) > 1:
        raise LoessError("give only one of span, enp_target and neighbors")
    if criterion:  # the approximate trace is far too low for tiny spans, which would then win
        checked |= {"span": DEFAULT_SPAN, "trace_hat": "exact"}
    options = Options(**checked)
    _check_combination(options)
    if criterion == "ar1" and d > 1:
        raise LoessError("span='ar1' is for one predictor; for several, use span='aicc'")
    if ways == ["enp_target"]:
        options = replace(options, span=1.2 * options.terms / other_ways["enp_target"])
    return Specification(options, criterion, other_ways["neighbors"])


def _checked(
    name: str, value: Any, declared: Declaration, names: tuple[str, ...] | None, d: int
) -> Any:
    if value is None and declared.default is None:
        return None
    if isinstance(value, str) and declared.words:
        word = "the criterion" if declared.words == CRITERIA else name
        return arguments.choice(f"unless it is a number, {word}", value, declared.words)
    if isinstance(declared.kind, tuple):
        return arguments.choice(name, value, declared.kind)
    if declared.kind is tuple:
        return _mask(name, value, names, d)
    return (declared.check or arguments.flag)(name, value)


def _mask(option: str, value: Any, names: tuple[str, ...] | None, d: int) -> tuple[bool, ...]:
    if isinstance(value, bool | np.bool_):
        return (bool(value),) * d
    items = list(value) if np.iterable(value) and not isinstance(value, str) else [value]
    if all(isinstance(item, str) for item in items):
        unknown = [item for item in items if item not in (names or ())]
        if unknown:
            known = f"has {list(names)}" if names else "has no names; give a mask"
            raise LoessError(f"{option} names the column {unknown[0]!r}, but x {known}")
        return tuple(name in items for name in names) if names else (False,) * d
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
