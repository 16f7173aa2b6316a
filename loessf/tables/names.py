"""Which column a user means."""

import re
import unicodedata
from collections.abc import Sequence

from loessf.support.errors import LoessError
from loessf.tables.cells import unmarked


def folded(name: str) -> str:
    """A name, without the differences that nobody means: case, spacing and Unicode's forms."""
    # Under an ASCII locale, the UTF-8 of a command's argument arrives undecoded.
    name = unmarked(name).encode(errors="surrogateescape").decode(errors="replace")
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def as_number(name: str) -> int | None:
    """The position, from 0, that this would mean as a column's number."""
    return int(name) - 1 if re.fullmatch(r"[1-9][0-9]{0,5}", name) else None


def named(header: Sequence[str], name: str) -> list[int]:
    """The columns of exactly this name, or else of nearly."""
    plain = folded(name)
    exact = [j for j, cell in enumerate(header) if cell == name]
    return exact or [j for j, cell in enumerate(header) if folded(cell) == plain]


def matching(header: Sequence[str], name: str) -> list[int]:
    """A name comes before a number."""
    number = as_number(name)
    return named(header, name) or ([number] if number is not None and number < len(header) else [])


def no_such_column(source: str, name: str, header: Sequence[str], holder: str) -> LoessError:
    """`holder` is what has the header, such as "line 3"."""
    import difflib  # only now, since it is slow to import

    names = [cell[:100] for cell in header[:5000]]
    close = difflib.get_close_matches(name, names, 1)
    listing = ", ".join(map(repr, names[:12])) + (", ..." if names[12:] else "")
    return LoessError(
        f"{source} has no column {name!r}; {holder} has {listing[:300]}"
        + (f"; did you mean {close[0]!r}?" if close else "")
    )
