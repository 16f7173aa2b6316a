"""What each option costs, beside the plain fit: for a small fit, a large one and a batch."""

import warnings
from functools import partial

import numpy as np
from many import series
from timing import best_time, best_times, duration, heading, row, sample

import loessf

OPTIONS = [
    {"weights": True},
    {"gaps": True},
    {"span": 0.1},
    {"degree": 1},
    {"family": "symmetric"},
    {"family": "symmetric", "iterations": "auto"},
    {"surface": "direct"},
    {"statistics": "exact"},
    {"trace_hat": "approximate"},
    {"cell": 0.05},
    {"blending": "linear"},
    {"split": "longest_edge"},
    {"alltree": True},
    {"alltree": True, "gaps": True},
    {"distance": "mahalanobis"},
    {"enp_target": 6},
    {"span": "aicc"},
    {"span": "aicc1"},
    {"span": "gcv"},
    {"span": "loocv"},
    {"span": "ar1"},
    {"engine": "netlib", "trace_hat": "approximate"},
]


def job(function, x, y, weights=False, gaps=False, **options):
    rng = np.random.default_rng(1)
    y = np.where(rng.random(y.shape) < 0.1, np.nan, y) if gaps else y
    options |= {"weights": rng.uniform(0.5, 2, len(x))} if weights else {}
    return partial(function, x, y, threads=1, **options)


def multiple(call, plain, budget=0.5):
    first = best_time(call, 1e-9)
    times = best_times([call, plain], budget, rounds=int(np.clip(budget / first, 1, 8)))
    return min(first, times[0]), times[1]


def named(options):
    words = {"weights": "prior weights", "gaps": "10% of y missing"}
    return ", ".join(words.get(name) or f"`{name}={value!r}`" for name, value in options.items())


def each_option():
    sizes = [
        (loessf.loess, *sample(200, 1)),
        (loessf.loess, *sample(10**5, 1)),
        (loessf.loess_many, *series(500)),
    ]
    heading("What each option costs", "option", "n = 200", "n = 10⁵", "500 series of 200")
    row("none", *(duration(best_time(job(*size), 0.5)) for size in sizes))
    for options in OPTIONS:
        times = (multiple(job(*size, **options), job(*size)) for size in sizes)
        row(named(options).replace("'", '"'), *(f"{a / b:.3g}" for a, b in times))


def costly_jobs():
    heading("Costly jobs", "job", "time", "against", "its time", "relative")

    def compare(name, call, other, its_call):
        time, its_time = multiple(call, its_call, 3)
        row(name, duration(time), other, duration(its_time), f"{time / its_time:.3g}")

    for n, size in ((200, "200"), (10**6, "10⁶")):
        fit = partial(job, loessf.loess, *sample(n, 1))
        compare(f'`span="aicc"`, n = {size}', fit(span="aicc"), "one fit", fit())
    gappy = partial(job, loessf.loess_many, *series(2000), gaps=True)
    compare("2,000 series with gaps, exact", gappy(statistics="exact"), "approximate", gappy())
    smooth = partial(job, loessf.smooth, *series(2000))
    lines, direct = smooth(method="lowess", nsteps=0), smooth(surface="direct")
    compare("2,000 series, LOWESS with `nsteps=0`", lines, "the direct surface", direct)


def run():
    warnings.simplefilter("ignore", loessf.LoessWarning)
    costly_jobs()
    each_option()
