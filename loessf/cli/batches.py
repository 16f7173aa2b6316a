"""The fits that one command makes. All its calls of the model's batches are here."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from loessf.batches.fitting import fit_with_robustness
from loessf.batches.grouping import Grouping
from loessf.batches.groups import GroupFits, grouped_batch, loess_by
from loessf.batches.many import loess_many
from loessf.batches.methods import Lowess
from loessf.batches.tally import Tally
from loessf.engines.records import Fill
from loessf.inputs.labels import Rows
from loessf.model.api import loess
from loessf.model.fit import LoessFit
from loessf.model.inference.bands import Band
from loessf.model.lowess.api import lowess
from loessf.model.lowess.driver import LowessOptions
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError, warn

Columns = dict[str, NDArray[Any]]
Labels = dict[str, list[str | None]]  # the columns of --by, if any
STATISTICS = ("n", "span", "enp", "s", "df", "trace_hat", "rss")


class Fits:
    """One fit, which is `groups[response][None]`. The subclasses hold batches in that shape."""

    def __init__(self, groups: Mapping[str, Mapping[Any, LoessFit]]) -> None:
        self.groups = groups
        self.clusters: NDArray[Any] | None = None  # a label for each row of the data

    def clusters_of(self, response: str, group: Any) -> NDArray[Any] | None:
        return self.clusters

    def __len__(self) -> int:
        return sum(map(len, self.groups.values()))

    def first(self) -> LoessFit:
        return next(fit for fits in self.groups.values() for fit in fits.values())

    def statistics(self, response: str) -> dict[str, list[Any]]:
        """Each of STATISTICS, for each group in turn."""
        return {name: [getattr(self.groups[response][None], name)] for name in STATISTICS}

    def doubts(self, response: str, group: Any) -> tuple[str, ...]:
        return self.groups[response][group].doubts

    def bands(self, z: Columns, labels: Labels, own: bool, **options: Any) -> dict[str, Floats]:
        """For each response, the fit, its standard error and the two limits, as rows.

        `own` says that the points are the rows that the fits were made from.
        """
        bands = {}
        for name, fits in self.groups.items():
            with about(name if len(self.groups) > 1 else None):
                bands[name] = _stacked(fits[None].interval(z, clusters=self.clusters, **options))
        return bands


class _Responses(Fits):
    def __init__(self, x: Columns, y: Columns, model: dict[str, Any]) -> None:
        with about(None):  # an error takes the place of the warning about it
            self._fits = loess_many(x, y, **model)
            for name, error in self._fits.errors.items():
                raise LoessError(f"for {name!r}, {error}")
        super().__init__({name: {None: self._fits[name]} for name in y})

    def bands(self, z: Columns, labels: Labels, own: bool, **options: Any) -> dict[str, Floats]:
        if self.clusters is not None or options["kind"] == "slope":  # which are for single fits
            return super().bands(z, labels, own, **options)
        band = self._fits.interval(z, **options)
        parts: Any = band.fit, band.se, band.lower, band.upper
        return {name: np.array([part[name] for part in parts]) for name in self.groups}


class _Groups(Fits):
    def __init__(self, x: Columns, y: Columns, labels: Labels, model: dict[str, Any]) -> None:
        self._fits: dict[str, GroupFits] = {}
        for name, values in y.items():
            with about(name if len(y) > 1 else None) as notes:
                self._fits[name] = loess_by(x, {name: values}, labels, **model)
                if not self._fits[name]:
                    raise no_group(notes, labels)
        super().__init__(self._fits)

    def statistics(self, response: str) -> dict[str, list[Any]]:
        table = self._fits[response].table
        return {name: table[name].tolist() for name in STATISTICS}

    def doubts(self, response: str, group: Any) -> tuple[str, ...]:
        return self._fits[response].doubts.get(group, ())

    def bands(self, z: Columns, labels: Labels, own: bool, **options: Any) -> dict[str, Floats]:
        bands = {}
        for name, fits in self._fits.items():
            with about(name if len(self._fits) > 1 else None):
                asked = _without_failures(labels, fits) if own else labels
                if self.clusters is None:
                    bands[name] = _stacked(fits.interval(z, asked, **options))
                else:
                    bands[name] = self._clustered(name, z, asked, options)
        return bands

    def clusters_of(self, response: str, group: Any) -> NDArray[Any] | None:
        return None if self.clusters is None else self.clusters[self._fits[response].rows[group]]

    def _clustered(self, name: str, z: Columns, labels: Labels, options: dict[str, Any]) -> Floats:
        fits, m = self._fits[name], len(next(iter(z.values())))
        columns = [len(z)] * (options["kind"] == "slope" and len(z) > 1)
        stacked, groups = np.full((4, m, *columns), np.nan), Grouping.read(labels, m)
        for group, rows in groups.rows().items():
            if group in fits:
                at, clusters = {k: v[rows] for k, v in z.items()}, self.clusters_of(name, group)
                band = _stacked(fits[group].interval(at, clusters=clusters, **options))
                stacked[:, rows] = band.reshape(4, len(rows), *columns)
        return stacked


def _without_failures(labels: Labels, fits: GroupFits) -> Labels:
    """Those groups have had their warning."""
    if len(fits) == len(fits.rows):
        return labels
    first = next(iter(labels))
    column = np.array(labels[first], object)
    column[np.concatenate([rows for group, rows in fits.rows.items() if group not in fits])] = None
    return labels | {first: column.tolist()}


def fit_all(x: Columns, y: Columns, labels: Labels, **model: Any) -> Fits:
    if labels:
        return _Groups(x, y, labels, model)
    if len(y) > 1:
        return _Responses(x, y, model)
    return Fits({name: {None: loess(x, y, **model)} for name in y})


class Smooth(NamedTuple):
    """LOWESS of one response, with a value for each row; NaN where there is none."""

    fitted: Floats
    weights: Floats
    groups: dict[Any, Rows]  # the rows of each that was smoothed


def lowess_all(x: Columns, y: Columns, labels: Labels, **options: Any) -> dict[str, Smooth]:
    smooths = {}
    for name, values in y.items():
        with about(name if len(y) > 1 else None) as notes:
            column = {name: values}
            smooths[name] = (
                _in_groups(x, column, labels, options) if labels else _whole(x, column, options)
            )
            if not smooths[name].groups:
                raise no_group(notes, labels)
    return smooths


def _whole(x: Columns, y: Columns, options: dict[str, Any]) -> Smooth:
    fit = lowess(x, y, **options)
    fitted, weights = np.full((2, len(*x.values())), np.nan)
    fitted[fit.rows], weights[fit.rows] = fit.fitted, fit.weights
    return Smooth(fitted, weights, {None: fit.rows})


def _in_groups(x: Columns, y: Columns, labels: Labels, options: dict[str, Any]) -> Smooth:
    """As `smooth` with `by`, which does not give the weights."""
    batch, groups, n = grouped_batch(x, y, labels, None)
    fits = fit_with_robustness(batch, Lowess(LowessOptions.checked(**options), Fill.NONE))
    tally = Tally(len(batch), groups.labels.__getitem__, "lowess", of_groups=True)
    tally.add_fits(fits).warn()
    fitted, weights = np.full((2, n), np.nan)
    fitted[groups.order], weights[groups.order] = fits.fitted, fits.robust
    return Smooth(fitted, weights, dict(compress(groups.rows().items(), fits.table["ok"])))


def no_group(notes: list[Any], labels: Labels) -> LoessError:
    empty = f"no row has a label in {' and '.join(map(repr, labels))}"
    return LoessError(str(notes[0].message) if notes else empty)


@contextmanager
def about(response: str | None) -> Iterator[list[Any]]:
    """Passes on the first few warnings, with the name of the response that they concern."""
    prefix = "" if response is None else f"for {response!r}, "
    with warnings.catch_warnings(record=True) as notes:
        try:
            yield notes
        except LoessError as error:
            raise LoessError(f"{prefix}{error}", error.code) from None
    for note in notes[:5]:
        warn(f"{prefix}{note.message}")
    if notes[5:]:
        warn(f"{prefix}there are {len(notes) - 5:,} more like these")


def _stacked(band: Band) -> Floats:
    return np.array([band.fit, band.se, band.lower, band.upper])
