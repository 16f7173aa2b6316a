"""loessf fit on a large file, beside NumPy merely reading it and writing as many numbers."""

import functools
import subprocess
import sys
import tempfile

import numpy as np
from timing import best_time, duration, heading, ratio, row, sample

ONLY_FILES = "import numpy as np; data = np.loadtxt('in.csv', delimiter=',', skiprows=1)"
WRITING = "; np.savetxt('out.csv', data[:, [0, 1, 0, 1, 0, 1, 0]], delimiter=',')"


def run():
    heading("loessf fit on a million rows", "job", "NumPy, files only", "loessf", "ratio")
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(f"{folder}/in.csv", np.column_stack(sample(10**6, 1)), "%.8g", ",", header="x,y")

        def seconds(*arguments):
            command = [sys.executable, *arguments]
            return best_time(functools.partial(subprocess.check_output, command, cwd=folder))

        fit = ["-m", "loessf", "fit", "in.csv", "--x", "x", "--y", "y"]
        for job, more, flags in [
            ("summary", "", []),
            ("with --output", WRITING, ["--output", "o"]),
        ]:
            theirs, ours = seconds("-c", ONLY_FILES + more), seconds(*fit, *flags)
            row(job, duration(theirs), duration(ours), ratio(theirs, ours))
