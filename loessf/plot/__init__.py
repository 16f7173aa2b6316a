"""Pictures of fits, with matplotlib. Each function draws on `ax`, or on a new figure."""

from loessf.extras import needing

with needing("matplotlib", "plotting"):
    import matplotlib  # noqa: F401

from loessf.plot.animation import animate
from loessf.plot.checks import diagnostics, selection
from loessf.plot.components import components
from loessf.plot.surfaces import contours, curve

__all__ = ["animate", "components", "contours", "curve", "diagnostics", "selection"]
