"""Choosing the span: the criteria, and the search for their minimum."""
