"""One fit for each group of rows."""

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.inputs.columns import name_of, predictor_columns, single_column
from loessf.inputs.labels import Rows, rows_by_label
from loessf.inputs.types import Column, Labels, Points
from loessf.model.api import fit_with_notes
from loessf.model.data import Data
from loessf.model.fit import LoessFit
from loessf.model.options import check_options
from loessf.model.selection import CRITERIA
from loessf.model.settings import DEFAULT_SPAN, Keywords, Settings, from_keywords
from loessf.support import arguments
from loessf.support.annotations import Unpack
from loessf.support.arguments import Floats
from loessf.support.errors import warn
from loessf.support.parallel import report


class GroupFits(Mapping[Any, LoessFit]):
    """The result of `loess_by`: a mapping from each group that could be fitted to its fit.

    Attributes
    ----------
    errors : dict
        The exception of each group that could not.
    rows : dict
        The positions in the input of each group's rows.
    """

    def __init__(
        self, fits: dict[Any, LoessFit], errors: dict[Any, Exception], rows: dict[Any, Rows], n: int
    ) -> None:
        self._fits, self.errors, self.rows, self._n = fits, errors, rows, n

    def __getitem__(self, group: Any) -> LoessFit:
        if group in self.errors:
            raise KeyError(f"group {group!r} could not be fitted: {self.errors[group]}")
        return self._fits[group]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._fits)

    def __len__(self) -> int:
        return len(self._fits)

    def __repr__(self) -> str:
        return f"<GroupFits: {len(self)} fitted, {len(self.errors)} failed>"

    @property
    def fitted(self) -> Floats:
        """As long as the input; NaN for rows of failed groups, and for rows without a group."""
        fitted = np.full(self._n, np.nan)
        for group, fit in self.items():
            fitted[self.rows[group]] = fit.fitted
        return fitted


def loess_by(
    x: Points,
    y: Column,
    groups: Labels,
    executor: Executor | None = None,
    **options: Unpack[Keywords],
) -> GroupFits:
    """Fit each group of rows by itself. A group that fails is reported, and the others are kept.

    Parameters
    ----------
    x, y, **options
        As for `loess`.
    groups : array_like of shape (n,)
        Each row's label. Rows with a missing label are left out.
    executor : concurrent.futures.Executor, optional
        Where to run the fits: a thread or process pool, or a Dask client's ``get_executor()``.
        Each fit then uses one thread, unless `threads` says otherwise.

    Examples
    --------
    >>> x = np.tile(np.arange(20.0), 2)
    >>> fits = loess_by(x, x * np.repeat([1, -1], 20), ["up"] * 20 + ["down"] * 20)
    >>> {group: fit.predict(5).round(9).item() for group, fit in fits.items()}
    {'up': 5.0, 'down': -5.0}
    """
    given, weights = from_keywords(options)
    if executor is not None and "threads" not in options:
        given = given._replace(threads=1)
    columns, schema = predictor_columns(x)
    n = len(columns[0])
    # A mistake that every group would share is an error of the call.
    selected = isinstance(given.span, str) and arguments.choice("span", given.span, CRITERIA)
    check_options(schema, n, given._replace(span=DEFAULT_SPAN) if selected else given)
    keys = schema.names or range(len(columns))
    tables: list[dict[Any, NDArray[Any]] | None] = [
        {name: single_column(c, "x", n) for name, c in zip(keys, columns, strict=True)},
        {name_of(y): single_column(y, "y", n)},
        None if weights is None else {None: single_column(weights, "weights", n)},
    ]
    Data.read(*_rows_of(tables, np.empty(0, np.intp)))
    rows = rows_by_label(groups, n)

    jobs: dict[Any, Callable[[], tuple[LoessFit, list[str]]]] = {}
    futures = []
    fits: dict[Any, LoessFit] = {}
    errors: dict[Any, Exception] = {}
    notes: dict[str, list[Any]] = {}
    try:
        for group, chosen in rows.items():
            parts = _rows_of(tables, chosen)
            if executor is None:
                jobs[group] = partial(_fit_group, parts, given)
            else:
                futures.append(executor.submit(_fit_group, parts, given))
                jobs[group] = futures[-1].result
        for done, (group, job) in enumerate(jobs.items(), 1):
            try:
                fits[group], remarks = job()
            except Exception as error:
                errors[group], remarks = error, []
            for remark in set(remarks):
                notes.setdefault(remark, []).append(group)
            report("groups", done / len(jobs))
    except BaseException:
        for future in futures:
            future.cancel()
        raise

    messages = [f"in {_listing(affected)}, {note}" for note, affected in sorted(notes.items())]
    if errors:
        first, cause = next(iter(errors.items()))
        messages.insert(
            0, f"{_listing(list(errors))} could not be fitted ({first!r}, by its own rows: {cause})"
        )
    warn(*messages)
    return GroupFits(fits, errors, rows, n)


def _rows_of(tables: list[Any], chosen: Rows) -> list[Any]:
    return [table and {name: column[chosen] for name, column in table.items()} for table in tables]


def _fit_group(parts: list[Any], given: Settings) -> tuple[LoessFit, list[str]]:
    return fit_with_notes(Data.read(*parts), given)


def _listing(groups: list[Any]) -> str:
    more = f" and {len(groups) - 5} more" if len(groups) > 5 else ""
    return f"group{'s' * (len(groups) > 1)} {', '.join(map(repr, groups[:5]))}{more}"
