"""From a file's bytes to text."""

import codecs
import re
import unicodedata
from collections.abc import Sequence

from loessf.support.errors import LoessError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel workbook",
    b"\x1f\x8b": "compressed",
    b"PAR1": "a Parquet file",
}
_CODE_PAGES = (
    *(f"cp{number}" for number in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 874)),
    *("cp932", "gbk", "cp949", "cp950", "cp850", "cp437", "cp866", "mac_roman"),
)


def folded(name: str) -> str:
    """A name, without the differences that nobody means: case, spacing and Unicode's forms."""
    # Under an ASCII locale, the UTF-8 of a command's argument arrives undecoded.
    name = name.encode(errors="surrogateescape").decode(errors="replace")
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def decode(
    content: bytes, source: str, names: Sequence[str], encoding: str | None
) -> tuple[str, str | None]:
    """The text with plain line ends, and a caveat if its code page had to be guessed.

    `names` are expected in the text; they can tell the code pages apart.
    """
    for start, what in _NOT_TEXT.items():
        if content.startswith(start):
            raise LoessError(f"{source} is {what}; loessf reads text, so save or unpack it as CSV")
    declared, caveat = encoding or _marked(content), None
    try:
        text = content.decode(declared or "utf-8")
    except LookupError:
        raise LoessError(f"--encoding {encoding} is not known; try utf-8 or cp1252") from None
    except UnicodeDecodeError as error:
        before = content[: error.start].decode(declared or "utf-8", "replace")
        line = len((before + ".").splitlines())
        where = f"{source}, line {line}: the text is not {declared or 'UTF-8'}"
        if declared or not before.isascii():
            raise LoessError(f"{where}; give its --encoding, or save it as UTF-8") from None
        text, page = _code_page(content, names)
        if all(name.isascii() for name in names):
            caveat = f"{where} and was read as {page}; if copied text looks wrong, give --encoding"
    text = re.sub(r"\r+\n?", "\n", text) if "\r" in text else text
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise LoessError(f"{source}, line {line}: there is a zero byte, so this is not a text file")
    return text, caveat


def _marked(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte of each digit.
    even, odd = content[:4000:2].count(0), content[1:4000:2].count(0)
    if abs(even - odd) > min(len(content), 4000) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(content: bytes, names: Sequence[str]) -> tuple[str, str]:
    """The first that gives the names. Numbers are the same in all of them."""
    for page in _CODE_PAGES:
        try:
            text = content.decode(page)
        except UnicodeDecodeError:
            continue
        head = folded(text[:100_000])
        if all(name.isascii() or folded(name) in head for name in names):
            return text, page
    return content.decode("cp1252", "replace"), "cp1252"
