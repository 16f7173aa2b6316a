"""Checking that this installation gives netlib's bits."""
