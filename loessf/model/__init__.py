"""loess() and its result."""
