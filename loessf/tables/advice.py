"""Advice is tried before it is given: a message names flags only if the file reads with them."""

import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from loessf.support.errors import LoessError
from loessf.tables.columns import Columns
from loessf.tables.content import Source
from loessf.tables.formats import read_grid
from loessf.tables.grid import Grid
from loessf.tables.options import Reading, Wanted
from loessf.tables.remedies import Refusal, Remedy

_MOST_FAULTS = 4  # that one piece of advice gets past
_MOST_TRIALS = 15  # for one purpose
_OF_CELLS = {"missing", "decimal", "date_format", "first_year"}  # these leave the grid as it is
_OF_ONE_FILE = {"skip", "rows", "transpose", "sheet"}


class _Success(NamedTuple):
    remedy: Remedy  # with whatever further faults needed
    left_out: int


class Adviser:
    def __init__(
        self, source: Source, wanted: Wanted, reading: Reading, like: Columns | None
    ) -> None:
        self._source, self._wanted, self._reading, self._like = source, wanted, reading, like
        self.grid: Grid | None = None  # once the file has given one
        self._trials = 0

    def message(self, problem: str, remedies: Sequence[Remedy], otherwise: str = "") -> str:
        offers = []
        for purpose in dict.fromkeys(remedy.purpose for remedy in remedies):
            self._trials = 0
            working = self._working(remedy for remedy in remedies if remedy.purpose == purpose)
            if working:
                count = working[0].left_out
                cost = f"{f'{count:,}' if count else 'no'} row{'s' * (count != 1)} left out"
                ways = [self._flags(each.remedy) for each in working if each.left_out == count]
                offers.append(f"{purpose} ({cost}), give {' or '.join(ways)}")
        return "; ".join(filter(None, [problem, " or, ".join(offers) or otherwise]))

    def _working(self, remedies: Iterable[Remedy], depth: int = 1) -> list[_Success]:
        working: list[_Success] = []
        flags = None
        for remedy in remedies:
            if not working or (*remedy.changes, *remedy.renamed) == flags:
                working += self._tried(remedy, depth)
                flags = (*remedy.changes, *remedy.renamed)
        return working

    def _tried(self, remedy: Remedy, depth: int) -> list[_Success]:
        """If the file then has another fault, the remedies for that are added."""
        self._trials += 1
        if self._trials > _MOST_TRIALS or not self._can_be_given(remedy):
            return []
        try:
            return self._read_with(remedy)
        except Refusal as refusal:
            further = [
                replace(
                    remedy,
                    changes={**remedy.changes, **more.changes},
                    renamed=_in_turn(remedy.renamed, more.renamed),
                )
                for more in refusal.remedies
                if depth < _MOST_FAULTS
                and remedy.changes.keys() & more.changes.keys() <= {"missing"}  # which add up
            ]
        except LoessError:
            return []
        return self._working(further, depth + 1)

    def _can_be_given(self, remedy: Remedy) -> bool:
        if self._like and remedy.changes.keys() & _OF_ONE_FILE:
            return False
        flagged = {name for names in self._reading.named_by.values() for name in names}
        return remedy.renamed.keys() <= flagged and not (self._like and remedy.renamed)

    def _read_with(self, remedy: Remedy) -> list[_Success]:
        def renamed(names: Sequence[str]) -> tuple[str, ...]:
            return tuple(remedy.renamed.get(name, name) for name in names)

        named_by = {flag: renamed(names) for flag, names in self._reading.named_by.items()}
        date = renamed(self._reading.date)
        reading = replace(self._reading, named_by=named_by, date=date, **remedy.changes)
        wanted = Wanted(renamed(self._wanted.values), renamed(self._wanted.labels))
        if self.grid and remedy.changes.keys() <= _OF_CELLS:
            grid, outside = self.grid, 0
        else:
            grid = read_grid(self._source, wanted, reading, counting=True)
            outside = grid.rows_outside
        if self._like:  # the flags apply to both files
            self._like.under(remedy.changes).complete_rows()
        columns = Columns(grid, wanted, reading, self._like)
        if not columns.complete_rows() or remedy.first_line not in (None, grid.line(0)):
            return []
        coded = columns.coded_rows() if "missing" in remedy.changes else 0
        return [_Success(remedy, outside + coded)]

    def _flags(self, remedy: Remedy) -> str:
        words = [word for change in remedy.changes.items() for word in _as_words(*change)]
        for flag, names in self._reading.named_by.items():
            if remedy.renamed.keys() & set(names):
                words += [flag, *(remedy.renamed.get(name, name) for name in names)]
        return shlex.join(words)


def _in_turn(first: Mapping[str, str], second: Mapping[str, str]) -> dict[str, str]:
    later = {old: new for old, new in second.items() if old not in first.values()}
    return later | {old: second.get(new, new) for old, new in first.items()}


def _as_words(option: str, value: Any) -> list[str]:
    flag = option.replace("_", "-")
    if isinstance(value, bool):
        return [f"--{'no-' * (not value)}{flag}"]
    return [f"--{flag}", *map(str, value if isinstance(value, tuple) else [value])]
