"""Running the routines on a case. Each result is named (routine, field of the recording)."""

import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from loessf.core.layout import ENGINES, HEADER, IV, MAX_TERMS, Linalg
from loessf.core.routines import lowesb, lowesd, lowese, lowesf, lowesl, lowesr
from loessf.core.statistics import lowesa, lowesc, lowesp, lowesw
from loessf.core.workspace import Workspace
from loessf.support import extension
from loessf.support.errors import LoessWarning
from loessf.verify.cases import Case

Results = Iterator[tuple[str, str, Any]]


def replay(name: str, case: Case, engine: Linalg = "netlib") -> list[tuple[str, str, Any]]:
    """Every result for the case, as (routine, field, value)."""
    run = _KERNELS.get(name.partition("-")[0], _workspace)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", LoessWarning)
        return [(routine, field, np.array(value)) for routine, field, value in run(case, engine)]


def new_workspace(params: dict[str, Any], engine: Linalg = "netlib") -> Workspace:
    sizes = {key: params[key] for key in ("d", "n", "f", "ideg", "nvmax", "setlf")}
    ws = lowesd(**sizes, engine=engine)
    for option in ("fcell", "fdiam", "kernel", "ndist", "cdeg"):
        setattr(ws, option, params[option])
    return ws


def _workspace(case: Case, engine: Linalg) -> Results:
    params, x, y, w, z = (case[key] for key in ("params", "x", "y", "w", "z"))
    ws = new_workspace(params, engine)
    yield "lowesd", "liv", ws.liv
    yield "lowesd", "lv", ws.lv
    yield "lowesb", "diagl", lowesb(ws, x, y, w, infl=True)
    yield "lowesb", "iv_head", ws.iv[:HEADER]
    yield "lowesb", "v_head", ws.v[:4]
    yield "lowesb", "vval", ws.vval()
    for field, value in vars(ws.tree()).items():
        yield "lowesb", field, value
    yield "lowesb", "pi", ws.integers(IV.PI_AT, ws.n)
    yield "lowesb", "psi", ws.integers(IV.PSI_AT, ws.n)
    yield "lowesb", "vhit", ws.integers(IV.VHIT_AT, ws.iv[IV.NV])
    yield "lowese", "s_x", lowese(ws, x)
    yield "lowese", "s_z", lowese(ws, z)
    if params["setlf"]:
        yield "lowesl", "L_z", lowesl(ws, z)
        lowesr(ws, case["y2"])
        yield "lowesr", "s_z_y2", lowese(ws, z)
    if ws.iv[IV.NF] <= params["nvmax"]:
        for at, ihat, fields in ((z, 2, ("s_z", "L_z")), (x, 1, ("s_x", "diagl"))):
            results = lowesf(new_workspace(params, engine), x, y, w, at, ihat)
            for field, value in zip(fields, results, strict=True):
                yield "lowesf", f"direct_{field}", value


def _select(case: Case, engine: Linalg) -> Results:
    pi = case["pi_in"].astype(np.int32)
    extension.fortran.ehg106(1, len(pi), case["params"]["k"], case["p"][pi - 1], pi)
    yield "ehg106", "pi_out", pi


def _qr(case: Case, engine: Linalg) -> Results:
    (n, k), linalg = case["x"].shape, ENGINES.index(engine)
    qr = np.asfortranarray(np.column_stack([case["x"], case["y"]]))
    qraux, qy = np.zeros(k), case["y"].copy()
    extension.fortran.qrfact(linalg, n, k, qr, qraux)
    extension.fortran.qrmult(linalg, n, k, qr, qraux, qy)
    for field, value in {"qr": qr[:, :k], "qraux": qraux, "qty": qr[:, k], "qy": qy}.items():
        yield "QR", field, value


def _svd(case: Case, engine: Linalg) -> Results:
    k = len(case["r"])
    r, u, v = (np.zeros((MAX_TERMS, k), order="F") for _ in range(3))
    r[:k], sigma = case["r"], np.zeros(k)
    extension.fortran.svdfact(ENGINES.index(engine), k, r, sigma, u, v)
    for field, value in {"sigma": sigma, "u": u[:k], "v": v[:k]}.items():
        yield "SVD", field, value


def _deltas(case: Case, engine: Linalg) -> Results:
    rows = []
    for d, tau, n, f in zip(case["d"], case["tau"], case["n"], case["f"], strict=True):
        trl = extension.fortran.ehg196(tau, d, f)
        rows.append((trl, *lowesa(trl, n, d, tau)))
    trl, delta1, delta2 = np.transpose(rows)
    yield from (("ehg196", "trl", trl), ("lowesa", "delta1", delta1), ("lowesa", "delta2", delta2))


def _exact_deltas(case: Case, engine: Linalg) -> Results:
    for field, value in zip(("trl", "delta1", "delta2"), lowesc(case["L"]), strict=True):
        yield "lowesc", field, value


def _robustness(case: Case, engine: Linalg) -> Results:
    yield "lowesw", "rw", lowesw(case["res"])


def _pseudovalues(case: Case, engine: Linalg) -> Results:
    yield "lowesp", "ytilde", lowesp(case["y"], case["yhat"], case["pwgts"], case["rwgts"])


_KERNELS: dict[str, Callable[[Case, Linalg], Results]] = {
    "ehg106": _select,
    "qr": _qr,
    "svd": _svd,
    "lowesa": _deltas,
    "lowesc": _exact_deltas,
    "lowesw": _robustness,
    "lowesp": _pseudovalues,
}
