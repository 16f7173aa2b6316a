"""Optional dependencies."""

from collections.abc import Iterator
from contextlib import contextmanager


class MissingExtra(ImportError):
    """An optional dependency is not installed."""


@contextmanager
def needing(package: str, purpose: str) -> Iterator[None]:
    """Turn a failed import into the command that mends it."""
    try:
        yield
    except ImportError as error:
        raise MissingExtra(
            f'{purpose} needs a package that is missing: pip install "{package}"'
        ) from error
