"""Data and options joined into something that an engine can fit."""

from dataclasses import dataclass

from loessf.engines import ENGINES, without_near_ties
from loessf.engines.interface import Engine, Spec
from loessf.model.data import Data
from loessf.model.distances import Frame, make_frame
from loessf.model.options import Options, too_small
from loessf.support.arguments import Floats
from loessf.support.caching import lazy
from loessf.support.memory import require_memory


@dataclass(frozen=True)
class Problem:
    data: Data
    options: Options
    frame: Frame

    @classmethod
    def pose(cls, data: Data, options: Options) -> "Problem":
        if options.neighbors(data.n) <= options.terms:
            raise too_small(options, data.n)
        require_memory(data.n * (100 + 32 * data.d), f"a fit to {data.n} rows", "use fewer rows")
        return cls(data, options, make_frame(data, options, _merged(data, options)))

    @property
    def faithful(self) -> bool:
        """Whether netlib's numbers are wanted, even where they are known to be wrong."""
        return self.options.engine != "fast"

    @lazy
    def points(self) -> Floats:
        """The complete rows of x, in the engine's coordinates."""
        return self._placed(_merged(self.data, self.options))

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


def _merged(data: Data, options: Options) -> Floats:
    x = data.used(data.x)
    return without_near_ties(x, options.neighbors(data.n)) if options.engine == "fast" else x
