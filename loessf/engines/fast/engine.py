"""netlib's tree and blending, with local fits reorganised for speed."""

import numpy as np

from loessf.engines.fast.blending import Blender
from loessf.engines.fast.cloud import Cloud, LocalFits
from loessf.engines.fast.hat import Hat, direct_traces, exact_bytes
from loessf.engines.fast.partition import Partition, partition, surface_tree
from loessf.engines.interface import APPROXIMATE_INSTEAD, EXACT_BUDGET, Solution, Spec, Surface
from loessf.support.arguments import Floats, Ints
from loessf.support.caching import lazy
from loessf.support.memory import require_memory


class FastEngine:
    """Everything is built when first needed, so a loaded fit predicts without any of it."""

    def __init__(self, x: Floats, spec: Spec) -> None:
        self._x, self._spec = x, spec
        self._tree_points = x if spec.tree_points is None else spec.tree_points
        self._radius: Floats | None = None
        # The last weights that each was computed for, and the result.
        self._operators: tuple[Floats | None, LocalFits] | None = None
        self._leverage: tuple[Floats | None, Floats, Ints] | None = None
        self._hat: tuple[Floats | None, Hat] | None = None

    @lazy
    def _cells(self) -> Partition:
        spec = self._spec
        return partition(self._tree_points, spec.distance_axes, spec.bucket, spec.split, spec.globe)

    @lazy
    def _blender(self) -> Blender:
        spec = self._spec
        tree = surface_tree(self._cells, self._tree_points, spec.distance_axes, spec.bucket)
        return Blender(tree, spec)

    @lazy
    def _shares_tree(self) -> bool:
        """Whether the surface's tree can index the data too."""
        spec = self._spec
        return not spec.direct and spec.globe is None and spec.tree_points is None

    @lazy
    def _cloud(self) -> Cloud:
        if self._shares_tree:
            return Cloud(self._cells, self._spec)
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
            order, own_share, surface = self._cloud.order, fits.own_share, None
            fitted = np.empty(len(y))
            fitted[order] = fits.values[:, 0]
        else:
            points, order = self._x_by_leaf
            operators = (self._cloud.form, fits) if trace else None
            fitted, own_share = self._blender.blend(fits.values, points, order, 0, operators)
            surface = Surface(self._blender.tree, fits.values)
        if not trace:
            return Solution(fitted, None, surface, fits.notes)
        if w is not None:
            own_share = own_share * w.take(order)
        self._leverage = w, own_share, order
        leverages = float(own_share.min()), float(own_share.max())
        return Solution(fitted, float(own_share.sum()), surface, fits.notes, leverages)

    def leverage(self, w: Floats | None) -> Floats:
        if self._leverage is None or self._leverage[0] is not w:
            self.fit(np.zeros(len(self._x)), w, trace=True)
        assert self._leverage is not None
        _, values, order = self._leverage
        leverage = np.empty(len(values))
        leverage[order] = values
        return leverage

    def interpolate(self, surface: Surface, z: Floats) -> Floats:
        return Blender(surface.tree, self._spec).values(surface.vval, z)

    def slopes(self, surface: Surface, z: Floats) -> Floats:
        return Blender(surface.tree, self._spec).gradient(surface.vval, z)

    def predict(self, y: Floats, w: Floats | None, z: Floats) -> tuple[Floats, list[str]]:
        fits = self._cloud.fit(z, y, w)
        return fits.values, fits.notes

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
