"""What the benchmark's tables share: data, a stopwatch and Markdown."""

import time

import numpy as np


def sample(n, d):
    rng = np.random.default_rng(0)
    x = rng.random((n, d))
    return x, np.sin(6 * x).sum(axis=1) + 0.3 * rng.standard_normal(n)


def best_time(job, budget=3.0):
    """The best of as many runs as fit in the budget, in seconds."""
    times = []
    while sum(times) < budget:
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


def scikit_misc_time(x, y, **options):
    from skmisc.loess import loess

    scrambled = x.T.reshape(x.shape)  # scikit-misc reads a 2-D x in the other order
    return best_time(lambda: loess(scrambled, y, **options).fit())


def duration(seconds):
    if seconds is None:
        return "-"
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1e3:.3g} ms"


def ratio(theirs, ours):
    return f"{theirs / ours:,.1f}x" if theirs < 20 * ours else f"{theirs / ours:,.0f}x"


def heading(title, *columns):
    print(f"\n### {title}\n")
    row(*columns)
    print("|" + "---|" * len(columns))


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)
