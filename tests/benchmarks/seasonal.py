"""STL beside stl-rs, statsmodels and R; and the memory of a lazy cube."""

import subprocess
import sys
import warnings
from functools import partial

import numpy as np
from peers import r_time
from timing import best_time, best_times, duration, heading, peak_memory, ratio, row

import loessf

AS_STATSMODELS = {"seasonal": 7, "seasonal_degree": 1, "jumps": 1, "inner": 5, "threads": 1}
IN_R = "stl(ts(y, frequency=12), 7, 1, s.jump=1, t.jump=1, l.jump=1, inner={inner}, outer={outer})"
LOOPED = 20  # series, from whose time a loop's is scaled


def series(n, count=1, period=12):
    t = np.arange(n)[:, None]
    noise = np.random.default_rng(0).normal(0, 0.3, (n, count))
    return np.squeeze(t / n + np.sin(2 * np.pi * t / period) + noise)


def compare(job, y, robust=False, missing=0):
    import stl_rs
    from statsmodels.tsa.seasonal import STL

    columns = np.ascontiguousarray(y.reshape(len(y), -1).T[:LOOPED])
    scale, passes = y.size / columns.size, {"inner": 2 if robust else 5, "outer": 15 * robust}
    given = np.where(np.random.default_rng(1).random(y.shape) < missing, np.nan, y)

    def loop(kind):
        return [kind(column, period=12, robust=robust).fit() for column in columns]

    def call():
        parts = loessf.stl(given, 12, **AS_STATSMODELS | passes)
        return parts.trend, parts.seasonal, parts.remainder

    peer, ours = best_times([partial(loop, stl_rs.STL), call])
    in_r = r_time(IN_R.format(**passes), columns[0], columns[0])
    times = peer * scale, best_time(partial(loop, STL), 1) * scale, in_r and in_r * y.size / len(y)
    row(job, *map(duration, times), duration(ours), ratio(peer * scale, ours))


def lazy_cube():
    import dask.array as da

    cube = da.random.default_rng(0).random((500, 1000, 1000), chunks=(500, 100, 250))
    loessf.stl(cube, 12).trend.mean().compute()


def run():
    warnings.simplefilter("ignore", loessf.LoessWarning)
    heading("STL", "job", "stl-rs", "statsmodels", "R", "loessf", "ratio")
    compare("one series of 480", series(480))
    compare("one of 100,000", series(100_000))
    panel = series(480, 10_000)
    compare("10,000 of 480", panel)
    compare("the same, robust", panel, robust=True)
    compare("the same, each with its own 10% missing", panel, missing=0.1)

    y = series(30 * 365, period=365)
    ours = best_time(lambda: loessf.stl(y, 365))
    theirs = r_time("stl(ts(y, frequency=365), 11)", y, y)
    print(
        f"\nThirty years of days take {duration(ours)} at the defaults, and R {duration(theirs)}."
    )
    megabytes = float(subprocess.check_output([sys.executable, __file__]))
    print(f"The mean trend of a lazy cube of 4 GB takes {megabytes:,.0f} MB at the process's peak.")


if __name__ == "__main__":
    lazy_cube()
    print(peak_memory())
