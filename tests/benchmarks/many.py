"""Many fits and small fits, beside a Python loop over the faster peer."""

import functools
import operator
import subprocess
import sys
import tempfile
import warnings

import numpy as np
from timing import best_times, duration, heading, peak_memory, ratio, row, sample

import loessf

SERIES = 20_000


def series(count, n=200):
    rng = np.random.default_rng(0)
    x = np.linspace(0, 1, n)
    return x, np.sin(6 * x)[:, None] + 0.3 * rng.standard_normal((n, count))


def peers(family="gaussian"):
    """By name, each as a function of x and y. fastloess is given its better choice of threads."""
    from fastloess import Loess
    from skmisc.loess import loess

    fast = Loess(
        0.75,
        iterations=3 * (family == "symmetric"),
        degree="quadratic",
        boundary_policy="noboundary",
        parallel=False,
    )
    return {
        "scikit-misc": lambda x, y: loess(x, y, family=family, iterations=3).fit(),
        "fastloess": fast.fit,
    }


def loop(function, pairs):
    for x, y in pairs:
        function(x, y)


def batches():
    from fastlowess import Lowess

    heading("Many fits", "job", "loop", "loessf, 1 thread", "loessf, 2 threads")
    x, y = series(SERIES)
    gaps = np.where(np.random.default_rng(1).random(y.shape) < 0.1, np.nan, y)
    lowess = Lowess(
        fraction=2 / 3, iterations=3, delta=0.01, boundary_policy="noboundary", parallel=False
    )

    # A loop is timed on as many series as take about as long as our call, and scaled: a shorter
    # run would more often find the machine quiet.
    def columns(y, count):
        return [(x[~np.isnan(v)], v[~np.isnan(v)]) for v in y.T[:count]]

    def many(y, **options):
        results = operator.attrgetter("fitted", "s")
        return lambda threads: results(loessf.loess_many(x, y, threads=threads, **options))

    u, v = sample(500_000, 1)
    u, labels = u[:, 0], np.arange(500_000) // 100
    groups = list(zip(u.reshape(-1, 100), v.reshape(-1, 100), strict=True))[:1200]
    for job, functions, pairs, total, ours in [
        ("20,000 series of 200, with s", peers().values(), columns(y, 400), SERIES, many(y)),
        (
            "the same, symmetric",
            peers("symmetric").values(),
            columns(y, 2500),
            SERIES,
            many(y, family="symmetric"),
        ),
        (
            "the same, each with its own 10% missing",
            peers().values(),
            columns(gaps, 5000),
            SERIES,
            many(gaps),
        ),
        (
            "the same, LOWESS",
            [lowess.fit],
            columns(y, 1200),
            SERIES,
            lambda t: loessf.smooth(x, y, method="lowess", threads=t),
        ),
        (
            "`loess_by`, 5,000 groups of 100",
            peers().values(),
            groups,
            5000,
            lambda t: loessf.loess_by(u, v, labels, threads=t).fitted,
        ),
    ]:
        jobs = [functools.partial(ours, threads) for threads in (1, 2)]
        one, two, *loops = best_times(jobs + [functools.partial(loop, f, pairs) for f in functions])
        theirs, times = min(loops) * total / len(pairs), (one, two)
        row(job, duration(theirs), *(f"{duration(t)}, {ratio(theirs, t)}" for t in times))


def small_fits():
    from skmisc.loess import loess

    heading("Small fits and predictions", "job", "scikit-misc", "fastloess", "loessf", "ratio")
    for n in (30, 100, 400):
        x, y = sample(n, 1)
        x = x[:, 0]
        fits = *peers().values(), lambda x, y: loessf.loess(x, y).fitted
        *theirs, ours = best_times([functools.partial(fit, x, y) for fit in fits], 1)
        row(f"one fit, n = {n}", *map(duration, (*theirs, ours)), ratio(theirs[0], ours))
    for job, d, m in [
        ("10⁶ points, d = 1", 1, 10**6),
        ("10⁶ points, d = 2", 2, 10**6),
        ("one point", 1, 1),
    ]:
        x, y = sample(1000, d)
        z = 0.05 + 0.9 * np.random.default_rng(1).random((m, d))
        peer, fit = loess(x.T.reshape(x.shape), y), loessf.loess(x, y, threads=1)
        scrambled = z.T.reshape(z.shape)
        jobs = lambda p=peer, z=scrambled: p.predict(z).values, functools.partial(fit.predict, z)
        theirs, ours = best_times(jobs, 1)
        row(f"predict {job}", duration(theirs), "-", duration(ours), ratio(theirs, ours))


def on_one_thread(function, *arguments, **options):
    return functools.partial(function, *arguments, threads=1, **options)


def scaling():
    heading("Scaling", "job", "time", "against", "its time", "relative")

    def compare(job, call, other, its_call, repeats=1):
        def repeated():  # to take as long as the other
            for _ in range(repeats):
                its_call()

        time, its_time = np.divide(best_times([call, repeated], 1, rounds=24), [1, repeats])
        row(job, duration(time), other, duration(its_time), f"{time / its_time:.2f}")

    direct = functools.partial(on_one_thread, loessf.loess, surface="direct")
    x, y = sample(10**6, 1)
    job = "direct surface, n = 10⁶"
    compare(job, direct(x, y), "the interpolated fit", on_one_thread(loessf.loess, x, y), 10)
    compare(job, direct(x, y), "n = 10⁵", direct(*sample(10**5, 1)), 10)
    more, fewer = (on_one_thread(loessf.loess_many, *series(k)) for k in (200_000, SERIES))
    compare("200,000 series of 200", more, "20,000 series", fewer, 10)

    x, y = sample(40_000, 1)
    rng, x = np.random.default_rng(1), x[:, 0]
    clustered = rng.choice(rng.random(30), len(x)) + 1e-3 * rng.standard_normal(len(x))
    even, gap = (direct(x, y, span=0.05, weights=w) for w in (None, np.abs(x - 0.5) > 1 / 6))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", loessf.LoessWarning)
        compare("direct, n = 40,000, span .05, no weight on a third of x", gap, "even x", even)
        compare("the same, x in 30 clusters", direct(clustered, y, span=0.05), "even x", even)
        lines = [on_one_thread(loessf.lowess, v, y, 0.05, delta=0) for v in (clustered, x)]
        compare("the same, LOWESS with delta 0", lines[0], "even x", lines[1])


def in_memory():
    y = np.empty((200, 500, 1000), np.float32)
    for layer in y:
        layer[:] = np.random.default_rng(0).random(layer.shape)
    loessf.smooth(np.arange(200), y)


def lazily():
    import dask.array

    y = dask.array.random.default_rng(0).random((200, 2000, 1250), chunks=(200, 200, 250))
    loessf.smooth(np.arange(200), y).mean().compute()


def memory():
    heading("smooth's memory", "job", "input and output", "peak memory of the process")
    for job, size, function in [
        ("500,000 series of float32", "1,200 MB", in_memory),
        ("the mean of a lazy cube", "8,000 MB", lazily),
    ]:
        with tempfile.TemporaryDirectory() as folder:
            peak = subprocess.check_output(
                [sys.executable, __file__, function.__name__], cwd=folder
            )
        row(job, size, f"{float(peak):,.0f} MB")


def run():
    batches()
    small_fits()
    scaling()
    memory()


if __name__ == "__main__":
    globals()[sys.argv[1]]()
    print(peak_memory())
