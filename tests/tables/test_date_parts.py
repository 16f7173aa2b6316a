"""--date: one predictor from the columns of a year, a month and a day."""

import json
from pathlib import Path

import numpy as np
import pytest
from advice import followed, offers
from helpers import ROOT, assert_same_bits

import loessf

YMD = (ROOT / "tests/data/files/ymd.csv").read_text()
MONTHS = np.datetime64("2019-01") + np.arange(24)
Y = np.round(np.sin(np.arange(24) / 3) + np.arange(24) % 2, 2)
FIT = "fit - --date year month --y y --output -"


def table(months=range(1, 13), years=(2019, 2020)):
    cells = [f"{year};{month}" for year in years for month in months]
    return "year;month;y\n" + "".join(f"{cell};{y}\n" for cell, y in zip(cells, Y, strict=True))


@pytest.mark.parametrize("command", ["fit --output -", "lowess"])
@pytest.mark.parametrize("flags", ["--date Year Month Day --y Extent", "--y 4 --date 1 2 3"])
def test_the_shipped_file(command, flags, run):
    outcome = run(f"{command} {flags} -", stdin=YMD)
    days = (np.datetime64("2020-01") + np.arange(24) // 2).astype("M8[D]") + [0, 14] * 12
    assert [row["date"] for row in outcome.rows()] == list(map(str, days))
    smooth = loessf.lowess if command == "lowess" else loessf.loess
    assert_same_bits(outcome.column("fitted"), smooth(days, outcome.column("Extent")).fitted)


@pytest.mark.parametrize(
    "months",
    [
        [f"{i:02}" for i in range(1, 13)],
        [f"{i}.0" for i in range(1, 13)],
        [f"M{i:02}" for i in range(1, 13)],
        "JAN,FEB,MAR,APR,MAY,JUN,JUL,AUG,SEPT,OCT,NOV,DEC",
        "Januar,Februar,März,April,Mai,Juni,Juli,August,September,Oktober,November,Dezember",
        "janv.,févr.,mars,avr.,mai,juin,juil.,août,sept.,oct.,nov.,déc.",
        "ene,feb,mar,abr,may,jun,jul,ago,sep,oct,nov,dic",
    ],
)
def test_months_by_number_or_by_name(months, run):
    content = table(months.split(",") if isinstance(months, str) else months)
    assert_same_bits(run(FIT, stdin=content).column("fitted"), loessf.loess(MONTHS, Y).fitted)


def test_a_row_that_lacks_a_part_is_left_out(run):
    outcome = run(FIT, stdin=table() + "2021;;3\nNA;1;3\n")
    assert "2 left out" in outcome.err and outcome.rows()[-1]["date"] == ""


@pytest.mark.parametrize(
    ("content", "flags", "left_out"),
    [
        (table(years=(19, 20)), ["--first-year", "1969"], 0),
        (table().replace("2020;1;", "2019;Annual;5\n2020;1;"), ["--missing", "Annual"], 1),
        (table() + "Total;;3\n", ["--rows", "24"], 1),
    ],
)
def test_advice(content, flags, left_out, run):
    assert offers(run(FIT, stdin=content).error())[0] == (flags, left_out)
    fitted = run("", *followed(FIT.split(), flags), stdin=content).column("fitted")
    assert_same_bits(fitted[~np.isnan(fitted)], loessf.loess(MONTHS, Y).fitted)


@pytest.mark.parametrize(
    ("flags", "row", "message"),
    [
        ("--date Year Month Day", "2021,2,29,1", "line 26: '29' in column 'Day' is not a day of"),
        ("--date Year Month", "2021,13,1,1", "line 26: '13' in column 'Month' is not a month"),
        ("--date Year Month", "2021.5,1,1,1", "is not a year"),
        ("--date Year", "", "a year, a month and perhaps a day"),
        ("--date Year Month --x Day", "", "only one of them"),
        ("--date Year Monat", "", "no column 'Monat'"),
        ("", "", "required: --x, or else --date"),
    ],
)
def test_mistakes(flags, row, message, run):
    assert message in run(f"fit - --y Extent {flags}", stdin=f"{YMD}{row}\n").error()


def with_annual_rows(form, annual, value="7.5"):
    rows = [
        f"{year},{annual if month == 13 else form.format(month)},{month}.25\n"
        for year in (2019, 2020)
        for month in range(1, 14)
    ]
    return "year,month,y\n" + "".join(rows) + f"2021,{form.format(1)},{value}\n"


@pytest.mark.parametrize(("form", "annual"), [("M{:02}", "M13"), ("{}", "13"), ("{}", "Annual")])
def test_rows_for_whole_years_can_be_left_out(form, annual, run):
    fit, content = "fit - --date year month --y y --json", with_annual_rows(form, annual)
    assert offers(run(fit, stdin=content).error()) == [(["--missing", annual], 2)]
    assert json.loads(run(fit, "--missing", annual, stdin=content).out)["n"] == 25


def test_no_code_is_advised_that_would_hide_a_value(run):
    content = with_annual_rows("{}", "13", value="13.0")
    assert "--missing" not in run("fit - --date year month --y y", stdin=content).error()


def test_new_points_have_the_parts_or_the_date(run):
    Path("data").write_text(table())
    fit = "fit data --date year month --y y"
    assert json.loads(run(fit, "--json", "--save", "fit").out)["x"] == ["date"]
    assert [row["date"] for row in run(fit, "--grid", "2").rows()] == ["2019-01-01", "2020-12-01"]
    parts, whole = "year,month\n2019,7\n", "date\n2019-07-01\n"
    for command, points in [
        (f"{fit} --predict -", parts),
        (f"{fit} --predict -", whole),
        ("predict fit - --date year month", parts),
        ("predict fit -", whole),
    ]:
        expected = loessf.loess(MONTHS, Y).predict(MONTHS[6:7])
        assert_same_bits(run(command, stdin=points).column("fitted"), expected)
    run("fit data --x year month --y y --degree 1 --save other")
    assert "a fit to dates" in run("predict other - --date year month", stdin=parts).error()


def test_a_column_of_the_file_may_be_called_date(run):
    outcome = run(FIT.replace("y y", "y date"), stdin=table().replace(";y\n", ";date\n"))
    assert_same_bits(outcome.column("fitted"), loessf.loess(MONTHS, Y).fitted)
    content = table().replace("\n", ";a\n").replace(";a", ";date", 1)
    assert run(FIT, stdin=content).out.startswith("year,month,y,date_input,date,fitted")


def test_date_still_abbreviates_date_format(run):
    content = "x,y\n" + "".join(
        f"{month.item():%Y%m},{y}\n" for month, y in zip(MONTHS, Y, strict=True)
    )
    expected = run("fit - --x x --y y --date-format %Y%m", stdin=content)
    for flags in ("--date %Y%m", "--date=%Y%m", "--dat %Y%m"):
        assert run(f"fit - --x x --y y {flags}", stdin=content) == expected
