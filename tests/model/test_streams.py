import subprocess
import sys

import numpy as np
from helpers import needs_posix

import loessf


@needs_posix
def test_from_a_pipe_to_redirected_output(tmp_path):
    fit = loessf.loess(np.arange(50), np.cos(np.arange(50)))
    fit.save(tmp_path / "first")
    script = "import loessf; loessf.load('/dev/stdin').save('/dev/stdout')"
    content = (tmp_path / "first").read_bytes()
    with (tmp_path / "second").open("wb") as file:
        subprocess.run([sys.executable, "-c", script], input=content, stdout=file, check=True)
    assert np.array_equal(loessf.load(tmp_path / "second").fitted, fit.fitted)
