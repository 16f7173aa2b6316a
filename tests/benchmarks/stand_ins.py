"""loessf.compat beside the originals, through the same calls."""

from functools import partial

import numpy as np
from skmisc.loess import loess
from statsmodels.nonparametric.smoothers_lowess import lowess
from timing import best_time, duration, heading, ratio, row, sample

from loessf import compat

SIZES = (100, 2_000, 30_000)


def fitted_values(loess, x, y, **options):
    smooth = loess(x, y, **options)
    smooth.fit()
    return smooth.outputs.fitted_values


def curve(loess, x, y):
    return loess(x, y).predict(np.linspace(x.min(), x.max(), 80)).values


def band(loess, x, y):
    return loess(x, y).predict(np.linspace(x.min(), x.max(), 80), stderror=True).confidence()


def smoothed(lowess, x, y, **options):
    return lowess(y, x, **options)


def run():
    heading("The stand-ins", "call", "n", "original", "loessf.compat")
    loesses, lowesses = (loess, compat.skmisc.loess), (lowess, compat.statsmodels.lowess)
    for title, job, pair, sizes in [
        ("loess, span 0.3, as in scanpy", partial(fitted_values, span=0.3), loesses, SIZES),
        ("loess, symmetric", partial(fitted_values, family="symmetric"), loesses, SIZES),
        ("loess, a curve of 80 points", curve, loesses, SIZES),
        # scikit-misc's standard errors take memory in proportion to n squared.
        ("loess, with its band, as in plotnine", band, loesses, SIZES[:2]),
        ("lowess, as in seaborn", smoothed, lowesses, SIZES),
        ("lowess, delta 1% of the range", partial(smoothed, delta=0.01), lowesses, SIZES),
    ]:
        for n in sizes:
            x, y = sample(n, 1)
            theirs, ours = (best_time(partial(job, f, x[:, 0].copy(), y), 1.0) for f in pair)
            row(title, f"{n:,}", duration(theirs), f"{duration(ours)}, {ratio(theirs, ours)}")
