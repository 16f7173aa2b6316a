"""Advice is tried before it is given, and the summary says what was read."""

import gzip
import json
from pathlib import Path

import pytest
from advice import followed, offers

ROWS = [f"{1900 + i},{10 + i * i % 7}.5\n" for i in range(20)]
CLEAN = "x,y\n" + "".join(ROWS)
FIT = ["fit", "-", "--x", "x", "--y", "y", "--json"]


def changed(**cells):
    """With other text for y in some rows, as in at3="oops"."""
    rows = list(ROWS)
    for place, cell in cells.items():
        rows[int(place[2:])] = f"{1900 + int(place[2:])},{cell}\n"
    return "x,y\n" + "".join(rows)


@pytest.mark.parametrize(
    ("content", "flags", "left_out"),
    [
        (changed(at0="inf"), "--missing inf", 1),
        (changed(at0="-Inf", at7="Inf", at9="Inf"), "--missing -Inf Inf", 3),
        (changed(at4="not read"), "--missing 'not read'", 1),
        (changed(at4="M").replace("1911", "?!"), "--missing '?!' M", 2),
        (changed(at4="-999", at19="-999"), "--missing -999", 2),
        (CLEAN + "Total,250\n", "--rows 20", 1),
        (CLEAN + "\nSumme,250\nMittel,12.5\n", "--rows 20", 2),
        (changed(at2="k.A.") + "Insgesamt,250\n", "--rows 20 --missing k.A.", 2),
    ],
)
@pytest.mark.parametrize("packed", [str.encode, lambda text: gzip.compress(text.encode())])
def test_advice_works_and_says_what_it_costs(content, flags, left_out, packed, run):
    message = run("", *FIT, stdin=packed(content)).err
    ((words, count),) = offers(message)
    assert message.endswith(f"give {flags}\n") and count == left_out
    outcome = run("", *followed(FIT, words), stdin=content)
    rows = sum(line.count(",") for line in content.splitlines()[1:])
    assert not outcome.err and json.loads(outcome.out)["n"] == rows - left_out


@pytest.mark.parametrize(
    "content",
    [
        changed(at3="oops", at8="1e999"),
        changed(**{f"at{i}": f"word{i}" for i in range(9)}),
        changed(**{f"at{i}": "M" for i in range(20)}),
        changed(at3="1e999") + "Total,250\n",
        "x,y\n01/02/2024,1e999\n",
    ],
)
def test_flags_that_would_not_help_are_not_named(content, run):
    assert "--" not in run("", *FIT, stdin=content).error()


def test_each_way_to_settle_a_doubt_is_named(run):
    content = "x,y\n" + "".join(f"0{1 + i // 9}/0{1 + i % 9}/2024,{i % 4}\n" for i in range(18))
    formats = [words[1] for words, _ in offers(run("", *FIT, stdin=content).error())]
    assert formats == ["%d/%m/%Y", "%m/%d/%Y"]


def test_new_points_get_no_advice_that_is_for_the_data(run):
    Path("new").write_text("x\n1901\n1902\n1903\nTotal\n")
    message = run("fit - --x x --y y --predict new", stdin=CLEAN).err
    assert offers(message) == [(["--missing", "Total"], 1)]


def test_what_was_read(run):
    content = "A title\n\nx,y\n\n" + "".join(ROWS) + "\n# the end\n"
    said = "Read 20 rows from lines 5 to 24, with the header in line 3\n"
    run("fit - --x x --y y --save fit", stdin=content)
    assert run("fit - --x x --y y", stdin=content).out.endswith(said)
    assert said in run("fit - --x x --y y x", stdin=content).out
    assert run("lowess - --x x --y y", stdin=content).err == said
    assert run("predict fit - --output o.csv", stdin=content).out == said
    extent = {"header_line": 3, "first_line": 5, "last_line": 24, "rows": 20}
    assert json.loads(run("", *FIT, stdin=content).out).items() >= extent.items()
    bare = "fit - --x 1 --y 2 --no-header --skip 1"
    assert run(bare, stdin=CLEAN).out.endswith("lines 2 to 21, with no header\n")
    assert json.loads(run(bare, "--json", stdin=CLEAN).out)["header_line"] is None


@pytest.mark.parametrize("form", ["csv", "quoted", "json", "parquet"])
@pytest.mark.parametrize("count", [12, 20, 99])
def test_at_most_so_many_rows(form, count, run):
    pl = pytest.importorskip("polars")
    frame = pl.read_csv(CLEAN.encode())
    if form == "quoted":
        frame.write_csv("data", quote_style="always")
    else:
        getattr(frame, f"write_{form}")("data")
    outcome = run(f"fit data --x x --y y --output - --rows {count}")
    assert outcome.column("x").tolist() == list(range(1900, 1900 + min(count, 20)))


def test_nothing_below_those_rows_is_looked_at(run):
    content = CLEAN + 'one,"two\n1,2,3,4\nSource: the office\n'
    assert not run("", *FIT, "--rows", "20", stdin=content).err
    assert "must be from 1" in run("", *FIT, "--rows", "0", stdin=content).error()
