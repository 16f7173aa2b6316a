"""The result of loess()."""

import math
from dataclasses import replace
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from loessf.doubts import names
from loessf.doubts.rules import (
    Baseline,
    is_exact,
    judge_clusters,
    judge_points,
    judge_residuals,
    sound_range,
)
from loessf.doubts.words import Finding, Findings, warn_of
from loessf.engines import patches_of, residual_correlations, sum_of_squares, whitened_squares
from loessf.engines.interface import Reader
from loessf.engines.records import Job, Reading
from loessf.inputs.types import Column, Labels, Points
from loessf.model import storage
from loessf.model.driver import Estimate, variances_in_line
from loessf.model.findings import at_points, in_fit
from loessf.model.inference.bands import (
    Asked,
    Band,
    IntervalKind,
    NoiseKind,
    make_band,
    side_by_side,
    t_quantile,
    with_arrays,
)
from loessf.model.inference.intervals import Intervals, Series
from loessf.model.kd import KDTree
from loessf.model.options import Options
from loessf.model.prediction import Query
from loessf.model.problem import Problem
from loessf.model.spans.criteria import Scores
from loessf.model.summary import formula, summarise
from loessf.support import arguments
from loessf.support.arguments import Floats
from loessf.support.caching import lazy
from loessf.support.files import PathLike
from loessf.support.kinds import computed
from loessf.support.memory import new_floats, require_memory
from loessf.support.pickling import Pickled, Plain


def _frozen(array: Floats) -> Floats:
    view = array.view()
    view.setflags(write=False)
    return view


class LoessFit(Pickled):
    """A fitted loess model. Get one from `loess` or `load`.

    Its arrays are read-only and as long as the input, with NaN in rows that were left out.
    """

    def __init__(self, problem: Problem, estimate: Estimate) -> None:
        self._problem, self._estimate = problem, estimate

    def __repr__(self) -> str:
        return (
            f"<LoessFit {formula(self._problem.data)}: n={self.n}, span={self.span:.4g}, "
            f"degree={self.options.degree}, enp={self.enp:.2f}, s={self.s:.4g}>"
        )

    def _to_plain(self) -> Plain:
        return storage.pack(self._problem, self._estimate)

    def _from_plain(self, data: Plain) -> None:
        self._problem, self._estimate = storage.unpack(data)

    @property
    def options(self) -> Options:
        """The options in force."""
        return self._problem.options

    @property
    def names(self) -> tuple[str, ...]:
        """Of the predictors: "x", or "x0", "x1" and so on, if they had none."""
        return self._problem.data.schema.labels

    @property
    def y_name(self) -> str:
        return self._problem.data.y_name

    @property
    def x(self) -> NDArray[Any]:
        """The predictors: of shape (n,) for one, else (n, d)."""
        return self._as_points(_frozen(self._problem.data.x))

    @property
    def y(self) -> Floats:
        return _frozen(self._problem.data.y)

    @property
    def weights(self) -> Floats:
        """The prior weights."""
        weights = self._problem.data.weights
        return _frozen(np.ones(len(self.y)) if weights is None else weights)

    @lazy
    def fitted(self) -> Floats:
        """A row that lacks only y has its prediction here, even outside the others' range."""
        return _frozen(self._estimate.fitted)

    @lazy
    def residuals(self) -> Floats:
        y = self._problem.data.y
        return _frozen(np.subtract(y, self._estimate.fitted, out=new_floats(len(y))))

    @property
    def doubts(self) -> tuple[str, ...]:
        """The stable names of what the fit was warned of; none if it is sound."""
        return names.names_of(self._estimate.doubts)

    @lazy
    def robust(self) -> Floats:
        """The robustness weights of the last pass; 1 for the gaussian family."""
        robust = self._estimate.robust
        return _frozen(self._problem.data.spread(np.ones(self.n) if robust is None else robust))

    @lazy
    def leverage(self) -> Floats:
        """The diagonal of the hat matrix L, from the prior weights alone."""
        data = self._problem.data
        return _frozen(data.spread(self._problem.engine.leverage(data.w)))

    @property
    def n(self) -> int:
        """The number of complete rows."""
        return self._problem.data.n

    @property
    def span(self) -> float:
        return self.options.span

    @property
    def neighbors(self) -> int:
        """The number of points in a neighbourhood."""
        return self.options.neighbors(self.n)

    @property
    def s(self) -> float:
        """The residual standard error."""
        return self._estimate.s

    @property
    def trace_hat(self) -> float:
        """tr L."""
        return self._estimate.trace_hat

    @property
    def one_delta(self) -> float:
        """tr (I-L)(I-L)'."""
        return self._estimate.one_delta

    @property
    def two_delta(self) -> float:
        """tr [(I-L)(I-L)']^2."""
        return self._estimate.two_delta

    @property
    def enp(self) -> float:
        """The equivalent number of parameters, tr L'L."""
        return self._estimate.enp

    @property
    def df(self) -> float:
        """The degrees of freedom of t in an interval."""
        return self.one_delta**2 / self.two_delta

    @property
    def divisor(self) -> Floats:
        """What each predictor was divided by."""
        return _frozen(self._problem.coordinates.divisor)

    @property
    def rss(self) -> float:
        """The weighted sum of the squared residuals."""
        total, unit = self._estimate.rss, self._problem.data.y_unit
        return total * unit * unit

    def _score(self, criterion: str, own_rss: float = 0) -> float:
        rss, unit = self._estimate.rss, self._problem.data.y_unit
        deltas = self.one_delta, self.two_delta
        return float(
            Scores(self._estimate.counted, self.trace_hat, *deltas, rss, own_rss, unit).of(
                criterion
            )
        )

    @property
    def aicc(self) -> float:
        """Hurvich, Simonoff and Tsai's corrected AIC; infinite if tr L >= n - 2."""
        return self._score("aicc")

    @property
    def aicc1(self) -> float:
        """Their AICC1; infinite if df <= 2."""
        return self._score("aicc1")

    @property
    def gcv(self) -> float:
        """Generalised cross-validation, as SAS scales it."""
        return self._score("gcv")

    @property
    def loocv(self) -> float:
        """The weighted mean square of the leave-one-out residuals, from the leverages."""
        data = self._problem.data
        spare = 1 - data.used(self.leverage)
        if np.abs(spare).min() < 1e-10:
            return math.inf
        errors = (data.response - data.used(self._estimate.fitted) / data.y_unit) / spare
        return self._score("loocv", sum_of_squares(errors, np.zeros(data.n), data.w))

    @property
    def ar1(self) -> float:
        """The criterion for correlated noise; infinite unless x is one predictor without ties."""
        data = self._problem.data
        w = np.ones(data.n) if data.w is None else data.w
        x = data.used(data.x)[:, 0]
        rows = np.flatnonzero(w)[np.argsort(x[w > 0])]
        if data.d > 1 or not np.diff(x[rows]).all():
            return math.inf
        residuals = (data.response - data.used(self._estimate.fitted) / data.y_unit) * np.sqrt(w)
        return self._score("ar1", whitened_squares(residuals[rows]))

    @lazy
    def kd(self) -> KDTree | None:
        """The tree of the interpolated surface; None on the direct surface."""
        problem, surface = self._problem, self._estimate.surface
        return None if surface is None else KDTree.of_fit(problem, surface)

    def predict(self, z: Points, extrapolate: bool = False) -> Floats:
        """The fit at new points.

        Parameters
        ----------
        z : array_like of shape (m,) or (m, d), or data frame
            Columns are matched by name if both x and z have names.
        extrapolate : bool
            Outside the range of the data, make a local fit. The default gives NaN and a warning.
        """
        return self._values(z, extrapolate, False)[0]

    def interval(
        self,
        z: Points,
        level: float = 0.95,
        kind: IntervalKind = "confidence",
        *,
        extrapolate: bool = False,
        noise: NoiseKind | None = None,
        clusters: Labels | None = None,
        simultaneous: bool = False,
        weights: Column | float | None = None,
    ) -> Band:
        """Intervals at new points.

        Parameters
        ----------
        z, extrapolate
            As for `predict`.
        level : float
        kind : {"confidence", "prediction", "slope"}
            For the surface, for a new observation, or for the `gradient`.
        noise : {"independent", "unequal", "ar1"}, optional
            Of one variance; of a variance that changes; or correlated along one predictor. The
            default is the first, with a warning if the residuals run together.
        clusters : array_like of shape (n,), optional
            In place of `noise`: a label for each row of the data. The noise may be correlated in
            any way within a cluster.
        simultaneous : bool
            Hold the whole curve at once. For several predictors or new observations, all of z.
        weights : array_like of shape (m,), optional
            The prior weights of the new observations; 1 by default.
        """
        asked = Asked(level, kind, extrapolate, noise, simultaneous, weights, clusters)
        asked.check(self.options)
        z = z if type(z) is np.ndarray else computed(z)
        asked = asked.along(z)
        of_noise = self._correlated if asked.looks_for_correlation else {}
        if not asked.is_usual:
            query = query_of(self, z, extrapolate)
            (values, reading), intervals = query.values(), intervals_of(self, asked)
            band = band_of(intervals, query, values, asked)
            if kind == "slope" and len(self.names) == 1 and np.ndim(cast(Any, z)) > 1:
                band = with_arrays(band, lambda part: part[:, None])
            if clusters is not None:
                in_reach, count = intervals.clusters_in_reach(query.z)
                if doubt := judge_clusters(in_reach, count):
                    of_noise = {doubt: Finding(f"about {in_reach:.0f} of {count}")}
            doubts = self._judged(query, values, reading, True, of_noise)[1]
            return replace(band, doubts=names.names_of(doubts))
        values, doubts = self._values(z, extrapolate, True, of_noise)
        variances = variances_in_line(self._problem, self._problem.data.schema.read(z), extrapolate)
        if variances is None:
            variances = query_of(self, z, extrapolate).variances()
        se, spread = self.s * np.sqrt(variances), self.s * asked.new_spread(len(values))
        t, named = t_quantile(self.df, level), names.names_of(doubts) if doubts else ()
        return make_band(values, se, spread, t, self.df, doubts=named)

    def gradient(self, z: Points, *, extrapolate: bool = False) -> Floats:
        """The derivative of the surface in the user's units (per day, for dates).

        On the direct surface it is the slope of the local fit. The shape is (m, d), or (m,) for a
        flat z of one predictor.
        """
        query = query_of(self, z, extrapolate)
        slopes = query.slopes()
        self._judged(query, *query.values(), False)
        return slopes[:, 0] if slopes.shape[1] == 1 and np.ndim(cast(Any, z)) < 2 else slopes

    def grid(self, num: int = 100) -> NDArray[Any]:
        """Evenly spaced points over the range of the data, `num` along each predictor.

        The shape is (num,) for one predictor, else (num**d, d) with the last varying fastest.
        """
        num, d = arguments.integer("num", num, 1), len(self.names)
        require_memory(24 * d * num**d, f"a grid of {num}**{d} points", "use fewer points")
        axes = [np.linspace(low, high, num) for low, high in self._problem.coordinates.bounds.T]
        return self._as_points(np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, d))

    def summary(self) -> str:
        """A description in the manner of R's."""
        return summarise(self._problem, self._estimate, self._findings)

    def save(self, path: PathLike) -> None:
        """Write the fit, with its data, for `load`. The file is replaced whole or not at all."""
        storage.write(path, storage.pack(self._problem, self._estimate))

    @lazy
    def _patches(self) -> tuple[Reader | None, float, float]:
        """A sound surface in the user's own coordinates, and the range of its sound values."""
        problem, surface, options = self._problem, self._estimate.surface, self.options
        plain = options.engine == "fast" and options.distance == "euclidean" and problem.data.d <= 2
        if surface is None or not plain or self._estimate.doubts & names.OF_INTERVALS:
            return None, 0, 0
        reader, coordinates = patches_of(surface, problem.spec), problem.coordinates
        reader.look_through(
            coordinates.order, coordinates.divisor * coordinates.unit, coordinates.bounds
        )
        return reader, *sound_range(*problem.data.ranges[:, -1].tolist())

    @lazy
    def _correlated(self) -> Findings:
        """The doubt that neighbouring residuals run together, if they do."""
        data, found = self._problem.data, self._estimate
        if data.d > 1:
            return {}
        job = Job(0, 0, -(data.weights is None), 0, 0, len(data.y), 0, 0, 0)
        arrays = data.x, data.y, found.fitted, data.weights
        (lag,), (levels,) = residual_correlations(job, *arrays, self.options.robust)
        spent, exact = found.counted - found.one_delta, baseline_of(self).exact
        doubt = int(judge_residuals(lag, levels, spent, exact))
        return {doubt: Finding(f"their lag-1 correlation is {lag:.2f}")} if doubt else {}

    @lazy
    def _findings(self) -> dict[int, Finding]:
        found = self._estimate
        return in_fit(self._problem.data, found.fitted, found.robust, found.doubts)

    def _values(
        self, z: Points, extrapolate: bool, intervals: bool, of_noise: Findings | None = None
    ) -> tuple[Floats, int]:
        """Also the doubts that it has warned of, with those `of_noise` among them."""
        reader, floor, ceiling = self._patches
        if reader is not None and type(extrapolate) is bool and not of_noise:
            values, outside, least, most = reader.read(self._problem.data.schema.view(z))
            if not outside and floor <= least and most <= ceiling:  # there is nothing to judge
                return values, 0
        query = query_of(self, z, extrapolate)
        return self._judged(query, *query.values(), intervals, of_noise)

    def _judged(
        self,
        query: Query,
        values: Floats,
        reading: Reading,
        intervals: bool,
        of_noise: Findings | None = None,
    ) -> tuple[Floats, int]:
        baseline, of_noise = baseline_of(self), dict(of_noise or {})
        if doubts := judge_points(baseline, reading, query.extrapolate, intervals) | sum(of_noise):
            found = at_points(self._problem.data, baseline, query.z, values, query.beyond)
            warn_of(doubts, findings=self._findings | found | of_noise)
        return values, doubts

    def _as_points(self, points: Floats) -> NDArray[Any]:
        schema = self._problem.data.schema
        if points.shape[1] == 1:
            return schema.restore(points[:, 0], 0)
        if not any(schema.origins):
            return points
        columns = [schema.restore(column, j) for j, column in enumerate(points.T)]
        return np.array([list(column) for column in columns], object).T


def parts_of(fit: LoessFit) -> tuple[Problem, Estimate]:
    """For the package's other modules."""
    return fit._problem, fit._estimate


def correlation_doubts(fit: LoessFit) -> int:
    return sum(fit._correlated)


def intervals_of(fit: LoessFit, asked: Asked) -> Intervals:
    (problem, found), data = parts_of(fit), fit._problem.data
    own = data.used(data.y), data.used(found.fitted), fit.s, fit.df
    return Intervals(problem, found, Series(*(np.array([part]) for part in own)), asked)


def band_of(intervals: Intervals, query: Query, values: Floats, asked: Asked) -> Band:
    """Any but the usual interval, without a warning. The slopes of one predictor are flat."""
    if asked.kind == "slope":
        bands = [intervals.band(query.z, at[None], j) for j, at in enumerate(query.slopes().T)]
    else:
        bands = [intervals.band(query.z, values[None])]
    band = bands[0] if len(bands) == 1 else side_by_side(bands)
    df = band.df[0] if asked.noise == "unequal" else float(band.df.flat[0])
    phi = None if band.phi is None else float(band.phi[0])
    return replace(with_arrays(band, lambda part: part[0]), df=df, phi=phi)


def findings_of(fit: LoessFit) -> dict[int, Finding]:
    return fit._findings


def warn_about(fit: LoessFit) -> None:
    if fit._estimate.doubts:
        warn_of(fit._estimate.doubts, findings=fit._findings)


def baseline_of(fit: LoessFit) -> Baseline:
    low, high = fit._problem.data.ranges[:, -1].tolist()
    return Baseline(fit._estimate.doubts, low, high, is_exact(fit.s, low, high))


def query_of(fit: LoessFit, z: Points, extrapolate: bool) -> Query:
    (problem, found), data = parts_of(fit), fit._problem.data
    points, extrapolate = data.schema.read(z), arguments.flag("extrapolate", extrapolate)
    return Query(problem, found.surface, found.robust, points, extrapolate, data.y_unit)


def from_arrays(arrays: dict[str, NDArray[Any]]) -> LoessFit:
    """What pickles from before version 0.3.0 call."""
    return LoessFit(*storage.unpack(arrays))


def load(path: PathLike) -> LoessFit:
    """Read a fit that `LoessFit.save` wrote. The file is data only: no code in it is run."""
    return LoessFit(*storage.read(path))
