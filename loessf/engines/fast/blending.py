"""Evaluating a surface from its vertices."""

import numpy as np

from loessf.core.tree import Tree
from loessf.engines.fast.cloud import LocalFits
from loessf.engines.fast.patches import Patches
from loessf.engines.interface import Reader, Spec, Surface
from loessf.engines.records import Leverages, Mesh
from loessf.support import extension
from loessf.support.arguments import Floats, Ints
from loessf.support.parallel import over_ranges


class Blender:
    """The kernels are right for points in any order, and fast if those of a leaf are together."""

    def __init__(self, tree: Tree, spec: Spec) -> None:
        self.tree, self._spec = tree, spec
        periodic = spec.globe is not None and spec.globe.periodic
        mesh = Mesh(
            d=spec.d,
            cells=len(tree.a),
            vertices=len(tree.vertices),
            linear=spec.blending == "linear",
            cut_goes_high=spec.split == "longest_edge",
            periodic=periodic,
        )
        # The leading arguments of each kernel: those of make_surface.
        self._surface = {
            "mesh": np.array(mesh, np.int32),
            "axis": tree.a,
            "low_son": tree.lo,
            "corners": tree.c.T,
            "cuts": tree.xi,
            "vertices": tree.vertices,
        }
        self._step = 2**16 // spec.d**2

    def leaves(self, z: Floats) -> Ints:
        leaves = np.empty(len(z), np.int32)
        extension.fortran.find_leaves(**self._surface, m=len(z), z=z, leaves=leaves)
        return leaves

    def by_leaf(self, z: Floats) -> tuple[Floats, Ints]:
        """The points grouped by leaf, and the row that each came from."""
        z = np.asfortranarray(z)
        leaves = self.leaves(z)
        # NumPy sorts 16-bit keys by radix.
        keys = leaves.astype(np.uint16) if len(self.tree.a) < 2**16 else leaves
        order = np.argsort(keys, kind="stable").astype(np.int32)
        return z.T.take(order, axis=1).T, order

    def values(self, vval: Floats, z: Floats) -> Floats:
        if self._spec.d <= 2:
            return self.patches(vval).read(z)[0]
        return self.blend(vval, *self.by_leaf(z))

    def gradient(self, vval: Floats, z: Floats) -> Floats:
        grouped = self.by_leaf(z)
        return np.column_stack([self.blend(vval, *grouped, j + 1) for j in range(z.shape[1])])

    def patches(self, vval: Floats) -> Patches:
        """For one or two predictors."""
        d, room, cells = self._spec.d, len(self.tree.a), 0
        while not cells:
            room *= 1 if d == 1 else 3
            links, table = np.empty((room, 4), np.int32), np.empty((room, 8 + 4**d))
            cells = extension.fortran.make_patches(
                **self._surface, vval=vval.T, room=room, links=links.T, table=table.T
            )
        return Patches(d, links[:cells].ravel(), table[:cells].ravel(), self._spec.threads)

    def blend(self, vval: Floats, z: Floats, order: Ints, derivative: int = 0) -> Floats:
        """The surface, or its derivative along a one-based axis, with z[i] in row order[i]."""
        grouped = np.empty(len(z))

        def task(start: int, stop: int) -> None:
            extension.fortran.blend(
                **self._surface,
                vval=vval.T,
                derivative=derivative,
                m=len(z),
                z=z,
                first=start + 1,
                last=stop,
                values=grouped,
            )

        over_ranges(task, len(z), self._step, self._spec.threads, "blending")
        values = np.empty(len(z))
        values[order] = grouped
        return values

    def leverages(
        self, form: Ints, fits: LocalFits, x: Floats, w: Floats, kept: Floats
    ) -> Leverages:
        """The sum, the least and the greatest of those of the data x, given the fits at the
        vertices. Unless `kept` is empty it gets each one, and unless w is it holds x's weights."""
        summaries = np.empty((-(-len(x) // self._step), len(Leverages._fields)))

        def task(start: int, stop: int) -> None:
            extension.fortran.leverages(
                **self._surface,
                form=form,
                length=fits.operators.shape[1],
                operators=fits.operators.T,
                m=len(x),
                z=x,
                nw=len(w),
                w=w,
                first=start + 1,
                last=stop,
                nkept=len(kept),
                kept=kept,
                summary=summaries[start // self._step],
            )

        over_ranges(task, len(x), self._step, self._spec.threads, "leverages")
        parts = Leverages(*summaries.T)
        return Leverages(float(parts.trace.sum()), parts.least.min(), parts.most.max())

    def vertices_for(self, z: Floats) -> Ints:
        """The vertices that the surface at z depends on."""
        marks = np.zeros(len(self.tree.vertices), np.int32)
        extension.fortran.mark_vertices(**self._surface, m=len(z), z=z, marks=marks)
        return np.flatnonzero(marks).astype(np.int32)

    def weights(self, z: Floats, vertices: Ints, derivative: int = 0) -> Floats:
        """The weights in the surface at z, or in its derivative along a one-based axis.

        There is a row for each value and slope of these vertices, which
        must include those of `vertices_for`.
        """
        column = np.empty(len(self.tree.vertices), np.int32)
        column[vertices] = np.arange(1, len(vertices) + 1)
        weights = np.zeros((len(vertices) * (self._spec.d + 1), len(z)))
        extension.fortran.blend_weights(
            **self._surface,
            m=len(z),
            z=z,
            derivative=derivative,
            column=column,
            weights=weights.ravel(),
        )
        return weights


def patches_of(surface: Surface, spec: Spec) -> Reader:
    """For one or two predictors."""
    return Blender(surface.tree, spec).patches(surface.vval)
