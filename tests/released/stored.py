"""What users store, and what is observed of each thing when it comes back."""

import dataclasses
import pickle
import warnings
from contextlib import suppress

import numpy as np
import pandas as pd
import polars as pl
import xarray as xr

import loessf
from loessf.compat import skmisc
from loessf.sklearn import LoessRegressor

_STAND_INS = {
    skmisc.loess_inputs: "x y n p",
    skmisc.loess_model: "family span degree normalize parametric drop_square",
    skmisc.loess_control: "surface statistics trace_hat iterations cell",
    skmisc.loess_outputs: "fitted_values fitted_residuals diagonal robust residual_scale enp n p",
    skmisc.loess_prediction: "values stderr residual_scale df m",
    skmisc.loess_confidence_intervals: "fit lower upper",
    skmisc.loess_anova: "dfn dfd F_value Pr_F",
}


def samples():
    """By file name."""
    rng = np.random.default_rng(0)
    x = rng.random((60, 2))
    y = np.sin(4 * x).sum(axis=1) + 0.2 * rng.standard_normal(60)
    wild, gaps = y + 5 * (np.arange(60) == 7), np.where(np.arange(60) == 3, np.nan, y)
    w = rng.lognormal(size=60) * (np.arange(60) % 9 > 0)
    days = np.datetime64("2020-01-01") + np.arange(0, 600, 10)
    ws = loessf.lowesd(2, 60, 0.75, 2, setlf=True)
    loessf.lowesb(ws, x, y)
    with warnings.catch_warnings(record=True):
        warnings.simplefilter("always")
        groups = loessf.loess_by(x[:, 0], y, ["a", "b"] * 29 + ["tiny"] * 2)
    fits = {
        "robust": loessf.loess(x[:, 0], wild, weights=w, family="symmetric"),
        "weighted": loessf.loess(x, gaps, weights=w, statistics="exact", surface="direct"),
        "dated": loessf.loess({"day": days}, gaps, span=0.5),
        "great-circle": loessf.loess((x - 0.5) * [100, 60], y, distance="great_circle"),
        "mahalanobis": loessf.loess(x, y, distance="mahalanobis"),
        "netlib": loessf.loess(x, y, weights=w, engine="netlib"),
    }
    fit = fits["dated"]
    objects = [
        loessf.anova(fit, loessf.loess({"day": days}, gaps, span=1)),
        fit.interval(days[:5]),
        loessf.stl(pd.Series(gaps, days), [4, 12], robust=True),
        groups,
        fits["mahalanobis"].kd,
        loessf.LoessError("too few rows", 104),
        fits["robust"],
        loessf.LoessWarning("look again"),
        loessf.lowess(days, wild),
        loessf.loess_many(x[:, 0], np.column_stack([y, gaps])),
        fit.options,
        LoessRegressor(0.9).fit(x, y),
        loessf.select_span(x[:, 0], y, spans=[0.5, 1]),
        loessf.SequenceError("out of order", 173),
        ws,
    ]
    return (
        {f"{name}.loess": fit for name, fit in fits.items()}
        | {f"{type(thing).__name__}.pickle": thing for thing in objects}
        | {"surface.losave": ws}
        | {f"{name}.pickle": thing for name, thing in _variants(x, y, gaps, w, days).items()}
        | {f"{type(thing).__name__}.pickle": thing for thing in _stand_ins(x, wild, w)}
    )


def _variants(x, y, gaps, w, days):
    """Batches and LOWESS in the states that hold other things."""
    t, columns = x[:, 0], {"a": y, "b": gaps, "none": y * np.nan}
    index = pd.DatetimeIndex(days, name="day").tz_localize("Asia/Tokyo")
    values = np.column_stack([y, gaps, -y, y * y])
    cube = xr.DataArray(values.reshape(60, 2, 2), {"t": t, "lat": [10, 20]}, ("t", "lat", "lon"))
    return {
        "ManyFits-pandas": loessf.loess_many(index, pd.DataFrame(columns, index), span="aicc"),
        "ManyFits-series": loessf.loess_many(t, pd.Series(y, name="level"), neighbors=30),
        "ManyFits-polars": loessf.loess_many(t, pl.DataFrame(columns), weights=w),
        "ManyFits-dict": loessf.loess_many(t, columns, engine="netlib"),
        "ManyFits-xarray": loessf.loess_many("t", cube.transpose("lat", "t", "lon").rename("v")),
        "ManyFits-robust": loessf.loess_many(
            x, values.T, axis=1, weights=np.tile(w, (4, 1)), family="symmetric", parametric=[0, 1]
        ),
        "GroupFits-frame": loessf.loess_by(t, gaps, {"g": [1, 2] * 30, "h": ["u"] * 60}),
        "LowessFit-weighted": loessf.lowess(t * 1e20, gaps * 1e60, 0.5, "auto", 0, weights=w),
    }


def _stand_ins(x, y, w):
    smooth, flat = (skmisc.loess(x, y, w, span=span, family="symmetric") for span in (0.9, 1))
    prediction = smooth.predict(x[:4], stderror=True)
    flat.fit()
    with warnings.catch_warnings(record=True):
        warnings.simplefilter("always")
        test = skmisc.loess_anova(smooth, flat)
    parts = smooth.inputs, smooth.model, smooth.control, smooth.outputs
    return [smooth, *parts, prediction, prediction.confidence(), test]


def store(thing, path):
    if path.suffix == ".loess":
        thing.save(path)
    elif path.suffix == ".losave":
        loessf.losave(thing, path)
    else:
        path.write_bytes(pickle.dumps(thing, protocol=4))


def reopen(path):
    readers = {".loess": loessf.load, ".losave": loessf.loread}
    return readers[path.suffix](path) if path.suffix in readers else pickle.loads(path.read_bytes())


def observe(thing):
    """As lists, dicts, numbers and text."""
    if isinstance(thing, loessf.LoessFit):
        z = thing.grid(4)
        names = "x y weights fitted residuals robust leverage n span s trace_hat one_delta"
        names += " two_delta enp df rss aicc aicc1 gcv loocv names y_name options kd"
        at_z = {"band": thing.interval(z), "gradient": thing.gradient(z), "at": thing.predict(z)}
        return observe(_attributes(thing, names) | at_z)
    if isinstance(thing, loessf.GroupFits):
        return observe({"fits": dict(thing)} | _attributes(thing, "errors rows fitted"))
    if isinstance(thing, loessf.ManyFits):
        first = next(iter(thing))
        at_z = {"band": thing.interval(first.x[10:12]), "first": first, "errors": thing.errors}
        return observe(_attributes(thing, "fitted residuals s enp df span n") | at_z)
    if isinstance(thing, loessf.LowessFit):
        fields = _attributes(thing, "x fitted weights residuals rows")
        with suppress(loessf.LoessError):  # the first release's cannot predict
            fields["at"] = thing.predict(thing.x[10:12])
        return observe(fields)
    if isinstance(thing, loessf.Decomposition):
        names = "periods axis doubts trend seasons seasonal remainder adjusted weights"
        return observe(_attributes(thing, names))
    if isinstance(thing, skmisc.loess):
        parts = _attributes(thing, "inputs model control outputs")
        return observe(parts | {"at": thing.predict(thing.inputs.x[:3], stderror=True)})
    if type(thing) in _STAND_INS:
        return observe(_attributes(thing, _STAND_INS[type(thing)]))
    if isinstance(thing, pd.DataFrame | pd.Series):
        labels = {f"axis {k}": list(map(str, axis)) for k, axis in enumerate(thing.axes)}
        return observe({"pandas": thing.to_numpy(), "name": getattr(thing, "name", None)} | labels)
    if isinstance(thing, pl.DataFrame):
        return observe({"polars": thing.to_numpy(), "names": thing.columns})
    if isinstance(thing, xr.DataArray):
        labels = {name: coordinate.to_numpy() for name, coordinate in thing.coords.items()}
        return observe(
            {"xarray": thing.to_numpy(), "dims": thing.dims, "name": thing.name} | labels
        )
    if isinstance(thing, loessf.KDTree):
        return observe(_attributes(thing, "a xi vert vval cells vertices"))
    if isinstance(thing, loessf.Workspace):
        return observe({"seq": thing.seq, "at": loessf.lowese(thing, [[0.3, 0.4], [0.8, 0.6]])})
    if isinstance(thing, LoessRegressor):
        return observe({"options": thing.get_params(), "at": thing.predict([[0.3, 0.4]])})
    if isinstance(thing, Exception):
        return [type(thing).__name__, str(thing), getattr(thing, "code", None)]
    if dataclasses.is_dataclass(thing):
        fields = (field.name for field in dataclasses.fields(thing) if field.name[0] != "_")
        return observe(_attributes(thing, " ".join(fields)))
    if isinstance(thing, dict):
        return {str(key): observe(value) for key, value in thing.items()}
    if isinstance(thing, np.ndarray) and thing.dtype.names:
        return observe({name: thing[name] for name in thing.dtype.names})
    if isinstance(thing, np.ndarray | np.generic):
        return (thing.astype("M8[s]").astype(str) if thing.dtype.kind == "M" else thing).tolist()
    return list(thing) if isinstance(thing, tuple) else thing


def _attributes(thing, names):
    return {name: getattr(thing, name) for name in names.split()}
