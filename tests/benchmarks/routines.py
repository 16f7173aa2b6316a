"""The bit-for-bit routines beside scikit-misc, which wraps netlib's own Fortran."""

import functools
import statistics

from timing import best_time, duration, heading, ratio, row, sample, scikit_misc_time

import loessf


def smooth(x, y, infl):
    ws = loessf.lowesd(x.shape[1], len(x), 0.75, 2)
    ws.fcell = 0.15
    loessf.lowesb(ws, x, y, infl=infl)
    return loessf.lowese(ws, x)


def measure(n, d, infl):
    x, y = sample(n, d)
    theirs = scikit_misc_time(x, y, normalize=False, trace_hat="exact" if infl else "approximate")
    ours = best_time(functools.partial(smooth, x, y, infl))
    job = f"n = {n:,}, d = {d}" + (", with diagL" if infl else "")
    row(job, duration(theirs), duration(ours), ratio(theirs, ours))
    return theirs / ours


def run():
    heading("lowesd + lowesb + lowese", "job", "scikit-misc", "loessf", "ratio")
    ratios = [measure(100_000, d, False) for d in (1, 2, 3)]
    row("geometric mean of those three", "", "", ratio(statistics.geometric_mean(ratios), 1))
    measure(10_000, 1, True)
