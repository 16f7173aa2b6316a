"""Fits, saving and the command, with what Windows lacks taken away.

On Windows there is nothing to take away. tools/test-windows-python.sh runs the other tests there.
"""

import csv
import io
import os
import subprocess
import sys

import numpy as np
import pytest
from helpers import assert_same_bits

import loessf

AS_ON_WINDOWS = """
import errno, io, os, signal, sys

class Output(io.FileIO):
    def write(self, data):
        try:
            return super().write(data)
        except BrokenPipeError:
            raise OSError(errno.EINVAL, os.strerror(errno.EINVAL)) from None

def refuse(event, arguments):
    if event == "open" and str(arguments[0]).startswith(("/proc/", "/sys/")):
        raise FileNotFoundError(arguments[0])
    if event == "os.rename" and os.path.exists(arguments[1]):
        raise PermissionError(errno.EACCES, "the file is open", arguments[0])

if os.name == "posix":
    sys.modules["resource"] = None
    for name in "sysconf", "sched_getaffinity":
        vars(os).pop(name, None)
    del signal.SIGHUP, signal.SIGPIPE
    sys.addaudithook(refuse)
    sys.stdout = io.TextIOWrapper(io.BufferedWriter(Output(1, "w", False)), sys.stdout.encoding)
"""
COMMAND = "import loessf.cli; sys.exit(loessf.cli.main())"
NAME = "\N{GREEK CAPITAL LETTER DELTA}p \N{DEGREE SIGN}"  # code page 1252 has only the second
X = np.arange(60.0)
Y = np.sin(X / 9) + np.cos(X * X) / 5


@pytest.fixture
def python(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    np.savetxt(
        "data.csv", np.c_[X, Y], "%.17g", ",", header=f"x,{NAME}", comments="", encoding="utf-8"
    )

    def python(script, *arguments, stdout=subprocess.PIPE):
        command = [sys.executable, "-c", AS_ON_WINDOWS + script, *arguments]
        return subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE, timeout=120)

    return python


def test_a_large_fit_on_threads(python):
    script = (
        "import loessf, numpy as np; x = np.arange(3e6); "
        "loessf.loess(x, np.cos(x * x), span=0.01).predict(x[:9]).tofile('values')"
    )
    done = python(script)
    assert (done.returncode, done.stderr) == (0, b"")
    x = np.arange(3e6)
    assert_same_bits(
        np.fromfile("values"), loessf.loess(x, np.cos(x * x), span=0.01).predict(x[:9])
    )


def test_saving_over_a_file_that_is_open(python):
    loessf.loess(X, -Y, span=0.2, surface="direct").save("fit.loess")
    with open("fit.loess", "rb"):
        done = python(COMMAND, "fit", "data.csv", "--x", "x", "--y", NAME, "--save", "fit.loess")
    assert (done.returncode, done.stderr) == (0, b"")
    assert_same_bits(loessf.load("fit.loess").fitted, loessf.loess(X, Y).fitted)
    assert sorted(os.listdir()) == ["data.csv", "fit.loess"]


def test_messages_suit_the_console_and_tables_stay_utf8(python):
    fit = COMMAND, "fit", "data.csv", "--x", "x", "--y"
    assert python(*fit, NAME).stdout.startswith(b"loess: \\u0394p \xb0 ~ x")
    mistake = python(*fit, "z")
    assert mistake.returncode == 2 and b"\\u0394p \xb0" in mistake.stderr
    table = python(*fit, NAME, "--output", "-").stdout.decode()
    assert_same_bits([float(row[NAME]) for row in csv.DictReader(io.StringIO(table))], Y)


@pytest.mark.parametrize("more", [[], ["--output", "-"]], ids=["summary", "table"])
def test_a_reader_that_has_left_ends_the_command_quietly(python, more):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        done = python(COMMAND, "fit", "data.csv", "--x", "x", "--y", NAME, *more, stdout=pipe)
    assert done.returncode == 141
    assert done.stderr.rstrip().endswith(b"header in line 1") if more else not done.stderr
