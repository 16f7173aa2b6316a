"""What the model asks of an engine. Coordinates here are the engine's: scaled and reordered."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from loessf.core.tree import Tree
from loessf.engines.records import Form, Leverages
from loessf.support.arguments import Floats, Ints
from loessf.support.caching import lazy

# Exact statistics that need more bytes than this are refused.
EXACT_BUDGET = 2 * 10**9
APPROXIMATE_INSTEAD = "use statistics='approximate'"
SPLITS = ("spread", "longest_edge")


@dataclass(frozen=True)
class Globe:
    """Says that the axes are longitude and latitude, and which part of the globe has data."""

    box: Floats  # (2, 2): the lower and the upper corner
    periodic: bool  # the box goes all the way round


@dataclass(frozen=True)
class Spec:
    """All that determines the smoother, besides the points and their weights."""

    neighbors: int
    span: float
    form: Form
    direct: bool
    bucket: int
    split: str
    blending: str
    globe: Globe | None
    tree_points: Floats | None  # to build the tree over, if not the data
    threads: int | None
    # If the points are in their `order_by_value`: the same as the caller has them, since netlib's
    # tree can depend on that.
    as_given: Floats | None = None

    @property
    def d(self) -> int:
        return self.form.d


@dataclass
class Surface:
    """The cuts of a tree, and the local fits at its vertices."""

    box: Floats  # (2, d)
    axes: Ints  # of each cell's cut, from 1; 0 for a leaf
    cuts: Floats
    vval: Floats  # (nv, d + 1): the value and the slopes at each vertex

    @classmethod
    def on(cls, tree: Tree, vval: Floats) -> "Surface":
        surface = cls(tree.box, tree.a, tree.xi, vval)
        surface.tree = tree
        return surface

    @lazy
    def tree(self) -> Tree:
        return Tree.from_cuts(self.box, self.axes, self.cuts)

    def times(self, factor: float) -> "Surface":
        return Surface.on(self.tree, self.vval * factor)


class Solution(NamedTuple):
    fitted: Floats
    leverages: Leverages | None  # if the trace was asked for
    surface: Surface | None  # None on the direct surface
    notes: int  # bits of `Note`


class Reader(Protocol):
    """A surface that takes points in the caller's own coordinates."""

    def look_through(self, columns: Sequence[int], scale: Floats, bounds: Floats) -> None:
        """Take axis j from z[:, columns[j]] / scale, and give NaN outside the (2, d) bounds."""

    def read(self, z: Floats) -> tuple[Floats, int, float, float]:
        """The values, how many are NaN, and the range of the others."""


class Smoother(Protocol):
    """One for fixed points. Weights of None are all 1, and y is of moderate size."""

    def fit(self, y: Floats, w: Floats | None, trace: bool = False) -> Solution:
        """Smooth y."""


class Engine(Smoother, Protocol):
    """A smoother for loess."""

    def leverage(self, w: Floats | None) -> Floats:
        """The diagonal of the hat matrix."""

    def interpolate(self, surface: Surface, z: Floats) -> Floats:
        """The surface at points in its box."""

    def slopes(self, surface: Surface, z: Floats) -> Floats:
        """Its gradient there, of shape (m, d)."""

    def predict(self, y: Floats, w: Floats | None, z: Floats) -> tuple[Floats, int]:
        """Local fits at z: each row holds the value and the slopes. Also their notes."""

    def factors(self, w: Floats | None) -> list[Floats]:
        """Matrices whose product takes a row y to its fit; none if that is not the quicker way."""

    def check_exact(self) -> None:
        """Raise at once if `traces` would need too much memory."""

    def traces(self, w: Floats | None) -> tuple[float, float, float]:
        """Exact tr L, delta1 and delta2. The fast engine's are those of the weighted problem."""

    def variance(self, w: Floats | None, z: Floats, direct: bool) -> Floats:
        """Of the fit at z, if an observation has variance 1/w."""
