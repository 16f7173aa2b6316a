import os
import pty
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from helpers import assert_same_bits, classic, sample
from PIL import Image

import loessf

X, Y = sample(80, 3)
SITE = np.array(["north", "NA"] * 39 + ["lone", ""])
FIT = "fit data.csv --x a --y y"


@pytest.fixture(autouse=True)
def data(run):
    rows = zip(*X.T.tolist(), Y.tolist(), SITE, strict=True)
    Path("data.csv").write_text(
        "a,b,c,y,site\n" + "".join(",".join(map(str, r)) + "\n" for r in rows)
    )


def test_summary_and_table(run):
    fit = loessf.loess({"a": X[:, 0]}, Y)
    assert run(FIT, "--output", "out.csv", "--level", "0.8") == (0, fit.summary() + "\n", "")
    outcome, band = run(FIT, "--output", "-", "--level", "0.8"), fit.interval(X[:, 0], 0.8)
    assert outcome.out == Path("out.csv").read_text()
    assert outcome.out.startswith("a,b,c,y,site,fitted,residual,se,lower,upper\n")
    ours = [outcome.column(name) for name in ("fitted", "residual", "se", "lower", "upper")]
    assert_same_bits(ours, [fit.fitted, fit.residuals, band.se, band.lower, band.upper])


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--span aicc --degree 1", {"span": "aicc", "degree": 1}),
        ("--weights c --family symmetric", {"weights": X[:, 2], "family": "symmetric"}),
        ("--parametric B --drop-square b", {"parametric": "b", "drop_square": "b"}),
        ("--no-normalize --engine netlib", {"normalize": False, "engine": "netlib"}),
        ("--neighbors 30 --surface direct", {"neighbors": 30, "surface": "direct"}),
        ("--split longest_edge --bucket 5", {"split": "longest_edge", "bucket": 5}),
    ],
)
def test_model_options(flags, options, run):
    outcome = run(f"fit data.csv --x a b --y y --output - {flags}")
    expected = loessf.loess({"a": X[:, 0], "b": X[:, 1]}, Y, **options).fitted
    assert_same_bits(outcome.column("fitted"), expected)


def test_save_predict_and_grid(run):
    fit, points = loessf.loess(X[:, 0], Y), "A\n0,5\n7\n"
    run(FIT, "--save", "fit.loess")
    for outcome in (
        run("predict fit.loess -", stdin=points),
        run(FIT, "--predict", "-", stdin=points),
    ):
        np.testing.assert_array_equal(outcome.column("fitted"), [*fit.predict(0.5), np.nan])
        assert "loessf: warning: 1 of 2 points are outside" in outcome.err
    outcome = run("predict fit.loess - --extrapolate --interval prediction", stdin=points)
    with pytest.warns(loessf.LoessWarning, match="far beyond"):
        band = fit.interval([0.5, 7], kind="prediction", extrapolate=True)
    assert_same_bits(outcome.column("upper"), band.upper)
    assert_same_bits(run("predict fit.loess data.csv").column("residual"), fit.residuals)
    assert_same_bits(run(FIT, "--grid", "7").column("fitted"), fit.predict(fit.grid(7)))


def test_groups(run):
    outcome = run(FIT, "--by", "site", "--output", "-")
    for site in ("north", "NA"):
        expected = loessf.loess(X[site == SITE, 0], Y[site == SITE]).fitted
        assert_same_bits(outcome.column("fitted")[site == SITE], expected)
        assert f"== site: {site} ==" in outcome.err
    assert np.isnan(outcome.column("fitted")[-2:]).all()
    assert "group 'lone' could not be fitted" in outcome.err
    sites = [row["site"] for row in run(FIT, "--by", "site", "--grid", "2").rows()]
    assert sites == ["north", "north", "NA", "NA"]


def test_lowess(run):
    fit = loessf.lowess(X[:, 0], Y, 0.3, 1, 0)
    outcome = run("lowess data.csv --x a --y y --f 0.3 --nsteps 1 --delta 0 --plot smooth.svg")
    assert_same_bits(outcome.column("fitted")[fit.rows], fit.fitted)
    assert "<svg" in Path("smooth.svg").read_text()


@pytest.mark.parametrize(
    "flags", ["--x a", "--x a b", "--x a b c", "--x a --by site", "--x a b --by site"]
)
def test_plots(flags, run):
    assert run(f"fit data.csv --y y --plot fit.png {flags}").status == 0
    with Image.open("fit.png") as image:
        assert np.asarray(image).std() > 10


def test_copied_text_cannot_become_a_formula(run):
    notes = ["=1+1", "@SUM(A1)", "-2+3", "+cmd", "\t=1", "-1.5", "a;=1", 'say "hi"', "plain"]
    content = "x,y,=note,fitted\n" + "".join(
        f'{i},{-i * i},"{note.replace(chr(34), 2 * chr(34))}",0\n' for i, note in enumerate(notes)
    )
    rows = run("fit - --x x --y y --span 1 --output -", stdin=content).rows()
    assert [row["'=note"] for row in rows] == ["'" + note for note in notes[:5]] + notes[5:]
    assert (rows[2]["y"], rows[2]["fitted_input"]) == ("-4", "0")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("", "required: COMMAND"),
        ("fit nothing.csv --x a --y y", "nothing.csv: No such file"),
        ("fit . --x a --y y", "Is a directory"),
        ("fit data.csv --x a", "required: --y"),
        ("fit data.csv --x sites --y y", "did you mean 'site'?"),
        ("fit data.csv --x a A --y y", "twice"),
        (f"{FIT} --span wide", "must be a number or one of aicc"),
        (f"{FIT} --span 0.01", "use a span of at least"),
        (f"{FIT} --span 0.01 --by site", "could not be fitted"),
        (f"{FIT} --degree 5 --by site", "degree must be at most 2"),
        (f"{FIT} --level 95", "between 0 and 1"),
        (f"{FIT} --output out.xlsx", "plain CSV"),
        (f"{FIT} --output new/", "must name a file"),
        (f"{FIT} --weights=", "must name a column"),
        (f"{FIT} --engine netlib --blending linear", "--blending linear; use --engine fast"),
        (f"{FIT} --grid 0", "--grid must be at least 1"),
        (f"{FIT} --weights y", "is negative"),
        (f"{FIT} --parametric z", "names the column 'z'"),
        (f"{FIT} --output data.csv", "also an input"),
        (f"{FIT} --output no/such.csv", "folder that exists"),
        (f"{FIT} --plot fit.doc", "must end in .png"),
        (f"{FIT} --by site --save fit", "cannot go with --by"),
        (f"{FIT} --encoding klingon", "is not known"),
        ("fit - --x a --y y --predict -", "only one of the files"),
        ("predict data.csv data.csv", "not a saved loessf fit"),
        ("lowess data.csv --x a --y y --delta -1", "delta must be"),
    ],
)
def test_a_mistake_is_one_line(command, message, run):
    assert message in run(command).error()
    assert os.listdir() == ["data.csv"]


def python(script, *arguments, **streams):
    command = [sys.executable, "-c", f"import sys; {script}", *arguments]
    return subprocess.run(command, **streams or {"capture_output": True, "text": True})


def test_redirected_files_are_not_overwritten():
    script, before = "import loessf.cli; sys.exit(loessf.cli.main())", Path("data.csv").read_text()
    smooth = ["lowess", "-", "--x", "a", "--y", "y", "--output"]
    with open("data.csv") as source:
        assert python(script, *smooth, "data.csv", stdin=source).returncode == 2
    assert Path("data.csv").read_text() == before
    Path("log").write_text("earlier\n")
    with open("data.csv") as source, open("log", "a") as log:
        python(script, *smooth, "/dev/stdout", stdin=source, stdout=log)
    assert Path("log").read_text().startswith("earlier\na,b,c,y,site,fitted")


def test_a_missing_extra_gives_the_command_to_install_it():
    hide = "sys.modules['matplotlib'] = sys.modules['sklearn'] = None; import loessf.cli; "
    result = python(hide + "sys.exit(loessf.cli.main())", *FIT.split(), "--plot", "fit.png")
    assert result.returncode == 2 and result.stderr.endswith('pip install "matplotlib"\n')
    assert 'pip install "scikit-learn>=1.6"' in python(hide + "loessf.sklearn").stderr


def test_progress_shows_on_a_terminal_only():
    script = "import loessf.cli; loessf.cli.terminal._PATIENCE = 0; loessf.cli.main()"
    assert python(script, *FIT.split()).stderr == ""
    screen, terminal = pty.openpty()
    python(script, *FIT.split(), stderr=terminal)
    os.close(terminal)
    shown = os.read(screen, 9999).decode()
    os.close(screen)
    assert "reading" in shown and shown.endswith(" \r")


@pytest.mark.parametrize("name", ["air", "ethanol", "galaxy", "gas", "madeup"])
def test_classic_data(name, run):
    *x, y = classic(name).read_text().split()[0].split(",")
    outcome = run("fit", str(classic(name)), "--x", *x, "--y", y, "--output", "-")
    assert outcome.column("residual").std() < 0.6 * outcome.column(y).std()
