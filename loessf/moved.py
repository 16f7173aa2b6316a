"""Names that earlier releases had, which programs import and stored pickles look for."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

_GONE = "support.old_pickles.Relic"

# Within the package: an old module, its names, and the module or the one object that they are now.
MOVED = [
    ("core.errors", "LoessError LoessWarning", "support.errors"),
    ("inputs.containers", "_Cube _Pandas _Table", _GONE),
    ("model.bands", "Band", "model.inference.bands"),
    ("model.batches.batch", "Batch Points", _GONE),
    ("model.batches.remarks", "Remarks", _GONE),
    ("model.batches.results", "BatchFit", _GONE),
    ("model.columns", "Schema", _GONE),
    ("model.distances", "Frame", _GONE),
    ("model.fit", "_unpack", "model.fit.from_arrays"),
    ("model.groups", "GroupFits loess_by", "batches.groups"),
    ("model.inference", "Anova anova", "model.inference.comparison"),
    ("model.inference", "Band", "model.inference.bands"),
    ("model.lowess", "LowessFit lowess", "model.lowess.api"),
    ("model.lowess_driver", "LowessOptions Scatterplot", _GONE),
    ("model.many", "ManyFits loess_many", "batches.many"),
    ("model.selection", "Selection", "model.spans.selection"),
    ("model.settings", "Settings", _GONE),
    ("model.smoothing", "smooth", "batches.smoothing"),
]


def install() -> None:
    """Call it once the package's own modules are imported."""
    for old, names, new in MOVED:
        parent, _, last = f"loessf.{new}".rpartition(".")
        found = getattr(importlib.import_module(parent), last)
        for name in names.split():
            thing = getattr(found, name) if isinstance(found, ModuleType) else found
            vars(_module(f"loessf.{old}")).setdefault(name, thing)


def _module(name: str) -> ModuleType:
    if name not in sys.modules:
        parent, _, last = name.rpartition(".")
        sys.modules[name] = ModuleType(name, "Holds names that have moved: see loessf.moved.")
        sys.modules[name].__spec__ = ModuleSpec(name, None)
        setattr(_module(parent), last, sys.modules[name])
    return sys.modules[name]
