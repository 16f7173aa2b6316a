"""Numbers as text and back, quickly."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.support import extension
from loessf.support.arguments import Floats

_LONGEST = 25  # bytes, with the line's end


def spell(values: Floats) -> list[str]:
    """Texts like repr's that read back to the same bits; empty for NaN."""
    text = np.empty(_LONGEST * len(values), np.int8)
    length = extension.fortran.spell_column(len(values), values, text)
    texts = text[:length].tobytes().decode().splitlines()
    for row in np.flatnonzero(np.isinf(values)).tolist():
        texts[row] = repr(float(values[row]))
    return texts


def read_numerals(
    codes: NDArray[np.uint8], starts: NDArray[Any], ends: NDArray[Any], whole: bool
) -> Floats:
    """What float() gives for stretches of ASCII such as -12.5e3, or if `whole` -12. NaN leaves a
    stretch to float() itself."""
    values = np.empty(len(ends))
    extension.fortran.read_numerals(codes.view(np.int8), len(ends), starts, ends, whole, values)
    return values
