"""loessf fit on large files: beside NumPy merely reading and writing them, and beside itself."""

import functools
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from timing import best_times, duration, heading, row, sample

import loessf

ONLY_FILES = "import numpy as np; data = np.loadtxt('in.csv', delimiter=',', skiprows=1)"
WRITING = "; np.savetxt('out.csv', data[:, [0, 1, 0, 1, 0, 1, 0]], delimiter=',')"
# Unlike getrusage's figure, this one does not include the parent's memory.
WITH_PEAK = (
    "import loessf.cli; assert loessf.cli.main() == 0; "
    "print(open('/proc/self/status').read().partition('VmHWM:')[2].split()[0])"
)
FIT = ["-m", "loessf", "fit", "--x", "x", "--y", "y"]


def seconds(folder, *commands):
    """Each command is Python's arguments."""
    run = functools.partial(subprocess.check_output, cwd=folder, env=with_bytecode(folder))
    jobs = [
        functools.partial(run, [sys.executable, *c], stderr=subprocess.STDOUT) for c in commands
    ]
    return best_times(jobs, rounds=4)


@functools.cache
def with_bytecode(folder):
    """An environment in which loessf is compiled already, as it is unless it is editable."""
    environment = os.environ | {"PYTHONPYCACHEPREFIX": str(folder), "PYTHONDONTWRITEBYTECODE": ""}
    package = str(Path(loessf.__file__).parent)
    subprocess.check_call([sys.executable, "-m", "compileall", "-q", package], env=environment)
    return environment


def against_numpy(folder):
    heading("loessf fit on a million rows", "job", "NumPy, files only", "loessf", "times as long")
    np.savetxt(folder / "in.csv", np.column_stack(sample(10**6, 1)), "%.8g", ",", header="x,y")
    for job, more, flags in [("summary", "", []), ("with --output", WRITING, ["--output", "o"])]:
        theirs, ours = seconds(folder, ["-c", ONLY_FILES + more], [*FIT, "in.csv", *flags])
        row(job, duration(theirs), duration(ours), f"{ours / theirs:.2f}")


def against_itself(folder):
    heading("Harder files of a million rows", "job", "time", "without", "times as long")
    x, y = sample(10**6, 1)
    moments = np.datetime64("2020-01-01") + (x[:, 0] * 1e8).astype("m8[s]")
    columns = x[:, 0], y, moments.astype(str), np.arange(10**6) % 20_000
    lines = (
        f"{x:.8g},{y:.8g},{t[8:10]}/{t[5:7]}/{t[:4]} {t[11:]},site{g}\n"
        for x, y, t, g in zip(*(column.tolist() for column in columns), strict=True)
    )
    (folder / "in.csv").write_text("x,y,time,site\n" + "".join(lines))
    dated = ["-m", "loessf", "fit", "--x", "time", "--y", "y", "--date-format", "%d/%m/%Y %H:%M:%S"]
    for job, plain, hard in [
        ("dates by --date-format", FIT, dated),
        (
            "20,000 groups, with --output",
            [*FIT, "--output", "o"],
            [*FIT, "--output", "o", "--by", "site"],
        ),
    ]:
        without, ours = seconds(folder, [*plain, "in.csv"], [*hard, "in.csv"])
        row(job, duration(ours), duration(without), f"{ours / without:.1f}")


def memory(folder):
    heading("Two of 60 columns, of 200,000 rows", "size of the file", "peak memory of the process")
    header = ",".join(["x", "y", *(f"c{j}" for j in range(58))])
    np.savetxt(folder / "in.csv", sample(200_000, 60)[0], "%.17g", ",", header=header)
    command = [sys.executable, "-c", WITH_PEAK, *FIT[2:], "in.csv"]
    peak = int(subprocess.check_output(command, cwd=folder).split()[-1]) * 1024
    row(*(f"{size / 1e6:,.0f} MB" for size in ((folder / "in.csv").stat().st_size, peak)))


def run():
    with tempfile.TemporaryDirectory() as folder:
        for table in (against_numpy, against_itself, memory):
            table(Path(folder))
