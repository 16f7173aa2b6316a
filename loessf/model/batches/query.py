"""A batch's fits at new points. The compiled driver fits each series again, so none is stored."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from loessf.engines import DONE, Results, notes_of
from loessf.model import doubts
from loessf.model.batches.batch import Indices, Points
from loessf.model.batches.jobs import CompiledJobs
from loessf.model.batches.remarks import Remarks
from loessf.model.batches.results import BatchFit
from loessf.model.fit import LoessFit
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError

OUTSIDE = doubts.outside_points("some")


class Answer(NamedTuple):
    """Flat, with each series' points in turn; NaN for those of a series that failed."""

    values: Floats
    se: Floats  # empty unless asked for
    remarks: Remarks


def ask(fits: BatchFit, z: Points, extrapolate: bool, errors: bool) -> Answer:
    table, total = fits.table, int(z.rows.sum())
    if np.isinf(z.floats).any():
        raise LoessError("z has an infinite value; remove it, or make it NaN")
    values, variances = np.full(total, np.nan), np.full(total if errors else 0, np.nan)
    remarks, which = Remarks(len(z.rows)), np.flatnonzero(table["ok"] & (z.rows > 0))
    rest = which
    if fits.batch is not None and which.size:
        jobs = CompiledJobs(fits.batch, fits.given)
        recipe = jobs.recipe._replace(extrapolate=extrapolate, exact_trace=False)
        results = Results(values=values, variances=variances)
        record = jobs.run(recipe, which, table["n"][which], table["span"][which], results, z)[
            0
        ].record
        done, rest = record.status == DONE, which[record.status != DONE]
        remarks.add([OUTSIDE] * (not extrapolate), which[done & (record.outside > 0)])
        for bits in np.unique(record.query_notes[done]).tolist():
            remarks.add(notes_of(int(bits)), which[done & (record.query_notes == bits)])
    for j in rest.tolist():
        fit = fits.alone(j)
        assert isinstance(fit, LoessFit)
        query = fit._query(z.of(j), extrapolate)
        values[z.results_of(j)] = query.values()
        if errors:
            variances[z.results_of(j)] = query.variances()
        remarks.add([OUTSIDE if "outside the range" in note else note for note in query.notes], j)

    relevant = table["doubts"] & (doubts.OF_INTERVALS if errors else doubts.OF_THE_SURFACE)
    remarks.add_doubts(relevant * (z.rows > 0))
    wild = wild_series(values, z, table["low"], table["high"]) & (
        relevant & doubts.OF_THE_SURFACE == 0
    )
    if extrapolate:
        wild &= ~doubts.is_exact(table["s"], table["low"], table["high"])
    remarks.add([doubts.wild_points("some")], wild)
    se = np.sqrt(variances, out=variances) * table["s"].repeat(z.rows) if errors else variances
    return Answer(values, se, remarks)


def wild_series(values: Floats, z: Points, low: Floats, high: Floats) -> NDArray[np.bool_]:
    wild = np.zeros(len(z.rows), bool)
    asked: Indices = np.flatnonzero(z.rows)
    if asked.size:
        least, most = (
            extreme.reduceat(values, z.results_at[asked]) for extreme in (np.fmin, np.fmax)
        )
        wild[asked] = doubts.beyond_range(least, most, low[asked], high[asked])
    return wild
