"""Smoothing each variable of an xarray Dataset, and each node of a DataTree."""

from collections.abc import Callable
from typing import Any, NamedTuple

from loessf.inputs.cubes import labels_in, names_in
from loessf.support.errors import LoessError
from loessf.support.kinds import Kind, kind_of


class Smoothed(NamedTuple):
    values: Any
    sentences: list[str]  # for the call's one warning
    doubts: int
    series: dict[Any, tuple[str, ...]]  # the doubts of each that has any


# Takes x, one variable, and the labels of the groups.
Work = Callable[[Any, Any, Any], Smoothed]


def each_variable(work: Work, x: Any, y: Any, by: Any, elsewhere: bool) -> Smoothed:
    """`elsewhere` says that the results are at other points than x."""
    is_tree, names = kind_of(y) is Kind.XARRAY_TREE, names_in(x)
    nodes = _nodes(y) if is_tree else {"": y}
    known = {path: list({**node.sizes, **node.coords}) for path, node in nodes.items()}
    along = [path for path in nodes if names and set(names) <= set(known[path])]
    if not along:
        every = list(dict.fromkeys(name for own in known.values() for name in own))
        raise LoessError(f"with a {type(y).__name__}, x must name one of {every}")
    sentences, doubts, series = [], 0, dict[Any, tuple[str, ...]]()
    for path in along:
        node = nodes[path]
        dims, chosen = set(node[names[0]].dims), _variables(node, names[0], by)
        labels = labels_in(node, by) if chosen else by
        found = {name: work(x, node[name], labels) for name in chosen}
        for name, one in found.items():
            place = f"{path.rstrip('/')}/{name}" if is_tree else name
            sentences += [f"{place!r}: {sentence}" for sentence in one.sentences]
            doubts |= one.doubts
            series |= {(place, key): own for key, own in one.series.items()}
        rest = node.drop_dims(dims) if elsewhere else node
        nodes[path] = rest.assign({name: one.values for name, one in found.items()})
    return Smoothed(
        type(y).from_dict(nodes, name=y.name) if is_tree else nodes[""], sentences, doubts, series
    )


def _nodes(tree: Any) -> dict[str, Any]:
    """By their paths within it."""
    start = len(tree.path.rstrip("/"))
    return {node.path[start:] or "/": node.to_dataset() for node in tree.subtree}


def _variables(dataset: Any, x: str, by: Any) -> list[Any]:
    """Those that are numbers along x, but for the labels and the bounds of CF's cells."""
    notes = [part for v in dataset.variables.values() for part in (v.attrs, v.encoding)]
    kept = {str(part[key]) for part in notes for key in ("bounds", "climatology") if key in part}
    kept |= {*names_in(by), f"{x}_bnds", f"{x}_bounds"}
    return [
        name
        for name, cube in dataset.data_vars.items()
        if set(dataset[x].dims) <= set(cube.dims) and cube.dtype.kind in "biuf" and name not in kept
    ]
