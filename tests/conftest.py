import csv
import io
import os
import signal
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import settings

from loessf.cli import main

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("seeded")
if os.name != "posix":  # these build libraries and programs
    collect_ignore = ["legacy", "cli/test_verify.py"]
os.environ["MPLBACKEND"] = "agg"
# A shell starts a background job with SIGINT ignored, which the tests of Ctrl-C would inherit.
signal.signal(signal.SIGINT, signal.default_int_handler)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    def rows(self):
        assert self.status == 0, self.err
        return list(csv.DictReader(io.StringIO(self.out, newline="")))

    def column(self, name):
        return np.array([float(row[name] or "nan") for row in self.rows()])

    def warnings(self):
        assert self.status == 0, self.err
        return [line for line in self.err.splitlines() if line.startswith("loessf: warning")]

    def error(self):
        """The message, which must be one line with status 2."""
        assert self.status == 2 and self.err.count("\n") == 1, self.err
        return self.err


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs the command in an empty folder; `stdin` is text or bytes."""
    monkeypatch.chdir(tmp_path)

    def run(command, *more, stdin=b""):
        content = stdin.encode() if isinstance(stdin, str) else stdin
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(content)))
        return Outcome(main([*command.split(), *more]), *capsys.readouterr())

    return run
