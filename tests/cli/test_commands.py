import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, assert_same_bits, classic, needs_posix, sample
from PIL import Image

import loessf
from loessf.cli import _parser
from loessf.cli.messages import in_flags
from loessf.doubts import names, words
from loessf.support.errors import warn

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
    summary = f"{fit.summary()}\n\nRead 80 rows from lines 2 to 81, with the header in line 1\n"
    assert run(FIT, "--output", "out.csv", "--level", "0.8") == (0, summary, "")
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
        assert f"\n{site:<5}  39  0.75  " in outcome.err
    assert np.isnan(outcome.column("fitted")[-2:]).all()
    (warning,) = outcome.warnings()
    assert "group 'lone' could not be fitted" in warning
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
        ("fit . --x a --y y", "Is a directory" if os.name == "posix" else "Permission denied"),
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
        ("fit --x a b --y y", "required: FILE"),
        ("fit --y y --x a nothing.csv", "nothing.csv: No such file"),
        (f"{FIT} Y", "--y names a column twice"),
        (f"{FIT} c --save fit", "several --y"),
        (f"{FIT} --json --grid 3", "give the table a file"),
        (f"{FIT} --title T", "goes with --plot"),
        (f"{FIT} --iterations many", "a whole number or auto"),
        (f"{FIT} --delimiter ab", "must be one sign"),
        (f"{FIT} --skip -1", "must be from 0"),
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


MAIN = "import loessf.cli; sys.exit(loessf.cli.main())"
PIPED = ["lowess", "-", "--x", "a", "--y", "y", "--output"]


def test_redirected_input_is_not_overwritten():
    before = Path("data.csv").read_text()
    with open("data.csv") as source:
        assert python(MAIN, *PIPED, "data.csv", stdin=source).returncode == 2
    assert Path("data.csv").read_text() == before


@needs_posix
def test_redirected_output_is_not_overwritten():
    Path("log").write_text("earlier\n")
    with open("data.csv") as source, open("log", "a") as log:
        python(MAIN, *PIPED, "/dev/stdout", stdin=source, stdout=log)
    assert Path("log").read_text().startswith("earlier\na,b,c,y,site,fitted")


def test_a_missing_extra_gives_the_command_to_install_it():
    hide = "sys.modules['matplotlib'] = sys.modules['sklearn'] = None; import loessf.cli; "
    result = python(hide + "sys.exit(loessf.cli.main())", *FIT.split(), "--plot", "fit.png")
    assert result.returncode == 2 and result.stderr.endswith('pip install "matplotlib"\n')
    assert 'pip install "scikit-learn>=1.6"' in python(hide + "loessf.sklearn").stderr


@needs_posix
def test_progress_shows_on_a_terminal_only():
    script = "import loessf.cli; loessf.cli.terminal._PATIENCE = 0; loessf.cli.main()"
    assert python(script, *FIT.split()).stderr == ""
    screen, terminal = os.openpty()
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


@pytest.mark.parametrize(
    "words",
    [
        "--y y --x a b data.csv",
        "--x a b data.csv --y y",
        "--x a b --y y data.csv --span .75",
        "--y y data.csv --x a b",
        "--x a --y y --x b --missing -1e30 -- data.csv",
        "--x a b --y y --missing -999 - -- data.csv",
        "--x=a --y y --x b --missing -999 data.csv",
        "--y y --x a b -",
    ],
)
def test_the_file_may_come_anywhere(words, run):
    Path("b").touch()  # a file that has a column's name
    expected = run("fit data.csv --x a b --y y")
    assert run(f"fit {words}", stdin=Path("data.csv").read_text()) == expected


def test_both_of_predicts_files_may_follow_a_list(run):
    run(FIT, "--save", "fit.loess")
    expected = run("predict fit.loess data.csv")
    assert run("predict --missing -9 fit.loess data.csv") == expected
    assert run("predict --missing -9 fit.loess --level .95 data.csv") == expected


def test_new_points_without_a_header(run):
    run(FIT, "--save", "fit.loess")
    expected = run("predict fit.loess -", stdin="a\n0.5\n0.25\n").column("se")
    assert_same_bits(
        run("predict fit.loess - --no-header", stdin=".5\n.25\n").column("se"), expected
    )
    assert "and no other" in run("predict fit.loess - --no-header", stdin="1,.5\n").error()
    assert_same_bits(
        run("fit data.csv --x 1 --y 4 --predict -", stdin="q,a\n1,.5\n1,.25\n").column("se"),
        expected,
    )


@pytest.mark.parametrize("release", ["33166d9", "366f10c"])
def test_released_abbreviations_keep_their_meaning(release):
    released = json.loads((ROOT / f"tests/released/{release}/flags.json").read_text())
    commands = _parser()._subparsers._group_actions[0].choices
    for name, command in ((name, commands[name]) for name in commands if name in released):
        for flag in (flag for flag in released[name] if flag.startswith("--")):
            for short in (flag[:end] for end in range(3, len(flag))):
                if [other for other in released[name] if other.startswith(short)] == [flag]:
                    assert command._in_full(f"{short}=1") == f"{flag}=1"


def test_an_abbreviation_in_use(run):
    smooth = "lowess data.csv --x a --y y"
    assert run(f"{smooth} --del 0 --s .3 --n 1") == run(f"{smooth} --delta 0 --f .3 --nsteps 1")


def test_json_and_the_chosen_span(run):
    fit = loessf.loess(X[:, 0], Y, span="gcv")
    assert f"Span {fit.span:.4g} chosen by gcv = {fit.gcv:.6g}" in run(FIT, "--span", "gcv").out
    printed = json.loads(run(FIT, "--span", "gcv", "--json", "--output", "o.csv").out)
    names = ("n", "span", "enp", "s", "df", "trace_hat", "rss", "gcv")
    assert printed.items() >= {name: getattr(fit, name) for name in names}.items()
    assert (printed["x"], printed["y"], printed["criterion"]) == (["a"], "y", "gcv")


def test_remedies_become_flags_of_the_command():
    remedies = "iterations='auto', span=1.5. Or normalize=False, f=0.3, delta=1e-05; df=3, 'span=2'"
    assert in_flags(remedies, {"--iterations", "--span", "--no-normalize", "--f", "--delta"}) == (
        "--iterations auto, --span 1.5. Or --no-normalize, --f 0.3, --delta 1e-05; df=3, 'span=2'"
    )
    assert in_flags("extrapolate=True or degree=0", {"--extrapolate"}) == (
        "--extrapolate or loessf fit --degree 0"
    )


def test_a_doubt_is_shown_once(run, monkeypatch):
    interval = loessf.LoessFit.interval

    def doubting(self, z, *arguments, **options):
        band = interval(self, z, *arguments, **options)
        warn(f"3 of {len(band.fit)} values are wild; try degree=0")
        return band

    monkeypatch.setattr(loessf.LoessFit, "interval", doubting)
    outcome = run(FIT, "--output", "o.csv", "--plot", "o.svg")
    assert outcome.warnings() == ["loessf: warning: 3 of 80 values are wild; try --degree 0"]


@pytest.mark.parametrize("name", ["SIGTERM", pytest.param("SIGHUP", marks=needs_posix)])
def test_a_signal_leaves_no_temporary_file(name):
    script = (
        "import os, signal, loessf.cli; "
        f"signal.signal(signal.{name}, signal.SIG_DFL); "
        f"os.fsync = lambda _: signal.raise_signal(signal.{name}); sys.exit(loessf.cli.main())"
    )
    result = python(script, *FIT.split(), "--output", "o.csv")
    assert (result.returncode, result.stderr) == (128 + getattr(signal, name), "")
    assert os.listdir() == ["data.csv"]


@pytest.mark.parametrize("command", [FIT, f"{FIT} --x b c", "lowess data.csv --x a --y y c"])
def test_titles_and_labels(command, run):
    texts = ["--title", "From $1 to $2", "--xlabel", "Dose", "--ylabel", "Effect"]
    assert run(command, "--plot", "o.svg", *texts).status == 0
    assert all(f"<!-- {text} -->" in Path("o.svg").read_text() for text in texts[1::2])


@pytest.mark.parametrize(
    ("command", "remedy"),
    [("fit --family symmetric", "--family gaussian"), ("lowess", "--nsteps 0")],
)
def test_the_remedy_in_a_warning_works(command, remedy, run):
    counts = "x,y\n" + "".join(f"{i},{int(i % 7 == 0)}\n" for i in range(200))
    command += " - --x x --y y --output o.csv --plot o.svg"
    (warning,) = run(command, stdin=counts).warnings()
    assert warning.endswith(remedy) and not run(f"{command} {remedy}", stdin=counts).warnings()


def test_auto_passes(run):
    fit = loessf.loess(X[:, 0], Y, family="symmetric", iterations="auto")
    outcome = run(FIT, "--family", "symmetric", "--iterations", "auto", "--output", "-")
    assert_same_bits(outcome.column("fitted"), fit.fitted)
    smooth = loessf.lowess(X[:, 0], Y, nsteps="auto")
    outcome = run("lowess data.csv --x a --y y --nsteps auto")
    assert_same_bits(outcome.column("fitted")[smooth.rows], smooth.fitted)


def test_no_doubt_is_left_in_pythons_terms():
    never = names.OUTSIDE | names.NO_VALUE
    of_lowess = words.sentences(~never & ~names.FAR_FILL, "lowess")  # which fills no rows here
    texts = [*words.sentences(~never), *of_lowess]
    for text in texts:
        assert not re.search(r"\w=|\(x\)|NaN| f\b", in_flags(text, ())), text
