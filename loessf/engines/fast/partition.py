"""Building k-d trees."""

from dataclasses import dataclass

import numpy as np

from loessf.core.errors import status_error
from loessf.core.tree import Tree
from loessf.engines.interface import Globe
from loessf.engines.ordering import rising_order
from loessf.engines.records import Growth, Link
from loessf.support import extension
from loessf.support.arguments import Floats, Ints
from loessf.support.memory import new_floats, new_rows, require_memory
from loessf.support.parallel import report


@dataclass(frozen=True)
class Partition:
    """Points in the order of a tree's leaves."""

    points: Floats  # (n, p), in Fortran order
    order: Ints  # the row that each came from
    links: Ints  # a row for each cell: see `Link`
    cuts: Floats  # (cells,)
    extent: Floats  # (cells, 2, p): the box of each cell's points
    box: Floats  # (2, p): the root cell
    ambiguous: bool = False  # netlib's tree depends on how it happens to order some ties
    unmoved: bool = False  # the points are in the order that they came in


def partition(
    x: Floats,
    cut_axes: int,
    bucket: int,
    split: str = "spread",
    globe: Globe | None = None,
    is_sorted: bool = False,
) -> Partition:
    """Cut cells, along the first `cut_axes` axes, while they hold more than `bucket` points.

    If x is one rising column, `is_sorted` spares its copy: the result's points are x itself.
    """
    n, p = x.shape
    points = x if is_sorted else new_floats(n * p).reshape(p, n).T
    order = new_rows(n)  # which grow_tree fills
    room = 4 * n // max(bucket, 1) + 16
    require_memory(room * 32 * (p + 1), f"a tree with {bucket} points a cell", "raise the span")
    links, cuts = np.empty((room, len(Link)), np.int32), np.empty(room)
    bounds, extent = np.empty((room, 2, p)), np.empty((room, 2, p))
    links[0] = 1, n, 0, 0
    if is_sorted:
        extent[0] = x[[0, -1]]
    else:
        for j in range(p):
            extent[0, :, j] = extension.fortran.copy_column(n, x[:, j], points[:, j])[:2]
    bounds[0] = extent[0] if globe is None else globe.box
    if split == "spread":
        extension.fortran.add_margins(p, bounds[0].T)
        if globe is not None:
            bounds[0, :, 1] = np.clip(bounds[0, :, 1], -90, 90)
            # Off a meridian, even by a margin, its points seem to curve, and the slope is wild.
            bounds[0] = np.where(globe.box[0] == globe.box[1], globe.box, bounds[0])
            if globe.periodic:
                bounds[0, :, 0] = globe.box[:, 0]

    growth = Growth(decided=0, cells=1, ambiguous=False)
    while growth.decided < growth.cells:
        state = np.array(growth, np.int32)
        if growth.cells + 2 > room:
            links, cuts, bounds, extent = (
                np.concatenate([part, part]) for part in (links, cuts, bounds, extent)
            )
            room *= 2
        extension.fortran.grow_tree(
            n=n,
            p=p,
            points=points,
            order=order,
            cut_axes=cut_axes,
            bucket=min(bucket, n),
            longest_edge=split == "longest_edge",
            sorted=is_sorted,
            spherical=globe is not None,
            room=room,
            links=links.T,
            cuts=cuts,
            bounds=bounds.T,
            extent=extent.T,
            growth=state,
        )
        growth = Growth(*state.tolist())
        report("k-d tree", growth.decided / room)
    cells = growth.cells
    parts = links[:cells], cuts[:cells], extent[:cells], bounds[0].copy()
    return Partition(points, order, *parts, bool(growth.ambiguous) and globe is None, is_sorted)


def strands(cells: int) -> int:
    """How many leaves to work through side by side, when reordering values.

    Each leaf draws on the whole input, but rows that are equally far into their leaves come from
    the same few places. Taken together they need one pass over memory, not one for each leaf.
    """
    return min(16, 1 << (cells // 2).bit_length())


def sorted_line(x: Floats) -> Partition:
    """One predictor in rising order, as a tree of one cell."""
    order, values = rising_order(x[:, 0])
    points = values[:, None]
    box = points[[0, -1]]
    return Partition(points, order, np.array([[1, len(x), 0, 0]], np.int32), box[0], box[None], box)


def surface_tree(cells: Partition, x: Floats, cut_axes: int, bucket: int) -> Tree:
    """The partition of x, with corners and vertices."""
    if not cells.ambiguous:
        return Tree.from_cuts(cells.box, cells.links[:, Link.AXIS - 1].copy(), cells.cuts.copy())
    return Tree.from_cuts(cells.box, *_netlib_cuts(x, cut_axes, bucket, len(cells.cuts)))


def build_tree(x: Floats, bucket: int, split: str) -> Tree:
    """A tree that cuts along any axis of x."""
    d = x.shape[1]
    return surface_tree(partition(x, d, bucket, split), x, d, bucket)


def _netlib_cuts(x: Floats, cut_axes: int, bucket: int, cells: int) -> tuple[Ints, Floats]:
    """The cuts of netlib's own tree builder, given all the room that it wants."""
    n, d = x.shape
    vc = 2**d
    room = vc * cells
    pi, key = np.empty(n, np.int32), np.empty(n)
    while True:
        require_memory(room * (4 * vc + 8 * d + 24), f"a tree of {cells} cells", "raise the span")
        a, lo, hi, vhit = np.empty((4, room), np.int32)
        xi, c, v = np.empty(room), np.empty(vc * room, np.int32), np.empty(d * room)
        nc, nv, info = extension.fortran.ehg124(
            d, cut_axes, n, x, bucket, 0, n, vc, room, a, xi, lo, hi, c, v, vhit, pi, key
        )
        if info:
            raise status_error(info)
        if max(nv + vc // 2, nc + 2) <= room:
            return a[:nc].copy(), xi[:nc].copy()
        room *= 2
