"""Writing a file so that readers see the old contents or the new, never a part."""

import os
import re
import shutil
import stat
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from loessf.support.errors import LoessError

PathLike = str | os.PathLike[str]


def as_path(path: PathLike) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise LoessError(f"path must be a file name, not {path!r}")
    return Path(path)


@contextmanager
def atomic_write(path: PathLike) -> Iterator[BinaryIO]:
    """Open a temporary file that replaces `path` if the block ends without an error."""
    path = as_path(path)
    # A pipe or a device cannot be replaced, nor may the file behind /dev/stdout.
    if (path.exists() and not path.is_file()) or re.match(r"/dev/(std|fd/)", str(path)):
        with path.open("ab") as file:
            yield file
        return
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".{target.name[:64]}.{os.urandom(6).hex()}.tmp")
    mode = _writable_mode(path)
    try:
        try:
            flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)
            descriptor = os.open(temporary, flags, 0o666 if mode is None else 0o600)
        except PermissionError:
            if mode is None:
                raise
            # The folder is read-only: the file is overwritten, but only by complete contents.
            with tempfile.TemporaryFile() as spool:
                yield spool
                _overwrite(target, spool)
            return
        with open(descriptor, "wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if mode is not None:
            temporary.chmod(mode)
        try:
            os.replace(temporary, target)
        except PermissionError:  # Windows will not replace a file that is open
            if mode is None:
                raise
            with temporary.open("rb") as complete:
                _overwrite(target, complete)
    except OSError as error:
        if str(error.filename) == str(temporary):
            error.filename = str(path)
        raise
    finally:
        with suppress(OSError):
            temporary.unlink()


def _overwrite(target: Path, source: BinaryIO) -> None:
    source.seek(0)
    with target.open("wb") as file:
        shutil.copyfileobj(source, file)


def _writable_mode(path: Path) -> int | None:
    """The file's permissions, or None if there is no file. Raises where `open` would."""
    try:
        os.close(os.open(path, os.O_WRONLY))
    except FileNotFoundError:
        return None
    return stat.S_IMODE(path.stat().st_mode)
