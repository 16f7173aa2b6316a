"""The failures and doubts of all the series of a call, for its one warning."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.batches.batch import Indices
from loessf.batches.results import BatchFit
from loessf.doubts import names
from loessf.doubts.words import Dialect, Finding, Findings, sentences
from loessf.support.errors import warn

_NAMED = 5  # series, for each doubt
_ALL = slice(None)


class Tally:
    def __init__(
        self, count: int, key: Callable[[int], Any], dialect: Dialect, of_groups: bool = False
    ) -> None:
        """`key` gives what the user calls a series or a group."""
        self._key, self._dialect, self._of_groups = key, dialect, of_groups
        self.doubts = np.zeros(count, np.int64)
        self._cause = ""
        self._findings: dict[int, Finding] = {}  # for each doubt, in the first series that has it

    def add(self, doubts: Indices, places: slice | Indices = _ALL) -> "Tally":
        """Those of the series at these places."""
        self.doubts[places] |= doubts
        return self

    def add_fits(
        self, fits: BatchFit, places: slice | Indices = _ALL, doubts: Indices | None = None
    ) -> "Tally":
        """Their failures and their doubts, or in place of those the `doubts` at new points."""
        doubts = fits.table["doubts"] if doubts is None else doubts

        def findings(j: int) -> Findings:
            fit = fits.single(j)
            return {} if isinstance(fit, Exception) else fits.method.findings(fit)

        failed, batch = ~fits.table["ok"], fits.batch
        if failed.any() and batch is not None and batch.may_be_blank:
            failed &= ~batch.is_blank()
        self.add_findings(doubts & fits.table["doubts"], findings)
        return self.add_failures(failed, fits.single, places).add(doubts, places)

    def add_failures(
        self, failed: NDArray[np.bool_], cause: Callable[[int], Any], places: slice | Indices = _ALL
    ) -> "Tally":
        if failed.any() and not self._cause:
            j = int(failed.argmax())
            key = self._key(int(np.arange(len(self.doubts))[places][j]))
            which = f"{key!r}, by its own rows" if self._of_groups else "the first"
            self._cause = f"{which}: {cause(j)}"
        return self.add(names.NO_FIT * failed, places)

    def add_findings(self, doubts: Indices, findings: Callable[[int], Findings]) -> "Tally":
        """For each doubt, the particulars of the first series that has it."""
        union = int(np.bitwise_or.reduce(doubts, initial=0))
        for doubt in (bit for bit in names.BY_NAME.values() if union & bit & names.WITH_FINDINGS):
            if doubt not in self._findings:
                found = findings(int(np.argmax(doubts & doubt)))
                self._findings[doubt] = found.get(doubt, Finding())
        return self

    def by_key(self) -> dict[Any, tuple[str, ...]]:
        named = {bits: names.names_of(bits) for bits in np.unique(self.doubts).tolist()}
        doubted = np.flatnonzero(self.doubts).tolist()
        return {self._key(j): named[self.doubts[j]] for j in doubted}

    @property
    def union(self) -> int:
        return int(np.bitwise_or.reduce(self.doubts, initial=0))

    def sentences(self) -> list[str]:
        found, union = [], self.union
        if union & names.NO_FIT:
            found.append(f"{self._listing(names.NO_FIT)} could not be fitted ({self._cause})")
        for doubt in names.BY_NAME.values():
            finding = self._findings.get(doubt, Finding())
            if finding.found and np.count_nonzero(self.doubts & doubt) > 1:
                finding = finding._replace(found=f"in the first, {finding.found}")
            texts = sentences(union & doubt, self._dialect, {doubt: finding})
            found += [f"in {self._listing(doubt)}, {text}" for text in texts]
        if np.count_nonzero(self.doubts) > _NAMED:
            found.append("the warning's `series` has them all")
        return found

    def warn(self, *first: str, shared: int = 0) -> None:
        """`first` are the sentences of the `shared` doubts, which are no one series' own."""
        if notes := [*first, *self.sentences()]:
            warn(*notes, doubts=names.names_of(self.union | shared), series=self.by_key())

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
