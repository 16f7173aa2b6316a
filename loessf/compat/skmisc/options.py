"""The options of scikit-misc's loess, each checked whenever it is assigned."""

from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

import numpy as np

from loessf.compat.skmisc.inputs import StandIn
from loessf.support import arguments
from loessf.support.errors import LoessError

UNDECIDED = "wait.to.decide"


def listing(title: str, rows: dict[str, Any]) -> str:
    width = max(map(len, rows))
    lines = [f"{label:{width}}: {value}" for label, value in rows.items()]
    return "\n".join([title, "-" * len(title), *lines])


class _Option:
    """An entry of its owner's `_values`, which has the name of the argument of `loessf.loess`."""

    def __init__(self, check: Callable[[str, Any], Any]) -> None:
        self._check = check

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, group: "_Group | None", owner: type | None = None) -> Any:
        return self if group is None else group._values[self._name]

    def __set__(self, group: "_Group", value: Any) -> None:
        group._values[self._name] = self._check(self._name, value)


class _Mask(_Option):
    """Takes one truth value, or one for each predictor, and reads as an array."""

    def __get__(self, group: Any, owner: type | None = None) -> Any:
        return self if group is None else np.full(group._p, group._values[self._name])

    def __set__(self, group: Any, value: Any) -> None:
        if not np.ndim(value):
            group._values[self._name] = self._check(self._name, value)
        elif len(value) == group._p:
            group._values[self._name] = tuple(self._check(self._name, item) for item in value)
        else:
            raise LoessError(f"{self._name} must be True or False, or {group._p} of those")


def _one_of(*allowed: str) -> _Option:
    return _Option(partial(arguments.choice, allowed=allowed))


def _family(name: str, value: Any) -> str:
    word = value.lower() if isinstance(value, str) else value
    return arguments.choice(name, word, ("gaussian", "symmetric"))


def _span(name: str, value: Any) -> float:
    span = value if type(value) is float else arguments.real(name, value)
    if not 0 < span <= 1:
        raise LoessError(f"span must be above 0 and at most 1, not {value}")
    return span


class _Group(StandIn):
    __slots__ = ("_values",)
    _DEFAULTS: ClassVar[dict[str, Any]]

    def __init__(self, **options: Any) -> None:
        self._values = self._DEFAULTS.copy()
        for name in options:
            if name in self._values:  # scikit-misc ignores the rest, and callers pass anything
                setattr(self, name, options[name])


class loess_model(_Group):
    """What is fitted to p predictors. The options are those of `loessf.loess`, with span <= 1."""

    __slots__ = ("_p",)
    _DEFAULTS: ClassVar[dict[str, Any]] = {
        "family": "gaussian",
        "span": 0.75,
        "degree": 2,
        "normalize": True,
        "parametric": False,
        "drop_square": False,
    }
    family = _Option(_family)
    span = _Option(_span)
    degree = _Option(partial(arguments.integer, low=0, high=2))
    normalize = _Option(arguments.flag)
    parametric = _Mask(arguments.flag)
    drop_square = _Mask(arguments.flag)

    def __init__(self, p: int, **options: Any) -> None:
        self._p = p
        _Group.__init__(self, **options)

    def __str__(self) -> str:
        rows = {
            "Family": self.family,
            "Span": self.span,
            "Degree": self.degree,
            "Normalized": self.normalize,
            "Parametric": self.parametric,
            "Drop_square": self.drop_square,
        }
        return listing("Model parameters", rows)


class loess_control(_Group):
    """How it is computed.

    `iterations` counts the robust fits after the first. `trace_hat` is by default exact under 500
    rows or on the direct surface, and reads as that choice after a fit.
    """

    __slots__ = ()
    _DEFAULTS: ClassVar[dict[str, Any]] = {
        "surface": "interpolate",
        "statistics": "approximate",
        "trace_hat": UNDECIDED,
        "iterations": 4,
        "cell": 0.2,
    }
    surface = _one_of("interpolate", "direct")
    statistics = _one_of("approximate", "exact")
    trace_hat = _one_of(UNDECIDED, "exact", "approximate")
    iterations = _Option(partial(arguments.integer, low=0))
    cell = _Option(arguments.real)

    def __str__(self) -> str:
        rows = {
            "Surface type": self.surface,
            "Statistics": self.statistics,
            "Trace estimation": self.trace_hat,
            "Cell size": self.cell,
            "Nb iterations": self.iterations,
        }
        return listing("Control", rows)
