"""Lines of words that are not a header: sentences above it, and units or codes below it."""

import re
from collections.abc import Collection, Sequence

from loessf.tables.cells import holds_value, is_value, tidy

# Of the commoner languages. No column is called so.
_SMALL_WORDS = frozenset(
    """the of and with each was were are this that dem und von für nach pour dans della een voor och
    för""".split()  # noqa: SIM905
)
# Columns are, such as "el" for elevation and "et" for evapotranspiration.
_SHORT_WORDS = frozenset(
    """for by is der die das des im mit am le les du la et au aux par de el los las del por con en
    da dos em para il di dei nel van het av og til ve""".split()  # noqa: SIM905
)
_WEAK_WORDS = frozenset(["a", "as", "at", "from", "in", "on", "per", "to"])
_PAIRS = ({"in", "out"}, {"on", "off"}, {"from", "to"})  # of names
_UNIT = re.compile(
    r"[\[(].*[\])]|.*[\xb0\xb5\u03bc^/%\xb2\xb3].*|\d+[sdn]|deg.*|[kcmunhMG]?(m|s|g|V|A|W|Pa|Hz|L)"
    r"|[CKF]|pp[mbt]|sec|min|yr|TS|RN|Smp|Avg|Tot|(?i:yyyy|yy|mm|dd|hh|[-:]|-)+"
)
MOST_ANNOTATIONS = 20  # rows


def signs_of_a_sentence(line: str, apart: bool) -> int:
    """Two make it one. `apart` says that other notes stand between it and the rows."""
    text = line.lstrip("#% ").strip()
    words = [word.strip(",.:;()") for word in text.split(" ")]
    if len(words) < 3 or "" in words or "\t" in text or '"' in text or max(map(len, words)) < 4:
        return 0
    inner = set(words[1:-1]).difference(*(pair for pair in _PAIRS if pair <= set(words)))
    cased = words[0].istitle() and all(word.isalpha() and word.islower() for word in words[1:])
    ended = text[-1] in ".:!?" and len(words[-1]) > 1 and words[-1].islower()
    small = _SMALL_WORDS | _SHORT_WORDS if words[0].istitle() else _SMALL_WORDS
    signs = 2 * bool(inner & small) + bool(inner & _WEAK_WORDS) + ended
    signs += cased and len(words) + ended > 3
    return signs + (apart and signs > 0)


def may_be_a_title(line: str, row: str) -> bool:
    """Words as a sentence has them, above a row whose cells are aligned as they are not."""
    first, *others = line.lstrip("#% ").strip().split(" ")
    worded = len(others) > 2 and all(word.strip(",.:").isalpha() for word in (first, *others))
    cased = first.istitle() and any(word.islower() and len(word) > 5 for word in others)
    return worded and cased and "  " in row.strip()


def are_units(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell.strip()]
    return 2 * sum(bool(_UNIT.fullmatch(cell.strip())) for cell in filled) >= len(filled)


def count_annotations(
    rows: Sequence[list[str]], width: int, used: Sequence[int], codes: Collection[str]
) -> int:
    """How many of the rows under a header give units or codes: they have words where the first
    row of data has values. `used` are the columns of values, with x first."""
    picked = [
        tidy([row[j] if j < len(row) else "" for j in used], codes)
        for row in rows[: MOST_ANNOTATIONS + 1]
    ]
    first = next((i for i, cells in enumerate(picked) if _is_data(cells)), None)
    if first is None:
        first = next((i for i, cells in enumerate(picked) if any(map(holds_value, cells))), 0)
    count = 0
    for row, cells in zip(rows[:first], picked, strict=False):
        worded = any(
            _is_word(cell) and (not below or holds_value(below))
            for cell, below in zip(cells, picked[first], strict=True)
        )
        wordless = not any(cells) and not any(map(is_value, tidy(row)))
        if not worded and not (wordless and (count or len(row) != width)):
            break
        if any(map(holds_value, cells)) and (not _is_word(cells[0]) or re.search(r"\d", cells[0])):
            break  # a faulty row
        count += 1
    return count


def _is_data(cells: list[str]) -> bool:
    return bool(cells) and holds_value(cells[0])


def _is_word(cell: str) -> bool:
    """Not a faulty value, such as 1O.5."""
    if not cell or holds_value(cell):
        return False
    return bool(_UNIT.fullmatch(cell)) or not re.fullmatch(r"[-+]?\d[\w.,*:-]*", cell)
