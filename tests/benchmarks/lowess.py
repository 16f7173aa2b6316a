"""lowess() beside R, statsmodels and fastlowess."""

import functools

from fastlowess import Lowess
from peers import r_time
from statsmodels.nonparametric.smoothers_lowess import lowess
from timing import best_time, duration, heading, ratio, row, sample

import loessf


def run():
    columns = "job", "R", "statsmodels", "fastlowess", "loessf, 1 thread", "loessf, 2 threads"
    heading("lowess()", *columns)
    for job, n, delta in [
        ("n = 10⁶, default delta", 10**6, 0.01),
        ("n = 10⁴, delta 0", 10**4, 0.0),
    ]:
        x, y = sample(n, 1)
        x = x[:, 0]
        smoother = Lowess(fraction=2 / 3, iterations=3, delta=delta, boundary_policy="noboundary")
        peers = (
            r_time(f"lowess(x, y, delta={delta})", x, y),
            best_time(functools.partial(lowess, y, x, delta=delta)),
            best_time(functools.partial(smoother.fit, x, y)),
        )
        fastest = min(time for time in peers if time)
        ours = functools.partial(loessf.lowess, x, y, delta=delta)
        times = [best_time(functools.partial(ours, threads=threads)) for threads in (1, 2)]
        row(job, *map(duration, peers), *(f"{duration(t)}, {ratio(fastest, t)}" for t in times))
