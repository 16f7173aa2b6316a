"""A batch's intervals. The usual ones need only each series' variances; others, its residuals."""

from dataclasses import replace
from typing import Any

import numpy as np

from loessf.batches.batch import Indices
from loessf.batches.predictions import Predictions
from loessf.batches.results import BatchFit
from loessf.doubts.rules import is_exact, judge_residuals
from loessf.engines import residual_correlations
from loessf.engines.records import Job
from loessf.model.fit import band_of, correlation_doubts, intervals_of, parts_of, query_of
from loessf.model.inference.bands import Asked, Band, make_band, t_quantile
from loessf.model.inference.intervals import Intervals, Series
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError
from loessf.support.parallel import report


def correlated(fits: BatchFit) -> Indices:
    """For each series, the doubt that its residuals run together, or 0."""
    batch, table, plan = fits.batch, fits.table, fits.method.plan
    doubts, which = np.zeros(len(table["ok"]), np.int64), np.flatnonzero(table["ok"])
    if batch is None:
        doubts[which] = [correlation_doubts(fits.single(j)) for j in which.tolist()]
    elif plan.form.d == 1:
        x, w_at = batch.x, -1 if batch.w is None else batch.w_at[which]
        jobs = Job(x.at[which], x.results_at[which], w_at, 0, 0, x.rows[which], 0, 0, 0)
        found = residual_correlations(jobs, x.floats, batch.y, fits.fitted, batch.w, plan.fits != 1)
        exact = is_exact(*(table[name][which] for name in ("s", "low", "high")))
        spent = (table["counted"] - table["one_delta"])[which]
        doubts[which] = judge_residuals(*found, spent, exact)
    return doubts


def usual_band(fits: BatchFit, found: Predictions, asked: Asked, spread: Any) -> Band:
    """Flat, with each series' points in turn. `spread` is that of `Asked.new_spread` for each."""
    rows, s = found.z.rows, fits.table["s"].repeat(found.z.rows)
    t, noise = t_quantile(fits.df, asked.level).repeat(rows), spread * s if np.any(spread) else 0.0
    return make_band(found.values, np.sqrt(found.variances) * s, noise, t, fits.df.repeat(rows))


def band_on_one_x(fits: BatchFit, z: Any, values: Floats, asked: Asked, key: Any) -> Band:
    """With a row for each series. Those with one smoother are taken together."""
    assert fits.batch is not None
    count, m = values.shape
    y, fitted = (part.reshape(count, -1) for part in (fits.batch.y, fits.fitted))
    parts, phi, slope = (
        np.full((5, count, m), np.nan),
        np.full(count, np.nan),
        asked.kind == "slope",
    )
    for done, series in enumerate(classes := _alike(fits), 1):
        fit = fits.single(int(series[0]))
        problem, found = parts_of(fit)
        rows = problem.data.complete
        own = (part[series] if rows is None else part[series][:, rows] for part in (y, fitted))
        together = Series(*own, fits.table["s"][series], fits.df[series])  # type: ignore[call-arg]
        query, known = query_of(fit, z, asked.extrapolate), values[series]
        if slope:
            known = query.slopes().T if found.robust is not None else None  # type: ignore[assignment]
        try:
            band = Intervals(problem, found, together, asked).band(
                query.z, known, 0 if slope else None
            )
        except LoessError as error:
            raise LoessError(f"for series {key(int(series[0]))!r}, {error}", error.code) from None
        for whole, part in zip(parts, _arrays(band), strict=True):
            whole[series] = part
        phi[series] = np.nan if band.phi is None else band.phi
        report("series", done / len(classes))
    return Band(*parts, phi=phi if asked.noise == "ar1" else None)  # type: ignore[misc]


def band_by_group(fits: BatchFit, found: Predictions, asked: Asked, labels: list[Any]) -> Band:
    """Flat, with each group's points in turn; `asked.weights` too are in that order."""
    z, d = found.z, len(found.z.columns)
    parts = np.full((5, len(found.values), *[d] * (asked.kind == "slope" and d > 1)), np.nan)
    phi = np.full(len(found.values), np.nan)
    for j in np.flatnonzero(fits.table["ok"] & (z.rows > 0)).tolist():
        rows, fit = z.results_of(j), fits.single(j)
        own = asked._replace(weights=None if asked.weights is None else asked.weights[rows])
        try:
            band = band_of(
                intervals_of(fit, own),
                query_of(fit, z.of(j), asked.extrapolate),
                found.values[rows],
                own,
            )
        except LoessError as error:
            raise LoessError(f"in group {labels[j]!r}, {error}", error.code) from None
        for whole, part in zip(parts, _arrays(band), strict=True):
            whole[rows] = part
        phi[rows] = np.nan if band.phi is None else band.phi
    return replace(Band(*parts), phi=phi if asked.noise == "ar1" else None)


def _arrays(band: Band) -> tuple[Any, ...]:
    return band.fit, band.se, band.lower, band.upper, band.df


def _alike(fits: BatchFit) -> list[Indices]:
    """The fitted series on one x, in classes with the same rows, weights and span."""
    batch, table = fits.batch, fits.table
    assert batch is not None
    which = np.flatnonzero(table["ok"])
    if fits.method.plan.fits != 1 or not which.size:  # each has robustness weights of its own
        return list(which[:, None])
    gaps = np.packbits(np.isnan(batch.y).reshape(len(batch), -1), axis=1)
    traits = [gaps, table["span"][:, None].view(np.uint8)]
    if batch.w is not None and batch.own_weights:
        traits.append(batch.w.reshape(len(batch), -1).view(np.uint8))
    rows = np.hstack(traits)[which]
    codes = np.unique(rows.view(f"V{rows.shape[1]}").ravel(), return_inverse=True)[1]
    return np.split(which[np.argsort(codes, kind="stable")], np.cumsum(np.bincount(codes))[:-1])
