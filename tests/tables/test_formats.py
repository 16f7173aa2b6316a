"""Compressed files, Parquet, workbooks and JSON; and that what we write reads back."""

import bz2
import datetime
import gzip
import json
import lzma
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xlsxwriter
from helpers import assert_same_bits, sample
from polars.testing import assert_frame_equal

import loessf
from loessf.tables.options import Reading, Wanted
from loessf.tables.table import Table

X, Y = sample(30, 1)
X, Y = X[:, 0], Y * 1e-7
DAYS = [datetime.datetime(2024, 1, 1) + datetime.timedelta(hours=30 * i) for i in range(30)]
CSV = "x,y\n" + "".join(f"{x!r},{y!r}\n" for x, y in zip(X.tolist(), Y.tolist(), strict=True))
XY = "--x x --y y --output -"


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_compressed(module, run):
    packed = module.compress(CSV.encode("utf-16"))
    Path("data").write_bytes(packed)
    for outcome in (run(f"fit data {XY}"), run(f"fit - {XY}", stdin=packed)):
        assert_same_bits(outcome.column("fitted"), loessf.loess(X, Y).fitted)
    for damaged in (packed[:-9], packed[:40] + b"?" + packed[41:]):
        assert "is damaged" in run(f"fit - {XY}", stdin=damaged).error()


def test_parquet(run):
    frame = pl.DataFrame({"x": X, "Y": [None, *Y[1:]], "t": DAYS, "list": [[1, 2]] * 30})
    frame = frame.with_columns(
        zoned=pl.col("t").dt.replace_time_zone("Asia/Tokyo"), day=pl.col("t").dt.date()
    )
    frame.write_parquet("data[1].parquet")
    y = np.append(np.nan, Y[1:])
    for name, x in [("x", X), ("t", DAYS), ("zoned", DAYS), ("day", [d.date() for d in DAYS])]:
        outcome = run(f"fit data[1].parquet --x {name} --y y --output -")
        assert_same_bits(outcome.column("fitted"), loessf.loess(x, y).fitted)
    assert "it has 'x', 'Y', 't'" in run("fit data[1].parquet --x q --y y").error()
    assert "row 1: '[1, 2]'" in run("fit data[1].parquet --x list --y y").error()
    cut = Path("data[1].parquet").read_bytes()[:-20]
    assert "cannot be read as Parquet" in run(f"fit - {XY}", stdin=cut).error()


def test_columns_of_parquet_keep_their_types(run):
    frame = pl.DataFrame(
        {
            "x": X,
            "y": Y,
            "code": ["1.10", "1.1", "NA"] * 10,
            "big": [2**63] * 30,
            "list": [[1]] * 30,
        },
        schema_overrides={"big": pl.UInt64},
    ).with_columns(day=pl.Series(DAYS).dt.date())
    frame.write_parquet("data.parquet")
    for name in ("o.parquet", "o.json"):
        run(f"fit data.parquet --x x --y y --output {name}")
    assert_frame_equal(pl.read_parquet("o.parquet").select(frame.columns), frame)
    rows = json.loads(Path("o.json").read_text())
    assert [(row["code"], row["big"]) for row in rows] == frame.select("code", "big").rows()


@pytest.mark.parametrize(
    "x",
    [
        pd.date_range("2024", periods=30, tz=datetime.timezone(datetime.timedelta(hours=5.5))),
        pd.period_range("1969-05", periods=30, freq="M"),
        pd.period_range("1969Q2", periods=30, freq="Q"),
        pd.period_range("2024-01-01", periods=30, freq="W"),
        pd.to_timedelta(100 * np.arange(30), "ns"),
    ],
    ids=["offset", "months", "quarters", "weeks", "nanoseconds"],
)
def test_parquet_from_pandas(x, run):
    pd.DataFrame({"x": x, "y": Y}).to_parquet("data.parquet")
    fitted = run(f"fit data.parquet {XY}").column("fitted")
    np.testing.assert_allclose(fitted, loessf.loess(x, Y).fitted, 1e-9)
    assert run("fit data.parquet --x y --y y --output o.parquet").status == 0


@pytest.mark.parametrize("kind", ["parquet", "excel"])
def test_damage_gives_a_table_or_our_own_error(kind, tmp_path, capfd):
    path, rng = tmp_path / "data", np.random.default_rng(0)
    with path.open("wb") as file:
        getattr(pl.DataFrame({"x": X, "y": Y}), f"write_{kind}")(file)
    whole, refused = path.read_bytes(), 0
    for at, byte in rng.integers([len(whole), 256], size=(60, 2)):
        path.write_bytes(whole[:at] + bytes([byte]) + whole[at + 1 :])
        try:
            assert Table(str(path), Wanted(("x", "y")), Reading()).rows
        except loessf.LoessError:
            refused += 1
    assert refused and not capfd.readouterr().err


@pytest.fixture
def book(run):
    with xlsxwriter.Workbook("book.xlsx", {"default_date_format": "d mmm yy hh:mm"}) as book:
        book.add_worksheet("About").write(0, 0, "Made-up values")
        sheet = book.add_worksheet("Data")
        sheet.write(1, 0, "Table 1: y against x")
        sheet.write_row(3, 0, ["x", "y", "when", "text", 2020, "clock"])
        texts = [f"{day:%d.%m.%Y %H:%M}" for day in DAYS]
        times = [datetime.time(i // 2, 30 * (i % 2)) for i in range(30)]
        for j, column in enumerate([X, Y, DAYS, texts, [1.125, "..", *range(28)], times]):
            sheet.write_column(4, j, column)


def test_a_sheet_is_read_as_a_csv_is(book, run):
    stored = np.array([[float(f"{v:.16G}") for v in column] for column in (X, Y)])
    for name, x in [
        ("x", stored[0]),
        ("when", DAYS),
        ("text", DAYS),
        ("clock", np.arange(30) / 48),
    ]:
        outcome = run(f"fit book.xlsx --sheet data --x {name} --y y --output -")
        assert_same_bits(outcome.column("fitted"), loessf.loess(x, stored[1]).fitted)
    outcome = run("fit book.xlsx --sheet 2 --x 1 --y 2020 --output -")
    np.testing.assert_array_equal(outcome.column("2020")[:3], [1.125, np.nan, 0])


def test_durations_in_a_workbook(run):
    with xlsxwriter.Workbook("book.xlsx") as book:
        sheet, elapsed = book.add_worksheet(), book.add_format({"num_format": "[h]:mm:ss"})
        sheet.write_row(0, 0, ["x", "y"])
        sheet.write_column(1, 0, np.arange(30) / 8, elapsed)
        sheet.write_column(1, 1, Y)
    fitted = run(f"fit book.xlsx {XY}").column("fitted")
    np.testing.assert_allclose(fitted, loessf.loess(np.arange(30), Y).fitted, 1e-9)


def test_mistakes_in_a_workbook(book, run):
    assert "give --sheet Data" in run(f"fit book.xlsx {XY}").error()
    assert "it has 'About', 'Data'" in run(f"fit book.xlsx {XY} --sheet 3").error()
    assert "sheet 'Data', line 5" in run("fit book.xlsx --sheet Data --x x --y text").error()
    with zipfile.ZipFile("data.zip", "w") as archive:
        archive.writestr("data.csv", CSV)
    assert "unpack it" in run(f"fit data.zip {XY}").error()
    with xlsxwriter.Workbook("sparse.xlsx") as sparse:
        sheet = sparse.add_worksheet()
        sheet.write(0, 0, "x"), sheet.write(1_048_575, 16_383, 1)
    assert "of memory" in run(f"fit sparse.xlsx {XY}").error()


def test_without_the_extra(book, run, monkeypatch):
    pl.DataFrame({"x": X, "y": Y}).write_parquet("data.parquet")
    monkeypatch.setitem(sys.modules, "polars", None)
    monkeypatch.setitem(sys.modules, "fastexcel", None)
    assert 'pip install "polars"' in run(f"fit data.parquet {XY}").error()
    assert 'pip install "fastexcel" "polars"' in run(f"fit book.xlsx {XY}").error()
    assert "pip install" in run("fit - --x x --y y --output o.parquet", stdin=CSV).error()
    for name in ("o.csv", "o.tsv", "o.json"):
        assert run(f"fit - --x x --y y --output {name}", stdin=CSV).status == 0


MIXED = "day;y;id;site;share;n\n" + "".join(
    f"{day:%d.%m.%Y};{i % 7},5;00{i};{'#=a; b'[i % 2 :]!r};{i + 1},125;{i or 'NA'}\n".replace(
        "'", '"'
    )
    for i, day in enumerate(DAYS)
)


@pytest.mark.parametrize("suffix", ["csv", "tsv", "json", "parquet", "txt"])
def test_what_we_write_reads_back(suffix, run):
    run(f"fit - --x day --y y --output o.{suffix}", stdin=MIXED)
    for flags in ("--x day --y y", "--x y --y share", "--x day --y n --by site"):
        first = run(f"fit - {flags} --output -", stdin=MIXED)
        again = run(f"fit o.{suffix} {flags} --output -")
        assert_same_bits(again.column("fitted"), first.column("fitted"))
    first, again = (
        run(f"fit {f} --x day --y y --output -", stdin=MIXED) for f in ("-", f"o.{suffix}")
    )
    assert_same_bits(again.column("se_input"), first.column("se"))


def test_each_suffix_gets_its_format(run):
    for name in ("o.TSV", "o.json", "o.parquet", "o", "o.dat", "o.out", "o.2024"):
        run(f"fit - --x day --y y --output {name}", stdin=MIXED)
    assert Path("o.TSV").read_text().startswith("day\ty\tid\t")
    assert all(Path(f"o{end}").read_text()[:6] == "day,y," for end in ("", ".dat", ".out", ".2024"))
    rows, frame = json.loads(Path("o.json").read_text()), pl.read_parquet("o.parquet")
    copied = {"y": 1.5, "id": "001", "site": "=a; b", "share": 2.125, "n": 1}
    assert rows[1].items() >= (copied | {"day": "2024-01-02"}).items() and rows[0]["n"] is None
    assert frame.row(1, named=True) == rows[1] | {"day": datetime.datetime(2024, 1, 2)}
    for name in ("o.xlsx", "o.csv.bz2", "o.html", "o.jsonl"):
        assert "name it .csv" in run(f"fit - --x day --y y --output {name}").error()


def test_typed_formats_keep_columns_of_one_name_apart(run):
    content = CSV.replace("\n", ",1,2,3\n").replace("1,2,3", "a%,a%,se", 1)
    run("fit - --x x --y y --output o.json", stdin=content)
    row = json.loads(Path("o.json").read_text())[0]
    assert (row["a%"], row["a%_4"], row["se_input"]) == (1, 2, 3)
