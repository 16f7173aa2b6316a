"""Where stored pickles look for `Schema`."""

from loessf.inputs.columns import Schema

__all__ = ["Schema"]
