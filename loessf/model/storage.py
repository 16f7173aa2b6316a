"""Saved fits: a NumPy .npz archive of plain arrays, with a JSON header. See docs/saving.md."""

import json
from dataclasses import asdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.core.layout import MAX_PREDICTORS
from loessf.core.tree import Tree
from loessf.engines import measure_fit
from loessf.engines.interface import Surface
from loessf.inputs.columns import Schema
from loessf.model.coordinates import Coordinates
from loessf.model.data import Data
from loessf.model.driver import Estimate
from loessf.model.hindsight import doubts_in_hindsight, fills_in_hindsight
from loessf.model.problem import Problem
from loessf.model.specification import specify
from loessf.support import archive
from loessf.support.arguments import integer
from loessf.support.errors import LoessError
from loessf.support.files import PathLike, as_path, atomic_write

FORMAT = 1
_STATISTICS = ("trace_hat", "one_delta", "two_delta", "s")
_DAMAGE = (ValueError, KeyError, TypeError, IndexError, EOFError, RuntimeError, OSError)

Arrays = dict[str, NDArray[Any]]


class _NewerFormat(LoessError):
    pass


def pack(problem: Problem, estimate: Estimate) -> Arrays:
    data, coordinates, surface = problem.data, problem.coordinates, estimate.surface
    header = {
        "loessf_format": FORMAT,
        "options": asdict(problem.options),
        **data.schema.to_plain(),
        "y_name": data.y_name,
        "order": coordinates.order,
        "counted": estimate.counted,
        "rss": estimate.rss,
        "doubts": estimate.doubts,
    } | {name: getattr(estimate, name) for name in _STATISTICS}
    arrays: dict[str, Any] = {"header": np.array(json.dumps(header))}
    arrays |= {name: getattr(data, name) for name in ("x", "y", "weights")}
    arrays |= {
        name: getattr(coordinates, name)
        for name in ("divisor", "unit", "bounds", "centre", "mixing")
    }
    arrays |= {"fitted": data.used(estimate.fitted), "robust": estimate.robust}
    if data.lacks_only_y.size:
        arrays["fills"] = estimate.fitted[data.lacks_only_y]
    if surface is not None:
        arrays |= {"box": surface.box, "a": surface.axes, "xi": surface.cuts, "vval": surface.vval}
    return {name: array for name, array in arrays.items() if array is not None}


def unpack(arrays: Arrays) -> tuple[Problem, Estimate]:
    """Checks all that the kernels rely on, since they check nothing."""
    header = json.loads(str(arrays["header"]))
    if header["loessf_format"] != FORMAT:
        raise _NewerFormat(
            f"the fit was saved in format {header['loessf_format']}, and this loessf reads "
            f"format {FORMAT}; upgrade loessf"
        )

    def field(name: str, *shape: int, gaps: bool = False) -> Any:
        array = arrays[name].astype(np.float64, order="F", casting="safe")
        if array.shape != shape or (np.isinf(array) if gaps else ~np.isfinite(array)).any():
            raise ValueError(f"its array {name!r} is not as it should be")
        return array

    def optional(name: str, *shape: int, gaps: bool = False) -> Any:
        return field(name, *shape, gaps=gaps) if name in arrays else None

    rows, d = arrays["x"].shape
    schema = Schema.from_plain(header)
    if not d == len(schema.labels) == len(schema.origins) <= MAX_PREDICTORS:
        raise ValueError("its predictors do not match their names")
    dates = [origin for origin in schema.origins if origin is not None]
    terms = [term for codec in schema.codecs for term in codec if term is not None]
    if not all(isinstance(text, str) for text in (*schema.labels, *terms, header["y_name"])):
        raise ValueError("its names are not text")
    if np.isnat(np.array(dates, "M8")).any():
        raise ValueError("its dates have no origin")
    x, y = field("x", rows, d, gaps=True), field("y", rows, gaps=True)
    data = Data(x, y, optional("weights", rows, gaps=True), schema, header["y_name"])
    options = specify(schema, header["options"]).options
    if sorted(header["order"]) != list(range(d)) or options.neighbors(data.n) <= options.terms:
        raise ValueError("its options do not match its data")
    coordinates = Coordinates(
        tuple(header["order"]),
        field("divisor", d),
        field("unit", d),
        field("bounds", 2, d),
        optional("centre", d),
        optional("mixing", d, d),
        spherical=options.distance == "great_circle",
    )
    if not (coordinates.divisor * coordinates.unit > 0).all():
        raise ValueError("its scales are not positive")
    surface = None
    if options.surface == "interpolate":
        a = arrays["a"].astype(np.int32, casting="safe").ravel()
        tree = Tree.from_cuts(np.ascontiguousarray(field("box", 2, d)), a, field("xi", len(a)))
        surface = Surface.on(tree, np.ascontiguousarray(field("vval", len(tree.vertices), d + 1)))
    fitted, robust = field("fitted", data.n), optional("robust", data.n)
    trace, delta1, delta2, s = (float(header[name]) for name in _STATISTICS)
    counted = integer("its count of rows", header.get("counted", data.n), 1, data.n)
    doubts = integer("its doubts", header.get("doubts", 0), 0)
    problem = Problem(data, options, coordinates)
    rss = header.get("rss") or measure_fit(data.response, data.w, fitted / data.y_unit).rss
    numbers = trace, delta1, delta2, s, counted, float(rss)
    estimate = Estimate(data.spread(fitted), robust, surface, *numbers, doubts)
    if "doubts" not in header:
        estimate.doubts = doubts_in_hindsight(problem, estimate)
    if "fills" in arrays:
        estimate.fitted[data.lacks_only_y] = field("fills", len(data.lacks_only_y))
    elif data.lacks_only_y.size:
        estimate.fitted[data.lacks_only_y], found = fills_in_hindsight(problem, estimate)
        estimate.doubts |= found
    return problem, estimate


def write(path: PathLike, arrays: Arrays) -> None:
    with atomic_write(path) as file:
        file.write(archive.to_bytes(arrays))


def read(path: PathLike) -> tuple[Problem, Estimate]:
    with as_path(path).open("rb") as file:
        try:
            if file.read(2) != b"PK":
                raise ValueError("it is not an archive")
            return unpack(archive.from_bytes(b"PK" + file.read()))
        except _NewerFormat as error:
            raise LoessError(f"{path}: {error}") from None
        except (*_DAMAGE, ArithmeticError, AttributeError) as error:
            raise LoessError(f"{path} is damaged, or is not a saved loessf fit: {error}") from None
