"""The fast engine: the Python side of fortran/fast."""
