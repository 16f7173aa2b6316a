"""A data file, as named columns. Its errors and warnings come with advice."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from numpy.typing import NDArray

from loessf.support.errors import LoessError, warn
from loessf.tables.advice import Adviser
from loessf.tables.columns import Columns
from loessf.tables.content import Source
from loessf.tables.formats import read_grid
from loessf.tables.options import Reading, Wanted
from loessf.tables.remedies import Refusal


class Table(Columns):
    def __init__(
        self, file: str | Source, wanted: Wanted, reading: Reading, like: "Table | None" = None
    ) -> None:
        """`like` is a file that this one goes with, and may share its decimal mark with."""
        source = Source(file) if isinstance(file, str) else file
        self._adviser = Adviser(source, wanted, reading, like)
        with self._advising():
            grid = self._adviser.grid = read_grid(source, wanted, reading)
            super().__init__(grid, wanted, reading, like)

    def predictors(self, names: Sequence[str]) -> dict[str, NDArray[Any]]:
        with self._advising():
            columns = super().predictors(names)
        self._warn()
        return columns

    def values(self, name: str, allow_dates: bool = False) -> NDArray[Any]:
        with self._advising():
            values = super().values(name, allow_dates)
        self._warn()
        return values

    @contextmanager
    def _advising(self) -> Iterator[None]:
        try:
            yield
        except Refusal as refusal:
            message = self._adviser.message(str(refusal), refusal.remedies, refusal.otherwise)
            raise LoessError(message) from None

    def _warn(self) -> None:
        while self.doubts:
            doubt = self.doubts.pop(0)
            warn(self._adviser.message(doubt.problem, doubt.remedies))
