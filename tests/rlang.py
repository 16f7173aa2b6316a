"""Running R as a black box."""

import shutil
import subprocess

import numpy as np
import pytest

needs_r = pytest.mark.skipif(not shutil.which("Rscript"), reason="R (r-base-core) is not installed")


def literal(value):
    """A Python value in R's syntax; hexadecimal keeps every bit."""
    if isinstance(value, str):
        return f'"{value}"'
    array = np.asarray(value)
    if array.dtype == bool:
        items = [str(item).upper() for item in array.ravel()]
    else:
        items = [float(item).hex() for item in array.ravel("F")]
    vector = "c(" + ",\n".join(items) + ")"
    return f"matrix({vector}, {len(array)})" if array.ndim == 2 else vector


def run_r(script, folder):
    """Run a script that calls put(name, numbers), and return those arrays by name."""
    put = 'put <- function(name, v) cat(name, sprintf("%.17g", v), "\\n")\n'
    (folder / "script.R").write_text(put + script)
    # Given the file itself, R parses an unfinished expression again after each of its lines.
    command = ["Rscript", "--vanilla", "-e", "source('script.R')"]
    output = subprocess.check_output(command, cwd=folder, text=True)
    lines = (line.replace(" NA", " nan").split() for line in output.splitlines())
    return {name: np.array(values, float) for name, *values in lines}
