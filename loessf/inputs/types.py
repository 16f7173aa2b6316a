"""What the public functions accept, for type checkers. Frames and series count as ArrayLike."""

import datetime
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

Moment = datetime.date | datetime.time | datetime.timedelta | np.datetime64 | np.timedelta64
Value = float | str | Moment | None
_Values = ArrayLike | Sequence[Value]
# A mapping names its columns; its keys need not be text.
Column = _Values | Mapping[Any, _Values]
Points = _Values | Value | Sequence[Sequence[object]] | Mapping[Any, _Values | Value]
Labels = ArrayLike | Moment | Sequence[object] | Mapping[Any, ArrayLike | Sequence[object]]
Stacked = ArrayLike | Sequence[Sequence[Value]] | Mapping[Any, _Values]
