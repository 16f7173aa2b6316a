"""netlib's tree and blending, with local fits reorganised for speed."""

import numpy as np

from loessf.engines.fast.blending import Blender
from loessf.engines.fast.cloud import Cloud, LocalFits
from loessf.engines.fast.hat import Hat, direct_traces, exact_bytes
from loessf.engines.fast.partition import Partition, partition, surface_tree
from loessf.engines.interface import APPROXIMATE_INSTEAD, EXACT_BUDGET, Solution, Spec, Surface
from loessf.engines.ordering import is_rising, rising_order
from loessf.engines.records import Leverages
from loessf.support.arguments import Floats, Ints
from loessf.support.caching import lazy
from loessf.support.memory import require_memory


class FastEngine:
    """Everything is built when first needed, so a loaded fit predicts without any of it."""

    def __init__(self, x: Floats, spec: Spec) -> None:
        self._x, self._spec = x, spec
        self._tree_points = x if spec.tree_points is None else spec.tree_points
        self._is_sorted = spec.d == 1 and spec.tree_points is None and is_rising(x[:, 0])
        self._radius: Floats | None = None
        # The last weights that each was computed for, and the result.
        self._operators: tuple[Floats | None, LocalFits] | None = None
        self._hat: tuple[Floats | None, Hat] | None = None

    @lazy
    def _cells(self) -> Partition:
        spec = self._spec
        return partition(
            self._tree_points,
            spec.form.distance_axes,
            spec.bucket,
            spec.split,
            spec.globe,
            self._is_sorted,
        )

    @lazy
    def _blender(self) -> Blender:
        spec = self._spec
        points = next(x for x in (spec.tree_points, spec.as_given, self._x) if x is not None)
        tree = surface_tree(self._cells, points, spec.form.distance_axes, spec.bucket)
        return Blender(tree, spec)

    @lazy
    def _shares_tree(self) -> bool:
        """Whether the surface's tree can index the data too."""
        spec = self._spec
        return not spec.direct and spec.globe is None and spec.tree_points is None

    @lazy
    def _cloud(self) -> Cloud:
        if self._shares_tree:
            return Cloud(self._cells, self._spec, self._is_sorted)
        return Cloud.around(self._x, self._spec)

    @lazy
    def _x_in_cloud_order(self) -> Floats:
        if self._spec.globe is None:
            return self._cloud.points
        return np.asfortranarray(self._x[self._cloud.order])

    @lazy
    def _x_by_leaf(self) -> tuple[Floats, Ints]:
        if self._shares_tree:
            return self._cloud.points, self._cloud.order
        return self._blender.by_leaf(self._x)

    def _fit_sites(self, y: Floats | None, w: Floats | None, operators: bool) -> LocalFits:
        """Local fits at the vertices, or on the direct surface at the data."""
        sites = self._x_in_cloud_order if self._spec.direct else self._blender.tree.vertices
        fits = self._cloud.fit(sites, y, w, self._radius, operators)
        self._radius = fits.radius
        if operators:
            self._operators = w, fits
        return fits

    def _fits_with_operators(self, w: Floats | None) -> LocalFits:
        known = self._operators
        return known[1] if known and known[0] is w else self._fit_sites(None, w, True)

    def _hat_for(self, w: Floats | None) -> Hat:
        if self._hat is None or self._hat[0] is not w:
            self._hat = w, Hat(self._cloud, self._blender, self._fits_with_operators(w), w)
        return self._hat[1]

    def fit(self, y: Floats, w: Floats | None, trace: bool = False) -> Solution:
        fits = self._fit_sites(y, w, trace and not self._spec.direct)
        if self._spec.direct:
            fitted, surface = self._cloud.in_callers_order(fits.values[:, 0]), None
        else:
            surface = Surface.on(self._blender.tree, fits.values)
            if self._spec.d <= 2:
                fitted = self._blender.values(fits.values, self._x)
            else:
                fitted = self._blender.blend(fits.values, *self._x_by_leaf)
        if not trace:
            return Solution(fitted, None, surface, fits.notes)
        if self._spec.direct:
            own = fits.own_share if w is None else fits.own_share * self._cloud.weights(w)
            return Solution(fitted, Leverages(own.sum(), own.min(), own.max()), None, fits.notes)
        return Solution(fitted, self._blended_leverages(fits, w, np.empty(0)), surface, fits.notes)

    def leverage(self, w: Floats | None) -> Floats:
        if self._spec.direct:
            own_share = self._fit_sites(None, w, False).own_share
            return self._cloud.in_callers_order(own_share * self._cloud.weights(w))
        grouped, leverage = np.empty(len(self._x)), np.empty(len(self._x))
        self._blended_leverages(self._fits_with_operators(w), w, grouped)
        leverage[self._x_by_leaf[1]] = grouped
        return leverage

    def _blended_leverages(self, fits: LocalFits, w: Floats | None, kept: Floats) -> Leverages:
        points, order = self._x_by_leaf
        weights = np.empty(0) if w is None else w.take(order)
        return self._blender.leverages(self._cloud.form, fits, points, weights, kept)

    def interpolate(self, surface: Surface, z: Floats) -> Floats:
        return Blender(surface.tree, self._spec).values(surface.vval, z)

    def slopes(self, surface: Surface, z: Floats) -> Floats:
        return Blender(surface.tree, self._spec).gradient(surface.vval, z)

    def predict(self, y: Floats, w: Floats | None, z: Floats) -> tuple[Floats, int]:
        if self._spec.d > 1 or not self._spec.direct:
            fits = self._cloud.fit(z, y, w)
            return fits.values, fits.notes
        order, rising = rising_order(z[:, 0])  # so that the window can slide
        fits, values = self._cloud.fit(rising[:, None], y, w), np.empty((len(z), 2))
        values[order] = fits.values
        return values, fits.notes

    def factors(self, w: Floats | None) -> list[Floats]:
        n, d, cloud = len(self._x), self._spec.d, self._cloud
        rank = n if self._spec.direct else len(self._blender.tree.vertices) * (d + 1)
        # They are made dense, which must not cost much time or memory beside a few series.
        low_rank = rank <= (1000 if self._spec.direct else 100 * d * d)
        if rank * n > (2**20 if low_rank else 2**19):
            return []
        fits = self._fits_with_operators(w)
        shares = cloud.shares(fits, slice(None), slice(0, n), 0 if self._spec.direct else d)
        back = np.argsort(cloud.order)
        to_sites = (shares * cloud.weights(w)).T[back]
        if self._spec.direct:
            return [np.ascontiguousarray(to_sites[:, back])]
        grouped, order = self._x_by_leaf
        blending = self._blender.weights(grouped, np.arange(len(fits.sites), dtype=np.int32))
        return [to_sites, np.ascontiguousarray(blending[:, np.argsort(order)])]

    def check_exact(self) -> None:
        n = len(self._x)
        if self._spec.direct:
            rank, what, other = None, "the direct surface", "surface='interpolate'"
        else:
            vertices = len(self._blender.tree.vertices)
            rank, what = vertices * (self._spec.d + 1), f"a tree of {vertices} vertices"
            other = "a larger span or cell"
        what = f"statistics='exact' for {n} rows on {what}"
        require_memory(
            exact_bytes(n, rank), what, f"{APPROXIMATE_INSTEAD} or {other}", EXACT_BUDGET
        )

    def traces(self, w: Floats | None) -> tuple[float, float, float]:
        if self._spec.direct:
            return direct_traces(self._cloud, self._fits_with_operators(w), w)
        return self._hat_for(w).traces(self._x_in_cloud_order)

    def variance(self, w: Floats | None, z: Floats, direct: bool) -> Floats:
        return self._cloud.variances(z, w) if direct else self._hat_for(w).variances(z)
