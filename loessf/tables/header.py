"""Finding the header and the delimiter. The wanted names, and the rows below, show which fit."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace

from loessf.support.caching import lazy
from loessf.support.errors import LoessError
from loessf.tables.candidates import MAY_BE_A_TITLE, Candidate, Candidates, count_named
from loessf.tables.cells import is_value
from loessf.tables.grid import too_wide
from loessf.tables.head import Head, rows_by_shape, valued_columns
from loessf.tables.layout import Layout
from loessf.tables.names import as_number, folded, matching, named, no_such_column
from loessf.tables.options import Reading, Wanted
from loessf.tables.prose import may_be_a_title
from loessf.tables.remedies import Doubt, Refusal, Remedy, each_of
from loessf.tables.rows import split_line
from loessf.tables.transposing import as_remedies

_PATIENCE = 300  # lines in which a better header may follow a doubtful one


def find_layout(head: Head, source: str, wanted: Wanted, reading: Reading) -> Layout:
    """The header is the first line with all the names and with data below. Titles may be above."""
    if not any(map(str.strip, head.lines)):
        skipped = f" after --skip {reading.skip}" if reading.skip else ""
        raise LoessError(f"{source} is empty{skipped}")
    search = _Search(head, source, wanted, reading)
    chosen = search.header() if reading.header else None
    if chosen is None:
        return search.without_header()
    place, doubts = f"{source}, line {chosen.line}", []
    if chosen.doubt:
        doubts.append(Doubt(f"{place}: {chosen.doubt.problem}", *chosen.doubt.remedies))
    elif all(map(is_value, wanted.values)) and chosen.looks_like_data():
        found = {name: str(matching(chosen.names, name)[0] + 1) for name in wanted.names}
        by_number = all(matching([""] * len(chosen.names), name) for name in found)
        numbers = {} if by_number else found
        problem = f"{place}: this is taken as the header, but looks like a row"
        doubts.append(Doubt(problem, Remedy("if it is one", {"header": False}, numbers)))
    elif not all(map(is_value, wanted.values)) and search.may_be_a_title(chosen):
        doubts.append(Doubt(f"{place}: {MAY_BE_A_TITLE.problem}"))
    sound = [row for row in chosen.rows if len(row) <= chosen.cells] or chosen.rows
    shape = chosen.delimiter, chosen.cells, valued_columns(sound, len(chosen.names))
    return Layout(chosen.names, chosen.last_line, *shape, chosen.line, tuple(doubts))


class _Search:
    def __init__(self, head: Head, source: str, wanted: Wanted, reading: Reading) -> None:
        self._head, self._source, self._wanted, self._reading = head, source, wanted, reading
        self._ways = Candidates(head, wanted, reading)

    @lazy
    def _rows(self) -> Layout | None:
        numbers = [j for j in map(as_number, self._wanted.values) if j is not None]
        return rows_by_shape(self._head, self._ways.delimiters, numbers, self._reading.rows)

    def header(self) -> Candidate | None:
        """None if there is none, and the columns are asked for by number."""
        names = self._wanted.names
        words = [name for name in names if as_number(name) is None]
        chosen = self._with_names(names)
        if not words and (rows := self._rows):
            in_range = all(matching(rows.header, name) for name in names)
            chosen = self._for_numbers(rows, chosen) if in_range or not chosen else chosen
            if chosen is None and in_range:
                return None
        elif not chosen and not words and rows_by_shape(self._head, self._ways.delimiters, []):
            return None
        elif not chosen and 0 < len(words) < len(names):
            chosen = self._with_names(words)
        if chosen is None:
            raise self._not_found()
        for name in (name for name in names if not matching(chosen.names, name)):
            raise no_such_column(self._source, name, chosen.names, f"line {chosen.line}")
        return chosen

    def _for_numbers(self, rows: Layout, named: Candidate | None) -> Candidate | None:
        """`named` is a line that has the wanted numbers as its cells."""
        above = self._ways.first_of(rows) or self._ways.above(rows)
        # Numbers that happen to stand in a row do not make it the header.
        # With nothing above it, the first of those rows may be a title with numbers.
        if not named or named.line > rows.line + (1 if above else 2):
            return above
        if not above or not self._outranks(above, named):
            return named
        past = Remedy("if it is a title", {"skip": above.line})
        doubt = Doubt("this is taken as the header", past)
        return replace(above, doubt=doubt) if " " in "".join(above.names) else above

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
        if self._rows is None:
            problem = f"{self._source} has no row with numbers or dates in those columns"
            raise self._too_wide() or Refusal(problem, *as_remedies(self._reading))
        way = self._ways.fitting(self._rows.line - self._head.skipped, self._rows)
        if not self._reading.header or not way or not way.has_a_label_of_its_own():
            return self._rows
        doubt = Doubt(
            f"{self._source}, line {way.line}: this is taken as a row, and there is no header",
            Remedy("if it is the header", {"skip": way.line, "header": False}),
            Remedy("if not", {"header": False}),
        )
        return replace(self._rows, doubts=(doubt,))

    def may_be_a_title(self, way: Candidate) -> bool:
        line, *below = self._head.lines[way.line - self._head.skipped - 1 :]
        row = next((row for row in below if row.strip() and row[0] not in "#%"), "")
        return may_be_a_title(line, row)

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
        best = (self._ways.first_of(rows) or self._ways.above(rows)) if rows else None
        if not best or not count_named(best.names, names):
            best = max(ways, key=lambda way: count_named(way.names, names), default=best)
        if not best and (error := self._too_wide()):
            return error
        headless = ""
        if rows and not (best and best.agreement):
            headless = (
                f"no header is found above the rows, which start on line {rows.line + 1}; give "
                f"the columns by number, from 1 to {len(rows.header)}"
            )
        best = best or self._any_line(rows)
        if not best:
            missing = next((name for name in names if as_number(name) is None), names[0])
            reason = f"; {headless}" if headless else ", nor any header"
            return LoessError(f"{self._source} has no column {missing!r}{reason}")
        absent = [name for name in names if not matching(best.names, name)]
        if absent:
            problem = str(no_such_column(self._source, absent[0], best.names, f"line {best.line}"))
        elif not best.rows:
            problem = f"{self._source} has no rows below its header"
        else:
            problem = (
                f"{self._source}, line {best.line}: the rows below do not have the header's "
                f"{len(best.names)} cells"
            )
        return Refusal(
            problem, *self._named_below(best, absent), *self._other_delimiters(), otherwise=headless
        )

    def _named_below(self, way: Candidate, absent: list[str]) -> list[Remedy]:
        """Where a header has several lines, a name may stand among the units."""
        lines = self._head.lines[way.line - self._head.skipped : way.last_line - self._head.skipped]
        rows = filter(None, (split_line(line, way.delimiter) for line in lines))
        full = [row.cells for row in rows if len(row.cells) >= len(way.names)]
        found = {name: str(j + 1) for name in absent for row in full for j in named(row, name)}
        return [Remedy("for a name below that line", {}, found)] if found else []

    def _other_delimiters(self) -> list[Remedy]:
        """The signs of the last line that no number has."""
        last = next(line for line in reversed(self._head.lines) if line.strip())
        signs = dict.fromkeys(re.findall(r'[^\w\s"+.,;|-]', last[:1000]))
        return each_of("if that parts its cells", "delimiter", list(signs)[:3])

    def _any_line(self, rows: Layout | None) -> Candidate | None:
        """The last that is no note above the rows or, without rows, the first."""
        lines = self._head.lines[: rows.line - self._head.skipped if rows else None]
        starts = [start for start, line in enumerate(lines) if line.strip()]
        starts = [start for start in starts if lines[start][0] not in "#%"] or starts * (not rows)
        ways = self._ways.on_line(starts[-1 if rows else 0], lambda cells: True) if starts else ()
        return max(ways, key=lambda way: (len(way.names) > 1, way.agreement), default=None)
