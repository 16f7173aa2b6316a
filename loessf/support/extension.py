"""The compiled routines, in the build that suits this processor."""

import importlib
import os
from contextlib import suppress
from types import ModuleType

_BUILDS = ["baseline", "avx2", "avx512"]


def _load() -> ModuleType:
    try:
        baseline = importlib.import_module("._baseline", __package__)
    except ModuleNotFoundError as error:
        raise ImportError(
            f"loessf was imported from {os.path.dirname(os.path.dirname(__file__))}, which holds "
            "the source but not the compiled routines. Start Python in another directory, or "
            "run `make build` and use .venv/bin/python."
        ) from error
    builds, widest = _BUILDS[: 1 + baseline.widest_build()], os.environ.get("LOESSF_KERNELS")
    if widest in builds:
        builds = builds[: 1 + builds.index(widest)]
    for name in reversed(builds[1:]):
        with suppress(ModuleNotFoundError):  # not every compiler and system has them all
            return importlib.import_module(f"._{name}", __package__)
    return baseline


fortran = _load()


def build_name() -> str:
    """``"baseline"``, ``"avx2"`` or ``"avx512"``."""
    return fortran.__name__.rpartition("_")[2]
