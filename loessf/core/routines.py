"""The routines that work on a workspace."""

import numpy as np
from numpy.typing import ArrayLike

from loessf.core import layout
from loessf.core.errors import no_overflow, status_error
from loessf.core.layout import ENGINES, IV, MAX_PREDICTORS, Linalg, V
from loessf.core.workspace import Workspace, guarded
from loessf.support import arguments, extension
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError, warn
from loessf.support.memory import require_memory


def lowesd(
    d: int,
    n: int,
    f: float,
    ideg: int,
    nvmax: int | None = None,
    setlf: bool = False,
    engine: Linalg = "netlib",
) -> Workspace:
    """Make a workspace.

    Parameters
    ----------
    d, n : int
        Numbers of predictors (at most 8) and of observations.
    f : float
        The span: each local fit uses ``min(n, floor(n * f))`` points.
    ideg : {0, 1, 2}
        Degree of the local polynomial.
    nvmax : int, optional
        Most vertices, and most cells, of the tree. The default is ``max(200, n, 2**d)``.
    setlf : bool
        Keep each vertex's operator, as `lowesl` and `lowesr` need.
    engine : {"netlib", "lapack"}
        Whose QR and SVD to use. Only the first gives netlib's bits.

    Examples
    --------
    >>> x = np.arange(20.0)
    >>> ws = lowesd(1, 20, 0.5, 2)
    >>> lowesb(ws, x, x**2)
    >>> lowese(ws, [2.5, 10]).round(9).tolist()
    [6.25, 100.0]
    """
    d = arguments.integer("d", d, 1, MAX_PREDICTORS, 101)
    n = arguments.integer("n", n, 1, None)
    f = arguments.real("the span f", f, code=120)
    ideg = arguments.integer("the degree ideg", ideg, 0, 2, 195)
    nvmax = max(200, n, 2**d) if nvmax is None else nvmax
    nvmax = arguments.integer(f"with d = {d}, nvmax", nvmax, 2**d, None, 180)
    setlf = arguments.flag("setlf", setlf)
    arguments.choice("engine", engine, ENGINES)

    liv, lv = layout.sizes(d, n, f, ideg, nvmax, setlf)
    iv, v = np.zeros(liv, np.int32), np.zeros(lv)
    extension.fortran.lowesd(layout.VERSION, iv, liv, lv, v, d, n, f, ideg, nvmax, setlf)
    if iv[IV.INFO]:
        raise status_error(int(iv[IV.INFO]))
    iv[IV.LINALG] = ENGINES.index(engine)
    return Workspace(iv, v)


def lowesb(
    ws: Workspace, x: ArrayLike, y: ArrayLike, w: ArrayLike | None = None, infl: bool = False
) -> Floats | None:
    """Build the k-d tree and fit at its vertices.

    Parameters
    ----------
    ws : Workspace
    x : array_like, shape (n,) or (n, d)
    y, w : array_like, shape (n,)
        Response and weights; the weights default to 1.
    infl : bool
        Whether to compute the diagonal of the hat matrix.

    Returns
    -------
    ndarray of shape (n,), or None unless `infl`
    """
    diagl, notes = build_surface(ws, x, y, w, infl)
    warn(*notes)
    return diagl


def build_surface(
    ws: Workspace, x: ArrayLike, y: ArrayLike, w: ArrayLike | None, infl: bool
) -> tuple[Floats | None, list[str]]:
    """`lowesb`, returning its warnings."""
    with guarded(ws, "lowesb"):
        data = _data(ws, x, y, w)
        infl = arguments.flag("infl", infl)
        diagl = np.zeros(ws.n if infl else 1)
        singular = int(ws.iv[IV.SING])
        ws.run(extension.fortran.lowesb, (*data, diagl, infl), ())
        no_overflow(ws.vval())
        no_overflow(diagl)
        notes = _singular_notes(ws, singular)
        vc, nc, nv, nvmax = map(int, ws.iv[[IV.VC, IV.NC, IV.NV, IV.NVMAX]])
    if nv + vc // 2 > nvmax or nc + 2 > nvmax:
        notes.append(f"the k-d tree was limited by memory (nvmax = {nvmax})")
    return (diagl if infl else None), notes


def lowese(ws: Workspace, z: ArrayLike) -> Floats:
    """Evaluate the surface at `z`, of shape (m,) or (m, d), which must lie in the data's box."""
    with guarded(ws, "lowese"):
        z = arguments.points("z", z, ws.d)
        s = np.empty(len(z))
        _evaluate(ws, "lowese", z, s)
    return s


def lowesl(ws: Workspace, z: ArrayLike) -> Floats:
    """The (m, n) matrix that maps y to ``lowese(ws, z)``. Needs ``setlf=True``."""
    with guarded(ws, "lowesl"):
        z = arguments.points("z", z, ws.d)
        hat = _hat_matrix(len(z), ws.n)
        _evaluate(ws, "lowesl", z, hat)
    return hat


def lowesr(ws: Workspace, y: ArrayLike) -> None:
    """Refit the surface to a new response, with the same x and weights. Needs ``setlf=True``."""
    with guarded(ws, "lowesr"):
        y = arguments.vector("y", y, ws.n)
        before = ws.vval().copy()
        ws.run(extension.fortran.lowesr, (y,), ())
        if not np.isfinite(ws.vval()).all():
            ws.vval()[:] = before
            raise status_error(124)


def lowesf(
    ws: Workspace, x: ArrayLike, y: ArrayLike, w: ArrayLike | None, z: ArrayLike, ihat: int = 0
) -> tuple[Floats, Floats | None]:
    """Fit directly at each point of `z`. Any surface in the workspace is given up.

    Parameters
    ----------
    ws, x, y, w
        As for `lowesb`.
    z : array_like, shape (m,) or (m, d)
    ihat : {0, 1, 2}
        1 asks for the diagonal of the hat matrix, and needs z equal to x. 2 asks for the whole
        matrix that maps y to the result.

    Returns
    -------
    s : ndarray, shape (m,)
    L : None, or ndarray of shape (n,) or (m, n)
    """
    s, hat, notes = fit_directly(ws, x, y, w, z, ihat)
    warn(*notes)
    return s[:, 0], hat


def fit_directly(
    ws: Workspace,
    x: ArrayLike,
    y: ArrayLike,
    w: ArrayLike | None,
    z: ArrayLike,
    ihat: int,
    slopes: bool = False,
) -> tuple[Floats, Floats | None, list[str]]:
    """`lowesf`, returning its warnings, and s as a column followed on request by the slopes."""
    with guarded(ws, "lowesf"):
        data = _data(ws, x, y, w)
        z = arguments.points("z", z, ws.d)
        ihat = arguments.integer("ihat", ihat, 0, 2)
        if ihat == 1 and not np.array_equal(z, data[0]):
            raise status_error(123)
        m = len(z)
        s = np.empty((m, ws.d + 1 if slopes else 1))
        hat = _hat_matrix(m, ws.n) if ihat == 2 else np.zeros(max(m, 1))
        singular = int(ws.iv[IV.SING])
        if slopes:
            ws.run(extension.fortran.lowesg, data, (m, z, hat, ihat, ws.d, s.T))
        else:
            ws.run(extension.fortran.lowesf, data, (m, z, hat, ihat, s.T))
        no_overflow(s)
        no_overflow(hat)
        return s, (hat if ihat else None), _singular_notes(ws, singular)


def _data(
    ws: Workspace, x: ArrayLike, y: ArrayLike, w: ArrayLike | None
) -> tuple[Floats, Floats, Floats]:
    return (
        arguments.points("x", x, ws.d, ws.n),
        arguments.vector("y", y, ws.n),
        arguments.weights("w", w, ws.n),
    )


def _hat_matrix(m: int, n: int) -> Floats:
    require_memory(9 * m * n, f"a hat matrix of {m} by {n}", "pass fewer rows of z at a time")
    return np.empty((m, n), order="F")


def _evaluate(ws: Workspace, routine: str, z: Floats, result: Floats) -> None:
    try:
        ws.run(getattr(extension.fortran, routine), (), (len(z), z, result))
    except LoessError as error:
        if error.code != 122:
            raise
        lower, upper = ws.tree().box
        row = np.argmax(np.max(np.maximum(lower - z, z - upper) / (upper - lower), axis=1))
        detail = f"z[{row}] = {z[row].tolist()} is not within {lower.tolist()}..{upper.tolist()}"
        raise status_error(122, detail) from None
    no_overflow(result)


def _singular_notes(ws: Workspace, before: int) -> list[str]:
    count = int(ws.iv[IV.SING]) - before
    if not count:
        return []
    return [
        f"{count} local fits were singular and used the pseudoinverse (reciprocal condition "
        f"number {ws.v[V.RCOND]:.2g}); a larger span or a lower degree avoids this"
    ]
