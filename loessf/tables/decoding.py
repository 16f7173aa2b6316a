"""From a file's bytes to text, a block of lines at a time."""

import codecs
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import BinaryIO

import numpy as np

from loessf.support.errors import LoessError
from loessf.tables.content import chunks, first_bytes
from loessf.tables.names import folded
from loessf.tables.options import LONGEST_LINE
from loessf.tables.remedies import Refusal, each_of

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook; save it as xlsx or CSV",
    b"\x1f\x8b": "compressed twice; unpack it",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it",
}
_MOST_RETURNS = 8  # before one \n: each careless conversion to Windows adds another
_CODE_PAGES = (
    *(f"cp{number}" for number in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 874)),
    *("cp932", "gbk", "cp949", "cp950", "cp850", "cp437", "cp866", "mac_roman"),
)


def find_encoding(
    file: BinaryIO, source: str, names: Sequence[str], given: str | None
) -> tuple[str, str | None]:
    """The encoding, and a caveat if it had to be guessed.

    `names` are expected in the text; they can tell the code pages apart.
    """
    start = first_bytes(file)
    for mark, what in _NOT_TEXT.items():
        if start.startswith(mark):
            raise LoessError(f"{source} is {what}")
    declared = _known(given, start) if given else _marked(start)
    failure = _first_failure(file, declared or "utf-8")
    if failure is None:
        return declared or "utf-8", None
    line, after_ascii = failure
    where = f"{source}, line {line}: the text is not {given or declared or 'UTF-8'}"
    if declared or not after_ascii:
        pages = each_of("if that is its encoding", "encoding", [_code_page(file, names)])
        raise Refusal(f"{where}; save it as UTF-8", *pages)
    page = _code_page(file, names)
    caveat = f"{where} and was read as {page}; if copied text looks wrong, give --encoding"
    return page, caveat if all(name.isascii() for name in names) else None


def text_blocks(file: BinaryIO, source: str, encoding: str) -> Iterator[str]:
    """Whole lines, each with a plain line end."""
    decoder, rest, line = codecs.getincrementaldecoder(encoding)("replace"), "", 1
    for chunk in itertools.chain(chunks(file), [b""]):
        text = rest + decoder.decode(chunk, final=not chunk).replace("\ufeff", "")
        if not chunk:
            text = text.rstrip("\x00\x1a") + "\n"
        tail = text[-_MOST_RETURNS:]
        undecided = tail[len(tail.rstrip("\r")) :]  # the next chunk may start with their \n
        text = _plain_line_ends(text.removesuffix(undecided))
        end = text.rfind("\n") + 1
        block, rest = text[:end], text[end:] + undecided
        too_long = (block.find("\n") if block else len(rest)) > LONGEST_LINE
        if "\x00" in (text if too_long else block):
            line += text.count("\n", 0, text.index("\x00"))
            problem = "there is a zero byte, so this is not a text file"
            raise LoessError(f"{source}, line {line}: {problem}")
        if too_long:
            problem = f"the line is longer than the limit of {LONGEST_LINE:,} characters"
            raise LoessError(f"{source}, line {line}: {problem}")
        if block:
            line += count_lines(block)
            yield block


def count_lines(text: str) -> int:
    """Its line ends. On a long text this is several times as quick as str.count."""
    codes = np.frombuffer(text.encode(errors="surrogatepass"), np.uint8)
    return int(np.count_nonzero(codes == ord("\n")))


def _plain_line_ends(text: str) -> str:
    if "\r" not in text:
        return text
    if "\r\r" in text:
        text = re.sub(rf"\r{{2,{_MOST_RETURNS}}}\n", "\n", text)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _known(encoding: str, start: bytes) -> str:
    try:
        b"\n\n\n\n".decode(encoding, "replace")
    except (LookupError, ValueError):
        raise LoessError(f"--encoding {encoding} is not known; try utf-8 or cp1252") from None
    name = codecs.lookup(encoding).name
    unmarked = not any(start.startswith(mark) for mark, _ in _MARKS[:4])
    return f"{name}-le" if name in ("utf-16", "utf-32") and unmarked else name


def _marked(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte of each digit.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _first_failure(file: BinaryIO, encoding: str) -> tuple[int, bool] | None:
    """The first line that is not in this encoding, and whether all before the fault is ASCII."""
    if not any(failed for _, failed in _decoded(file, encoding)):
        return None
    ends, only_ascii = [0, 0], True
    for text, _ in _decoded(file, encoding):
        ends[0] += text.count("\n")
        ends[1] += 0 if ends[0] else text.count("\r")
        only_ascii &= text.isascii()
    return 1 + (ends[0] or ends[1]), only_ascii


def _decoded(file: BinaryIO, encoding: str) -> Iterator[tuple[str, bool]]:
    """The text as far as it is in this encoding; with each piece, whether a fault ends it."""
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for chunk in itertools.chain(chunks(file), [b""]):
            yield decoder.decode(chunk, final=not chunk), False
    except UnicodeDecodeError as error:
        yield error.object[: error.start].decode(encoding, "replace"), True
    except UnicodeError:
        yield "", True


def _code_page(file: BinaryIO, names: Sequence[str]) -> str:
    """The first that gives the names. Numbers are the same in all of them."""
    start = next(chunks(file))[:200_000]
    for page in _CODE_PAGES:
        head = folded(start.decode(page, "replace"))
        named = all(name.isascii() or folded(name) in head for name in names)
        if named and not _first_failure(file, page):
            return page
    return "cp1252"
