"""Files as people save them."""

import datetime

import numpy as np
import pytest
from helpers import assert_same_bits

import loessf

X = np.arange(24) * 250.5
Y = np.round(np.sin(X / 900) * 40, 2)
FIT = "fit - --x größe --y y --output -"


def text(delimiter=",", decimal=".", spell=str, header=("größe", "y")):
    rows = [
        [spell(v).replace(".", decimal) for v in row]
        for row in zip(X.tolist(), Y.tolist(), strict=True)
    ]
    return "".join(delimiter.join(row) + "\n" for row in [header, *rows])


FILES = {
    "clean": text(),
    "UTF-8 with a mark": text().encode("utf-8-sig"),
    "UTF-16": text("\t").encode("utf-16"),
    "UTF-16 without a mark": text().encode("utf-16-be"),
    "Windows": text(";", ",").replace("\n", "\r\n").encode("cp1252"),
    "DOS": (text() + "\x1a").encode("cp850"),
    "old Mac": text().replace("\n", "\r").encode("mac_roman"),
    "tabs and decimal commas": text("\t", ","),
    "quoted decimal commas": text(",", ",", lambda v: f'"{v}"'),
    "spaces": text(" ", spell=lambda v: f"{v:9}"),
    "padding": text(" , "),
    "titles": "Survey of 2024, final\n\nsep=;\n" + text(";"),
    "a title with the names": "y against größe\n# größe y ;\n\n" + text(),
    "the same above spaces": "größe y\n".replace("y", "and y") + text(" "),
    "a header of two lines": text(header=("größe", "y", '"free\ntext"')),
    "a row commented out": text() + "# 100,9999\n# Oslo, Norway\n",
    "tabs for alignment": text("\t\t").replace("250.5\t", "250.5", 1),
    "rows that end in a delimiter": text().replace("\n", ",\n").replace("y,", "y"),
    "blank rows": text().replace("\n", "\n\n,\n"),
    "comments": "# " + text(" ") + "# the end\n",
    "trailing delimiters": text().replace("\n", ",,\n"),
    "another case": text(header=("GRÖSSE", " Y")),
    "thousands": text("\t", spell=lambda v: f"{v:,}"),
    "German thousands": text(";", ",", lambda v: f"{v:_}").replace("_", "."),
    "French thousands": text(";", ",", lambda v: f"{v:_}").replace("_", "\u202f"),
    "exponents": text(spell=lambda v: f"{v:.8E}".replace("E", "D").replace("-", "\u2212")),
}


@pytest.mark.parametrize("name", FILES)
def test_each_gives_the_clean_files_result(name, run):
    outcome = run(FIT, stdin=FILES[name])
    assert_same_bits(outcome.column("fitted"), loessf.loess(X, Y).fitted)
    assert [float(next(iter(row.values()))) for row in outcome.rows()] == X.tolist()


def test_names_tell_the_code_page(run):
    content = text(header=("год", "y")).encode("cp1251")
    assert_same_bits(run("fit - --x год --y y --output -", stdin=content).column("год"), X)


def test_a_guessed_code_page_is_mentioned_if_its_text_is_copied(run):
    content = text(header=("x", "y", "город")).encode("cp1251")
    assert run("fit - --x x --y y", stdin=content).err == ""
    assert "line 1: the text is not UTF-8" in run("fit - --x x --y y --output o", stdin=content).err
    assert "город" in run("fit - --x x --y y --output - --encoding cp1251", stdin=content).out


def test_aligned_columns_with_spaces_in_their_names(run):
    content = text("   ", header=("air speed", "y"))
    assert_same_bits(run("fit - --y y --output - --x", "air speed", stdin=content).column("y"), Y)


@pytest.mark.parametrize("gap", ["", "NA", "n/a", "NaN", "#N/A", "."])
def test_missing_cells(gap, run):
    outcome = run(FIT, stdin=text() + f"{gap},1\n500,{gap}\n")
    fit = loessf.loess(X, Y)
    np.testing.assert_array_equal(
        outcome.column("fitted"), [*fit.fitted, np.nan, *fit.predict(500)]
    )
    assert "2 left out" in outcome.err


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("größe,y\n", "no rows"),
        ("title\ngrosse,y\n1,2\n", "no column 'größe'; line 2 has 'grosse', 'y'"),
        ("größe,y,Y \n1,2,3\n".replace(",y,", ",Y,"), "line 1: 2 columns are named 'y'"),
        (text(",", ","), "line 2: there are 4 cells"),
        (text(header=("größe", "y", "note")) + "6,1,020,\n", "line 26: there are 4 cells"),
        (text(header=("größe", "y", "note")) + '1,2,"\n3,4,"\n', "line 26: a lone quote"),
        (text() + text(), "line 26: a second table starts here"),
        ("größe (m)\ty (s)\n1\t2\n", "line 1 has 'größe (m)', 'y (s)'; did you mean"),
        ("größe;y;month\n1;980;01.2024\n2;1.020;02.2024\n", "line 3: '1.020' in column 'y' may"),
        ("größe\ty\n1\t980\n2\t1.020\n", "line 3: '1.020' in column 'y' may"),
        ("größe,y\n2024-01-01 00:00Z,1\n2024-01-02 00:00,1\n", "line 3: '2024-01-02 00:00'"),
        (text(" ") + "7\n", "line 26: there are 1 cells"),
        (text() + '\n7,"8\n9,9\n', "line 27: a quote is out of place"),
        (text() + "Total,3\n", "line 26: 'Total' in column 'größe' is not a finite number"),
        (text() + "1,inf\n", "line 26: 'inf'"),
        (text() + "1,1e999\n", "line 26: '1e999' in column 'y' is too large"),
        (text() + "1,1_0\n", "line 26: '1_0'"),
        (text(";") + "1;2,5\n", "line 26: '2,5' in column 'y' has another decimal mark"),
        ("größe\ty\n1\t5\n2\t1,234\n", "line 3: '1,234' in column 'y' may have a decimal mark or"),
        ("größe;y\n1;1.234\n", "line 2: '1.234' in column 'y' may have"),
        ("größe,y\n01/02/2024,1\n", "line 2: '01/02/2024' in column 'größe' may be day first"),
        ("größe,y\n01/02/24,1\n", "line 2: '01/02/24' in column 'größe' is a date of unclear"),
        ("größe,y\n2024-02-03,1\n2024-02-30,1\n", "line 3: '2024-02-30'"),
        ("größe,y\n1,\n2,\n", "every value of 'y' is missing"),
        (b"PK\x03\x04", "workbook"),
        (text().encode() + b"1,\xff\n", "line 26: the text is not UTF-8"),
    ],
)
def test_what_cannot_be_read_is_named(content, message, run):
    assert message in run(FIT, stdin=content).error()


def test_labels_that_start_with_a_hash_are_data(run):
    rows = "".join(f"#{i} {i} {i % 3}\n" for i in range(12))
    for content in ("id größe y\n" + rows, "id,größe,y,note\n" + rows.replace(" ", ",")):
        assert len(run(FIT, stdin=content).rows()) == 12


def test_aligned_cells_with_spaces_and_rs_row_names(run):
    aligned = "größe  air temp  y\n" + "".join(
        f"2024-01-01 0{i}:00  1.5  {i % 3}\n" for i in range(9)
    )
    assert run(FIT, stdin=aligned).rows()[4]["größe"] == "2024-01-01T04:00:00"
    from_r = '"größe" "y"\n' + "".join(f'"{i + 1}" {10 * i} {i % 3}\n' for i in range(9))
    assert run(FIT, stdin=from_r).column("größe")[4] == 40


def test_times_with_a_zone_are_utc_and_keep_their_text(run):
    times = [f"2024-01-01 {9 + i}:00:00+0{i % 2}" for i in range(12)]
    outcome = run(
        FIT, stdin="größe,y\n" + "".join(f"{t},{y}\n" for t, y in zip(times, Y, strict=False))
    )
    hours = [i - i % 2 for i in range(12)]
    np.testing.assert_allclose(outcome.column("fitted"), loessf.loess(hours, Y[:12]).fitted)
    assert [row["größe"] for row in outcome.rows()] == times


def test_a_date_format_that_fits_nothing(run):
    for cell in ("13012024", "13/01/24"):
        error = run(FIT, "--date-format", "%m/%d/%y", stdin=f"größe,y\n{cell},1\n").error()
        assert f"line 2: '{cell}' in column 'größe' does not follow --date-format" in error


def test_new_points_do_not_contradict_the_datas_decimal_mark(run, tmp_path):
    (tmp_path / "new").write_text("größe\n1.500\n")
    assert "give --decimal" in run(FIT, "--predict", "new", stdin=text(";", ",")).err


def test_an_option_settles_the_decimal_mark(run):
    content = "größe\ty\n" + "".join(f"{i}\t{i + 1},000\n" for i in range(9))
    assert run(FIT, "--decimal", ",", stdin=content).column("y")[0] == 1
    assert run(FIT, "--decimal", ".", stdin=content).column("y")[0] == 1000


@pytest.mark.parametrize(
    ("form", "options"),
    [
        ("%Y-%m-%d", []),
        ("%Y-%m-%dT00:00:00.000000000", []),
        ("%d.%m.%Y 00:00", []),
        ("%d/%m/%Y", []),
        ("%m/%d/%Y 12:00 AM", []),
        ('"%b %d, %Y"', []),
        ("%d/%m/%y", ["--date-format", "%d/%m/%y"]),
        ("%Y%m%d", ["--date-format", "%Y%m%d"]),
    ],
)
def test_dates(form, options, run):
    days = [datetime.date(2024, 1, 2) + datetime.timedelta(9 * i) for i in range(24)]
    content = "größe,y\n" + "".join(f"{day:{form}},{y}\n" for day, y in zip(days, Y, strict=True))
    outcome = run(FIT, *options, stdin=content)
    assert [row["größe"] for row in outcome.rows()] == list(map(str, days))
    assert_same_bits(outcome.column("fitted"), loessf.loess(days, Y).fitted)
