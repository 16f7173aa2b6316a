"""A stand-in never differs in silence: its one warning says where the original would differ."""

from typing import Any

import numpy as np

from loessf.compat.arrays import Terms, bare_numbers
from loessf.doubts import names
from loessf.doubts.words import Dialect, Findings, sentences
from loessf.support.errors import warn
from loessf.support.kinds import Kind, kind_of
from loessf.support.unwrapping import unwrap

_MASKED = Kind.MASKED, Kind.ASTROPY_MASKED, Kind.ASTROPY_COLUMN, Kind.ASTROPY_QUANTITY, Kind.NETCDF


class Differences:
    def __init__(self, original: str) -> None:
        self._original = original
        self.notes: list[str] = []

    def note(self, differs: Any, what_the_original_does: str) -> None:
        if differs:
            self.notes.append(f"unlike this stand-in, {self._original} {what_the_original_does}")

    def of_inputs(self, *inputs: Any, terms: Terms | None = None) -> None:
        """With the `terms` of x, the last of the inputs is new points."""
        for values in inputs:
            if type(values) is not np.ndarray and kind_of(values) in _MASKED:
                self.note(np.ma.is_masked(unwrap(values, "").array), "uses the values under a mask")
        if terms and any(terms) and inputs[-1] is not None:
            own = set(bare_numbers("", inputs[-1])[1])
            self.note(own - {"", *terms}, "does not convert new points to the unit of x")

    def warn(
        self, doubts: int = 0, dialect: Dialect = "loess", findings: Findings | None = None
    ) -> None:
        """Together with the result's own doubts."""
        if doubts or self.notes:
            named = names.names_of(doubts | names.UNLIKE_ORIGINAL * bool(self.notes))
            warn(*sentences(doubts, dialect, findings), *self.notes, doubts=named)
