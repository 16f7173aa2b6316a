"""Tables among other things: prose, units, remarks, repeated headers and further tables."""

import json
import shlex

import numpy as np
import pytest
from advice import followed, offers
from helpers import ROOT

import loessf

FILES = ROOT / "tests/data/files"
X = np.arange(1981.0, 2005)
Y = np.round(20 + 5 * np.sin(X / 3) + X % 4 / 7, 2)
XY = "--x year --y level"


def rows(form="{x},{y}", part=slice(None), shift=0):
    pairs = zip(X[part], Y[part], strict=True)
    return "".join(form.format(x=f"{x:.0f}", y=f"{y + shift:.2f}") + "\n" for x, y in pairs)


@pytest.fixture
def fit(run):
    """Fits a shipped file, or else a text, and prints JSON."""

    def fit(content, flags=XY, advice=()):
        words = ["-" if "\n" in content else str(FILES / content), "--json", *shlex.split(flags)]
        return run("fit", *followed(words, list(advice)), stdin=content)

    return fit


def printed(outcome):
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


def assert_fits(outcome, part=slice(None)):
    clean = loessf.loess(X[part], Y[part])
    assert (printed(outcome)["n"], printed(outcome)["rss"]) == (clean.n, pytest.approx(clean.rss))


@pytest.mark.parametrize(
    ("name", "flags", "names", "extent"),
    [
        ("prose.txt", "--x 3 --y 4", ("3", "4"), (None, 7, 30, 24)),
        ("wide.csv", "--x 3 --y 4", ("2000", "2001"), (5, 6, 17, 12)),
        ("units.csv", "--x TIMESTAMP --y AirT", ("TIMESTAMP", "AirT"), (1, 3, 22, 20)),
        ("units.csv", "--x 1 --y 3", ("TIMESTAMP", "AirT"), (1, 3, 22, 20)),
        ("repeated.txt", "--x Year --y Jan", ("Year", "Jan"), (1, 2, 35, 30)),
        ("tabs.tsv", "--x 3 --y 5 --skip 3 --no-header", ("3", "5"), (None, 4, 23, 20)),
        ("tabs.tsv", "--x day --y flow", ("day", "flow"), (2, 4, 23, 20)),
        ("headless.txt", "--x 1 --y 2", ("1", "2"), (None, 1, 30, 30)),
        ("noted-header.txt", "--x Year --y 3", ("Year", "3"), (1, 2, 21, 20)),
    ],
)
def test_shipped_files_are_read_at_once(name, flags, names, extent, fit):
    outcome = fit(name, flags)
    found = printed(outcome)
    assert (*found["x"], found["y"]) == names and not outcome.err
    assert tuple(found[key] for key in ("header_line", "first_line", "last_line", "n")) == extent


def test_shipped_prose_and_remarks(fit):
    assert "no column 'monthly'" in fit("prose.txt", "--x 3 --y monthly").error()
    outcome = fit("remarks.txt", "--x yyyy --y tmax")
    (warning,) = outcome.warnings()
    assert "lines 22, 23: a remark" in warning and printed(outcome)["n"] == 20


@pytest.mark.parametrize(
    ("name", "flags", "status", "line", "counts"),
    [
        ("two-tables.txt", "--x 1 --y 3", 0, 18, (14, 14)),
        ("two-tables.txt", "--x Year --y Level", 0, 18, (14, 14)),
        ("second-table.csv", "--x 1 --y ret", 2, 25, (22, 10)),
    ],
)
def test_shipped_files_with_two_tables(name, flags, status, line, counts, fit):
    outcome = fit(name, flags)
    assert outcome.status == status and outcome.err.count("\n") == 1
    assert f"line {line}: a second table" in outcome.err and f"--rows {counts[0]}" in outcome.err
    both = [sum(counts)] * (status == 2)  # what is refused can still be pooled
    for (advice, left_out), count in zip(offers(outcome.err), [*counts, *both], strict=True):
        assert printed(fit(name, flags, advice))["n"] == count == sum(counts) - left_out


FIVE = "{x} 6 {y} 0.3 31"
SENTENCES = [
    "# Mean level of the lake\n",
    "Mean level in cm, monthly.\n\n",
    "% Mittlerer level des großen Sees\n% Quelle: Amt\n",
    "# Le level moyen du lac\n#\n",
    "# Järven keskimääräinen level kuukausittain mitattuna\n# (cm)\n",
]


@pytest.mark.parametrize("sentence", SENTENCES)
def test_prose_is_no_header(sentence, fit):
    assert "no column 'level'" in fit(sentence + rows(FIVE), "--x 1 --y level").error()
    outcome = fit(sentence + rows(FIVE), "--x 1 --y 3")
    assert_fits(outcome)
    assert (printed(outcome)["y"], printed(outcome)["header_line"]) == ("3", None)
    assert_fits(fit(f"{sentence}year month level error days\n{rows(FIVE)}"))


@pytest.mark.parametrize("flags", [XY, "--x 1 --y level", "--x 1 --y 3"])
@pytest.mark.parametrize(
    "header",
    ["year et level par days\n", "year am level el de\n", "# year el level de days\n# a cm\n"],
)
def test_names_may_be_words_of_some_language(header, flags, fit):
    outcome = fit(header + rows(FIVE), flags)
    assert_fits(outcome)
    assert printed(outcome)["y"] == "level" and not outcome.err


@pytest.mark.parametrize("header", ["Year et level par days\n", "year of level a b\n"])
def test_a_header_like_a_sentence_can_be_had_by_its_names(header, fit):
    outcome = fit(header + rows(FIVE))
    (warning,) = outcome.warnings()
    assert "if it is a title" in warning
    assert_fits(outcome)


TOP, MIDDLE, END = slice(9), slice(9, 17), slice(17, None)


def pages(heading, form="{x},{y}", between="\n"):
    return between.join(heading + rows(form, part) for part in (TOP, MIDDLE, END))


SILENT = {
    "names in a sentence's case": ("Year month level error days\n" + rows(FIVE), XY),
    "names with a note below": ("# year in level out days\n# by hand\n" + rows(FIVE), XY),
    "a logger": (
        '"TOA5","a"\n"year","n","level"\n"TS","RN","m"\n"","","Avg"\n' + rows("{x},1,{y}"),
        XY,
    ),
    "units in brackets": ("year;level\n[a];[м]\n" + rows("{x};{y}").replace(".", ","), XY),
    "units for y alone": ("year,level\n,10^6 sq km\n" + rows(), XY),
    "units in two rows": ("year,level\n,ppm\nJahr,\n" + rows(), XY),
    "units by number": ("year,level,site\nyr,ppm,\n" + rows("{x},{y},A"), "--x 1 --y 2"),
    "units and a rule": ("year  level\n      (cm)\n----  -----\n" + rows("{x}  {y}"), XY),
    "units with spaces": ("year level\nyears AD deg C\n" + rows("{x} {y}"), XY),
    "inflation by number": ("year,inf\n" + rows(), "--x 1 --y 2"),
    "a name like a flagged value": ("year,850 nm\n" + rows(), "--x 1 --y 2"),
    "widths": ("year\tlevel\n20d\t14n\n" + rows("{x}\t{y}"), XY),
    "tickers": ("year,level\nTicker,ABC\nDate,\n" + rows(), XY),
    "pages": (pages("year,level\n"), XY),
    "pages without gaps": (pages("year,level\n", between=""), XY),
    "pages with titles and units": (pages("Lake\tgauge\n\nyear|level\na|cm\n", "{x}|{y}"), XY),
    "pages by number": (pages("year level\n", "{x} {y}"), "--x 1 --y 2"),
    "pages under notes": (pages("# year level\n", "{x} {y}"), XY),
    "pages that fall": (
        "".join("year,level\n" + rows(part=p) for p in (slice(23, 9, -1), slice(9, None, -1))),
        XY,
    ),
    "a note with semicolons": ("# year; level\n" + rows("{x}\t{y}"), XY),
    "a note with spaces": ("# year level\n" + rows(), XY),
    "tabs, gaps and spaces": (
        rows("a 1\t{x}\t\t{y}", TOP) + rows("b 2\t{x}\t6:30\t{y}", slice(9, None)),
        "--x 2 --y 4",
    ),
    "no header, and padding": (rows("  {x};  {y}; 0;000"), "--x 1 --y 2"),
    "years for names": (
        "A,1\n\ngeo;1990;2000;2015\n" + rows("L;7;{y};{x}").replace(";7", ";7.5"),
        "--x 4 --y 3",
    ),
    "months for names": ("geo,2020M01,2020M02\n" + rows("L,{x},{y}"), "--x 2 --y 3"),
    "days for names": ("geo,lat,1/22/20,1/23/20\n" + rows("L,5.5,{x},{y}"), "--x 3 --y 4"),
}


@pytest.mark.parametrize("name", SILENT)
def test_each_gives_the_clean_result(name, fit):
    outcome = fit(*SILENT[name])
    assert_fits(outcome)
    assert not outcome.err


def remarked(form, remark, part):
    lines = rows(form).splitlines()
    lines[part] = [line + remark for line in lines[part]]
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        (
            "year level\n" + remarked("{x} {y}", " gauge moved 2 m", slice(1)),
            XY,
            "line 2: a remark",
        ),
        ("year,level\n" + remarked("{x},{y}", ",vorläufig", slice(5, 7)), XY, "7, 8: a remark"),
        (remarked("{x}\t{y}", "\testimated", slice(1)), "--x 1 --y 2", "line 1: a remark"),
        ("year level\n" + remarked("{x} {y}", "  new", slice(4, None)), XY, "more: a remark"),
        ("year level\n" + pages("", "{x} {y}", "The gauge moved\n"), XY, "11, 20: there is text"),
        ("year,level\nCode,840\n" + rows(), XY, "skipped as one of codes"),
        ("Year Oslo level station\n" + rows("{x}  1  {y}  3"), XY, "if it is a title"),
    ],
)
def test_what_is_skipped_among_the_rows_is_told(content, flags, message, fit):
    outcome = fit(content, flags)
    (warning,) = outcome.warnings()
    assert message in warning
    assert_fits(outcome)


@pytest.mark.parametrize("row", ["New York 1990 5 a", "A 1990 1 020 a", "A 1990"])
def test_a_row_that_has_shifted_has_no_remark(row, fit):
    content = "site year level note\n" + rows("A {x} {y} a") + row + "\n" + rows("A {x} {y} a")
    assert "line 26: there are" in fit(content).error()


@pytest.mark.parametrize(
    ("first", "between", "second", "flags"),
    [
        ("year,level\n" + rows(), "\n", rows(shift=9), XY),
        ("year,level\n" + rows(), "# upstream\n", rows(shift=9), XY),
        ("year,level\n" + rows(), "year,level\n", rows(shift=9), XY),
        ("year;level\n" + rows("{x};{y}"), "\nZweiter Pegel;\nyear;level\n", rows("{x};{y}"), XY),
        ("year,level\n" + rows(), "\nyear,level\n", rows("{x}01,{y}"), XY),
        ("year,level\n" + rows(), "\nwhen,flow\n", rows(shift=9), "--x 1 --y 2"),
        ("year,level\n" + rows(), "\nwhen,flow,error\n", rows("{x},{y},1"), "--x 1 --y 2"),
        (rows("{x} {y}"), "\nDown the river\n", rows("{x} {y}", shift=9), "--x 1 --y 2"),
        (rows("{x} {y}"), "\n\n", rows("{x} {y} 1") * 2, "--x 1 --y 2"),
    ],
)
def test_either_of_two_tables_can_be_had(first, between, second, flags, fit):
    content = first + between + second
    message = next(line for line in fit(content, flags).err.splitlines() if "table" in line)
    (above, left_out), (below, _), *pooled = offers(message)
    assert pooled == [(["--missing", "year"], 0)] * ("to pool" in message)
    assert above == ["--rows", "24"] and left_out == second.count("\n")
    assert_fits(fit(content, flags, above))
    assert printed(fit(content, flags, below))["first_line"] == (first + between).count("\n") + 1


@pytest.mark.parametrize("heading", ["year,level\n", "\nThe lake\nyear,level\nyr,cm\n"])
def test_tables_under_one_header_can_be_pooled(heading, fit):
    content = (heading + rows()) * 3
    advice, left_out = offers(fit(content).error())[-1]
    for flags in (advice, ["--missing", "year", "level"]):
        outcome = fit(content, XY, flags)
        assert printed(outcome)["n"] == 72 - left_out == 72 and not outcome.err


def test_groups_are_no_further_tables(fit):
    blocks = ["site,year,level\n" + rows(site + ",{x},{y}") for site in "AB"]
    assert not fit("\n".join(blocks), f"{XY} --by site").err
    assert "line 53: a second table" in fit("\n".join(blocks * 2), f"{XY} --by site").error()
    scans = "\n".join(rows(f"{{x}} {{y}} {depth}") for depth in range(5))
    assert not fit(scans, "--x 1 3 --y 2").err


def test_a_first_row_that_may_be_a_header_is_told(fit):
    content, flags = "well,0.1,0.5\n" + rows("A{x},{x},{y}"), "--x 2 --y 3"
    (header, left_out), (none, _) = offers(fit(content, flags).err)
    assert_fits(fit(content, flags, header))
    assert left_out == 1 and not fit(content, flags, none).err.count("taken as a row")


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        ("24 h,48 h\n" + rows(), "--x 1 --y 2"),
        ("well,450 nm,600 nm\n" + rows("A{x},{x},{y}"), "--x 2 --y 3"),
    ],
)
def test_names_with_units_are_no_flagged_values(content, flags, fit):
    outcome = fit(content, flags)
    assert_fits(outcome)
    ((advice, _),) = offers(outcome.err)
    assert printed(fit(content, flags, advice))["n"] == 25


def test_a_name_among_the_units_gets_its_number(fit):
    content = "Price,level\nTicker,ABC\nyear,\n" + rows()
    assert offers(fit(content).error()) == [(["--x", "1"], 0)]


@pytest.mark.parametrize(
    ("below", "flags"),
    [
        ("\nResults\n,1\nA,0.5\nB,0.7\n", XY),
        ("\nyear,level\n" + rows("{x}01,{y}"), f"{XY} --date-format %Y"),
    ],
)
def test_a_fault_below_a_break_is_of_another_table(below, flags, fit):
    assert offers(fit("year,level\n" + rows() + below, flags).error())[0][0] == ["--rows", "24"]
