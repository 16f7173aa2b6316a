"""Finding the header and the delimiter. The wanted names, and the rows below, show which fit."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

from loessf.support.errors import LoessError
from loessf.tables.candidates import Candidate, Candidates, count_named
from loessf.tables.cells import is_value
from loessf.tables.grid import too_wide
from loessf.tables.head import Head, rows_by_shape, valued_columns
from loessf.tables.layout import Layout
from loessf.tables.names import as_number, folded, matching, named, no_such_column
from loessf.tables.options import Reading, Wanted
from loessf.tables.remedies import Doubt, Remedy

_PATIENCE = 300  # lines in which a better header may follow a doubtful one
_BY_NUMBER = "give --no-header and the columns' numbers, such as --x 1"


def find_layout(head: Head, source: str, wanted: Wanted, reading: Reading) -> Layout:
    """The header is the first line with all the names and with data below. Titles may be above."""
    if not any(map(str.strip, head.lines)):
        skipped = f" after --skip {reading.skip}" if reading.skip else ""
        raise LoessError(f"{source} is empty{skipped}")
    search = _Search(head, source, wanted, reading.delimiter)
    if not reading.header:
        return search.without_header()
    chosen = search.header()
    place, doubts = f"{source}, line {chosen.line}", []
    if chosen.doubt:
        doubts.append(Doubt(f"{place}: {chosen.doubt.problem}", *chosen.doubt.remedies))
    elif all(map(is_value, wanted.values)) and chosen.looks_like_data():
        numbers = {name: str(matching(chosen.names, name)[0] + 1) for name in wanted.names}
        problem = f"{place}: this is taken as the header, but looks like a row"
        doubts.append(Doubt(problem, Remedy("if it is one", {"header": False}, numbers)))
    valued = valued_columns(chosen.rows, len(chosen.names))
    return Layout(
        chosen.names, chosen.line, chosen.delimiter, chosen.cells, valued, chosen.line, (*doubts,)
    )


class _Search:
    def __init__(self, head: Head, source: str, wanted: Wanted, delimiter: str | None) -> None:
        self._head, self._source, self._wanted = head, source, wanted
        self._ways = Candidates(head, wanted, delimiter)
        self._numbers = [j for j in map(as_number, wanted.values) if j is not None]

    def header(self) -> Candidate:
        names = self._wanted.names
        words = [name for name in names if as_number(name) is None]
        chosen = self._with_names(names)
        if not words:
            rows = rows_by_shape(self._head, self._ways.delimiters, self._numbers)
            above = self._ways.above(rows) if rows else None
            if not chosen:
                chosen = above
            elif rows and all(matching(rows.header, name) for name in names):
                # Numbers that happen to stand in a row do not make it the header.
                # With nothing above it, the first of those rows may be a title with numbers.
                if chosen.line > rows.line + (1 if above else 2):
                    chosen = above
                elif above and self._outranks(above, chosen):
                    past = Remedy("if it is a title", {"skip": above.line})
                    doubt = Doubt("this is taken as the header", past)
                    chosen = replace(above, doubt=doubt) if " " in "".join(above.names) else above
        elif not chosen and len(words) < len(names):
            chosen = self._with_names(words)
        if chosen is None:
            raise self._not_found()
        for name in (name for name in names if not matching(chosen.names, name)):
            raise no_such_column(self._source, name, chosen.names, f"line {chosen.line}")
        return chosen

    def _outranks(self, above: Candidate, row: Candidate) -> bool:
        """Whether a header stands right above this line, which is then the first row. A title has
        another number of cells, or is punctuated as prose."""
        upper, lower = (self._head.lines[w.line - self._head.skipped - 1] for w in (above, row))
        adjacent = above.line + 1 == row.line and above.delimiter == row.delimiter
        alike = len(above.names) == len(row.names) and (", " in upper) == (", " in lower)
        plain = not upper.startswith(("#", "%")) and not any(map(is_value, above.names))
        return adjacent and alike and plain and row.looks_like_data()

    def without_header(self) -> Layout:
        for name in self._wanted.names:
            if as_number(name) is None:
                raise LoessError(f"with --no-header, columns go by number from 1, not as {name!r}")
        layout = rows_by_shape(self._head, self._ways.delimiters, self._numbers)
        if layout is None:
            raise self._too_wide() or LoessError(
                f"{self._source} has no row with numbers or dates in those columns"
            )
        return layout

    def _with_names(self, names: Sequence[str]) -> Candidate | None:
        fallback = None
        for start in self._ways.lines_with(names):
            if fallback and start >= _PATIENCE:
                break
            ways = list(
                self._ways.on_line(start, lambda cells: count_named(cells, names) == len(names))
            )
            good = [way for way in ways if way.heads_data(self._first_column(way, names))]
            if good:
                # Not splitting at all is the last resort.
                best = max(good, key=lambda way: (len(way.names) > 1, way.agreement))
                # A header that comes again further down is a fault in the rows, not a new start.
                again = fallback and [*map(folded, fallback.names)] == [*map(folded, best.names)]
                return fallback if again else best
            # If nothing better comes, the rows below this one will say what is wrong with them.
            plausible = (way for way in ways if way.agreement or " " not in way.delimiter)
            fallback = fallback or next(plausible, None)
        return fallback

    def _first_column(self, way: Candidate, names: Sequence[str]) -> int:
        return (matching(way.names, self._wanted.names[0]) or named(way.names, names[0]))[0]

    def _too_wide(self) -> LoessError | None:
        line = self._head.too_wide
        return too_wide(f"{self._source}, line {line}") if line else None

    def _not_found(self) -> LoessError:
        """Says what the likeliest header has."""
        names = self._wanted.names
        partial = (
            way
            for start in self._ways.lines_with(names)
            for way in self._ways.on_line(start, lambda cells: count_named(cells, names) > 0)
        )
        ways = [
            way
            for way in itertools.islice(partial, 20)
            if (way.agreement or not way.rows) and not way.looks_like_data()
        ]
        rows = rows_by_shape(self._head, self._ways.delimiters, [])
        best = self._ways.above(rows) if rows else None
        if not best or not count_named(best.names, names):
            best = max(ways, key=lambda way: count_named(way.names, names), default=best)
        if not best and (error := self._too_wide()):
            return error
        if not best and rows and not "".join(self._prose(rows.line - self._head.skipped)):
            return LoessError(
                f"{self._source} has no column {names[0]!r}, and seems to have no header above "
                f"line {rows.line + 1}; {_BY_NUMBER}"
            )
        best = best or self._any_line(rows)
        if not best:
            return LoessError(f"{self._source} has no column {names[0]!r}, nor any header")
        missing = next((name for name in names if not matching(best.names, name)), None)
        if missing is None:
            return LoessError(
                f"{self._source}, line {best.line}: the rows below do not have the header's "
                f"{len(best.names)} cells; give --delimiter, or --skip {best.line} --no-header"
            )
        error = no_such_column(self._source, missing, best.names, f"line {best.line}")
        return error if best.agreement else LoessError(f"{error}; without a header, {_BY_NUMBER}")

    def _prose(self, stop: int) -> Iterator[str]:
        return (line.strip() for line in self._head.lines[:stop] if line[:1] not in "#%")

    def _any_line(self, rows: Layout | None) -> Candidate | None:
        """The last that is no note above the rows or, without rows, the first."""
        lines = self._head.lines[: rows.line - self._head.skipped if rows else None]
        starts = [start for start, line in enumerate(lines) if line.strip()]
        starts = [start for start in starts if lines[start][0] not in "#%"] or starts
        ways = self._ways.on_line(starts[-1 if rows else 0], lambda cells: True) if starts else ()
        return max(ways, key=lambda way: (len(way.names) > 1, way.agreement), default=None)
