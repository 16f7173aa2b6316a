"""Loess for seaborn's objects: ``so.Plot(...).add(so.Line(), loessf.seaborn.Loess())``."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from loessf.compat.curves import curve, usable
from loessf.extras import needing
from loessf.model.inference.bands import IntervalKind, NoiseKind
from loessf.model.keywords import DEFAULT_SPAN, Criterion, Family
from loessf.support import arguments

with needing("seaborn>=0.13", "loessf.seaborn"):
    import pandas as pd
    from seaborn.objects import Stat


@dataclass
class Loess(Stat):  # type: ignore[misc]
    """A curve for `Line` and a confidence band for `Band`, for each group.

    A `weight` variable gives prior weights, and a `clusters` variable gives clusters.
    A group that is too small gets a simpler fit, with a
    warning.

    Parameters
    ----------
    span, degree, family
        As for `loessf.loess`.
    level : float or None
        Of the band; None for no band.
    gridsize : int
        The number of points on each curve.
    options : dict
        Any other options of `loessf.loess`.
    noise, simultaneous, kind
        As for `LoessFit.interval`.
    """

    span: float | Criterion = DEFAULT_SPAN
    degree: int = 2
    family: Family = "gaussian"
    level: float | None = 0.95
    gridsize: int = 100
    options: dict[str, Any] = field(default_factory=dict)
    noise: NoiseKind | None = None
    simultaneous: bool = False
    kind: IntervalKind = "confidence"

    def __call__(self, data: pd.DataFrame, groupby: Any, orient: str, scales: Any) -> pd.DataFrame:
        curves: pd.DataFrame = groupby.apply(data, self._smooth, orient)
        return curves

    def _smooth(self, data: pd.DataFrame, along: str) -> pd.DataFrame:
        across = "y" if along == "x" else "x"
        weights = data["weight"].to_numpy(float, na_value=np.nan) if "weight" in data else None
        x, y = (data[name].to_numpy(float, na_value=np.nan) for name in (along, across))
        placed = x[usable(x, y, weights)]
        size = arguments.integer("gridsize", self.gridsize, 2)
        z = np.linspace(placed.min(), placed.max(), size) if len(placed) else placed
        names = "span", "degree", "family", "noise", "simultaneous", "kind"
        options = {name: getattr(self, name) for name in names} | self.options
        clusters = data["clusters"].to_numpy() if "clusters" in data else None
        result = curve(x, y, weights, z, self.level, options, clusters)
        band = {f"{across}min": result.ymin, f"{across}max": result.ymax}
        return pd.DataFrame({along: z, across: result.y, **({} if self.level is None else band)})
