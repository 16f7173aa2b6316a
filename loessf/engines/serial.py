"""Noise that runs together along one predictor (see fortran/fast/line/serial.f90)."""

import numpy as np

from loessf.engines.formulas import or_empty
from loessf.engines.packing import packed_jobs
from loessf.engines.records import Job
from loessf.support import extension
from loessf.support.arguments import Floats, Ints


def ar1_product(rho: Floats, rows: Floats) -> Floats:
    """rows @ R, where rho holds the correlations of successive columns."""
    rows = np.ascontiguousarray(rows)
    products = np.empty_like(rows)
    if rows.size:
        extension.fortran.ar1_product(*rows.T.shape, rho, rows.ravel(), products.ravel())
    return products


def whitened_squares(residuals: Floats) -> float:
    """By rising x."""
    return float(extension.fortran.whiten(len(residuals), residuals))


def residual_correlations(
    jobs: Job, x: Floats, y: Floats, fitted: Floats, w: Floats | None, robust: bool
) -> tuple[Floats, Ints]:
    """For each series, the lag-1 correlation and the number of levels of x that it rests on."""
    table = packed_jobs(jobs, np.size(jobs.rows))
    found, levels = np.empty(len(table)), np.empty(len(table), np.int32)
    extension.fortran.correlate_residuals(
        len(table), table.ravel(), x, y, fitted, or_empty(w), robust, found, levels
    )
    return found, levels
