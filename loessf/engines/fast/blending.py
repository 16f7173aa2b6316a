"""Evaluating a surface from its vertices."""

import numpy as np

from loessf.core.tree import Tree
from loessf.engines.fast.cloud import LocalFits
from loessf.engines.fast.partition import strands
from loessf.engines.interface import Spec
from loessf.support import extension
from loessf.support.arguments import Floats, Ints
from loessf.support.parallel import over_ranges

_NO_MODEL = np.array([1, 1, 0, 0, 0], np.int32)


class Blender:
    """The kernels are right for points in any order, and fast if those of a leaf are together."""

    def __init__(self, tree: Tree, spec: Spec) -> None:
        self.tree, self._spec = tree, spec
        periodic = spec.globe is not None and spec.globe.periodic
        rules = spec.blending == "linear", spec.split == "longest_edge", periodic
        # The leading arguments of each kernel: those of make_surface.
        self._surface = {
            "layout": np.array([spec.d, len(tree.a), len(tree.vertices), *rules], np.int32),
            "axis": tree.a,
            "low_son": tree.lo,
            "corners": tree.c.T,
            "cuts": tree.xi,
            "vertices": tree.vertices,
        }
        self._step = max(256, 2**14 // spec.d)

    def by_leaf(self, z: Floats) -> tuple[Floats, Ints]:
        """The points grouped by leaf, and the row that each came from."""
        leaves = np.empty(len(z), np.int32)
        z = np.asfortranarray(z)
        extension.fortran.find_leaves(**self._surface, m=len(z), z=z, leaves=leaves)
        # NumPy sorts 16-bit keys by radix.
        keys = leaves.astype(np.uint16) if len(self.tree.a) < 2**16 else leaves
        order = np.argsort(keys, kind="stable").astype(np.int32)
        return z.T.take(order, axis=1).T, order

    def values(self, vval: Floats, z: Floats) -> Floats:
        return self.blend(vval, *self.by_leaf(z))[0]

    def gradient(self, vval: Floats, z: Floats) -> Floats:
        grouped = self.by_leaf(z)
        return np.column_stack([self.blend(vval, *grouped, j + 1)[0] for j in range(z.shape[1])])

    def blend(
        self,
        vval: Floats,
        z: Floats,
        order: Ints,
        derivative: int = 0,
        leverage: tuple[Ints, LocalFits] | None = None,
    ) -> tuple[Floats, Floats]:
        """The surface, or its derivative along a one-based axis, with z[i] going to row order[i].

        Given a model's form and its fits at the vertices, also each point's leverage per unit of
        its weight, in z's order.
        """
        values, own_share = np.empty(len(z)), np.empty(len(z) if leverage else 0)
        form, operators = (
            (leverage[0], leverage[1].operators) if leverage else (_NO_MODEL, z[:0, :0])
        )

        def task(start: int, stop: int) -> None:
            extension.fortran.blend(
                **self._surface,
                vval=vval.T,
                derivative=derivative,
                m=len(z),
                z=z,
                order=order,
                first=start + 1,
                last=stop,
                values=values,
                form=form,
                length=operators.shape[1],
                operators=operators.ravel(),
                own_share=own_share,
            )

        over_ranges(
            task, len(z), self._step, self._spec.threads, "blending", strands(len(self.tree.a))
        )
        return values, own_share

    def vertices_for(self, z: Floats) -> Ints:
        """The vertices that the surface at z depends on."""
        marks = np.zeros(len(self.tree.vertices), np.int32)
        extension.fortran.blend_weights(
            **self._surface, m=len(z), z=z, column=marks, columns=0, weights=np.empty(0)
        )
        return np.flatnonzero(marks).astype(np.int32)

    def weights(self, z: Floats, vertices: Ints) -> Floats:
        """The weights in the surface at z, a row for each value and slope of these vertices.

        They must include those of `vertices_for`.
        """
        column = np.empty(len(self.tree.vertices), np.int32)
        column[vertices] = np.arange(1, len(vertices) + 1)
        weights = np.zeros((len(vertices) * (self._spec.d + 1), len(z)))
        extension.fortran.blend_weights(
            **self._surface,
            m=len(z),
            z=z,
            column=column,
            columns=len(vertices),
            weights=weights.ravel(),
        )
        return weights
