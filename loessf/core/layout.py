"""Where things are in iv and v, and how long those must be. Mirrors fortran/dloess/slots.inc."""

from enum import IntEnum
from typing import Literal, get_args

from loessf.support.arguments import INT_MAX
from loessf.support.errors import LoessError
from loessf.support.memory import gigabytes, require_memory

VERSION = 106
HEADER = 49
MAX_PREDICTORS = 8
MAX_TERMS = 15
Linalg = Literal["netlib", "lapack"]
ENGINES: tuple[Linalg, ...] = get_args(Linalg)  # in the order of iv's LINALG slot

SIZED, DIRECT, BUILT = 171, 172, 173


class IV(IntEnum):
    """Zero-based slots of iv. Those ending in _AT hold the one-based start of an array."""

    INFO = 0
    D = 1
    N = 2
    VC = 3
    NC = 4
    NV = 5
    A_AT = 6
    C_AT = 7
    HI_AT = 8
    LO_AT = 9
    VERTICES_AT = 10
    XI_AT = 11
    VVAL_AT = 12
    NVMAX = 13
    NCMAX = 16
    NF = 18
    KERNEL = 19
    PI_AT = 21
    VHIT_AT = 22
    LQ_AT = 24
    PSI_AT = 26
    SEQ = 27
    SING = 29
    DEG = 31
    NDIST = 32
    LINALG = 34
    CDEG = 40


class V(IntEnum):
    """Zero-based slots of v."""

    F = 0
    FCELL = 1
    FDIAM = 2
    RCOND = 3


def terms(degree: int, d: int) -> int:
    """The number of terms of a full polynomial."""
    return (1, d + 1, (d + 2) * (d + 1) // 2)[degree]


def sizes(d: int, n: int, f: float, ideg: int, nvmax: int, setlf: bool) -> tuple[int, int]:
    """liv and lv, if both fit in 32 bits and together in memory."""
    nf = n if f >= 1 else int(n * f)
    liv = 50 + (2**d + 4) * nvmax + 2 * n
    lv = 50 + (3 * d + 3) * nvmax + n + (terms(max(ideg, 1), d) + 2) * nf
    if setlf:
        liv += nf * nvmax
        lv += (d + 1) * nf * nvmax
    what = f"a workspace for n = {n}, nvmax = {nvmax}"
    remedy = "lower nvmax or n" + (", or leave setlf off" if setlf else "")
    size = 4 * liv + 8 * lv
    if max(liv, lv) > INT_MAX:
        raise LoessError(
            f"{what} would need liv = {liv} and lv = {lv} ({gigabytes(size)} of memory), "
            f"past what 32-bit indices reach; {remedy}",
            102 if liv > INT_MAX else 103,
        )
    require_memory(size, what, remedy)
    return liv, lv
