"""Intervals at every point, each size in a process of its own."""

import subprocess
import sys
from functools import partial

import numpy as np
from scipy.signal import lfilter
from timing import best_time, best_times, duration, heading, peak_memory, row, sample

import loessf

NOISES = {
    "unequal noise": {"noise": "unequal"},
    "AR(1) noise": {"noise": "ar1"},
    "the same, simultaneous slopes": {"noise": "ar1", "kind": "slope", "simultaneous": True},
    "clusters of ten": None,
}


def exact(n):
    x, y = sample(n, 1)
    return lambda: loessf.loess(x, y, statistics="exact").interval(x, noise="independent")


def under(n, noise):
    x, steps = np.arange(n) / n, np.random.default_rng(0).normal(size=n)
    fit = loessf.loess(x, np.sin(6 * x) + lfilter([1], [1, -0.6], steps))
    return lambda: fit.interval(fit.x, **NOISES[noise] or {"clusters": np.arange(n) // 10})


def measured(*arguments):
    """Seconds and megabytes."""
    return map(
        float, subprocess.check_output([sys.executable, __file__, *map(str, arguments)]).split()
    )


def run():
    heading("Exact inference at scale", "rows", "time", "relative", "peak memory of the process")
    first = None
    for n in (10**6, 10**7):
        seconds, megabytes = measured("exact", n)
        first = first or seconds
        row(f"{n:,}", duration(seconds), f"{seconds / first:.1f}", f"{megabytes:,.0f} MB")

    heading("An interval at every row", "under", "10⁵ rows", "10⁶ rows", "relative")
    for noise in NOISES:
        (few, small), (many, large) = (measured("under", n, noise) for n in (10**5, 10**6))
        cells = f"{duration(few)}, {small:.0f} MB", f"{duration(many)}, {large:.0f} MB"
        row(noise, *cells, f"{many / few:.1f}")

    x, rng = np.arange(200.0), np.random.default_rng(0)
    fits = loessf.loess_many(x, lfilter([1], [1, -0.6], rng.normal(size=(200, 20_000)), axis=0))
    plain, ar1 = best_times([partial(fits.interval, x, noise=k) for k in ("independent", "ar1")])
    print(f"\n20,000 series of 200 take {duration(ar1)} under AR(1) noise, which is", end=" ")
    print(f"{ar1 / plain:.1f} times their plain intervals.")


if __name__ == "__main__":
    kind, rows, *rest = sys.argv[1:]
    globals()[kind](1000, *rest)()  # so that no import is timed
    # A virtual machine is slow to hand out memory that it has not used before, so not just once.
    times = [best_time(globals()[kind](int(rows), *rest), 0.3) for _ in range(3)]
    print(min(times), peak_memory())
