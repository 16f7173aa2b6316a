"""The private attributes in pickles from before version 0.3.0, as today's plain data."""

from collections.abc import Callable
from typing import Any

import numpy as np

State = dict[str, Any]

# The fields of the named tuple that held a batch's options.
_OPTIONS = (
    "span degree family iterations surface statistics trace_hat cell normalize parametric "
    "drop_square enp_target engine threads distance alltree neighbors bucket split blending"
)


class Relic:
    """Takes the place of a private class that is gone, and holds its attributes."""

    items: tuple[Any, ...]

    def __new__(cls, *items: Any) -> "Relic":
        relic = super().__new__(cls)
        relic.items = items  # of a named tuple
        return relic


def converted(kind: type, state: State) -> State | None:
    """None if the attributes are still those of the class."""
    conversion = _CONVERSIONS.get(kind.__name__) if kind.__module__.startswith("loessf.") else None
    return conversion(state) if conversion else None


def _attributes(thing: Any, names: str) -> State:
    return {name: vars(thing)[name] for name in names.split()}


def _schema(schema: Any) -> State:
    return _attributes(schema, "names origins")


def _tree(state: State) -> State:
    coordinates = "order divisor unit bounds centre mixing spherical"
    return {
        "tree": _attributes(state["_tree"], "a xi lo hi c vertices"),
        "vval": state["_vval"],
        "coordinates": _attributes(state["_frame"], coordinates),
        "schema": _schema(state["_schema"]),
    }


def _groups(state: State) -> State | None:
    if "_fits" not in state:  # they went to the constructor
        return None
    held = {name.lstrip("_"): state[name] for name in ("_fits", "errors", "rows", "_n")}
    return held | {"label_names": ()}


def _lowess(state: State) -> State:
    plot = state.pop("_plot", None)
    if plot is None:
        return state
    y = plot.y * plot.y_unit
    return state | {
        "scatterplot": {
            "x": plot.x,
            "y": y,
            "weights": plot._w,
            "schema": _schema(plot.schema),
            "options": _attributes(plot.options, "f fits delta threads as_statsmodels"),
            "robust": plot.robust,
            "doubts": int(plot.doubts),
            "s": float(np.abs(y - plot.fitted).max()),
        }
    }


def _many(state: State) -> State:
    """Without the results, which are found again."""
    batch, stack = state["_results"].batch, dict(vars(state["_stack"]))

    def arranged(values: Any) -> Any:
        return np.moveaxis(values.reshape(*stack["shape"], stack["length"]), -1, stack["axis"])

    return {
        "columns": batch.x.columns,
        "schema": _schema(batch.x.schema),
        "y": _in_container(arranged(batch.y), stack),
        "axis": stack["axis"],
        "weights": arranged(batch.w) if batch.own_weights else batch.w,
        "options": dict(zip(_OPTIONS.split(), state["_results"].given.items, strict=True)),
    }


def _in_container(y: Any, stack: State) -> Any:
    like = stack.get("_like")
    if like is None:
        return y
    if "_coords" in stack:  # xarray
        return like(y, stack["_coords"], tuple(stack["_sizes"]), stack["_name"], stack["_attrs"])
    if "_axes" in stack:  # pandas
        return like(y, *stack["_axes"], **({"name": stack["_name"]} if y.ndim == 1 else {}))
    names = stack["_names"]
    return like(names[0], y) if y.ndim == 1 else like(dict(zip(names, y.T, strict=True)))


_CONVERSIONS: dict[str, Callable[[State], State | None]] = {
    "GroupFits": _groups,
    "KDTree": _tree,
    "LowessFit": _lowess,
    "ManyFits": _many,
}
