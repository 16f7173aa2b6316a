"""What users store, and what is observed of each thing when it comes back."""

import dataclasses
import pickle
import warnings

import numpy as np

import loessf
from loessf.sklearn import LoessRegressor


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
    )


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
        at_z = {"band": thing.interval([0.3, 0.6]), "first": thing[0]}
        return observe(_attributes(thing, "fitted residuals s enp df span n") | at_z)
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
        return {key: observe(value) for key, value in thing.items()}
    if isinstance(thing, np.ndarray) and thing.dtype.names:
        return observe({name: thing[name] for name in thing.dtype.names})
    if isinstance(thing, np.ndarray):
        return (thing.astype("M8[s]").astype(str) if thing.dtype.kind == "M" else thing).tolist()
    return list(thing) if isinstance(thing, tuple) else thing


def _attributes(thing, names):
    return {name: getattr(thing, name) for name in names.split()}
