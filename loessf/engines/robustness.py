"""The robust passes of any smoother. fortran/fast/reweighting.f90 decides them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from loessf.engines.evidence import Rejections, measure_rejections
from loessf.engines.formulas import or_empty
from loessf.support import extension
from loessf.support.arguments import Floats

Rule = Literal["ours", "netlib", "lowess", "statsmodels"]
RULES = {"ours": 0, "netlib": 1, "lowess": 2, "statsmodels": 3}
UNTIL_SETTLED = 0  # in place of a number of fits


class RobustFit(NamedTuple):
    fitted: Floats
    weights: Floats  # that the last fit used
    rejections: Rejections


@dataclass(frozen=True)
class Reweighting:
    x: Floats
    y: Floats
    w: Floats | None
    neighbors: int
    smooth: Callable[[Floats], Floats]  # fits y with these weights

    def run(self, rule: Rule, fits: int, plain: Floats, safe_start: bool) -> RobustFit:
        """Go on from the plain fit, or from one without the wild values, to this many in all."""
        (n, d), w = self.x.shape, or_empty(self.w)
        previous, robust, state = np.empty(n), np.ones(n), np.zeros(5)
        fitted = plain
        while True:
            combined = np.empty(n)  # an engine may keep it
            more = extension.fortran.next_pass(
                rule=RULES[rule],
                fits=fits,
                safe_start=safe_start,
                neighbours=self.neighbors,
                n=n,
                d=d,
                x=self.x,
                y=self.y,
                nw=len(w),
                w=w,
                fitted=fitted,
                previous=previous,
                robust=robust,
                combined=combined,
                state=state,
            )
            if not more:
                break
            fitted = self.smooth(combined)
        rejections = measure_rejections(
            self.x, self.y, w, plain, fitted, robust, self.neighbors, state
        )
        return RobustFit(fitted, robust, rejections)

    def pseudovalues(self, rule: Rule, fit: RobustFit) -> tuple[Floats, bool]:
        """They, and True; or if most points are fitted exactly, their residuals and False."""
        pseudo, w = np.empty(len(self.y)), or_empty(self.w)
        made = extension.fortran.make_pseudovalues(
            RULES[rule], len(pseudo), self.y, len(w), w, fit.fitted, fit.weights, pseudo
        )
        return pseudo, bool(made)
