from contextlib import suppress

import numpy as np

from loessf.support import archive


def test_every_flipped_bit_is_refused_or_harmless():
    arrays = {"x": np.arange(6.0).reshape(2, 3).T, "header": np.array("text")}
    content = bytes(archive.to_bytes(arrays))
    expected = {name: array.tolist() for name, array in arrays.items()}
    assert archive.from_bytes(content)["x"].tolist() == expected["x"]
    for bit in range(8 * len(content)):
        damaged = bytearray(content)
        damaged[bit // 8] ^= 1 << bit % 8
        with suppress(ValueError):
            found = archive.from_bytes(bytes(damaged))
            assert {name: array.tolist() for name, array in found.items()} == expected
