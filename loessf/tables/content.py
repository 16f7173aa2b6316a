"""A file's bytes, unpacked, in a form that can be gone through more than once."""

import importlib
import io
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import BinaryIO

from loessf.support.errors import LoessError
from loessf.support.memory import memory_limit

CHUNK = 1 << 18  # bytes, which with their text stay in the cache
_PACKERS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh\d(1AY&SY|\x17rE8P)", "lzma": rb"\xfd7zXZ\x00"}
_SHARE_OF_MEMORY = 8  # text takes several times its size once it is split into cells


class Source:
    """A plain file stays on disk. What comes from a pipe, or is compressed, is held in memory."""

    def __init__(self, path: str) -> None:
        self._path, self.name = path, "standard input" if path == "-" else path
        self._held: BinaryIO | None = None

    @contextmanager
    def opened(self) -> Iterator[BinaryIO]:
        if self._held:
            yield self._held
            return
        piped = self._path == "-"
        with nullcontext(sys.stdin.buffer) if piped else open(self._path, "rb") as file:
            if piped or not Path(self._path).is_file():
                self._held = _held(file, f"{self.name} is longer than", "save it as a file first")
            start = first_bytes(self._held or file)
            for packer, mark in _PACKERS.items():
                if re.match(mark, start):
                    self._held = _unpacked(self._held or file, packer, self.name)
            yield self._held or file


def first_bytes(file: BinaryIO) -> bytes:
    file.seek(0)
    start = file.read(4000)
    file.seek(0)
    return start


def chunks(file: BinaryIO) -> Iterator[bytes]:
    file.seek(0)
    while chunk := file.read(CHUNK):
        yield chunk


def _unpacked(file: BinaryIO, packer: str, source: str) -> BinaryIO:
    try:
        module = importlib.import_module(packer)
    except ImportError:
        raise LoessError(f"{source} needs {packer}, which this Python lacks; unpack it") from None
    try:
        with module.open(file) as stream:
            return _held(stream, f"{source} unpacks to more than", "unpack it to a file first")
    except (EOFError, OSError, zlib.error, getattr(module, "LZMAError", OSError)) as error:
        raise LoessError(f"{source} is damaged, and cannot be unpacked: {error}") from None


def _held(stream: BinaryIO, problem: str, remedy: str) -> BinaryIO:
    held, most = io.BytesIO(), memory_limit() // _SHARE_OF_MEMORY
    while chunk := stream.read(CHUNK):
        held.write(chunk)
        if held.tell() > most:
            raise LoessError(f"{problem} {most / 1e6:,.0f} MB, too much for the memory; {remedy}")
    return held
