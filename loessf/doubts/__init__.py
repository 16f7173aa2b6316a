"""When a result cannot be trusted, and what to tell the user. docs/warnings.md is the manual.

Every fit leaves a `Report` (see engines/records.py). `rules.judge` turns it into doubts, `names`
lists those, and `words` makes a warning of them.
"""
