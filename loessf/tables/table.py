"""A data file, as named columns."""

from loessf.tables.columns import Columns
from loessf.tables.formats import read_grid
from loessf.tables.options import Reading, Wanted


class Table(Columns):
    def __init__(
        self, path: str, wanted: Wanted, reading: Reading, like: "Table | None" = None
    ) -> None:
        """`like` is a file that this one goes with, and may share its decimal mark with."""
        super().__init__(read_grid(path, wanted, reading), wanted, reading, like)
