"""Series that run along rows."""

import json
import shlex

import numpy as np
import pytest
from advice import followed, offers
from helpers import ROOT, assert_same_bits

import loessf

WIDE = (ROOT / "tests/data/files/wide.csv").read_text()
X = np.arange(2001, 2015)
SERIES = {name: np.round(9 + np.sin(X / k), 2) for k, name in enumerate(["A", "North Sea", "C"], 2)}
FIT = "fit - --transpose --x 1 --output - --y"


def wide(delimiter=",", corner="place", label="{}", cell="{}", x=X):
    rows = [[corner, *map(str, x)]]
    rows += [[label.format(name), *map(cell.format, y)] for name, y in SERIES.items()]
    return "".join(delimiter.join(row) + "\n" for row in rows)


LAYOUTS = {
    "plain": wide(),
    "titles and a footer": "Table 3: 2001 to 2014\nUpdated,2020-01-01\n\n" + wide() + "\nNote,1\n",
    "padded titles": "Heights" + "," * 14 + "\n" + wide() + "Source: us" + "," * 14 + "\n",
    "codes": wide(corner="place,code,unit", label="{},X1,m"),
    "an empty corner": wide("\t", ""),
    "decimal commas": wide(";").replace(".", ","),
    "padded cells": wide("\t", cell="{} "),
    "numbers in the labels": wide("\t", "place\tcode", "{}\tzone 1"),
    "aligned": wide("   ", ""),
    "quoted, between spaces": wide(" ", label='"{}"'),
    "units below the years": wide().replace("\nA,", "\n,metres" + "," * 13 + "\nA,"),
    "headings between": wide().replace("\nNorth", "\n\nSeas\nNorth"),
    "a second table": wide() + "\n" + wide(x=X + 50),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_gives_the_clean_result(name, run):
    outcome = run(FIT, "North Sea", "--noise", "independent", stdin=LAYOUTS[name])
    assert_same_bits(outcome.column("fitted"), loessf.loess(X, SERIES["North Sea"]).fitted)
    assert not outcome.warnings()


def test_a_series_that_ends_early_keeps_its_place(run):
    top, first, *others = wide().splitlines(keepends=True)
    content = "".join([top, ",".join(first.split(",")[:7]) + "\n", *others])
    for name, expected in (("A", ("A", 6)), ("2", ("A", 6)), ("3", ("North Sea", 14))):
        outcome = run("fit - --transpose --x 1 --span 1 --json --y", name, stdin=content)
        assert tuple(map(json.loads(outcome.out).get, "yn")) == expected
    spaced = content.replace("North Sea", "B").replace(",", " ")
    assert "line 2: there are 7 cells" in run(FIT, "3", stdin=spaced).error()


def test_series_without_labels_may_start_as_x_does(run):
    rows = [X - X[0], *(y - y[0] for y in SERIES.values())]
    content = "".join(",".join(f"{value:g}" for value in row) + "\n" for row in rows)
    fitted = run(FIT, "4", stdin=content).column("fitted")
    np.testing.assert_allclose(fitted, loessf.loess(rows[0], rows[3]).fitted, atol=1e-9)


def test_the_shipped_file(run):
    for name in ("Land 1", "L1"):
        printed = json.loads(run("fit - --transpose --x 1 --json --y", name, stdin=WIDE).out)
        assert (printed["n"], printed["first_line"], printed["last_line"]) == (12, 3, 14)
    summary = run("fit - --transpose --x 1 --rows 10 --y", "Land 2", stdin=WIDE).out
    assert summary.endswith("Read 10 rows from columns 3 to 12, with the header in column 1\n")


@pytest.mark.parametrize(
    "flags", ["--x 1 --y 'Land 1'", "--x Country --y 'Land 1'", "--x year --y L3 L4", "--x 1 --y 2"]
)
def test_without_the_flag_the_message_names_it(flags, run):
    words = ["fit", "-", *shlex.split(flags)]
    ((advice, left_out),) = offers(run("", *words, stdin=WIDE).error())
    assert "--transpose" in advice and left_out == 0
    assert "Read 12 rows" in run("", *followed(words, advice), stdin=WIDE).out


def test_it_is_not_named_for_a_slip_of_the_pen(run):
    assert "--transpose" not in run("fit - --x 1 --y Lnad", stdin=WIDE).error()


def test_times_along_a_row(run):
    content = wide(x=[f"{3 * i}:30:00" for i in range(14)])
    fitted = run(FIT, "C", stdin=content).column("fitted")
    np.testing.assert_allclose(fitted, loessf.loess(X, SERIES["C"]).fitted, 1e-12)


@pytest.mark.parametrize("form", ["json", "parquet", "excel"])
def test_other_formats(form, run):
    with open("data", "wb") as file:
        pl = pytest.importorskip("polars")
        getattr(pl.read_csv(wide().encode()), f"write_{form}")(file)
    outcome = run("fit data --transpose --x 1 --y C --output -")
    assert_same_bits(outcome.column("fitted"), loessf.loess(X, SERIES["C"]).fitted)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (wide(" "), "line 3: there are 16 cells, but line 1 has 15"),
        (wide().replace("\nC,", "\nC,1,"), "line 4: there are 16 cells"),
        (wide().replace(str(SERIES["C"][4]), "oops"), "(transposed), column 6: 'oops'"),
        ("a,b\nc,d\n", "no rows with numbers"),
    ],
)
def test_refusals_name_the_place(content, message, run):
    assert message in run(FIT, "C", stdin=content).error()
