"""Data and options joined into something that an engine can fit."""

from functools import lru_cache

from loessf.engines import ENGINES, in_line, without_near_ties
from loessf.engines.interface import Engine, Spec
from loessf.engines.records import Fill
from loessf.model.coordinates import Coordinates, coordinates_for
from loessf.model.data import Data
from loessf.model.options import Options, too_small
from loessf.support.arguments import Floats
from loessf.support.caching import lazy
from loessf.support.errors import LoessError
from loessf.support.memory import require_memory


def can_go_in_line(options: Options, complete: bool = False) -> bool:
    """If the rows are known to be `complete`, alltree adds none to the tree."""
    plain = options.engine == "fast" and options.distance == "euclidean"
    few = len(options.axes) <= in_line.MOST_PREDICTORS
    return plain and few and (complete or not options.alltree)


@lru_cache(maxsize=256)
def _sized(
    options: Options, rows: int, n: int, weighted: bool, fill: Fill
) -> in_line.SingleFit | None:
    """Checks a fit to n complete rows, and gives its call in line if it is to go that way."""
    if options.neighbors(n) <= options.terms:
        raise too_small(options, n)
    if not (can_go_in_line(options, rows == n) and in_line.is_small(rows, len(options.axes))):
        return None
    sizes = options.neighbors(n), options.leaf_size(n), options.span
    return in_line.SingleFit(options.plan._replace(fill=fill), rows, weighted, *sizes)


class Problem:
    def __init__(
        self,
        data: Data,
        options: Options,
        coordinates: Coordinates | None = None,
        fill: Fill = Fill.ALL,
    ) -> None:
        self.data, self.options = data, options
        self.plan = options.plan._replace(fill=fill) if fill else options.plan
        self.call_in_line = _sized(options, len(data.y), data.n, data.weights is not None, fill)
        if self.call_in_line is None:
            size = data.n * (100 + 32 * data.d)
            require_memory(size, f"a fit to {data.n} rows", "use fewer rows")
        if coordinates is not None:
            self.coordinates = coordinates

    @lazy
    def coordinates(self) -> Coordinates:
        return coordinates_for(self.data, self.options, lambda: self._merged)

    @lazy
    def _merged(self) -> Floats:
        """The complete rows of x, without the differences that are only rounding."""
        data, options = self.data, self.options
        x = data.used(data.x)
        if not self.faithful:
            x = without_near_ties(x, options.neighbors(data.n))
        free = options.axes[: options.parametric.count(False)]
        if all(x[0, j] == x[-1, j] and x[:, j].min() == x[:, j].max() for j in free):
            what = " and ".join(data.schema.descriptions[j] for j in free)
            verb = "is" if len(free) == 1 else "are"
            raise LoessError(f"{what} {verb} constant, so there is nothing to smooth along", 120)
        return x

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
        return ENGINES[self.options.engine](self.points, self.spec)

    @lazy
    def spec(self) -> Spec:
        data, options = self.data, self.options
        # Complete rows are their own tree's points; but netlib's engines must get to refuse it.
        apart = options.alltree and (data.complete is not None or self.faithful)
        tree_points = self._placed(data.located) if apart else None
        return Spec(
            neighbors=options.neighbors(data.n),
            span=options.span,
            form=options.plan.form,
            direct=options.surface == "direct",
            bucket=options.leaf_size(data.n if tree_points is None else len(tree_points)),
            split=options.split,
            blending=options.blending,
            globe=self.coordinates.globe,
            tree_points=tree_points,
            threads=options.threads,
        )

    def _placed(self, x: Floats) -> Floats:
        return self.coordinates.forward(self.coordinates.unwrap(x, "x"))
