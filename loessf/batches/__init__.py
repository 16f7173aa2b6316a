"""Many series at once: loess_by, loess_many, smooth, and what they share."""
