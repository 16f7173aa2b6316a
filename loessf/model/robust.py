"""Robust fits, for loess and LOWESS alike, with the doubts about them."""

from typing import Any

import numpy as np

from loessf.engines import UNTIL_SETTLED, Reweighting, RobustFit, Rule, Spread, measure_fit
from loessf.model import doubts
from loessf.support import arguments
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError


def check_passes(name: str, value: Any, fewest: int) -> Any:
    """A number, or "auto"."""
    if isinstance(value, str):
        return arguments.choice(f"unless it is a whole number, {name}", value, ["auto"])
    return arguments.integer(name, value, fewest, arguments.INT_MAX - 1)


def judge_passes(
    passes: Reweighting, rule: Rule, fits: int, plain: Floats, fit: RobustFit, of_scale: int = 0
) -> tuple[int, Spread]:
    """The doubts about a robust fit that began as `plain`, and its measurements."""
    spread = measure_fit(passes.y, passes.w, fit.fitted)
    found = doubts.of_rejections(spread, fit.rejections, fits == UNTIL_SETTLED) or of_scale
    if fits != UNTIL_SETTLED and doubts.may_be_misled(
        found, spread, fit.rejections, passes.neighbors
    ):
        try:
            safe = passes.run("ours" if rule == "netlib" else rule, fits, plain, safe_start=True)
        except LoessError:  # netlib's, for a neighbourhood without weight
            return found or doubts.RESTLESS, spread
        counts = True if passes.w is None else passes.w > 0
        difference = float(np.abs(safe.fitted - fit.fitted).max(where=counts, initial=0))
        its_spread = measure_fit(passes.y, passes.w, safe.fitted)
        found = doubts.of_start(difference, its_spread, safe.rejections) or found
    return found, spread
