"""Numbers as text, quickly."""

import numpy as np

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
