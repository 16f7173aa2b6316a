"""One fit for each group of rows."""

from collections.abc import Hashable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.batches.batch import Batch, Predictors
from loessf.batches.fitting import fit_batch
from loessf.batches.grouping import Grouping
from loessf.batches.intervals import band_by_group, correlated, usual_band
from loessf.batches.methods import Loess, Method
from loessf.batches.predictions import Predictions
from loessf.batches.results import BatchFit
from loessf.batches.tally import Tally, list_groups
from loessf.doubts.names import NO_FIT
from loessf.inputs.alignment import aligned, rows_of, with_columns
from loessf.inputs.columns import ONE_NUMBER, Schema, predictor_columns, single_column
from loessf.inputs.labels import Rows, grouped_order, label_codes
from loessf.inputs.types import Column, Labels, Points
from loessf.inputs.zones import by_instant
from loessf.model.fit import LoessFit, parts_of
from loessf.model.inference.bands import Asked, Band, IntervalKind, NoiseKind, with_arrays
from loessf.model.keywords import Keywords
from loessf.model.options import Options
from loessf.model.specification import specify
from loessf.support import arguments
from loessf.support.annotations import Unpack
from loessf.support.arguments import Floats
from loessf.support.caching import lazy
from loessf.support.errors import LoessError
from loessf.support.kinds import computed
from loessf.support.parallel import report
from loessf.support.pickling import Pickled, Plain
from loessf.support.tabular import is_table, name_of, table_names

_TASKS = 64  # the most that an executor is given


class GroupFits(Pickled, Mapping[Any, LoessFit]):
    """The result of `loess_by`: a mapping from each group that could be fitted to its fit.

    Attributes
    ----------
    errors : dict
        The exception of each group that could not.
    rows : dict
        The positions in the input of each group's rows.
    """

    _label_names: tuple[Any, ...] = ()  # of the columns that the groups were made from

    def __init__(
        self, fits: dict[Any, LoessFit], errors: dict[Any, Exception], rows: dict[Any, Rows], n: int
    ) -> None:
        results = BatchFit(None, Loess(specify(ONE_NUMBER, {})), len(rows))
        for j, label in enumerate(rows):
            results.enter_single(j, fits[label] if label in fits else errors[label])
        parts = (
            fits[label].fitted if label in fits else np.full(len(rows[label]), np.nan)
            for label in rows
        )
        results.fitted = np.concatenate([[], *parts])
        order = np.concatenate([np.empty(0, np.intp), *rows.values()])
        sizes = np.array([len(part) for part in rows.values()], np.int64)
        self._hold(results, Grouping(list(map(by_instant, rows)), order, sizes), n)

    def _hold(self, results: BatchFit, groups: Grouping, n: int) -> None:
        self._results, self._labels, self._n = results, groups.labels, n
        self._order, self._sizes = groups.order, groups.sizes
        self._order.setflags(write=False)  # `rows` hands out views of it

    def _to_plain(self) -> Plain:
        held = {"fits": dict(self), "errors": self.errors, "rows": self.rows, "n": self._n}
        return held | {"label_names": self._label_names}

    def _from_plain(self, data: Plain) -> None:
        GroupFits.__init__(self, data["fits"], data["errors"], data["rows"], data["n"])
        self._label_names = data["label_names"]

    @lazy
    def _places(self) -> dict[Any, int]:
        return {label: j for j, label in enumerate(self._labels)}

    def __getitem__(self, group: Any) -> LoessFit:
        fit: LoessFit | Exception = self._results.single(self._places[by_instant(group)])
        if isinstance(fit, Exception):
            raise KeyError(f"group {group!r} could not be fitted: {fit}")
        return fit

    def __contains__(self, group: object) -> bool:
        place = self._places.get(by_instant(group))
        return place is not None and bool(self._results.table["ok"][place])

    def __iter__(self) -> Iterator[Any]:
        return (self._labels[j] for j in np.flatnonzero(self._results.table["ok"]).tolist())

    def __len__(self) -> int:
        return int(np.count_nonzero(self._results.table["ok"]))

    def __repr__(self) -> str:
        return f"<GroupFits: {len(self)} fitted, {len(self._labels) - len(self)} failed>"

    @lazy
    def errors(self) -> dict[Any, Any]:
        failed = np.flatnonzero(~self._results.table["ok"]).tolist()
        return {self._labels[j]: self._results.single(j) for j in failed}

    @lazy
    def doubts(self) -> dict[Any, tuple[str, ...]]:
        """For each group that was warned of, the stable names of its doubts."""
        return self._tally().add(self._results.table["doubts"]).by_key()

    @lazy
    def rows(self) -> dict[Any, Rows]:
        return dict(zip(self._labels, np.split(self._order, np.cumsum(self._sizes)), strict=False))

    @property
    def fitted(self) -> Floats:
        """As long as the input; NaN for rows of failed groups, and for rows without a group."""
        return _in_callers_order(self._results.fitted, self._order, self._n)

    @property
    def table(self) -> NDArray[Any]:
        """A structured array with a row for each fitted group, in the mapping's order.

        Its fields are ``n``, ``span``, ``enp``, ``s``, ``df``, ``trace_hat`` and ``rss``.
        """
        results, names = self._results, ["n", "span", "enp", "s", "df", "trace_hat", "rss"]
        columns = (
            getattr(results, name) if name in ("enp", "df") else results.table[name]
            for name in names
        )
        kept = [column[results.table["ok"]] for column in columns]
        return np.rec.fromarrays(
            kept, [(name, c.dtype) for name, c in zip(names, kept, strict=True)]
        )

    def predict(self, z: Points, labels: Labels, extrapolate: bool = False) -> Floats:
        """Each row of z by the fit of its label; NaN if that has none. See `LoessFit.predict`."""
        found, order, m = self._predict(z, labels, extrapolate, False)
        return _in_callers_order(found.values, order, m)

    def interval(
        self,
        z: Points,
        labels: Labels,
        level: float = 0.95,
        kind: IntervalKind = "confidence",
        *,
        extrapolate: bool = False,
        noise: NoiseKind | None = None,
        simultaneous: bool = False,
        weights: Column | float | None = None,
    ) -> Band:
        """`LoessFit.interval`, for each row by the fit of its label. `df` is that fit's."""
        asked, results = (
            Asked(level, kind, extrapolate, noise, simultaneous, weights).along(z),
            self._results,
        )
        asked.check(self._options())
        of_noise = correlated(results) if asked.looks_for_correlation else 0
        found, order, m = self._predict(z, labels, extrapolate, asked.is_usual, of_noise)
        spread = asked.new_spread(m)
        spread = spread[order] if np.ndim(spread) else spread
        if asked.is_usual:
            band = usual_band(results, found, asked, spread)
        else:
            asked = asked._replace(weights=None if weights is None else spread**-2)
            band = band_by_group(results, found, asked, self._labels)
        restored = partial(_in_callers_order, order=order, n=m)
        phi = None if band.phi is None else restored(band.phi)
        doubts = self._tally().add(found.doubts).by_key()
        return replace(with_arrays(band, restored), df=restored(band.df), phi=phi, doubts=doubts)

    def _predict(
        self, z: Points, labels: Labels, extrapolate: bool, errors: bool, of_noise: Any = 0
    ) -> tuple[Predictions, Rows, int]:
        """`of_noise` holds further doubts for its warning."""
        schema = self._schema()
        z, labels = aligned(None, z=z, labels=labels)
        columns = [column.values for column in schema.columns_of(z)]
        m = len(columns[0])
        named, codes = self._codes_of(labels, m)
        places = np.array([self._places.get(label, -1) for label in named] + [-1])
        places[~np.append(self._results.table["ok"], False)[places]] = -1
        codes = places[codes]
        order, sizes = grouped_order(codes, len(self._labels))
        batch, ordered = self._results.batch, [column[order] for column in columns]
        origins = None
        if batch is not None and batch.x.origins is not None:
            origins = [o if o is None else o[batch.x.at].repeat(sizes) for o in batch.x.origins]
        points = Predictors(ordered, schema, np.cumsum(sizes) - sizes, sizes, origins)
        found = Predictions(points, arguments.flag("extrapolate", extrapolate), errors)
        unknown = [label for label, place in zip(named, places.tolist(), strict=False) if place < 0]
        missing = f"there is no fit for {list_groups(unknown, len(unknown))}, whose rows get NaN"
        found.complete(self._results).doubts |= of_noise * (sizes > 0)
        self._tally().add(found.doubts).warn(
            *[missing] * bool(unknown), shared=NO_FIT * bool(unknown)
        )
        return found, order, m

    def _codes_of(self, labels: Any, m: int) -> tuple[list[Any], Rows]:
        """One label may stand for all the rows."""
        single = isinstance(labels, str | bytes) or not (np.iterable(labels) or np.ndim(labels))
        with suppress(TypeError):  # a tuple of lists
            single = single or (isinstance(labels, tuple) and labels in self._places)
        if single and isinstance(labels, Hashable) and not is_table(labels):
            named, codes = label_codes([labels], 1)
            return named, codes.repeat(m)
        return label_codes(with_columns(labels, list(self._label_names), "labels"), m)

    def _options(self) -> Options:
        """Those of any group; only their spans differ."""
        self._schema()
        method: Any = self._results.method
        made = self._results.batch is None
        return next(iter(self.values())).options if made else method.specification.options

    def _schema(self) -> Schema:
        if self._results.batch is not None:
            return self._results.batch.x.schema
        for fit in self.values():
            return parts_of(fit)[0].data.schema
        raise LoessError("no group could be fitted, so there is nothing to predict from")

    def _tally(self) -> Tally:
        return Tally(len(self._labels), self._labels.__getitem__, "loess", of_groups=True)


def loess_by(
    x: Points,
    y: Column,
    groups: Labels,
    executor: Executor | None = None,
    **options: Unpack[Keywords],
) -> GroupFits:
    """Fit each group of rows by itself. A group that fails is reported, and the others are kept.

    Parameters
    ----------
    x, y, **options
        As for `loess`.
    groups : array_like of shape (n,)
        Each row's label. Rows with a missing label are left out.
    executor : concurrent.futures.Executor, optional
        Where to run the fits: a thread or process pool, or a Dask client's ``get_executor()``.
        Each fit then uses one thread, unless `threads` says otherwise.

    Examples
    --------
    >>> x = np.tile(np.arange(20.0), 2)
    >>> fits = loess_by(x, x * np.repeat([1, -1], 20), ["up"] * 20 + ["down"] * 20)
    >>> {group: fit.predict(5).round(9).item() for group, fit in fits.items()}
    {'up': 5.0, 'down': -5.0}
    >>> fits.predict([2, 3], ["down", "up"]).round(9).tolist()
    [-2.0, 3.0]
    """
    given: dict[str, Any] = dict(options)
    if executor is not None:
        given.setdefault("threads", 1)
    groups = computed(groups)
    batch, grouping, n = grouped_batch(x, y, groups, given.pop("weights", None))
    method = Loess(specify(batch.x.schema, given))
    method.specification.for_rows(n)  # a mistake that every group would share
    results = (
        fit_batch(batch, method) if executor is None else _on_executor(batch, method, executor)
    )
    fits = GroupFits.__new__(GroupFits)
    fits._hold(results, grouping, n)
    fits._label_names = tuple(table_names(groups) if is_table(groups) else ())
    fits._tally().add_fits(results).warn()
    return fits


def grouped_batch(
    x: Points, y: Column, groups: Labels, weights: Column | None
) -> tuple[Batch, Grouping, int]:
    """Also the number of rows in the input."""
    y = computed(y)
    x, groups, weights = aligned(rows_of(y), x=x, groups=groups, weights=weights)
    columns, schema = predictor_columns(x)
    n = len(columns[0])
    for column, description in zip(columns, schema.descriptions, strict=True):
        single_column(column, description, n)

    def numbers(name: str, values: Any) -> Floats:
        return arguments.numbers(name, single_column(values, name, n))

    w = None if weights is None else numbers("weights", weights)
    points = Predictors.shared(columns, schema, 1)
    whole = Batch(
        points, numbers("y", y), w, name_of(y), on_one_x=True, own_weights=True, may_be_blank=False
    )
    grouping = Grouping.read(groups, n)
    return grouping.split(whole)[0], grouping, n


def _on_executor(batch: Batch, method: Method, executor: Executor) -> BatchFit:
    results = BatchFit(batch, method, len(batch))
    edges = np.unique(np.linspace(0, len(batch), _TASKS + 1).astype(int)).tolist()
    futures = {}
    try:
        for start, stop in pairwise(edges):
            futures[start] = executor.submit(fit_batch, batch.part(start, stop), method)
        for done, (start, future) in enumerate(futures.items(), 1):
            results.absorb(future.result(), start, int(batch.x.at[start]))
            report("groups", done / len(futures))
    except BaseException:
        for future in futures.values():
            future.cancel()
        raise
    return results


def _in_callers_order(values: Floats, order: Rows, n: int) -> Floats:
    restored = np.full((n, *values.shape[1:]), np.nan)
    restored[order] = values
    return restored
