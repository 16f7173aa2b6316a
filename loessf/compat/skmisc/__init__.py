"""A stand-in for scikit-misc's `skmisc.loess`, with its names, defaults and meanings."""

from loessf.compat.skmisc.fitting import (
    loess,
    loess_anova,
    loess_confidence_intervals,
    loess_prediction,
)
from loessf.compat.skmisc.inputs import loess_inputs
from loessf.compat.skmisc.options import loess_control, loess_model
from loessf.compat.skmisc.outputs import loess_outputs

__all__ = [
    "loess",
    "loess_anova",
    "loess_confidence_intervals",
    "loess_control",
    "loess_inputs",
    "loess_model",
    "loess_outputs",
    "loess_prediction",
]
