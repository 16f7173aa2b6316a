"""Argument checks, errors, files, memory and threads. Nothing here is about loess."""
