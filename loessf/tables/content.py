"""A file's bytes, unpacked, in a form that can be gone through more than once."""

import importlib
import io
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO

from loessf.support.errors import LoessError
from loessf.support.memory import memory_limit

CHUNK = 1 << 20
_PACKERS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh\d(1AY&SY|\x17rE8P)", "lzma": rb"\xfd7zXZ\x00"}
_SHARE_OF_MEMORY = 8  # text takes several times its size once it is split into cells


@contextmanager
def opened(path: str, source: str) -> Iterator[BinaryIO]:
    """A plain file stays on disk. What comes from a pipe, or is compressed, is held in memory."""
    with ExitStack() as stack:
        file = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
        if path == "-" or not Path(path).is_file():
            file = _held(file, f"{source} is longer than", "save it as a file first")
        start = first_bytes(file)
        for packer, mark in _PACKERS.items():
            if re.match(mark, start):
                file = _unpacked(file, packer, source)
        yield file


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
