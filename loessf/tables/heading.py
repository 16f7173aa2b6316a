"""The lines above the rows, so that they are known when they come again further down."""

from loessf.tables.cells import is_value
from loessf.tables.layout import Layout
from loessf.tables.names import folded
from loessf.tables.rows import NOTE, split_line

_MOST_LINES = 30


class Heading:
    """The header with its titles and units. Of notes, only the last counts: it may name columns."""

    def __init__(self, layout: Layout, above: list[str]) -> None:
        lines = [line for line in above[-_MOST_LINES:] if line.strip("#% \t")]
        notes = [line for line in lines if NOTE.match(line)]
        lines = [line for line in lines if not NOTE.match(line)] + notes[-1:]
        split = (split_line(line, layout.delimiter) for line in lines)
        rows = [row.cells for row in split if row] + [layout.header] * bool(layout.header_line)
        rows = [cells for cells in rows if not all(map(is_value, _words(cells)))]
        self._known = set(map(_words, rows))
        self.starts = {cells[0] for cells in rows}
        self._texts = {layout.delimiter.join(c) for c in rows if len(c) == len(layout.header)}

    def has(self, cells: list[str]) -> bool:
        return _words(cells) in self._known

    def may_be_in(self, text: str) -> bool:
        """For plain rows, each with a cell for every column."""
        # Its greatest character, which is likely a letter, is the quickest to rule out.
        return any(max(line) in text and line in text for line in self._texts)


def _words(cells: list[str]) -> tuple[str, ...]:
    return tuple(filter(None, map(folded, cells)))
