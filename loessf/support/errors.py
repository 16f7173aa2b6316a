"""The package's exception and its warning."""

import os
import sys
import warnings
from collections.abc import Mapping
from types import FrameType, MappingProxyType
from typing import Any

from loessf.support.pickling import Pickled, Plain


class _PickledException(Pickled, BaseException):
    def _to_plain(self) -> Plain:
        return {"args": self.args, **vars(self)}


class LoessError(_PickledException, ValueError):
    """Input that loess cannot use.

    Attributes
    ----------
    code : int or None
        netlib's error number, where it has one.
    """

    def __init__(self, message: str, code: int | None = None) -> None:
        super().__init__(message)
        self.code = code


class LoessWarning(_PickledException, UserWarning):
    """The result is usable, but deserves a second look.

    Attributes
    ----------
    doubts : tuple of str
        The stable names of what it warns of.
    series : dict
        In a batch, the same for each series or group that has any.
    """

    doubts: tuple[str, ...] = ()
    series: Mapping[Any, tuple[str, ...]] = MappingProxyType({})


_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep


def warn(
    *notes: str, doubts: tuple[str, ...] = (), series: Mapping[Any, tuple[str, ...]] | None = None
) -> None:
    """Issue the notes, if there are any, as one warning that points at the user's call."""
    if not notes:
        return
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warning = LoessWarning("; ".join(dict.fromkeys(notes)))
    warning.doubts, warning.series = doubts, series or {}
    warnings.warn(warning, stacklevel=level)
