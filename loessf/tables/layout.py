"""How the lines of a text file make a table."""

from dataclasses import dataclass

from loessf.tables.remedies import Doubt


@dataclass(frozen=True)
class Layout:
    header: list[str]
    line: int  # the last before the rows, counted from 1
    delimiter: str
    cells: int  # that a row may have, with any empty ones at its end
    valued: int  # how many columns there are up to the last with values
    header_line: int | None = None
    doubts: tuple[Doubt, ...] = ()
