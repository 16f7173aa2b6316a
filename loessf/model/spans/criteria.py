"""The criteria that choose a span, of one fit or of arrays of them; infinite where undefined."""

from typing import Any, NamedTuple

import numpy as np

from loessf.doubts import names
from loessf.doubts.rules import judge
from loessf.engines.records import Fill, Outcome, Plan, Report
from loessf.support.arguments import Floats

_UNSOUND = 1e300  # the ranks of doubtful fits lie above this
_STEPS = 2.0**30  # that a score's fraction is rounded to


class Scores(NamedTuple):
    """n counts the rows with weight. The two sums are in a unit of y that keeps them finite."""

    n: Any
    trace: Any
    delta1: Any
    delta2: Any
    rss: Any
    own_rss: Any  # that of the criterion's own residuals: the leave-one-out or the whitened ones
    unit: float = 1.0

    def of(self, criterion: str) -> Any:
        n, trace, delta1, delta2, rss, own_rss, unit = map(np.asarray, self)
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
            elif criterion == "ar1":
                spare = np.minimum(1e300 - own_rss, n - trace - 2)
                score = np.log(own_rss / n) + 2 * np.log(unit) + np.log(n) * trace / n
            else:
                spare, score = 1e300 - own_rss, own_rss / n * unit * unit
        return np.where(spare > 0, score, np.inf)


def plan_for(plan: Plan, criterion: str) -> Plan:
    """That of the fits which are to be scored."""
    return plan._replace(
        cross_validate=criterion == "loocv", whiten=criterion == "ar1", fill=Fill.NONE
    )


def score(reports: Report, plan: Plan, criterion: str, unit: float = 1.0) -> tuple[Floats, Floats]:
    """The scores of some fits, and their ranks, which a search minimises.

    The score of a doubtful fit can be anything, so those rank last.
    """
    leverages, delta1, delta2 = reports.statistics
    own_rss = reports.whitened if plan.whiten else reports.left_out
    scores = Scores(
        reports.counted, leverages.trace, delta1, delta2, reports.last.rss, own_rss, unit
    ).of(criterion)
    scores[reports.outcome != Outcome.DONE] = np.inf
    with np.errstate(all="ignore"):  # on the reports of fits that failed
        doubtful = (judge(reports, plan) & names.OF_VALUES > 0) & (scores < np.inf)
    # Scores that tie, as on few levels of x, must not be told apart by their rounding.
    fraction, exponent = np.frexp(scores)
    ranks = np.ldexp(np.round(fraction * _STEPS) / _STEPS, exponent)
    last = _UNSOUND * (1000 + np.arcsinh(np.clip(ranks, -1e300, 1e300)))
    return scores, np.where(doubtful, last, ranks)
