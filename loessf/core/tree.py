"""A k-d tree as plain arrays."""

from dataclasses import dataclass

import numpy as np

from loessf.core.errors import status_error
from loessf.support import extension
from loessf.support.arguments import INT_MAX, Floats, Ints
from loessf.support.errors import LoessError
from loessf.support.memory import require_memory


@dataclass(frozen=True)
class Tree:
    """Cells in breadth-first order. Stored indices are one-based, as Fortran wants them."""

    a: Ints  # (nc,) axis of the cut; 0 for a leaf
    xi: Floats  # (nc,) value of the cut
    lo: Ints  # (nc,) low son
    hi: Ints  # (nc,) high son
    c: Ints  # (nc, 2**d) corners
    vertices: Floats  # (nv, d)

    @property
    def box(self) -> Floats:
        """Shape (2, d): the lower and the upper corner."""
        return self.vertices[self.c[0, [0, -1]] - 1]

    @classmethod
    def from_cuts(cls, box: Floats, a: Ints, xi: Floats) -> "Tree":
        """Rebuild sons, corners and vertices, numbered as netlib numbers them."""
        d, nc = box.shape[1], len(a)
        vc = 2**d
        room = vc + nc // 2 * (vc // 2)
        what, remedy = f"a tree of {nc} cells in {d} predictors", "use larger cells"
        if max(nc * vc, room * d) > INT_MAX:
            raise LoessError(f"{what} is past what 32-bit indices reach; {remedy}")
        require_memory(4 * nc * vc + 16 * room * d, what, remedy)
        lo, hi = np.empty(nc, np.int32), np.empty(nc, np.int32)
        c = np.empty((nc, vc), np.int32)
        vertices = np.empty((room, d), order="F")
        nv, info = extension.fortran.ehg169(d, vc, nc, room, box.T, a, xi, lo, hi, c.T, vertices)
        if info:
            raise status_error(info)
        return cls(a, xi, lo, hi, c, vertices[:nv].copy(order="F"))
