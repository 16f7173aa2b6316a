"""netlib's dloess routines behind checked Python wrappers. Needs only NumPy."""
