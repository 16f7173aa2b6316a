"""The seasonal decompositions that one command makes: of each response, in each group of rows."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from loessf.batches.grouping import Grouping
from loessf.batches.tally import Tally
from loessf.cli.batches import Columns, Labels, about, no_group
from loessf.doubts.names import names_of
from loessf.doubts.words import Findings, warn_of
from loessf.engines.seasonal import Components
from loessf.inputs.codecs import read_column
from loessf.inputs.containers import stack_of
from loessf.inputs.labels import Rows
from loessf.inputs.timelines import Timeline
from loessf.seasonal.options import Options
from loessf.seasonal.periods import periods_on
from loessf.seasonal.result import Decomposition
from loessf.seasonal.task import Task
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError


class Times(NamedTuple):
    """The column of --x."""

    name: str
    values: NDArray[Any]  # numbers, or dates in UTC
    clock: NDArray[Any] | None  # dates that had a zone, as they were written

    @property
    def shown(self) -> NDArray[Any]:
        return self.values if self.clock is None else self.clock

    def timeline(self, rows: Rows, periods: list[int]) -> Timeline:
        clock = None if self.clock is None else self.clock[rows]
        column = read_column(self.values[rows], self.name)
        return Timeline.of_column(column, self.shown[rows], clock, periods)


class Decomposed(NamedTuple):
    rows: Rows
    timeline: Timeline
    parts: Decomposition


Groups = dict[Any, Decomposed]  # without --by, its one key is None


def decompose_all(
    x: Times, y: Columns, labels: Labels, periods: list[int], options: Options
) -> dict[str, Groups]:
    """Rows without a date are left out. Without `periods`, each group's dates settle its own."""
    options.recipe(periods or [2], 0)  # a bad option is no one group's fault
    dated = ~np.isnan(x.values)
    if not dated.any():
        raise LoessError(f"column {x.name!r} has no values")
    groups = Grouping.read(labels, len(dated)).rows() if labels else {None: np.arange(len(dated))}
    groups = {group: rows[dated[rows]] for group, rows in groups.items()}
    found: dict[str, Groups] = {}
    for name, values in y.items():
        with about(name if len(y) > 1 else None) as notes:
            if labels:
                found[name] = _in_groups(x, values, groups, periods, options)
                if not found[name]:
                    raise no_group(notes, labels)
            else:
                whole, doubts, findings = _decompose(x, values, groups[None], periods, options)
                warn_of(doubts, "stl", findings)
                found[name] = {None: whole}
    return found


def _in_groups(
    x: Times, y: Floats, groups: dict[Any, Rows], periods: list[int], options: Options
) -> Groups:
    """One by one, since each has a timeline of its own. One that fails is only warned of."""
    found, tally = {}, Tally(len(groups), list(groups).__getitem__, "stl", of_groups=True)
    doubts, particulars = np.zeros(len(groups), np.int64), {}
    errors: dict[int, LoessError] = {}
    for j, (group, rows) in enumerate(groups.items()):
        try:
            found[group], doubts[j], particulars[j] = _decompose(x, y, rows, periods, options)
        except LoessError as error:
            errors[j] = error
    failed = np.isin(np.arange(len(groups)), list(errors))
    tally.add(doubts).add_findings(doubts, particulars.__getitem__)
    tally.add_failures(failed, errors.__getitem__).warn()
    return found


def _decompose(
    x: Times, y: Floats, rows: Rows, periods: list[int], options: Options
) -> tuple[Decomposed, int, Findings]:
    timeline = x.timeline(rows, periods)
    recipe = options.recipe(periods_on(timeline, periods), timeline.length)
    task, stack = Task(recipe, timeline, 1), stack_of(y[rows], 0)
    found, reports = task.run(stack)
    doubts, findings = task.judge_one(reports[0])
    alone = Components(*[part[0] for part in found])
    parts = Decomposition(alone, stack, recipe.periods, names_of(doubts))
    return Decomposed(rows, timeline, parts), doubts, findings
