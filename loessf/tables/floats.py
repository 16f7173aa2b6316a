"""float() for a whole column.

Up to 15 digits make an exact whole number, and one division by an exact power of ten then rounds
as float() does. What that leaves over, such as an exponent or more digits, goes to float() itself.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from loessf.support.arguments import Floats
from loessf.tables.stored_cells import Spans

_MOST_DIGITS = 15
_LONGEST = _MOST_DIGITS + 1  # with a point
_POWERS = np.array([float(10**k) for k in range(_LONGEST + 1)])


def short_decimals(spans: Spans, points: bool) -> tuple[Floats, NDArray[np.bool_]]:
    """The values of cells such as -12.5, or without `points` -12, and which cells are not such."""
    codes, starts, ends = spans
    negative = codes[starts] == ord("-")
    lengths = np.minimum(ends - starts - negative, _LONGEST + 1).astype(np.uint8)
    width = int(np.clip(lengths.max(), 1, _LONGEST))
    padded = np.concatenate([np.zeros(width, np.uint8), codes])
    places = np.ascontiguousarray(sliding_window_view(padded, width)[ends].T)  # flush right
    to_the_end = np.arange(width, 0, -1, dtype=np.uint8)[:, None]
    inside = to_the_end <= lengths
    digits = places - np.uint8(ord("0"))
    is_digit, is_point = inside & (digits < 10), inside & (places == ord("."))
    values = np.zeros(len(ends))
    for digit, factor in zip(digits * is_digit, 10 - 9 * is_point.view(np.uint8), strict=True):
        values *= factor
        values += digit
    count, marks = (each.sum(axis=0, dtype=np.uint8) for each in (is_digit, is_point))
    values /= _POWERS[(is_point * (to_the_end - 1)).max(axis=0)]
    values *= 1 - 2 * negative.view(np.int8)
    left = (count + marks != lengths) | (marks > points) | (count == 0) | (count > _MOST_DIGITS)
    return values, left
