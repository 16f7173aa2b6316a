"""The package's exception and its warning."""

import os
import sys
import warnings
from types import FrameType


class LoessError(ValueError):
    """Input that loess cannot use.

    Attributes
    ----------
    code : int or None
        netlib's error number, where it has one.
    """

    def __init__(self, message: str, code: int | None = None) -> None:
        super().__init__(message)
        self.code = code


class LoessWarning(UserWarning):
    """The result is usable, but deserves a second look."""


_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep


def warn(*notes: str) -> None:
    """Issue the notes, if there are any, as one warning that points at the user's call."""
    if not notes:
        return
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn("; ".join(dict.fromkeys(notes)), LoessWarning, stacklevel=level)
