"""What the benchmark's tables share: data, a stopwatch and Markdown."""

import time
from pathlib import Path

import numpy as np


def sample(n, d):
    rng = np.random.default_rng(0)
    x = rng.random((n, d))
    return x, np.sin(6 * x).sum(axis=1) + 0.3 * rng.standard_normal(n)


def best_time(job, budget=3.0):
    """The best of as many runs as fit in the budget, in seconds."""
    best, spent = float("inf"), 0
    while spent < budget:
        start = time.perf_counter()
        job()
        seconds = time.perf_counter() - start
        best, spent = min(best, seconds), spent + seconds
    return best


def best_times(jobs, budget=3.0, rounds=8):
    """Likewise, with the jobs in turns, so that a spell of load on the machine meets them all."""
    times = [[best_time(job, budget / rounds) for job in jobs] for _ in range(rounds)]
    return np.min(times, axis=0).tolist()


def scikit_misc_time(x, y, **options):
    from skmisc.loess import loess

    scrambled = x.T.reshape(x.shape)  # scikit-misc reads a 2-D x in the other order
    return best_time(lambda: loess(scrambled, y, **options).fit())


def peak_memory():
    """Of this process, in MB. Unlike getrusage's figure, it does not include the parent's."""
    peak = Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
    return int(peak) * 1024 / 1e6


def duration(seconds):
    if seconds is None:
        return "-"
    if seconds < 1e-3:
        return f"{seconds * 1e6:.3g} µs"
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1e3:.3g} ms"


def ratio(theirs, ours):
    return f"{theirs / ours:,.1f}x" if theirs < 20 * ours else f"{theirs / ours:,.0f}x"


def heading(title, *columns):
    print(f"\n### {title}\n")
    row(*columns)
    print("|" + "---|" * len(columns))


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)
