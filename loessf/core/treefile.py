"""Surfaces in netlib's text format."""

import numpy as np

from loessf.core.errors import status_error
from loessf.core.layout import MAX_PREDICTORS
from loessf.core.tree import Tree
from loessf.core.workspace import Workspace, guarded
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError
from loessf.support.files import PathLike, as_path, atomic_write

_FORTRAN_EXPONENT = bytes.maketrans(b"Dd", b"EE")


def losave(ws: Workspace, path: PathLike) -> None:
    """Write the surface in netlib's text format, with every bit kept."""
    with guarded(ws, "losave"):
        tree = ws.tree()
        rows = [
            (ws.d, len(tree.a), len(tree.vertices)),
            *tree.box.T.tolist(),
            *((a, xi if a else 0) for a, xi in zip(tree.a.tolist(), tree.xi.tolist(), strict=True)),
            *ws.vval().tolist(),
        ]
    with atomic_write(path) as file:
        file.write("".join(" ".join(map(repr, row)) + "\n" for row in rows).encode())


def lohead(path: PathLike) -> tuple[int, int, int]:
    """The numbers of predictors, cells and vertices of a saved surface."""
    with as_path(path).open("rb") as file:
        return _header(path, file.read(256).split()[:3])


def loread(path: PathLike) -> Workspace:
    """Read a surface that `losave`, ours or netlib's, wrote. It is ready for `lowese`."""
    with as_path(path).open("rb") as file:  # once, as it may be a pipe
        text = file.read(256)
        d, nc, nv = _header(path, text.split()[:3])
        text += file.read()
    words = text.translate(_FORTRAN_EXPONENT).split()[3:]
    expected = 2 * d + 2 * nc + nv * (d + 1)
    if len(words) != expected:
        raise _corrupt(path, f"it has {len(words)} numbers after the header, not {expected}")
    if not text[-1:].isspace():
        raise _corrupt(path, "its last line has no end, so the last number may be cut off")
    box, cuts, vval = np.split(_numbers(path, words), [2 * d, 2 * d + 2 * nc])
    box, (a, xi) = box.reshape(d, 2).T, cuts.reshape(nc, 2).T
    if not (box[0] < box[1]).all() or not np.isin(a, range(d + 1)).all():
        raise _corrupt(path, "its box is empty or a cut has no valid axis")
    try:
        tree = Tree.from_cuts(box, a.astype(np.int32), np.where(a > 0, xi, 0.0))
    except LoessError as error:
        if error.code is None:
            raise
        raise _corrupt(path, "its cuts do not form a tree") from None
    lower, upper = tree.vertices[tree.c[:, 0] - 1], tree.vertices[tree.c[:, -1] - 1]
    if len(tree.vertices) != nv or not (lower < upper).all():
        raise _corrupt(path, f"its cuts do not give {nv} distinct vertices")
    return Workspace.from_surface(tree, vval)


def _header(path: PathLike, words: list[bytes]) -> tuple[int, int, int]:
    if len(words) == 3 and all(word.isdigit() for word in words):
        d, nc, nv = map(int, words)
        if 1 <= d <= MAX_PREDICTORS and nc % 2 == 1 and nv >= 2**d:
            return d, nc, nv
    raise _corrupt(path, "it does not start with valid counts of predictors, cells and vertices")


def _numbers(path: PathLike, words: list[bytes]) -> Floats:
    try:
        values = np.array([float(word) for word in words])
    except ValueError:
        raise _corrupt(path, "it holds text that is not a number") from None
    if not np.isfinite(values).all():
        raise _corrupt(path, "it holds a number that is not finite")
    return values


def _corrupt(path: PathLike, reason: str) -> LoessError:
    return status_error(193, f"{path} must be saved again, as {reason}")
