"""Loess for plotnine: ``geom_smooth(method=loessf.plotnine.loess)``."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from loessf.compat.curves import curve
from loessf.extras import needing

with needing("plotnine>=0.15", "loessf.plotnine"):
    import pandas as pd
    from plotnine import stat_smooth


class _Unset(dict[str, Any]):
    """plotnine's own smoothers write their options into the default `method_args`, which later
    plots share or copy. Only its type can tell that from what a user gave."""


stat_smooth.DEFAULT_PARAMS["method_args"] = _Unset(stat_smooth.DEFAULT_PARAMS["method_args"])


def loess(data: pd.DataFrame, xseq: ArrayLike, params: dict[str, Any]) -> pd.DataFrame:
    """Smooth one group. plotnine calls this.

    It follows `geom_smooth`'s `span`, `se`, `level`, `n` and `fullrange`, and the `weight`
    aesthetic. `method_args` takes any other option of `loessf.loess`, and `interval`'s `noise`,
    `simultaneous` and `kind`; a `clusters` aesthetic gives clusters. A group that is too small
    gets a simpler fit, with a warning.
    """
    given = params.get("method_args", {})
    given = {} if isinstance(given, _Unset) else given
    weights = data["weight"].to_numpy(float, na_value=np.nan) if "weight" in data else None
    x, y = (data[name].to_numpy(float, na_value=np.nan) for name in "xy")
    level = params["level"] if params["se"] else None
    z = np.asarray(xseq, float)
    clusters = data["clusters"].to_numpy() if "clusters" in data else None
    result = curve(x, y, weights, z, level, {"span": params["span"], **given}, clusters)
    return pd.DataFrame({"x": z, **({"y": result.y} if level is None else result._asdict())})
