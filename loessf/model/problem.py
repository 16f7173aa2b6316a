"""Data and options joined into something that an engine can fit."""

from loessf.engines import ENGINES, without_near_ties
from loessf.engines.interface import Engine, Spec
from loessf.model.data import Data
from loessf.model.distances import Frame, make_frame
from loessf.model.options import Options, too_small
from loessf.support.arguments import Floats
from loessf.support.caching import lazy
from loessf.support.memory import require_memory


class Problem:
    def __init__(self, data: Data, options: Options, frame: Frame | None = None) -> None:
        self.data, self.options = data, options
        if frame is not None:
            self.frame = frame

    @classmethod
    def pose(cls, data: Data, options: Options) -> "Problem":
        if options.neighbors(data.n) <= options.terms:
            raise too_small(options, data.n)
        require_memory(data.n * (100 + 32 * data.d), f"a fit to {data.n} rows", "use fewer rows")
        return cls(data, options)

    @lazy
    def frame(self) -> Frame:
        return make_frame(self.data, self.options, self._merged)

    @lazy
    def _merged(self) -> Floats:
        x = self.data.used(self.data.x)
        return x if self.faithful else without_near_ties(x, self.options.neighbors(self.data.n))

    @property
    def faithful(self) -> bool:
        """Whether netlib's numbers are wanted, even where they are known to be wrong."""
        return self.options.engine != "fast"

    @lazy
    def points(self) -> Floats:
        """The complete rows of x, in the engine's coordinates."""
        return self._placed(self._merged)

    @lazy
    def engine(self) -> Engine:
        return ENGINES[self.options.engine](self.points, self._spec())

    def fast_engine(self) -> Engine:
        return ENGINES["fast"](self.points, self._spec())

    def _spec(self) -> Spec:
        data, options, frame = self.data, self.options, self.frame
        tree_points = self._placed(data.located) if options.alltree else None
        return Spec(
            neighbors=options.neighbors(data.n),
            span=options.span,
            degree=options.degree,
            distance_axes=options.parametric.count(False),
            drop_square=tuple(options.drop_square[j] for j in frame.order),
            direct=options.surface == "direct",
            bucket=options.leaf_size(data.n if tree_points is None else len(tree_points)),
            split=options.split,
            blending=options.blending,
            globe=frame.globe,
            tree_points=tree_points,
            threads=options.threads,
        )

    def _placed(self, x: Floats) -> Floats:
        return self.frame.forward(self.frame.unwrap(x, "x"))
