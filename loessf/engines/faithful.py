"""The dloess routines as an engine."""

import numpy as np

from loessf.core.layout import IV, MAX_TERMS, Linalg, terms
from loessf.core.routines import build_surface, fit_directly, lowesd, lowese, lowesl
from loessf.core.statistics import lowesc
from loessf.core.tree import Tree
from loessf.core.workspace import Workspace
from loessf.engines.fast.blending import Blender
from loessf.engines.fast.cloud import Cloud
from loessf.engines.interface import APPROXIMATE_INSTEAD, EXACT_BUDGET, Solution, Spec, Surface
from loessf.engines.records import Leverages, Note
from loessf.support.arguments import Floats
from loessf.support.caching import lazy
from loessf.support.errors import LoessError
from loessf.support.memory import require_memory
from loessf.support.parallel import report

_HAT_ENTRIES = 2**22  # held at a time


class NetlibEngine:
    """netlib's bits."""

    name: Linalg = "netlib"

    def __init__(self, x: Floats, spec: Spec) -> None:
        beyond_netlib = {
            "distance='great_circle'": spec.globe is not None,
            "alltree=True": spec.tree_points is not None,
            "split='longest_edge'": spec.split != "spread",
            "blending='linear'": spec.blending != "cubic",
        }
        for option, asked in beyond_netlib.items():
            if asked:
                raise LoessError(f"engine={self.name!r} cannot do {option}; use engine='fast'")
        if terms(spec.form.degree, spec.d) > MAX_TERMS:
            raise LoessError(
                f"engine={self.name!r} fits a quadratic in at most 4 predictors; "
                "use engine='fast' or degree=1",
                105,
            )
        self._x, self._spec, self._n = x, spec, len(x)
        self._nvmax = max(200, self._n, 2**spec.d)
        self._leverage: tuple[Floats | None, Floats] | None = None  # with its weights

    def fit(self, y: Floats, w: Floats | None, trace: bool = False) -> Solution:
        ws = self._workspace()
        if self._spec.direct:
            values, diagl, _ = fit_directly(ws, self._x, y, w, self._x, int(trace))
        else:
            diagl, _ = build_surface(ws, self._x, y, w, trace)
        leverages = None
        if diagl is not None:
            self._leverage, trl = (w, diagl), float(np.cumsum(diagl)[-1])  # in netlib's order
            leverages = Leverages(trl, float(diagl.min()), float(diagl.max()))
        if self._spec.direct:
            return Solution(values[:, 0], leverages, None, self._notes(ws, w, self._x))
        built = ws.tree()
        tree = Tree.from_cuts(built.box, built.a.copy(), built.xi.copy())
        notes = self._notes(ws, w, tree.vertices)
        if _room_to_grow(tree) > self._nvmax:
            notes |= Note.TREE_LIMITED
        return Solution(lowese(ws, self._x), leverages, Surface.on(tree, ws.vval().copy()), notes)

    def leverage(self, w: Floats | None) -> Floats:
        if self._leverage is None or self._leverage[0] is not w:
            self.fit(np.zeros(self._n), w, trace=True)
        assert self._leverage is not None
        return self._leverage[1]

    def interpolate(self, surface: Surface, z: Floats) -> Floats:
        return lowese(Workspace.from_surface(surface.tree, surface.vval), z)

    def slopes(self, surface: Surface, z: Floats) -> Floats:
        return Blender(surface.tree, self._spec).gradient(surface.vval, z)

    def predict(self, y: Floats, w: Floats | None, z: Floats) -> tuple[Floats, int]:
        ws = self._workspace()
        values, _, _ = fit_directly(ws, self._x, y, w, z, 0, slopes=True)
        return values, self._notes(ws, w, z)

    def factors(self, w: Floats | None) -> list[Floats]:
        return []

    def check_exact(self) -> None:
        require_memory(
            24 * self._n**2,
            f"statistics='exact' with engine={self.name!r} and {self._n} rows",
            f"{APPROXIMATE_INSTEAD}, or engine='fast' with surface='interpolate'",
            EXACT_BUDGET,
        )

    def traces(self, w: Floats | None) -> tuple[float, float, float]:
        if self._spec.direct:
            return lowesc(self._direct_rows(w, self._x))
        return lowesc(_InterpolatedHat(self, w).rows(self._x))

    def variance(self, w: Floats | None, z: Floats, direct: bool) -> Floats:
        inverse = 1 if w is None else np.divide(1, w, out=np.zeros_like(w), where=w > 0)
        hat = None if direct else _InterpolatedHat(self, w)
        variances = np.empty(len(z))
        step = max(1, _HAT_ENTRIES // self._n)
        for start in range(0, len(z), step):
            part = z[start : start + step]
            rows = hat.rows(part) if hat else self._direct_rows(w, part)
            variances[start : start + step] = np.sum(rows * rows * inverse, axis=1)
            report("standard errors", start / len(z))
        return variances

    def _workspace(self, nvmax: int | None = None, setlf: bool = False) -> Workspace:
        spec, n = self._spec, self._n
        # The routines round n*f and n*fcell down, so aim halfway to the next whole number.
        f = max(spec.span, 1.0) if spec.neighbors == n else (spec.neighbors + 0.5) / n
        ws = lowesd(spec.d, n, f, spec.form.degree, nvmax or self._nvmax, setlf, self.name)
        ws.fcell = (spec.bucket + 0.5) / n
        ws.ndist = spec.form.distance_axes
        ws.cdeg = [2 - (spec.form.dropped_squares >> j & 1) for j in range(spec.d)]
        return ws

    def _direct_rows(self, w: Floats | None, z: Floats) -> Floats:
        _, rows, _ = fit_directly(self._workspace(), self._x, np.zeros(self._n), w, z, 2)
        assert rows is not None
        return rows

    @lazy
    def _cloud(self) -> Cloud:
        return Cloud.around(self._x, self._spec)

    def _notes(self, ws: Workspace, w: Floats | None, sites: Floats) -> int:
        # netlib takes a weight that is only rounding for information, and then sees no
        # singularity. The fast kernels do see it.
        singular = ws.iv[IV.SING] or self._cloud.fit(sites, None, w).status.any()
        return Note.SINGULAR if singular else 0


class LapackEngine(NetlibEngine):
    """The same routines on LAPACK's QR and SVD."""

    name = "lapack"


def _room_to_grow(tree: Tree) -> int:
    """The least nvmax that does not limit this tree."""
    return max(len(tree.vertices) + tree.c.shape[1] // 2, len(tree.a) + 2)


class _InterpolatedHat:
    """Rows of the hat matrix of an interpolated surface."""

    def __init__(self, engine: NetlibEngine, w: Floats | None) -> None:
        zeros = np.zeros(engine._n)
        self._ws = engine._workspace()
        build_surface(self._ws, engine._x, zeros, w, False)
        tree = self._ws.tree()
        self._vertex_rows = None
        if engine._spec.form.degree == 0:  # for which the routines keep no vertex operators
            self._vertex_rows = engine._direct_rows(w, tree.vertices)
        else:
            self._ws = engine._workspace(min(engine._nvmax, _room_to_grow(tree)), setlf=True)
            build_surface(self._ws, engine._x, zeros, w, False)

    def rows(self, z: Floats) -> Floats:
        if self._vertex_rows is None:
            return lowesl(self._ws, z)
        values = self._ws.vval()[:, 0]
        blending = np.empty((len(z), len(values)))
        for vertex in range(len(values)):
            values[:] = np.arange(len(values)) == vertex
            blending[:, vertex] = lowese(self._ws, z)
        return blending @ self._vertex_rows
