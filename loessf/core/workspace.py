"""The iv and v arrays, and the guard that every call on them passes through."""

import threading
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from loessf.core.errors import status_error
from loessf.core.layout import BUILT, ENGINES, HEADER, IV, V
from loessf.core.sequence import check_order
from loessf.core.tree import Tree
from loessf.support import arguments
from loessf.support.arguments import Floats, Ints
from loessf.support.errors import LoessError
from loessf.support.pickling import Pickled, Plain

# netlib's callers write to these slots themselves, so they are checked by value.
_FIXED = np.ones(HEADER, bool)
_FIXED[[IV.INFO, IV.SEQ, IV.KERNEL, IV.NDIST, IV.SING]] = False
_FIXED[IV.CDEG :] = False


class Workspace(Pickled):
    """netlib's workspace. Get one from `lowesd` or `loread`.

    Attributes
    ----------
    iv, v : ndarray
        The int32 and float64 arrays, in netlib's layout.
    liv, lv : int
        Their lengths.
    seq : int
        171 after `lowesd`, 172 after `lowesf`, 173 after `lowesb` or `loread`.
    fcell, fdiam, kernel, ndist, cdeg
        Options of the fit; they can be set until `lowesb` has run.
    """

    def __init__(self, iv: Ints, v: Floats) -> None:
        self._iv, self._v = iv, v
        self._lock = threading.Lock()
        self._seal()

    @classmethod
    def from_surface(cls, tree: Tree, vval: Floats) -> "Workspace":
        """A workspace that holds a surface and nothing else, laid out as loread lays it out."""
        (nv, d), (nc, vc) = tree.vertices.shape, tree.c.shape
        iv = np.concatenate([np.zeros(HEADER, np.int32), tree.a, tree.c.ravel(), tree.hi, tree.lo])
        v = np.concatenate([np.zeros(HEADER), tree.vertices.ravel("F"), vval.ravel(), tree.xi])
        iv[[IV.SEQ, IV.D, IV.VC]] = BUILT, d, vc
        iv[[IV.NC, IV.NCMAX, IV.NV, IV.NVMAX]] = nc, nc, nv, nv
        iv[[IV.A_AT, IV.C_AT, IV.HI_AT, IV.LO_AT]] = np.cumsum([HEADER + 1, nc, vc * nc, nc])
        iv[[IV.VERTICES_AT, IV.VVAL_AT, IV.XI_AT]] = np.cumsum([HEADER + 1, nv * d, vval.size])
        return cls(iv, v)

    def __repr__(self) -> str:
        return f"<Workspace d={self.d} n={self.n} seq={self.seq} engine={self.engine!r}>"

    def _to_plain(self) -> Plain:
        return {"iv": self._iv.copy(), "v": self._v.copy(), "seals": self._seals}

    def _from_plain(self, data: Plain) -> None:
        Workspace.__init__(self, data["iv"], data["v"])
        self._seals = data["seals"]

    # Views, so that a caller can change the contents but not the length or the type.
    @property
    def iv(self) -> Ints:
        return self._iv.view()

    @property
    def v(self) -> Floats:
        return self._v.view()

    @property
    def liv(self) -> int:
        return self._iv.size

    @property
    def lv(self) -> int:
        return self._v.size

    @property
    def seq(self) -> int:
        return int(self._iv[IV.SEQ])

    @property
    def d(self) -> int:
        return int(self._seals[0][IV.D])

    @property
    def n(self) -> int:
        return int(self._seals[0][IV.N])

    @property
    def engine(self) -> str:
        return ENGINES[int(self._seals[0][IV.LINALG])]

    @property
    def fcell(self) -> float:
        """A cell with at most this fraction of the points is not cut."""
        return float(self._v[V.FCELL])

    @fcell.setter
    def fcell(self, value: float) -> None:
        self._set("fcell", self._v, V.FCELL, value)

    @property
    def fdiam(self) -> float:
        """Nor is one with at most this fraction of the box's diagonal (after the fit: length)."""
        return float(self._v[V.FDIAM])

    @fdiam.setter
    def fdiam(self, value: float) -> None:
        self._set("fdiam", self._v, V.FDIAM, value)

    @property
    def kernel(self) -> int:
        """1 for tricube weights, 2 for uniform ones."""
        return int(self._iv[IV.KERNEL])

    @kernel.setter
    def kernel(self, value: int) -> None:
        self._set("kernel", self._iv, IV.KERNEL, value)

    @property
    def ndist(self) -> int:
        """Only the first ndist predictors enter distances; the rest are parametric."""
        return int(self._iv[IV.NDIST])

    @ndist.setter
    def ndist(self, value: int) -> None:
        self._set("ndist", self._iv, IV.NDIST, value)

    @property
    def cdeg(self) -> tuple[int, ...]:
        """The degree in each predictor: under degree 2, a 1 drops that predictor's square."""
        return tuple(self._iv[IV.CDEG : IV.CDEG + self.d].tolist())

    @cdeg.setter
    def cdeg(self, value: ArrayLike) -> None:
        self._set("cdeg", self._iv, slice(IV.CDEG, IV.CDEG + self.d), value)

    def _set(self, name: str, array: Ints | Floats, slot: int | slice, value: Any) -> None:
        with self._lock:
            if self.seq == BUILT:
                raise status_error(174, f"setting {name}")
            array[slot] = self._checked(name, value)

    def _checked(self, name: str, value: Any) -> Any:
        if name == "kernel":
            return arguments.integer(name, value, 1, 2)
        if name == "ndist":
            return arguments.integer(name, value, 1, self.d)
        if name == "cdeg":
            degrees = arguments.vector(name, np.atleast_1d(arguments.numbers(name, value)), self.d)
            lowest = min(1, self._seals[0][IV.DEG])
            return [arguments.integer(name, degree, lowest, 2, 195) for degree in degrees]
        return arguments.real(name, value, zero=True)

    def integers(self, start: IV, count: int) -> Ints:
        """A view of the array in iv whose position is in slot `start`."""
        return self._iv[self._iv[start] - 1 :][:count]

    def reals(self, start: IV, count: int) -> Floats:
        """A view of the array in v whose position is in slot `start`."""
        return self._v[self._iv[start] - 1 :][:count]

    def tree(self) -> Tree:
        """Views of the tree."""
        d, vc, nc, nv, nvmax = map(int, self._iv[[IV.D, IV.VC, IV.NC, IV.NV, IV.NVMAX]])
        return Tree(
            a=self.integers(IV.A_AT, nc),
            xi=self.reals(IV.XI_AT, nc),
            lo=self.integers(IV.LO_AT, nc),
            hi=self.integers(IV.HI_AT, nc),
            c=self.integers(IV.C_AT, nc * vc).reshape(nc, vc),
            vertices=self.reals(IV.VERTICES_AT, nvmax * d).reshape(d, nvmax).T[:nv],
        )

    def vval(self) -> Floats:
        """A view, of shape (nv, d + 1), of the value and the slopes at each vertex."""
        return self.reals(IV.VVAL_AT, self._iv[IV.NV] * (self.d + 1)).reshape(-1, self.d + 1)

    def _tree_checksum(self) -> int:
        tree, checksum = self.tree(), 0
        for part in (tree.a, tree.lo, tree.hi, tree.c, tree.xi, tree.vertices):
            checksum = zlib.crc32(part.tobytes(), checksum)
        return checksum

    def _seal(self) -> None:
        self._seals = self._iv[:HEADER].copy(), self._tree_checksum()

    def _check_intact(self, call: str) -> None:
        header, checksum = self._seals
        damage = ""
        changed = np.flatnonzero((self._iv[:HEADER] != header) & _FIXED)
        if changed.size:
            slot = changed[0]
            damage = f"iv[{slot}] is {self._iv[slot]} and should be {header[slot]}"
        elif call in ("lowesb", "lowesf"):
            for name in ("fcell", "fdiam", "kernel", "ndist", "cdeg"):
                self._checked(name, getattr(self, name))
            arguments.real("the span v[0]", self._v[V.F], code=120)
        elif header[IV.SEQ] != BUILT:
            damage = f"iv[{IV.SEQ:d}] claims a surface that lowesb never built"
        elif self._tree_checksum() != checksum:
            damage = "the tree in iv and v has been overwritten"
        elif call in ("lowesl", "lowesr"):
            nf, nv, nvmax = map(int, header[[IV.NF, IV.NV, IV.NVMAX]])
            lq = self.integers(IV.LQ_AT, nf * nvmax).reshape(nf, nvmax)[:, :nv]
            if lq.min() < 1 or lq.max() > self.n:
                damage = "the lists of neighbours in iv have been overwritten"
        if damage:
            raise LoessError(f"the workspace is damaged: {damage}; get a new one from lowesd")

    def run(self, routine: Any, before: tuple[Any, ...], after: tuple[Any, ...]) -> None:
        """Call a Fortran entry point, with the workspace between its other arguments."""
        # f2py cannot take an empty array of two dimensions for a list of numbers.
        flat = [item.ravel("F") if isinstance(item, np.ndarray) else item for item in after]
        routine(*before, self._iv, self.liv, self.lv, self._v, *flat)
        if self._iv[IV.INFO]:
            raise status_error(int(self._iv[IV.INFO]))


@contextmanager
def guarded(ws: Workspace, call: str) -> Iterator[None]:
    """Hold the workspace for one call, once that call is known to be in order and safe.

    A fit that fails leaves the headers as they were, so that it can be tried again.
    """
    if not isinstance(ws, Workspace):
        raise status_error(171, f"{call}: ws is {type(ws).__name__}, not a Workspace")
    with ws._lock:
        header = ws._seals[0]
        check_order(call, ws.seq, sized=ws.n > 0, setlf=header[IV.LQ_AT] != header[IV.PSI_AT])
        ws._check_intact(call)
        if call not in ("lowesb", "lowesf"):
            yield
            return
        iv_before, v_before = ws._iv[:HEADER].copy(), ws._v[:HEADER].copy()
        try:
            yield
        except BaseException:
            ws._iv[1:HEADER], ws._v[:HEADER] = iv_before[1:], v_before
            raise
        ws._seal()
