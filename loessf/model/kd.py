"""The k-d tree, for looking at."""

from dataclasses import asdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.core.tree import Tree
from loessf.engines import build_tree
from loessf.engines.interface import SPLITS, Surface
from loessf.inputs.columns import Schema, read_predictors
from loessf.inputs.types import Points
from loessf.model.coordinates import Coordinates
from loessf.model.keywords import DEFAULT_SPAN, Split
from loessf.model.problem import Problem
from loessf.support import arguments
from loessf.support.arguments import Floats, Ints
from loessf.support.caching import lazy
from loessf.support.errors import LoessError
from loessf.support.pickling import Pickled, Plain


class KDTree(Pickled):
    """A k-d tree: `fit.kd`, or the result of `kdtree`.

    `cells` and `vertices` are structured arrays in the user's units, ready for
    ``pandas.DataFrame``. `a`, `xi`, `vert` and `vval` are R's: in the normalised predictors, with
    the parametric ones last.
    """

    def __init__(self, tree: Tree, vval: Floats | None, frame: Coordinates, schema: Schema) -> None:
        self._tree, self._vval, self._coordinates, self._schema = tree, vval, frame, schema
        self._unit = frame.unit[list(frame.order)]

    @classmethod
    def of_fit(cls, problem: Problem, surface: Surface) -> "KDTree":
        return cls(surface.tree, surface.vval, problem.coordinates, problem.data.schema)

    def _to_plain(self) -> Plain:
        return {
            "tree": asdict(self._tree),
            "vval": self._vval,
            "coordinates": asdict(self._coordinates),
            "schema": self._schema.to_plain(),
        }

    def _from_plain(self, data: Plain) -> None:
        tree, schema = Tree(**data["tree"]), Schema.from_plain(data["schema"])
        KDTree.__init__(self, tree, data["vval"], Coordinates(**data["coordinates"]), schema)

    def __repr__(self) -> str:
        return f"<KDTree: {len(self._tree.a)} cells, {len(self._tree.vertices)} vertices>"

    @property
    def a(self) -> Ints:
        """The one-based axis of each cell's cut; 0 for a leaf."""
        return self._tree.a.copy()

    @property
    def xi(self) -> Floats:
        """The value of each cut."""
        return self._tree.xi * self._unit[self._tree.a - 1]

    @property
    def vert(self) -> Floats:
        """The lower corner of the box, then the upper one."""
        return (self._tree.box * self._unit).ravel()

    @property
    def vval(self) -> Floats | None:
        """For each vertex in turn, the value and the d slopes."""
        return None if self._vval is None else (self._vval / np.append(1, self._unit)).ravel()

    @lazy
    def vertices(self) -> NDArray[Any]:
        """A row for each vertex: a field for each predictor, then (for a fit) ``prediction``."""
        points = self._coordinates.backward(self._tree.vertices)
        fields = [
            (name, self._schema.restore(points[:, j], j))
            for j, name in enumerate(self._schema.labels)
        ]
        return _table(fields if self._vval is None else [*fields, ("prediction", self._vval[:, 0])])

    @lazy
    def cells(self) -> NDArray[Any]:
        """A row for each cell, the root first.

        ``parent``, ``low`` and ``high`` are rows of this table, or -1. ``axis`` is the column that
        is cut (-1 for a leaf) and ``cut`` the value there (NaN for a leaf; days from the first
        date for a date). Each predictor has ``NAME_lower`` and ``NAME_upper``. With the
        Mahalanobis distance the cells are boxes only in the whitened predictors, so those are used.
        """
        tree, coordinates = self._tree, self._coordinates
        whitened = coordinates.mixing is not None
        points = (
            tree.vertices[:, np.argsort(coordinates.order)]
            if whitened
            else coordinates.backward(tree.vertices)
        )
        lower, upper = points[tree.c[:, 0] - 1], points[tree.c[:, -1] - 1]
        axis = np.append(-1, coordinates.order)[tree.a]
        low, high = tree.lo - 1, tree.hi - 1
        cut = np.flatnonzero(tree.a)
        fields = [
            ("parent", np.append(-1, cut.repeat(2))),
            ("low", low),
            ("high", high),
            ("axis", axis),
            ("cut", np.where(tree.a > 0, upper[low, axis], np.nan)),
        ]
        for j, name in enumerate(self._schema.labels):
            for side, corner in (("lower", lower[:, j]), ("upper", upper[:, j])):
                values = corner if whitened else self._schema.restore(corner, j)
                fields.append((f"{name}_{side}", values))
        return _table(fields)

    def outlines(self) -> Floats:
        """For two predictors, each leaf's corners in drawing order: shape (leaves, 4, 2)."""
        corners = self._tree.c[self._tree.a == 0][:, [0, 1, 3, 2]]
        outlines: Floats = self._coordinates.backward(self._tree.vertices)[corners - 1]
        return outlines


def _table(fields: list[tuple[str, NDArray[Any]]]) -> NDArray[Any]:
    columns: dict[str, NDArray[Any]] = {}
    for name, values in fields:
        columns[name + "_" * (name in columns)] = values
    dtype = [(name, values.dtype) for name, values in columns.items()]
    return np.rec.fromarrays(list(columns.values()), dtype)


def kdtree(x: Points, bucket: int | None = None, split: Split = "spread") -> KDTree:
    """Build a k-d tree alone, on x as it is: the predictors are not normalised.

    Parameters
    ----------
    x : array_like of shape (n,) or (n, d), or data frame
        Rows with a missing value are left out.
    bucket : int, optional
        A cell with more points is cut. The default, 0.15 n, is that of `loess`'s default span.
    split : {"spread", "longest_edge"}
        netlib's rule or SAS's.

    Examples
    --------
    >>> kdtree(np.arange(9), bucket=5, split="longest_edge").vertices["x"].tolist()
    [0.0, 8.0, 4.0]
    """
    points, _, schema = read_predictors(x)
    points = np.asfortranarray(points[~np.isnan(points).any(axis=1)])
    n, d = points.shape
    if not n:
        raise LoessError("x has no complete row to build a tree on")
    if np.abs(points).max() > 1e300:
        raise LoessError("x is too close to overflow; rescale it")
    bucket = max(1, int(n * DEFAULT_SPAN / 5)) if bucket is None else bucket
    bucket = arguments.integer("bucket", bucket, 1)
    tree = build_tree(points, bucket, arguments.choice("split", split, SPLITS))
    unscaled = Coordinates(tuple(range(d)), np.ones(d), np.ones(d), tree.box)
    return KDTree(tree, None, unscaled, schema)
