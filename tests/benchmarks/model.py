"""loess() beside scikit-misc, R and fastloess."""

import functools

import numpy as np
from peers import r_time
from timing import best_time, duration, heading, ratio, row, sample, scikit_misc_time

import loessf

ROUGH = {"trace_hat": "approximate"}
# The job, its size, the options of all, and further ones for the peers.
JOBS = [
    ("n = 10⁶, d = 1 †", 10**6, 1, {}, ROUGH),
    ("n = 10⁵, d = 2 †", 10**5, 2, {}, ROUGH),
    ("n = 10⁵, d = 3 †", 10**5, 3, {}, ROUGH),
    ("n = 30,000, exact trace", 30_000, 1, {}, {"trace_hat": "exact"}),
    ("n = 1,000, exact statistics", 1000, 1, {"statistics": "exact"}, {}),
    ("n = 5,000, direct surface", 5000, 1, {"surface": "direct"}, {}),
    ("n = 400, defaults", 400, 1, {}, {}),
    ("n = 10⁵, span .05 †", 10**5, 1, {"span": 0.05}, ROUGH),
    ("n = 10⁵, symmetric †", 10**5, 1, {"family": "symmetric"}, ROUGH),
]


def fastloess_time(x, y, span=0.75, family="gaussian", surface=None, statistics=None):
    from fastloess import Loess

    if statistics:  # it has no exact degrees of freedom
        return None
    smoother = Loess(
        span,
        iterations=3 * (family == "symmetric"),
        degree="quadratic",
        dimensions=x.shape[1],
        surface_mode=surface or "interpolation",
        boundary_policy="noboundary",
    )
    return best_time(lambda: smoother.fit(x.ravel(), y))


def ours(x, y, **options):
    fit = loessf.loess(x, y, **options)
    return fit.fitted, fit.residuals


def run():
    columns = "job", "scikit-misc", "R", "fastloess", "loessf, 1 thread", "loessf, 2 threads"
    heading("loess()", *columns)
    for job, n, d, options, for_peers in JOBS:
        x, y = sample(n, d)
        theirs = options | for_peers
        # scikit-misc counts the robust passes, where R and loessf count all.
        reference = scikit_misc_time(x, y, iterations=3, **theirs)
        in_r = "".join(f", {name.replace('_', '.')}={value!r}" for name, value in theirs.items())
        peers = reference, r_time(f"loess(y ~ x{in_r})", x, y), fastloess_time(x, y, **options)
        times = [best_time(functools.partial(ours, x, y, threads=t, **options)) for t in (1, 2)]
        row(job, *map(duration, peers), *(f"{duration(t)}, {ratio(reference, t)}" for t in times))

    x, y = sample(300_000, 1)
    tied, untied = (best_time(functools.partial(ours, v, y)) for v in (np.floor(20 * x), x))
    print(f"\n300,000 points on 20 values take {tied / untied:.2f} times as long as without ties.")
