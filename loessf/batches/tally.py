"""The failures and doubts of all the series of a call, for its one warning."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.batches.batch import Indices
from loessf.batches.results import BatchFit
from loessf.doubts import names
from loessf.doubts.words import Dialect, sentences
from loessf.support.errors import warn

_NAMED = 5  # series, for each doubt


class Tally:
    def __init__(
        self, count: int, key: Callable[[int], Any], dialect: Dialect, of_groups: bool = False
    ) -> None:
        """`key` gives what the user calls a series or a group."""
        self._key, self._dialect, self._of_groups = key, dialect, of_groups
        self.doubts = np.zeros(count, np.int64)
        self._cause = ""

    def add(self, doubts: Indices, start: int = 0) -> "Tally":
        """Those of the series from this one on."""
        self.doubts[start : start + len(doubts)] |= doubts
        return self

    def add_failures(self, fits: BatchFit, start: int = 0) -> "Tally":
        """On one x, a series without any y is no failure."""
        failed, batch = ~fits.table["ok"], fits.batch
        if failed.any() and batch is not None and batch.on_one_x:
            failed &= ~batch.is_blank()
        if failed.any() and not self._cause:
            j = int(failed.argmax())
            which = f"{self._key(start + j)!r}, by its own rows" if self._of_groups else "the first"
            self._cause = f"{which}: {fits.single(j)}"
        return self.add(names.NO_FIT * failed, start)

    def by_key(self) -> dict[Any, tuple[str, ...]]:
        doubted = np.flatnonzero(self.doubts)
        named = {bits: names.names_of(bits) for bits in np.unique(self.doubts).tolist()}
        return dict(
            zip(
                map(self._key, doubted.tolist()),
                map(named.__getitem__, self.doubts[doubted].tolist()),
                strict=True,
            )
        )

    @property
    def union(self) -> int:
        return int(np.bitwise_or.reduce(self.doubts, initial=0))

    def sentences(self) -> list[str]:
        found, union = [], self.union
        if union & names.NO_FIT:
            found.append(f"{self._listing(names.NO_FIT)} could not be fitted ({self._cause})")
        for doubt in names.BY_NAME.values():
            texts = sentences(union & doubt, self._dialect)
            found += [f"in {self._listing(doubt)}, {text}" for text in texts]
        return found

    def warn(self, *first: str) -> None:
        warn(*first, *self.sentences(), doubts=names.names_of(self.union))

    def _listing(self, doubt: int) -> str:
        series: NDArray[np.intp] = np.flatnonzero(self.doubts & doubt)
        keys = map(self._key, series[:_NAMED].tolist())
        if self._of_groups:
            return list_groups(keys, len(series))
        if self._key(0) == ():
            return "the series"
        shown = ", ".join(map(repr, keys)) + ", ..." * (len(series) > _NAMED)
        return f"{len(series)} of {len(self.doubts)} series ({shown})"


def list_groups(labels: Iterable[Any], count: int) -> str:
    shown = ", ".join(repr(label) for label, _ in zip(labels, range(_NAMED), strict=False))
    more = f" and {count - _NAMED} more" if count > _NAMED else ""
    return f"group{'s' * (count > 1)} {shown}{more}"
