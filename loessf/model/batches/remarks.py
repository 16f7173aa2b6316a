"""What there is to say about the series of a batch, gathered into one warning."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.model import doubts

NAMED = 5  # series, for each remark


class Remarks:
    """Each text, with the series that it applies to."""

    def __init__(self, count: int, dialect: doubts.Dialect = "loess") -> None:
        self._count, self._dialect = count, dialect
        self._series: dict[str, NDArray[np.bool_]] = {}

    def add(self, texts: Iterable[str], series: Any) -> None:
        """`series` is an index: a number, a slice, numbers or a mask."""
        for text in texts:
            if text not in self._series:
                self._series[text] = np.zeros(self._count, bool)
            self._series[text][series] = True

    def add_doubts(self, found: NDArray[np.int64], which: NDArray[np.int64] | None = None) -> None:
        for bits in np.unique(found[found > 0]).tolist():
            having = np.flatnonzero(found == bits)
            self.add(
                doubts.messages(bits, self._dialect), having if which is None else which[having]
            )

    def absorb(self, part: "Remarks", start: int) -> None:
        for text, series in part._series.items():
            self.add([text], start + np.flatnonzero(series))

    def messages(self, listing: Callable[[NDArray[np.intp]], str]) -> list[str]:
        """`listing` counts and names some series."""
        found = ((text, np.flatnonzero(series)) for text, series in sorted(self._series.items()))
        return [f"in {listing(series)}, {text}" for text, series in found if series.size]
