"""What the model asks of an engine. Coordinates here are the engine's: scaled and reordered."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from loessf.core.layout import terms
from loessf.core.tree import Tree
from loessf.support.arguments import Floats

# Exact statistics that need more bytes than this are refused.
EXACT_BUDGET = 2 * 10**9
APPROXIMATE_INSTEAD = "use statistics='approximate'"
SPLITS = ("spread", "longest_edge")  # in the order of the kernel's rules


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
    degree: int
    distance_axes: int  # the leading ones; the rest are parametric
    drop_square: tuple[bool, ...]
    direct: bool
    bucket: int
    split: str
    blending: str
    globe: Globe | None
    tree_points: Floats | None  # to build the tree over, if not the data
    threads: int | None

    @property
    def d(self) -> int:
        return len(self.drop_square)

    @property
    def terms(self) -> int:
        return terms(self.degree, self.d) - sum(self.drop_square)


@dataclass(frozen=True)
class Surface:
    tree: Tree
    vval: Floats  # (nv, d + 1): the value and the slopes at each vertex


@dataclass(frozen=True)
class Solution:
    fitted: Floats
    trace: float | None  # of the hat matrix, if asked for
    surface: Surface | None  # None on the direct surface
    notes: list[str]  # for the user
    leverages: tuple[float, float] = (0, 1)  # the least and the greatest, with the trace


class Reader(Protocol):
    """A surface that takes points in the caller's own coordinates."""

    def look_through(self, columns: Sequence[int], scale: Floats, bounds: Floats) -> None:
        """Take axis j from z[:, columns[j]] / scale, and give NaN outside the (2, d) bounds."""

    def read(self, z: Floats) -> tuple[Floats, int, float, float]:
        """The values, how many are NaN, and the range of the others."""


class Engine(Protocol):
    """A smoother for fixed points. Weights of None are all 1, and y is of moderate size."""

    def fit(self, y: Floats, w: Floats | None, trace: bool = False) -> Solution:
        """Smooth y."""

    def leverage(self, w: Floats | None) -> Floats:
        """The diagonal of the hat matrix."""

    def interpolate(self, surface: Surface, z: Floats) -> Floats:
        """The surface at points in its box."""

    def patches(self, surface: Surface) -> Reader | None:
        """A quicker way to the same values, if there is one."""

    def slopes(self, surface: Surface, z: Floats) -> Floats:
        """Its gradient there, of shape (m, d)."""

    def predict(self, y: Floats, w: Floats | None, z: Floats) -> tuple[Floats, list[str]]:
        """Local fits at z: each row holds the value and the slopes. Also notes for the user."""

    def factors(self, w: Floats | None) -> list[Floats]:
        """Matrices whose product takes a row y to its fit; none if that is not the quicker way."""

    def check_exact(self) -> None:
        """Raise at once if `traces` would need too much memory."""

    def traces(self, w: Floats | None) -> tuple[float, float, float]:
        """Exact tr L, delta1 and delta2. The fast engine's are those of the weighted problem."""

    def variance(self, w: Floats | None, z: Floats, direct: bool) -> Floats:
        """Of the fit at z, if an observation has variance 1/w."""
