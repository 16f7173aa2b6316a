"""What a user can say about a file, and the limits on any file."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

LONGEST_LINE = 10_000_000  # characters; also of a row that has several lines
MOST_COLUMNS = 100_000


@dataclass(frozen=True)
class Reading:
    """None leaves a matter to be found out from the file."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    date_format: str | None = None
    first_year: int | None = None  # of the hundred that two-digit years stand for
    missing: tuple[str, ...] = ()
    header: bool = True
    skip: int = 0
    rows: int | None = None  # at most
    sheet: str | None = None
    transpose: bool = False
    date: tuple[str, ...] = ()  # the columns of a year, a month and perhaps a day
    # The flags that name columns, such as {"--x": ("year",)}, for advice to give others.
    named_by: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    def for_another_file(self) -> "Reading":
        """Without what says where the table is in this one."""
        return replace(self, skip=0, rows=None, sheet=None, transpose=False, named_by={})


@dataclass(frozen=True)
class Wanted:
    """Columns, each by its name or by its number from 1."""

    values: tuple[str, ...]
    labels: tuple[str, ...] = ()
    others: bool = False  # whether the remaining columns are kept too, to be copied

    @property
    def names(self) -> tuple[str, ...]:
        return self.values + self.labels

    def in_the_file(self, reading: Reading) -> "Wanted":
        """With `reading.date`, the first of the values is no column, but a name for that date."""
        return replace(self, values=reading.date + self.values[1:]) if reading.date else self
