"""The compiled routines, in the build that suits this processor."""

import importlib
import os
from types import ModuleType


def _load() -> ModuleType:
    try:
        baseline = importlib.import_module("._baseline", __package__)
    except ModuleNotFoundError as error:
        raise ImportError(
            f"loessf was imported from {os.path.dirname(os.path.dirname(__file__))}, which holds "
            "the source but not the compiled routines. Start Python in another directory, or "
            "run `make build` and use .venv/bin/python."
        ) from error
    if os.environ.get("LOESSF_KERNELS") == "baseline" or not baseline.has_avx2():
        return baseline
    try:
        return importlib.import_module("._avx2", __package__)
    except ModuleNotFoundError:  # the compiler was too old to build it
        return baseline


fortran = _load()


def build_name() -> str:
    """``"avx2"`` or ``"baseline"``."""
    return fortran.__name__.rpartition("_")[2]
