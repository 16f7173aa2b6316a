"""Cleveland's LOWESS of 1979."""
