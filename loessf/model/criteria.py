"""The criteria that choose a span, of one fit or of arrays of them; infinite where undefined."""

from typing import Any, NamedTuple

import numpy as np


class Scores(NamedTuple):
    """n counts the rows with weight. The two sums are in a unit of y that keeps them finite."""

    n: Any
    trace: Any
    delta1: Any
    delta2: Any
    rss: Any
    left_out: Any  # the sum of squares of the leave-one-out residuals
    unit: float = 1.0

    def of(self, criterion: str) -> Any:
        n, trace, delta1, delta2, rss, left_out, unit = map(np.asarray, self)
        with np.errstate(all="ignore"):
            log_variance = np.log(rss / n) + 2 * np.log(unit)
            if criterion == "aicc":
                spare = n - trace - 2
                score = log_variance + 1 + 2 * (trace + 1) / spare
            elif criterion == "aicc1":
                spare, enp = delta1**2 / delta2 - 2, (delta1 + 2 * trace) - n
                score = n * (log_variance + delta1 / delta2 * (n + enp) / spare)
            elif criterion == "gcv":
                spare = n - trace
                score = rss * unit * unit / spare**2
            else:
                spare, score = 1e300 - left_out, left_out / n * unit * unit
        return np.where(spare > 0, score, np.inf)
