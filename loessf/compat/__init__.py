"""Other libraries' interfaces: `skmisc` and `statsmodels`, and a way to put them in place."""

import importlib
from typing import Any

from loessf.compat.patching import install, uninstall

__all__ = ["install", "uninstall"]


def __getattr__(name: str) -> Any:
    if name in ("skmisc", "statsmodels"):
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
