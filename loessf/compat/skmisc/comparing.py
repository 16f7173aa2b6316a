"""Where scikit-misc would refuse a fit of ours, or give other numbers."""

import numpy as np

from loessf.compat.differences import Differences
from loessf.core.statistics import lowesa
from loessf.doubts.rules import fits_most_rows_exactly
from loessf.model.fit import LoessFit, parts_of
from loessf.support.errors import LoessError

_LEAST_ROOM = 200  # for cells and for vertices in its tree; it has one for each row if that is more


def compare_fit(fit: LoessFit, differences: Differences) -> None:
    (problem, found), note = parts_of(fit), differences.note
    data, options, surface = problem.data, problem.options, found.surface
    note(
        data.d > 1,
        "scrambles the columns of several predictors; here each row is a point, so drop any "
        "reshaping that was meant to undo that",
    )
    note(data.complete is not None, "lets NaN spread, and here its rows are left out")
    assert found.report is not None
    note(
        found.report.notes or found.report.passing_notes,
        "refuses neighbourhoods with so few distinct points that have weight",
    )
    note(
        options.robust and fits_most_rows_exactly(found.report),
        "makes robustness weights of residuals that are only rounding",
    )
    if surface is not None:
        room = max(_LEAST_ROOM, data.n)
        note(
            len(surface.axes) + 2 > room or len(surface.vval) + 2 ** (data.d - 1) > room,
            f"refuses this span (k-d tree limited by memory); the fit has {fit.enp:.0f} parameters "
            f"for {data.n} rows",
        )
    if options.statistics == "approximate":
        note(
            not options.tau <= found.trace_hat <= data.n,
            f"refuses a fit whose trace, {found.trace_hat:.3g}, is not between {options.tau} and n",
        )
        note(
            data.n / 2 < found.trace_hat <= data.n and not _has_netlibs_deltas(fit),
            "has another residual scale for a fit that nearly passes through every point",
        )
    if data.w is not None:
        note(data.weighted < data.n, "counts rows of weight 0 in the residual scale")
        note(
            (options.robust or options.statistics == "exact") and np.any(data.w != 1),
            "has other formulas for the residual scale under weights",
        )


def compare_errors(fit: LoessFit, differences: Differences) -> None:
    weights, options = parts_of(fit)[0].data.w, fit.options
    differences.note(
        weights is not None and np.any(weights != 1),
        "divides by the squares of the weights in its standard errors",
    )
    differences.note(
        options.degree == 0 and options.surface == "interpolate",
        "refuses standard errors for degree 0",
    )


def _has_netlibs_deltas(fit: LoessFit) -> bool:
    """Where the approximation fails, ours are exact instead."""
    try:
        delta1 = lowesa(fit.trace_hat, fit.n, len(fit.names), fit.options.tau)[0]
    except LoessError:
        return False
    return bool(np.isclose(delta1, fit.one_delta))
