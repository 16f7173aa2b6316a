"""Large files: read in blocks within the limits, and refused clearly beyond them."""

import gzip
import os
import subprocess
import sys
import tracemalloc
from pathlib import Path

import pytest

from loessf.tables import content
from loessf.tables.options import LONGEST_LINE, MOST_COLUMNS, Reading, Wanted
from loessf.tables.table import Table

ROWS = "".join(f"{i},{i % 3},\n" for i in range(12))
FIT = "fit - --x x --y y --output -"


@pytest.mark.parametrize("piece", ['a "b", c ', "two\nlines ", " "])
def test_a_long_quoted_cell(piece, run):
    cell = "-".join(["a,", piece * (200_000 // len(piece)), "z"])
    quoted = '"' + cell.replace('"', '""') + '"'
    outcome = run(FIT, stdin=f"x,y,note\n5,1,{quoted}\n{ROWS}")
    assert outcome.out.count(quoted) == 1 and "Observations: 13" in outcome.err


def test_only_the_wanted_columns_take_memory(tmp_path):
    row = ",".join(["0.123456789"] * 60) + "\n"
    path = tmp_path / "wide.csv"
    path.write_text(",".join(f"c{j}" for j in range(60)) + "\n" + row * 3000)
    tracemalloc.start()
    table = Table(str(path), Wanted(("c3", "c59")), Reading())
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert table.rows == 3000 and held < path.stat().st_size / 3


def test_lines_are_counted_across_blocks(run, monkeypatch):
    monkeypatch.setattr(content, "CHUNK", 1000)
    text = "x,y,note\r\n" + '1,2,"a\r\nb"\r\n' * 1200 + "1,2,\r\n\r\n" * 300 + "3,4,é\r\n" * 500
    assert "line 3502: 'oops'" in run(FIT, stdin=text + "5,oops,\r\n").error()
    assert "line 3502: a quote" in run(FIT, stdin=text + '5,6,"\r\n' + ROWS * 99).error()
    assert "line 3502: the text is not" in run(FIT, stdin=text.encode() + b"\xff").error()


def capped(name):
    """The command's error when it may use no more than 1 GB, and 20 s of the processor."""
    script = (
        "import resource as r, sys; r.setrlimit(r.RLIMIT_AS, (2**30, 2**30)); "
        "r.setrlimit(r.RLIMIT_CPU, (20, 20)); import loessf.cli; sys.exit(loessf.cli.main())"
    )
    command = [sys.executable, "-c", script, "fit", name, "--x", "x", "--y", "y"]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    result = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert result.returncode == 2 and result.stderr.count("\n") == 1, result.stderr
    return result.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
def test_refusals_under_a_cap_on_memory(run):
    Path("long").write_text("x,y\n1,2\n" + "1 " * LONGEST_LINE)
    assert "line 3: the line is longer than the limit of 10,000,000" in capped("long")
    Path("wide").write_text("x,y" + ",z" * MOST_COLUMNS + "\n1,2\n")
    assert "line 1 has more than the limit of 100,000 columns" in capped("wide")
    Path("packed").write_bytes(gzip.compress(b"x,y\n") + gzip.compress(b"1,2\n" * 2**20) * 2500)
    assert "unpacks to more than" in capped("packed")


def test_cells_beyond_the_memory(run, monkeypatch):
    monkeypatch.setattr("loessf.support.memory.memory_limit", lambda: 10**8)
    assert "rows of standard input would need" in run(FIT, stdin="x,y\n" + "1,2\n" * 10**6).error()
