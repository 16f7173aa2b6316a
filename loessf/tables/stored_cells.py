"""A column's cells. They stay in the file's bytes until they are asked for as text, since making a
text of each takes longer than reading its number."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from loessf.support.caching import lazy
from loessf.tables.cells import as_lines

Bytes = NDArray[np.uint8]
Places = NDArray[np.signedinteger[Any]]
_LINE_END = ord("\n")


class Spans(NamedTuple):
    """Cells as places in UTF-8."""

    codes: Bytes
    starts: Places
    ends: Places

    def texts(self, rows: NDArray[np.bool_]) -> list[str]:
        text = self.codes.tobytes() if rows.any() else b""
        places = map(slice, self.starts[rows].tolist(), self.ends[rows].tolist())
        return [text[place].decode(errors="surrogatepass") for place in places]


class Block:
    """Lines without quotes. `ends` has the place of the delimiter or line end after each cell."""

    def __init__(self, codes: Bytes, ends: Places, width: int, delimiter: str) -> None:
        self.codes, self._ends, self._width, self._delimiter = codes, ends, width, delimiter
        self.rows = len(ends) // width

    @classmethod
    def of(cls, text: str, delimiter: str, width: int) -> "Block | None":
        """None unless each line has this many cells. The delimiter must be ASCII."""
        codes = _encoded(text)
        line_ends = codes == _LINE_END
        ends = np.flatnonzero(line_ends | (codes == ord(delimiter)))
        even = len(ends) == width * np.count_nonzero(line_ends)
        fits = even and line_ends[ends[width - 1 :: width]].all()
        return cls(codes, ends.astype(np.int32), width, delimiter) if fits else None

    def part(self, rows: int, columns: Sequence[int]) -> "Block":
        """The first rows of some columns, in their order, so that the rest takes no memory."""
        ends = self._ends[: rows * self._width]
        codes = self.codes[: ends[-1] + 1]
        if len(columns) < self._width:
            lengths = np.diff(ends, prepend=-1)
            kept = np.tile(np.isin(np.arange(self._width), columns), len(ends) // self._width)
            codes, ends = codes[np.repeat(kept, lengths)], np.cumsum(lengths[kept]) - 1
        return Block(codes, ends, len(columns), self._delimiter)

    def spans(self, column: int) -> Spans:
        ends, width = self._ends, self._width
        before = (
            ends[column - 1 :: width] if column else np.append(-1, ends[width - 1 : -1 : width])
        )
        return Spans(self.codes, before + 1, ends[column::width])

    def texts(self, column: int) -> list[str]:
        return self._texts[column :: self._width]

    @lazy
    def _texts(self) -> list[str]:
        return _decoded(self.codes[:-1]).replace("\n", self._delimiter).split(self._delimiter)


class BlockColumn(NamedTuple):
    block: Block
    column: int


class StoredCells(Sequence[str]):
    def __init__(self) -> None:
        self.pieces: list[list[str] | BlockColumn] = []

    def __len__(self) -> int:
        return sum(
            len(piece) if isinstance(piece, list) else piece.block.rows for piece in self.pieces
        )

    def __iter__(self) -> Iterator[str]:
        return itertools.chain.from_iterable(map(texts_of, self.pieces))

    def __getitem__(self, place: Any) -> Any:
        if isinstance(place, slice) and place == slice(place.stop) and (place.stop or 0) > 0:
            return list(itertools.islice(self, place.stop))
        return self._all[place]

    @lazy
    def _all(self) -> list[str]:
        return list(self)


def pieces_of(cells: Sequence[str]) -> list[list[str] | BlockColumn]:
    """None is empty."""
    return list(filter(None, cells.pieces if isinstance(cells, StoredCells) else [list(cells)]))


def texts_of(piece: list[str] | BlockColumn) -> list[str]:
    return piece if isinstance(piece, list) else piece.block.texts(piece.column)


def spans_of(piece: list[str] | BlockColumn) -> Spans:
    if not isinstance(piece, list):
        return piece.block.spans(piece.column)
    codes = _encoded(as_lines(piece))
    return Block(codes, np.flatnonzero(codes == _LINE_END), 1, "\n").spans(0)


def _encoded(text: str) -> Bytes:
    return np.frombuffer(f"{text}\n".encode(errors="surrogatepass"), np.uint8)


def _decoded(codes: Bytes) -> str:
    return codes.tobytes().decode(errors="surrogatepass")
