"""Named arrays to and from the bytes of a NumPy .npz archive, which may be damaged."""

import io
import math
import re
import zipfile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.support.memory import require_memory

_MOST_INFLATION = 200
_SMALL = 1 << 26
_HEADER = re.compile(
    rb"\{'descr': '([<>|][biufU]\d+)', 'fortran_order': (True|False), 'shape': \(([\d, ]*)\), \}\s*"
)


def to_bytes(arrays: dict[str, NDArray[Any]]) -> memoryview:
    # In memory, since zipfile goes back to mend headers, which a file open to append ignores.
    buffer = io.BytesIO()
    np.savez(buffer, **arrays)  # type: ignore[arg-type]
    return buffer.getbuffer()


def from_bytes(content: bytes) -> dict[str, NDArray[Any]]:
    """Read-only arrays. Raises ValueError unless every size and checksum is right."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
            # A damaged length in the directory can hide the members after it.
            end = content.rindex(b"PK\x05\x06")
            if len(members) != int.from_bytes(content[end + 10 : end + 12], "little"):
                raise ValueError("its directory is incomplete")
            size = sum(member.file_size for member in members)
            if size > max(_SMALL, _MOST_INFLATION * len(content)):
                raise ValueError(f"it claims to hold {size:,} bytes")
            require_memory(2 * size, "its arrays", "load it on a larger machine")
            return {m.filename.removesuffix(".npy"): _array(archive, m) for m in members}
    except Exception as error:  # zipfile raises a dozen kinds
        raise ValueError(str(error) or type(error).__name__) from None


def _array(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> NDArray[Any]:
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("its compression is unknown")
    with archive.open(member) as file:
        content = file.read(member.file_size + 1)  # reaching the end checks the CRC
    start = 10 + int.from_bytes(content[8:10], "little")
    header = content.startswith(b"\x93NUMPY\x01\x00") and _HEADER.fullmatch(content[10:start])
    if not header or len(content) != member.file_size:
        raise ValueError(f"{member.filename!r} is not a plain array")
    dtype, shape = np.dtype(header[1].decode()), [int(n) for n in re.findall(rb"\d+", header[3])]
    if math.prod(shape) * dtype.itemsize != len(content) - start:
        raise ValueError(f"{member.filename!r} has the wrong size")
    flat = np.frombuffer(content, dtype, offset=start)
    return flat.reshape(shape, order="F" if header[2] == b"True" else "C")
