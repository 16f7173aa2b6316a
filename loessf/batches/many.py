"""One fit for each series along an axis, all on one x."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from loessf.batches.batch import Batch, Predictors
from loessf.batches.fitting import fit_on_one_x
from loessf.batches.intervals import band_on_one_x, correlated, usual_band
from loessf.batches.layout import Layout
from loessf.batches.methods import Loess
from loessf.batches.predictions import Predictions
from loessf.batches.results import BatchFit
from loessf.batches.shared import SharedSmoother
from loessf.batches.tally import Tally
from loessf.inputs.columns import Schema
from loessf.inputs.containers import stack_of
from loessf.inputs.stacks import NewPoints, Stack
from loessf.inputs.types import Column, Points, Stacked
from loessf.model.fit import LoessFit
from loessf.model.inference.bands import Asked, Band, IntervalKind, NoiseKind
from loessf.model.keywords import Keywords
from loessf.model.specification import specify
from loessf.support import arguments
from loessf.support.annotations import Unpack
from loessf.support.arguments import Floats
from loessf.support.caching import lazy
from loessf.support.errors import LoessError
from loessf.support.memory import require_memory
from loessf.support.pickling import Pickled, Plain


class ManyFits(Pickled):
    """The result of `loess_many`.

    Its values have y's container, and are NaN for a series that could not be fitted. ``fits[j]``
    is one series' `LoessFit`: j is a position, a tuple of them for a cube, or a frame's label.
    """

    def __init__(self, results: BatchFit, stack: Stack) -> None:
        self._results, self._stack = results, stack

    def _to_plain(self) -> Plain:
        batch, stack, results = self._batch, self._stack, self._results
        assert isinstance(results.method, Loess)
        weights: Any = batch.w
        if batch.own_weights:
            weights = stack.arranged(weights.reshape(len(self), stack.length))
        return {
            "columns": batch.x.columns,
            "schema": batch.x.schema.to_plain(),
            "y": self._wrap(batch.y.view()),
            "axis": stack.axis,
            "weights": weights,
            "options": results.method.specification.as_keywords(),
            "table": results.table,
            "fitted": results.fitted,
        }

    def _from_plain(self, data: Plain) -> None:
        schema = Schema.from_plain(data["schema"])
        self._stack = stack = stack_of(data["y"], data["axis"])
        layout = Layout(data["columns"], schema, stack, data["weights"])
        method = Loess(specify(schema, data["options"]))
        if "table" in data:
            self._results = BatchFit(layout.batch(0, len(self)), method, len(self), data["fitted"])
            self._results.table = data["table"]
        else:
            self._results = _fit_all(layout, method)
        stack.release()

    def __repr__(self) -> str:
        fitted = np.count_nonzero(self._results.table["ok"])
        return f"<ManyFits: {fitted} fitted, {len(self) - fitted} failed>"

    def __len__(self) -> int:
        return self._stack.count

    def __getitem__(self, series: Any) -> LoessFit:
        fit: LoessFit | Exception = self._results.single(self._stack.number(series))
        if isinstance(fit, Exception):
            raise KeyError(f"series {series!r} could not be fitted: {fit}")
        return fit

    def __iter__(self) -> Iterator[LoessFit | None]:
        """Each series' fit in turn, or None if it has none."""
        for j, ok in enumerate(self._results.table["ok"].tolist()):
            fit = self._results.single(j) if ok else None
            yield fit if isinstance(fit, LoessFit) else None

    def __contains__(self, series: Any) -> bool:
        """Whether ``fits[series]`` gives a fit."""
        try:
            return bool(self._results.table["ok"][self._stack.number(series)])
        except (LookupError, TypeError):
            return False

    @lazy
    def errors(self) -> dict[Any, Any]:
        """The exception of each series that could not be fitted."""
        failed = np.flatnonzero(~self._results.table["ok"])
        blank, no_y = self._batch.is_blank(), LoessError("every value of y is missing")
        return {
            self._stack.key(j): no_y if blank[j] else self._results.single(j)
            for j in failed.tolist()
        }

    @lazy
    def doubts(self) -> dict[Any, tuple[str, ...]]:
        """For each series that was warned of, the stable names of its doubts."""
        return self._tally().add(self._results.table["doubts"]).by_key()

    @lazy
    def fitted(self) -> Any:
        """Of y's shape. A row that lacks only y has its prediction here."""
        return self._wrap(self._results.fitted.view(), frozen=True)

    @lazy
    def residuals(self) -> Any:
        return self._wrap(self._batch.y - self._results.fitted, frozen=True)

    @property
    def s(self) -> Any:
        """Of y's shape without the axis, as are the next four."""
        return self._stack.wrap_each(self._results.table["s"].copy())

    @property
    def enp(self) -> Any:
        return self._stack.wrap_each(self._results.enp)

    @property
    def df(self) -> Any:
        return self._stack.wrap_each(self._results.df)

    @property
    def span(self) -> Any:
        return self._stack.wrap_each(self._results.table["span"].copy())

    @property
    def n(self) -> Any:
        """The numbers of complete rows; 0 where there is no fit."""
        return self._stack.wrap_each(self._results.table["n"].copy())

    def predict(self, z: Points, extrapolate: bool = False) -> Any:
        """Every series at new points, which take the place of the axis. See `LoessFit.predict`."""
        found, at = self._predict(z, extrapolate, False)
        return self._wrap(found.values, at)

    def interval(
        self,
        z: Points,
        level: float = 0.95,
        kind: IntervalKind = "confidence",
        *,
        extrapolate: bool = False,
        noise: NoiseKind | None = None,
        simultaneous: bool = False,
        weights: Column | float | None = None,
    ) -> Band:
        """`LoessFit.interval` for every series, shaped as in `predict`. `df` is each one's."""
        results = self._results
        assert isinstance(results.method, Loess)
        asked = Asked(level, kind, extrapolate, noise, simultaneous, weights).along(z)
        asked.check(results.method.specification.options)
        if kind == "slope" and len(self._batch.x.columns) > 1:
            raise LoessError("with several predictors, ask each series for its slopes: fits[j]")
        of_noise = correlated(results) if asked.looks_for_correlation else 0
        found, at = self._predict(z, extrapolate, asked.is_usual, of_noise)
        if asked.is_usual:
            spread = asked.new_spread(at.length)
            spread = np.tile(spread, len(self)) if np.ndim(spread) else spread
            band, df = usual_band(results, found, asked, spread), self.df
        else:
            values = found.values.reshape(len(self), at.length)
            band = band_on_one_x(results, at.given, values, asked, self._stack.key)
            df = self._wrap(band.df, at, bare=True) if noise == "unequal" else self._each(band.df)
        fit, se, lower, upper = (
            self._wrap(part, at, bare=kind == "slope")
            for part in (band.fit, band.se, band.lower, band.upper)
        )
        phi = None if band.phi is None else self._stack.wrap_each(band.phi)
        return Band(fit, se, lower, upper, df, self._tally().add(found.doubts).by_key(), phi)

    def _each(self, df: Floats) -> Any:
        """From a row of equal numbers for each series."""
        return self._stack.wrap_each(np.fmax.reduce(df, axis=1, initial=np.nan))

    @property
    def _batch(self) -> Batch:
        assert self._results.batch is not None
        return self._results.batch

    def _tally(self) -> Tally:
        return Tally(len(self), self._stack.key, "loess")

    def _predict(
        self, z: Points, extrapolate: bool, errors: bool, of_noise: Any = 0
    ) -> tuple[Predictions, NewPoints]:
        """`of_noise` holds further doubts for its warning."""
        at = NewPoints.read(z, self._batch.x.schema, self._batch.x.columns)
        size = 8 * len(self) * at.length * (5 if errors else 1)
        require_memory(size, f"{len(self)} series at {at.length} points", "ask for fewer at a time")
        points = Predictors.shared(at.values, at.schema, len(self))
        found = Predictions(points, arguments.flag("extrapolate", extrapolate), errors)
        found.complete(self._results).doubts |= of_noise
        self._tally().add(found.doubts).warn()
        return found, at

    def _wrap(
        self, values: Floats, at: NewPoints | None = None, frozen: bool = False, bare: bool = False
    ) -> Any:
        """`bare` values are not in the unit of y."""
        values.setflags(write=not frozen)
        rows = values.reshape(len(self), self._stack.length if at is None else at.length)
        return (self._stack.without_units() if bare else self._stack).wrap(
            self._stack.arranged(rows), at
        )


def loess_many(
    x: Points, y: Stacked, *, axis: int | str = 0, **options: Unpack[Keywords]
) -> ManyFits:
    """Fit every series along an axis of y, on one x. One that fails does not stop the others.

    Parameters
    ----------
    x, **options
        As for `loess`. With an xarray y, x may name its dimension or coordinates.
        `weights` are one column for all the series, or of y's shape. A criterion in place of
        `span` chooses one for each series.
    y : array, data frame or xarray.DataArray
        Each series may have its own missing values.
    axis : int
        The one that x runs along. For xarray it may be a name, and x's own dimension settles it.

    Examples
    --------
    >>> x = np.arange(20.0)
    >>> fits = loess_many(x, np.column_stack([x, x * x]))
    >>> fits.predict([3, 4]).round(9).tolist()
    [[3.0, 9.0], [4.0, 16.0]]
    """
    given: dict[str, Any] = dict(options)
    layout = Layout.read(x, y, axis, given.pop("weights", None)).computed()
    stack, method = layout.y, Loess(specify(layout.schema, given))
    method.specification.for_rows(stack.length)  # a mistake that every series would share
    remedy = "use smooth, which keeps only the values"
    require_memory(
        stack.count * (24 * stack.length + 1000), f"fits to {stack.count} series", remedy
    )
    results = _fit_all(layout, method)
    Tally(stack.count, stack.key, "loess").add_fits(results).warn()
    stack.release()
    return ManyFits(results, stack)


def _fit_all(layout: Layout, method: Loess) -> BatchFit:
    return fit_on_one_x(layout, 0, layout.y.count, method, SharedSmoother.of(layout, method))
