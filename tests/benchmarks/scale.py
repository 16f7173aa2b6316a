"""Exact statistics and a standard error at every point, each size in a process of its own."""

import subprocess
import sys
import time

from timing import duration, heading, peak_memory, row, sample

import loessf


def job(n):
    import scipy.special  # noqa: F401  so that importing it is not timed

    x, y = sample(n, 1)
    start = time.perf_counter()
    loessf.loess(x, y, statistics="exact").interval(x)
    seconds = time.perf_counter() - start
    print(seconds, peak_memory())


def run():
    heading("Exact inference at scale", "rows", "time", "relative", "peak memory of the process")
    first = None
    for n in (10**6, 10**7):
        output = subprocess.check_output([sys.executable, __file__, str(n)])
        seconds, megabytes = map(float, output.split())
        first = first or seconds
        row(f"{n:,}", duration(seconds), f"{seconds / first:.1f}", f"{megabytes:,.0f} MB")


if __name__ == "__main__":
    job(int(sys.argv[1]))
