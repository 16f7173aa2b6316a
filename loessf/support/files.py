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
_WRITING = os.O_WRONLY | getattr(os, "O_BINARY", 0)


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
    mode, is_only_copy = _writable_mode(path), False
    try:
        try:
            flags = _WRITING | os.O_CREAT | os.O_EXCL
            descriptor = os.open(temporary, flags, 0o666 if mode is None else 0o600)
        except PermissionError:
            if mode is None:
                raise
            # The folder is read-only: the file is overwritten, but only by complete contents.
            with tempfile.TemporaryFile() as spool:
                yield spool
                _make_room(target, spool)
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
                _make_room(target, complete)
                try:
                    _overwrite(target, complete)
                except OSError as error:
                    is_only_copy = True
                    problem = f"{error.strerror}; the new contents are kept in {temporary}"
                    raise OSError(error.errno, problem, str(path)) from error
    except OSError as error:
        if str(error.filename) == str(temporary):
            error.filename = str(path)
        raise
    finally:
        if not is_only_copy:
            with suppress(OSError):
                temporary.unlink()


def _make_room(target: Path, source: BinaryIO) -> None:
    """Write what lies past the old contents, so that a full disk shows while they are whole."""
    old_size = target.stat().st_size
    if source.seek(0, os.SEEK_END) > old_size:
        try:
            _copy_from(old_size, source, target)
        except BaseException:
            os.truncate(target, old_size)
            raise


def _overwrite(target: Path, source: BinaryIO) -> None:
    try:
        _copy_from(0, source, target)
    except OSError:
        raise
    except BaseException:  # such as Ctrl-C: the old contents are gone, so finish the new
        _copy_from(0, source, target)
        raise


def _copy_from(start: int, source: BinaryIO, target: Path) -> None:
    size = source.seek(0, os.SEEK_END)
    with open(os.open(target, _WRITING), "wb") as file:
        file.truncate(size)  # first, as Windows refuses to shorten a file that is mapped
        file.seek(source.seek(start))
        shutil.copyfileobj(source, file)
        file.flush()
        os.fsync(file.fileno())


def _writable_mode(path: Path) -> int | None:
    """The file's permissions, or None if there is no file. Raises where `open` would."""
    try:
        os.close(os.open(path, os.O_WRONLY))
    except FileNotFoundError:
        return None
    return stat.S_IMODE(path.stat().st_mode)
