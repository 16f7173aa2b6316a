"""Files as statistics offices, observatories and exchanges ship them. The values are made up."""

import datetime
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, assert_same_bits

import loessf

FILES = ROOT / "tests/data/files"
X = np.arange(1900.0, 1914)
Y = np.array([10.0, 11.2, 9.8, 10.6, 12.2, 11.0, 11.3, 13.1, 12.1, 12.9, 14.2, 13.3, 13.9, 15.1])
XY = "--x x --y y"


@pytest.fixture
def fit(run):
    """Fits a shipped file, or else a text."""

    def fit(content, flags=XY):
        shipped = "\n" not in content
        words = [str(FILES / content) if shipped else "-", "--output", "-", *shlex.split(flags)]
        return run("fit", *words, stdin=content)

    return fit


def lines(row="{x:.0f},{y}", header="x,y\n", y=Y):
    return header + "".join(
        row.format(i=i + 1, x=x, y=v) + "\n" for i, (x, v) in enumerate(zip(X, y, strict=True))
    )


def with_x(cells):
    return "x,y\n" + "".join(f'"{cell}",{y}\n' for cell, y in zip(cells, Y, strict=False))


def cells_of(name, column, skip=1):
    rows = (FILES / name).read_text().splitlines()[skip:]
    return [re.split(r"[,;\s]+", row)[column] for row in rows]


def assert_fits(outcome, x, y):
    assert not outcome.warnings()
    np.testing.assert_allclose(outcome.column("fitted"), loessf.loess(x, y).fitted, rtol=1e-12)


def advice(message, flag):
    """The flag and its first value, as the message gives them."""
    return re.search(rf"{flag} ('[^']*'|\S+)", message)[0]


@pytest.mark.parametrize(
    ("name", "flags", "x", "y", "skip"),
    [
        ("noheader.csv", "--no-header --x 1 --y 2", 0, 1, 0),
        ("noheader.csv", "--x 1 --y 2", 0, 1, 0),
        ("stars.csv", "--x Year --y Dec", 0, 1, 1),
        ("wb.csv", XY, 0, 1, 1),
        ("dollar.csv", "--x day --y close", 0, 1, 1),
        ("percent.csv", "--x day --y share", 0, 1, 1),
        ("rownames.tsv", XY, 1, 2, 1),
        ("rownames.txt", XY, 1, 2, 1),
        ("rule.txt", "--x Year --y Temp", 0, 1, 2),
    ],
)
def test_shipped_files_give_their_numbers(name, flags, x, y, skip, fit):
    x, y = ([float(c.strip("$%*.") or "nan") for c in cells_of(name, j, skip)] for j in (x, y))
    outcome = fit(name, flags)
    np.testing.assert_array_equal(outcome.column("fitted"), loessf.loess(x, y).fitted)


NUMBERED = "--no-header --x 1 --y 2"
CLEAN = {
    "notes with %": (
        "% Berkeley, 2024\n% x y\n\n" + lines("{x:.0f} {y}", "") + "% end\n",
        NUMBERED,
    ),
    "a header after %": (lines("{x:.0f} {y}", "% made up\n% x y\n"), XY),
    "notes among rows": (lines().replace("1905", "% new gauge, 2nd\n#moved, again\n1905"), XY),
    "a quote in a note": (lines().replace("1905", '# a 5" pipe, "new\n1905') + '# "\n', XY),
    "many notes": ("# about x, y\n" * 500 + lines("{x:.0f} {y}", "x y\n"), XY),
    "labels with %": (lines("% change,{x:.0f},{y}", "unit,x,y\n"), XY),
    "Markdown": (lines("| {x:.0f} | {y} |", "| x | y |\n|:--|--:|\n"), XY),
    "Markdown, bare": (lines("{x:.0f} | {y}", "x | y\n--- | ---\n"), XY),
    "a box": (lines("| {x:.0f} | {y} |", "+---+---+\n| x | y |\n+===+===+\n") + "+--+--+\n", XY),
    "a rule for each column": (lines("{x:.0f}  {y}", "====  ====\nx     y\n----  ----\n"), XY),
    "a rule between commas": (lines(header="x,y\n---,---\n"), XY),
    "R's names, with commas": (lines("{i},{x:.0f},{y}"), XY),
    "R's names, in words": (lines("car {i}\t{x:.0f}\t{y}", "x\ty\n"), XY),
    "no header": (lines(header=""), NUMBERED),
    "no header, with a title": (lines(header="Sunspots, version 2\n\n"), NUMBERED),
    "no header, and labels": (lines("New York,{x:.0f},{y}", ""), "--no-header --x 2 --y 3"),
    "no header, decimal commas": (lines("{x:.0f};{y}", "").replace(".", ","), NUMBERED),
    "no header, and a star": (lines("{x} {y}", "").replace("15.1", "15.1 *"), NUMBERED),
    "no header, aligned": (lines("{x:6.0f} 01 {y:7}  -1", ""), "--no-header --x 1 --y 3"),
    "numbers under a header": (lines("{i},2,{x:.0f},{y}", "A title\na,b,c,d\n"), "--x 3 --y 4"),
    "numbers that a row has": (lines("{x:.0f},{y},{i},2", "a,b,c,d\n"), "--x 1 --y 2"),
    "numbers as names, below a title": (lines(header="Report 2024, final\n0,1\n"), "--x 0 --y 1"),
    "a title above a name with %": (lines("{x} {y} 0", "y against %t\n%t y z\n"), "--x %t --y y"),
    "a row of two lines that starts with %": (lines('% up,"a\nb",{x},{y}', "u,v,x,y\n"), XY),
    "a name and a number": (lines(), "--x x --y 2"),
    "names before numbers": (lines("{y},{x:.0f}", "0,1\n"), "--x 1 --y 0"),
    "years as names": (lines("a,{x:.0f},{y}", "id,2019,2020\n"), "--x 2019 --y 2020"),
    "one of two alike": (lines("{x:.0f},0,{y}", "x,y,y\n"), "--x x --y 3"),
    "--skip": ("x,y\n1,2\n" + lines(), f"{XY} --skip 2"),
    "--skip without a header": (lines(header="1,2\nyr,m\n"), f"{NUMBERED} --skip 2"),
    "--delimiter": (lines("{x:.0f}^{y}", "x^y\n"), f"{XY} --delimiter ^"),
    "--delimiter tab": (lines("{x:.0f}\t{y}", ""), f"{NUMBERED} --delimiter tab"),
    "euros": (lines("{x:.0f};{y}\xa0€", "x;y\n").replace(".", ","), XY),
    "reais": (lines("{x:.0f},R$ {y}"), XY),
    "pounds, on the first row alone": (lines().replace("10.0", "£10.0"), XY),
    "per cent first": (lines("%{y},{x:.0f}", "y,x\n"), XY),
    "remarks left off": (lines(header="x,y,note\n").replace("9.8", "9.8,dry"), XY),
}


@pytest.mark.parametrize("name", CLEAN)
def test_each_gives_the_clean_result(name, fit):
    assert_fits(fit(*CLEAN[name]), X, Y)


def test_signs_of_money(fit):
    cells = ['"$1,200.50"', "-$3", "$-4", "($5.25)", "$.5", "$0"]
    outcome = fit(lines(y=cells + [f"${i}" for i in range(8)]))
    assert outcome.column("y")[:6].tolist() == [1200.5, -3, -4, -5.25, 0.5, 0]


def test_true_and_false(fit):
    truth = Y > 12
    assert_fits(fit(lines(y=truth)), X, truth.astype(float))
    assert_fits(fit(lines(y=[str(t).upper() for t in truth])), X, truth.astype(float))


@pytest.mark.parametrize("gap", ["*", "*******", "..", "...", "--", ":", "\u2014", "'-"])
def test_more_ways_to_be_missing(gap, fit):
    outcome = fit(lines().replace("10.6", gap))
    assert_same_bits(
        outcome.column("fitted"), loessf.loess(X, np.where(Y == 10.6, np.nan, Y)).fitted
    )


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ("typo.csv", "--x yr --y avg", "line 3 has 'year', 'average'"),
        ("Rain, by year\n% from x\n" + lines(), "--x yr --y y", "line 3 has 'x', 'y'"),
        ("noheader.csv", XY, "give the columns by number, from 1 to 2"),
        ("noheader.csv", f"{XY} --no-header", "columns go by number"),
        ("noheader.csv", "--no-header --x 1 --y 3", "no column '3'"),
        (lines(header="lat,lon\n52.5,13.4\n\nx,y\n"), "--x 1 --y 2", "give --skip 2"),
        ('{"x":{"0":1,"1":2},"y":{"0":3,"1":4}}\n', XY, "not a list with an object for each row"),
        (lines(), "--x x --y 3", "no column '3'"),
        (lines(), f"{XY} --skip 99", "is empty after --skip 99"),
        (lines(), f"{XY} --sheet 2", "not a workbook"),
        (lines(header="").replace("10.0", "1O.0"), NUMBERED, "line 1: '1O.0'"),
        (lines("{x:.0f},${y}").replace("$9", "€9"), XY, "line 4: '€9.8' in column 'y' has another"),
        (lines("{x:.0f},{y}%").replace("9.8%", "0.1"), XY, "line 4: '0.1' in column 'y' has no %"),
        (lines(y=Y > 12) + "1,2\n", XY, "line 16: '2' in column 'y' is neither True nor False"),
        (lines("{i},{y}").replace(".", ","), XY, "line 2: there are 3 cells"),
        (lines("{x:.0f}\t{y}\t7", "x\ty\n"), XY, "line 2: there are 3 cells"),
        (lines().replace("9.8", "x"), XY, "give --missing x"),
        (with_x(["2020-Q4", "2020-Q5"]), XY, "line 3: '2020-Q5'"),
        (with_x(["week 3 of 2020"]), XY, "give its --date-format"),
    ],
)
def test_refusals_name_the_cause(content, flags, message, fit):
    assert message in fit(content, flags).error()


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ("shortrow.csv", XY, "line 7: there are fewer than 4 cells"),
        (
            lines("{x:.0f},{y},5,", "x,y,z,flag\n").replace("9.8,", ""),
            XY,
            "line 4: there are fewer",
        ),
        ("hashrow.csv", XY, "lines 4, 7, 8: 3 full rows skipped"),
        ("noheader.csv", "--x 1900 --y 10.0", "give --no-header"),
        (lines("{i},{y}", "1,2\n"), "--x 1 --y 2", "give --no-header"),
        (lines("{i} {x} {y}", "x y\n").replace("\n14 ", "\n20 "), XY, "R's row name"),
        (with_x(f"{(20 + i) % 24}:00" for i in range(14)), XY, "times that start again"),
        (with_x(f"2024-01-01T00:00:00.{700 * i:09}" for i in range(14)), XY, "a microsecond apart"),
        (lines("{i},{y},0", "x,y\n").replace("8,0", "8,1"), XY, "R's row name"),
    ],
)
def test_doubts_are_one_warning(content, flags, message, fit):
    (warning,) = fit(content, flags).warnings()
    assert message in warning


@pytest.mark.parametrize(
    ("content", "line"),
    [
        (lines() + "Source: Office for Statistics\n", 16),
        (lines() + "(14 rows)\n\n", 16),
        (lines() + ',\n"Source: ONS, London",\nRevised in May,2024\n', 17),
        (lines("{x:.0f};{y}", "x;y\n") + "______\n\xa9 Amt, 2024\nStand: 01.01.2024\n", 17),
        (lines("{x:.0f} {y}", "x y\n") + "\nSee the notes at our site.\n", 17),
        (lines("A,{x:.0f},{y}", "site,x,y\n") + "\nSource: the survey\n", 17),
    ],
)
def test_a_footer_is_skipped_with_a_warning(content, line, fit):
    outcome = fit(content)
    (warning,) = outcome.warnings()
    assert re.search(r"line (\d+): .* starts a footer", warning)[1] == str(line)
    assert_same_bits(outcome.column("fitted"), loessf.loess(X, Y).fitted)


def test_what_could_be_a_row_is_no_footer(fit):
    assert len(fit(lines("A,{x:.0f},{y}", "site,x,y\n") + "New York,,\n").rows()) == 15
    assert fit(lines('{x:.0f},{y},"a\nb c"', "x,y,note\n")).rows()[-1]["note"] == "a\nb c"
    weeks = with_x([f"week {i + 1} of 2021" for i in range(13)]).replace(
        '\n"week 5', '\nNA,1\n\n"week 5'
    )
    assert len(fit(weeks, f"{XY} --date-format 'week %V of %G'").rows()) == 14
    assert "a second table" in fit(lines() + "\nx,y\n1,2\n").error()
    for last in ("All years,12.1\n", "19l4,\n"):
        assert "mend it" in fit(lines() + last).error()


def test_a_footer_below_many_rows(fit):
    rows = "".join(f"{i},{i % 7}.25\n" for i in range(150_000))
    assert "line 150002: " in fit(f"x,y\n{rows}Source: us\n", f"{XY} --grid 2").warnings()[0]


def test_a_quoted_label_with_a_hash_is_kept(fit):
    assert_fits(fit(lines('"# {i}",{x:.0f},{y}', "lot,x,y\n")), X, Y)


def test_a_code_for_missing_values(fit):
    (warning,) = fit("sentinel.csv", "--x t --y ppm").warnings()
    assert warning.endswith("--missing -99.99")
    t, ppm = (np.array(cells_of("sentinel.csv", j), float) for j in (0, 1))
    outcome = fit("sentinel.csv", "--x t --y ppm --missing -99.99")
    assert_fits(outcome, t, np.where(ppm < 0, np.nan, ppm))


@pytest.mark.parametrize(
    "code",
    [
        "-999",
        "-9999.0",
        "9999",
        "999.90",
        "-9.99",
        "99999",
        "-32768",
        "1e20",
        "-1.0E+30",
        "-666",
        "-999.9000244",
    ],
)
def test_the_flag_that_a_code_is_told_to_take_works(code, fit):
    content = lines().replace("10.6", code).replace("12.9", code)
    (warning,) = fit(content).warnings()
    assert "in 2 rows" in warning
    clean = np.where(np.isin(Y, [10.6, 12.9]), np.nan, Y)
    assert_fits(fit(content, f"{advice(warning, '--missing')} {XY}"), X, clean)


@pytest.mark.parametrize("code", [-99.99, 999.9, 1e20])
def test_a_code_that_came_through_single_precision(code, fit):
    content = lines().replace("10.6", repr(float(np.float32(code))))
    assert "--missing" in fit(content).warnings()[0]
    assert_fits(fit(content, f"{XY} --missing {code}"), X, np.where(Y == 10.6, np.nan, Y))


def test_several_codes_and_codes_in_words(fit):
    content = lines("{x:.0f};{y}", "x;y\n").replace("10.6", "-99.90").replace("12.9", "9999")
    content = content.replace(".", ",")
    assert fit(content).warnings()[0].endswith("--missing -99.9 9999")
    assert fit(content, f"{XY} --missing 9999").warnings()[0].endswith("--missing 9999 -99.9")
    outcome = fit(content.replace("9999", "M"), f"{XY} --missing -99.9 --missing m")
    assert_fits(outcome, X, np.where(np.isin(Y, [10.6, 12.9]), np.nan, Y))


def test_nines_among_their_like_are_no_code(fit):
    for y in ([999, *range(300, 950, 50)], [-99, *range(-90, 40, 10)], [9.99, *range(20, 150, 10)]):
        assert_fits(fit(lines(y=y)), X, y)


def test_two_digit_years(fit):
    flags = "--x date --y rate --date-format %m/%d/%y"
    (warning,) = fit("century.csv", flags).warnings()
    outcome = fit("century.csv", f"{flags} {advice(warning, '--first-year')}")
    assert [row["date"] for row in outcome.rows()] == [f"{y}-01-15" for y in range(1960, 1988, 2)]
    assert not outcome.warnings()
    assert not fit(
        with_x(f"1/2/{y % 100:02}" for y in range(1995, 2009)), f"{XY} --date-format %d/%m/%y"
    ).warnings()


DAYS = [datetime.datetime(2020 + i // 12, i % 12 + 1, 1) for i in range(14)]


@pytest.mark.parametrize(
    ("name", "flags", "first"),
    [
        ("yyyymm.csv", "--x month --y y", "2020-01-01"),
        ("monyy.csv", "--x period --y y", "2021-01-01"),
        ("usdate.csv", "--x end --y y", "2021-03-13"),
    ],
)
def test_shipped_dates_are_told_a_format_that_works(name, flags, first, fit):
    outcome = fit(name, f"{flags} {advice(fit(name, flags).err, '--date-format')}")
    assert next(iter(outcome.rows()[0].values())) == first and not outcome.warnings()


@pytest.mark.parametrize(
    "form",
    [
        "%Y%m",
        "%Y.%m",
        "%m.%Y",
        "%Y%j",
        "%Y%m%d%H",
        "%b %y",
        "%y-%b",
        "%d-%b-%y",
        "%d/%m/%Y %H:%M",
        "%d.%m.%y %H:%M",
        "%a, %d %b %Y",
    ],
)
def test_other_dates_are_told_a_format_that_works(form, fit):
    content = with_x(f"{day:{form}}" for day in DAYS)
    assert_fits(fit(content, f"{XY} {advice(fit(content).err, '--date-format')}"), DAYS, Y)


@pytest.mark.parametrize("form", ["%YM%m", "%Y %b", "%b%Y", "%Y-M%m"])
def test_months(form, fit):
    assert_fits(fit(with_x(f"{day:{form}}".upper() for day in DAYS)), DAYS, Y)


@pytest.mark.parametrize("form", ["{y}-Q{q}", "{y}Q{q}", "{y} q{q}", "Q{q} {y}", "{q}Q{y}"])
def test_quarters(form, fit):
    starts = np.datetime64("2020-01") + 3 * np.arange(14)
    assert_fits(
        fit(with_x(form.format(y=2020 + i // 4, q=i % 4 + 1) for i in range(14))), starts, Y
    )


def test_october_as_a_number(fit):
    content = with_x(float(f"{day:%Y.%m}") for day in DAYS)
    assert_fits(fit(content, f"{XY} {advice(fit(content).err, '--date-format')}"), DAYS, Y)


@pytest.mark.parametrize(
    ("form", "first"), [("%Y-%W", 14), ("%Y%U", 13), ("%G%V", 14), ("week %V of %G", 14)]
)
def test_a_week_without_a_weekday_is_its_first_day(form, first, fit):
    days = [datetime.date(2021, 6, first) + datetime.timedelta(21 * i) for i in range(14)]
    content = with_x(f"{day:{form}}" for day in days)
    rows = fit(content, f"{XY} --date-format '{form}'").rows()
    assert [row["x"] for row in rows] == list(map(str, days))
    assert "--date-format %G%V" in fit(with_x(f"{day:%G%V}" for day in days)).err


def test_pm_counts_beside_either_kind_of_hour(fit):
    times = [datetime.datetime(2024, 5, 1, 5 + i) for i in range(14)]
    for form in ("%F %I:%M %p", "%F %H:%M %p"):
        content = with_x(f"{time:{form}}" for time in times)
        assert_fits(fit(content, f"{XY} --date-format '%Y-%m-%d %H:%M %p'"), times, Y)


@pytest.mark.parametrize("form", ["{}-{:02}", "{}/{:02}", "{}\u201320{:02}"])
@pytest.mark.parametrize("count", [11, 14])
def test_fiscal_years(form, count, fit):
    rows = fit(with_x(form.format(2000 + i, i + 1) for i in range(count))).rows()
    assert [row["x"] for row in rows] == [f"{2000 + i}-01-01" for i in range(count)]


@pytest.mark.parametrize("form", ["%d %b %Y", "%d %B %Y", "%F %H:%M GMT+0100", "%F %H:%M UTC-5"])
def test_september_and_named_offsets(form, fit):
    assert_fits(fit(with_x(f"{day:{form}}".replace("Sep ", "Sept ") for day in DAYS)), DAYS, Y)


def test_shipped_quarters_weeks_and_times_of_day(fit):
    assert fit("quarter.csv", "--x period --y y").rows()[5]["period"] == "2021-04-01"
    assert fit(with_x(f"2021-W{i + 1:02}" for i in range(14))).rows()[1]["x"] == "2021-01-11"
    outcome = fit("clock.csv", "--x time --y y")
    assert_fits(outcome, np.arange(14), np.array(cells_of("clock.csv", 1), float))
    assert outcome.rows()[0]["time"] == "08:30"
    grid = fit("clock.csv", "--x time --y y --grid 3").rows()
    assert [row["time"] for row in grid] == ["08:30:00", "15:00:00", "21:30:00"]


def test_a_value_may_start_with_a_minus(fit):
    content = lines("{x:.0f},{y},1", "x,y,-5C\n").replace("10.6", "-Inf")
    outcome = fit(content, f"{XY} --missing -inf --weights -5C")
    assert_fits(outcome, X, np.where(Y == 10.6, np.nan, Y))


def test_a_flag_given_twice_adds_up(fit):
    assert "y ~ a + b" in fit("twox.csv", "--x a --x b --y y").err


def test_text_is_copied_as_it_was(fit):
    assert 'a "b" , c' in [row["'=h"] for row in fit("formula.csv").rows()]
    for gap in (" ", "   "):
        content = lines(gap.join(["{x}", "{y}", '"a  b\tc"']), gap.join(["x", "y", "note\n"]))
        assert fit(content).rows()[0]["note"] == "a  b\tc"


def test_our_own_apostrophes_are_understood(fit, run):
    Path("o.csv").write_text(fit("dash.csv").out)
    again, first = run("fit o.csv --x x --y z --output -"), fit("dash.csv", "--x x --y z")
    assert_same_bits(again.column("fitted"), first.column("fitted"))


def test_odd_spaces_do_not_split_a_group(fit):
    labels = ["St Malo", "St Malo\xa0", "\u202fSt\xa0Malo", "St Malo\u200b"]
    content = "x,y,g\n" + "".join(f"{X[i]},{Y[i]},{labels[i % 4]}\n" for i in range(14))
    assert_fits(fit(content, f"{XY} --by g"), X, Y)
