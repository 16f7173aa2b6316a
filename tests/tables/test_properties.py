"""Any table in any accepted style reads as the same numbers, and no bytes give a traceback."""

import bz2
import gzip
import io
import lzma
import warnings
from contextlib import suppress
from unittest import mock

import numpy as np
import pytest
from helpers import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st

from loessf import LoessError, LoessWarning
from loessf.tables import content
from loessf.tables.options import Reading, Wanted
from loessf.tables.output import write_table
from loessf.tables.table import Table

NUMBERS = st.floats(allow_nan=False, allow_infinity=False) | st.integers(-(10**6), 10**6)
TEXTS = st.text(" \t\n,;|\"'#%=-+@.\\01aé€", max_size=8)
ROWS = st.lists(st.tuples(NUMBERS, st.none() | NUMBERS, TEXTS), min_size=1, max_size=12)


def read(data, names, reading, chunk=1 << 20):
    stdin = io.TextIOWrapper(io.BytesIO(data))
    with mock.patch("sys.stdin", stdin), mock.patch.object(content, "CHUNK", chunk):
        return Table("-", Wanted(names, others=True), reading)


def assert_has(table, names, rows):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*(far from its other values|read as numbers)")
        for j, name in enumerate(names):
            expected = np.array([row[j] for row in rows], float)
            np.testing.assert_array_equal(table.values(name, allow_dates=j == 0), expected)


def quoted(text):
    return '"' + text.replace('"', '""') + '"'


@settings(max_examples=120)
@given(ROWS, st.data())
def test_any_style_gives_the_same_numbers(rows, data):
    def one(*choices):
        return data.draw(st.sampled_from(choices))

    delimiter = one(",", ";", "\t", "|", " ", "   ", ", ", " | ")
    decimal, unit, gap = one(".", ","), one("{}", "${}", "{}%", "{}€"), one("NA", "..", "***", "-")
    header, quote_all = one(True, False), one(False, True)

    def cell(value, form="{}"):
        text = gap if value is None else form.format(value).replace(".", decimal)
        return quoted(text) if quote_all or ("," in text and "," in delimiter) else text

    lines = [one("", "A title\n\n", "# a note, and more\n", "% 1 2 3\n")]
    if header:
        lines += [delimiter.join(["größe", "y", "note"]) + "\n", one("", "-----\n", "\n")]
    for x, y, note in rows:
        lines += [delimiter.join([cell(x), cell(y, unit), quoted(f"a{note}")]) + "\n"]
        lines += [one("", "", "\n", "# checked\n", "% checked\n")]
    text = "".join(lines).replace("\n", one("\n", "\r\n", "\r"))
    packed = one(bytes, bytes, gzip.compress, bz2.compress, lambda b: lzma.compress(b, preset=0))(
        text.encode(one("utf-8", "utf-8-sig", "utf-16"))
    )
    names = ("größe", "y") if header else ("1", "2")
    table = read(packed, names, Reading(decimal=decimal, header=header), one(1 << 20, 7))
    assert_has(table, names, rows)
    assert list(table.copied()[2][1]) == [f"a{note}" for *_, note in rows]


@pytest.mark.parametrize("suffix", ["csv", "tsv", "json", "parquet"])
@given(rows=ROWS)
def test_whatever_we_write_reads_back(suffix, rows, tmp_path_factory):
    path = str(tmp_path_factory.getbasetemp() / f"written.{suffix}")
    x, y, notes = zip(*rows, strict=True)
    notes = [note.lstrip("\n") for note in notes]  # a lone quote before a line's end is refused
    results = [("x", np.array(x, float)), ("=y", np.array(y, float))]
    write_table(path, [("# note", notes)], results, labels=["# note"])
    table = Table(path, Wanted(("x", "=y"), ("# note",)), Reading(decimal="."))
    assert_has(table, ("x", "=y"), rows)
    if suffix in ("csv", "tsv"):  # where a leading apostrophe may be ours
        assert [(label or "").lstrip("' \t\n") for label in table.labels("# note")] == [
            note.strip().lstrip("' \t\n") for note in notes
        ]


SAMPLES = [path.read_bytes() for path in sorted((ROOT / "tests/data/files").iterdir())]
PIECES = st.sampled_from(
    [
        *(piece.encode() for piece in [*'xy12,;|"#%$-.:\u0663', "e9999", "Q1", "True"]),
        *(b" ", b"\t", b"\n", b"\r", b"\0", b"\xff\xfe", b"\xe9", b"x,y\n", b"1,2\n", b'[{"x":'),
        *(b"2020-01-01", b"1/2/20", b" 24:00Z", b"PAR1\x15", b"PK\x03\x04", b"\x1f\x8b", b"}]"),
    ]
)
SCRAPS = st.lists(PIECES | st.binary(max_size=3), max_size=25).map(b"".join)
READINGS = st.builds(
    Reading,
    header=st.booleans(),
    skip=st.sampled_from([0, 0, 1]),
    encoding=st.sampled_from([None, None, None, "utf-16", "cp932", "idna", "hex"]),
    date_format=st.sampled_from([None, None, "%d/%m/%y", "%", "%Y%Y"]),
    delimiter=st.sampled_from([None, None, " ", "^", "\\"]),
)


@settings(max_examples=250)
@given(st.sampled_from([b""] * 9 + SAMPLES), st.integers(0, 60), SCRAPS, READINGS, st.booleans())
def test_any_bytes_give_a_table_or_our_own_error(sample, at, scrap, reading, by_number):
    names = ("1", "2") if by_number or not reading.header else ("x", "y")
    with warnings.catch_warnings(), suppress(LoessError):
        warnings.simplefilter("ignore", LoessWarning)
        table = read(sample[:at] + scrap + sample[at:], names, reading)
        columns = table.values(names[0], allow_dates=True), table.values(names[1])
        assert {len(cells) for cells in (*columns, *dict(table.copied()).values())} == {table.rows}
