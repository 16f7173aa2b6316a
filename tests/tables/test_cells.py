"""Values with flags, durations, and periods of several lengths."""

import datetime
import json
import re
from pathlib import Path

import numpy as np
import pytest
from advice import followed, offers
from helpers import ROOT, assert_same_bits

import loessf

FILES = ROOT / "tests/data/files"
Y = np.round(50 + 9 * np.sin(np.arange(16) / 3), 1)
FIT = "fit - --x x --y y --output -"


def table(x=range(16), y=Y):
    return "x;y\n" + "".join(f"{a};{b}\n" for a, b in zip(x, y, strict=True))


def test_shipped_flags(run):
    outcome = run("fit - --x 2005 --y 2012 --json", stdin=(FILES / "flags.tsv").read_text())
    first, second = outcome.warnings()
    assert "'b' after 5 values" in first and "'p' after 4 values" in second
    assert json.loads(outcome.out)["n"] == 20


@pytest.mark.parametrize("flag", [" e", " bp", " bep", "\xa0E", "  d", "*", "#"])
@pytest.mark.parametrize("decimal", ".,")
def test_a_flag_is_ignored_with_a_warning(flag, decimal, run):
    cells = [f"{y}".replace(".", decimal) + flag * (i % 5 == 0) for i, y in enumerate(Y)]
    outcome = run(FIT, stdin=table(y=cells) + "16;: c\n")
    (warning,) = outcome.warnings()
    assert "after 5 values" in warning
    assert_same_bits(outcome.column("y")[:16], Y)
    assert np.isnan(outcome.column("y")[16])


@pytest.mark.parametrize("cell", ["52b", "52 abc", "52 b 3", "b 52"])
def test_other_text_beside_a_number_is_no_flag(cell, run):
    assert f"line 18: '{cell}'" in run(FIT, stdin=table() + f"16;{cell}\n").error()


@pytest.mark.parametrize("pair", ["kg g", "K M", "S N", "am pm", "BC AD", "CR DR", "ms s"])
def test_letters_that_change_the_value_are_no_flags(pair, run):
    above, below = pair.split()
    cells = [f"{y} {above if i < 9 else below}" for i, y in enumerate(Y)]
    message = run(FIT, stdin=table(y=cells)).error()
    assert "line 11: " in message and f"another unit or sign than the {above} above" in message


MINUTES = 200 * np.arange(16) - 170


def clock(minutes, form):
    return "-" * int(minutes < 0) + form.format(*divmod(abs(minutes), 60))


@pytest.mark.parametrize(
    "spell",
    [
        lambda minutes: clock(minutes, "{}:{:02}:00"),
        lambda minutes: clock(minutes, "{:03}:{:02}"),
        lambda minutes: clock(minutes, "{}:{:02}:00,000"),
        lambda minutes: datetime.timedelta(minutes=minutes),
        lambda minutes: pytest.importorskip("pandas").Timedelta(minutes=minutes),
    ],
)
def test_durations(spell, run):
    content = table(map(spell, MINUTES.tolist()))
    outcome = run(FIT, stdin=content)
    np.testing.assert_allclose(outcome.column("fitted"), loessf.loess(MINUTES, Y).fitted, 1e-12)
    assert not outcome.warnings()
    grid = [row["x"] for row in run(FIT, "--grid", "3", stdin=content).rows()]
    assert grid == ["'-02:50:00", "22:10:00", "47:10:00"]


def test_shipped_durations_and_new_ones(run):
    Path("data").write_text((FILES / "elapsed.csv").read_text())
    assert json.loads(run("fit data --x Time --y od --json --save fit").out)["n"] == 16
    grid = run("fit data --x Time --y od --grid 8")
    assert "1900" not in "".join(row["Time"] for row in grid.rows())
    np.testing.assert_allclose(
        run("predict fit -", stdin=grid.out).column("fitted"), grid.column("fitted"), 1e-9
    )
    assert "line 3: '26:75'" in run("predict fit -", stdin="Time\n26:15\n26:75\n").error()


@pytest.mark.parametrize(("cell", "form"), [("{}h30", "%Hh%M"), ("{}:30.5", "%M:%S.%f")])
def test_times_in_a_format_get_no_date(cell, form, run):
    for more in ([], ["--grid", "4"]):
        outcome = run(FIT, "--date-format", form, *more, stdin=table(map(cell.format, range(16))))
        assert not any("1900-" in row["x"] for row in outcome.rows())


YEARS = [str(2000 + i) for i in range(9)]
QUARTERS = [f"{2000 + i // 4}-Q{i % 4 + 1}" for i in range(10)]
MONTHS = [f"{2000 + i // 12}M{i % 12 + 1:02}" for i in range(14)]


def mixed(*parts):
    cells = [cell for part in parts for cell in part]
    return table(cells, np.resize(Y, len(cells)))


@pytest.mark.parametrize(
    ("content", "flags", "counts"),
    [
        ((FILES / "periods.csv").read_text(), "--x 1 --y 2 --skip 2 --no-header", (10, 12, 12)),
        ((FILES / "periods.csv").read_text(), "--x Title --y Rate", (10, 12, 12)),
        (mixed(MONTHS, QUARTERS, YEARS), "--x x --y y", (14, 10, 9)),
        (mixed(QUARTERS, YEARS), "--x 1 --y y", (10, 9)),
    ],
)
def test_mixed_periods_can_be_had_part_by_part(content, flags, counts, run):
    words = ["fit", "-", "--json", *flags.split()]
    message = run("", *words, stdin=content).error()
    assert re.search(r"(years|quarters|months) are mixed", message) and "--missing" not in message
    for (advice, left_out), count in zip(offers(message), counts, strict=True):
        outcome = run("", *followed(words, advice), stdin=content)
        assert json.loads(outcome.out)["n"] == count == sum(counts) - left_out
