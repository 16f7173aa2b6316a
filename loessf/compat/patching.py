"""Putting the stand-ins under the names of the originals, and taking them away again."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from types import ModuleType
from typing import Any

# The modules of statsmodels that hold each name. statsmodels.api has two of them as attributes.
_HOMES = {
    "lowess": ("nonparametric.smoothers_lowess", "nonparametric.api"),
    "STL": ("tsa.seasonal", "tsa.api", "tsa.stl.mstl", "tsa.forecasting.stl"),
    "MSTL": ("tsa.seasonal", "tsa.api", "tsa.stl.mstl"),
}
_ABSENT = object()
_replaced: list[tuple[dict[str, Any], str, Any]] = []  # a namespace, a name and what it was


def install() -> None:
    """Make `skmisc.loess`, and statsmodels' `lowess`, `STL` and `MSTL`, give loessf's stand-ins.

    scikit-misc need not be installed. statsmodels is left alone if it is not. A name that a module
    has already bound by ``from ... import`` keeps its value, so call this early.
    """
    uninstall()
    _install_loess()
    _install_statsmodels()


def uninstall() -> None:
    """Undo `install`, however often it was called."""
    while _replaced:
        namespace, name, original = _replaced.pop()
        if original is _ABSENT:
            namespace.pop(name, None)
        else:
            namespace[name] = original


def _install_loess() -> None:
    ours = importlib.import_module("loessf.compat.skmisc")
    module = _imported("skmisc.loess")
    if module is None:
        package = module_from_spec(ModuleSpec("skmisc", None, is_package=True))
        module = vars(package)["loess"] = module_from_spec(ModuleSpec("skmisc.loess", None))
        _replace(sys.modules, "skmisc", package)
        _replace(sys.modules, "skmisc.loess", module)
    for name in ours.__all__:
        _replace(vars(module), name, getattr(ours, name))


def _install_statsmodels() -> None:
    # All are imported before any is changed, or one would take ours for the original.
    places = [(name, _imported(f"statsmodels.{home}")) for name in _HOMES for home in _HOMES[name]]
    for name, module in places:
        if module is not None and name in vars(module):
            ours = importlib.import_module("loessf.compat.statsmodels")
            _replace(vars(module), name, getattr(ours, name))


def _imported(name: str) -> ModuleType | None:
    try:
        importlib.import_module(name.partition(".")[0])
        return importlib.import_module(name)
    except (ImportError, ValueError):  # the second is from a build for another NumPy
        return None


def _replace(namespace: dict[str, Any], name: str, value: Any) -> None:
    _replaced.append((namespace, name, namespace.get(name, _ABSENT)))
    namespace[name] = value
