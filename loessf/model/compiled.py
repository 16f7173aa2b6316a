"""Which fits the compiled driver can make, and what its reports mean. For one fit or for arrays."""

from collections.abc import Callable
from typing import Any

from loessf.engines import UNTIL_SETTLED, Recipe, Report
from loessf.model import doubts
from loessf.model.options import Options

# In nanoseconds. A longer fit is left to the general driver, whose overhead it does not notice,
# and which has threads and sees Ctrl-C.
LONGEST_FIT = 5e6


def can_compile(options: Options) -> bool:
    plain = options.engine == "fast" and options.distance == "euclidean" and not options.alltree
    return plain and len(options.parametric) <= 4


def cost(options: Options, n: Any, neighbors: Any, bucket: Any) -> Any:
    """Of one fit in nanoseconds, roughly."""
    d = len(options.parametric)
    sites = n if options.surface == "direct" else 2**d + 2 ** (d - 1) * n / (bucket + 1)
    each = 100 + (neighbors**0.5 * 30 if d == 1 else neighbors * options.terms**2 / 8)
    passes = 10 if options.fits == UNTIL_SETTLED else options.fits
    return 3000 + passes * (sites * each + 20 * n * d * d)


def recipe_for(options: Options, weighted: bool) -> Recipe:
    direct = options.surface == "direct"
    return Recipe(
        fits=options.fits,
        tau=options.tau,
        exact_trace=direct or "exact" in (options.trace_hat, options.statistics),
        cross_validate=False,
        extrapolate=False,
        second_opinion=False,
        direct=direct,
        normalize=options.normalize,
        longest_edge=options.split == "longest_edge",
        linear=options.blending == "linear",
        weighted=weighted,
        d=len(options.parametric),
        distance_axes=options.parametric.count(False),
        degree=options.degree,
        drop_square=tuple(options.drop_square[j] for j in options.axes),
    )


def judge(
    report: Report,
    options: Options,
    neighbors: Any,
    s: Any,
    delta1: Any,
    second_opinion: Callable[[Any], Any],
) -> Any:
    """The doubts, but for those about rows without y.

    `second_opinion` is told which fits may have been misled, and gives their `doubts_of_start`.
    """
    record, plain, last, rejections = report
    trace, counted, fits = record.trace, record.counted, options.fits
    leverages = record.least_leverage, record.most_leverage
    enp, direct = delta1 + 2 * trace - counted, options.surface == "direct"
    found = doubts.of_smoother(plain, trace, leverages, enp, counted, options.degree, direct)
    if fits != 1:
        of_passes = doubts.first_of(
            doubts.of_rejections(last, rejections, fits == UNTIL_SETTLED),
            doubts.of_scale(s, rejections, trace, delta1, counted),
        )
        if fits != UNTIL_SETTLED:
            suspect = doubts.may_be_misled(of_passes, last, rejections, neighbors)
            of_passes = doubts.first_of(second_opinion(suspect), of_passes)
        found = doubts.first_of(found, of_passes)
    return found + (found == 0) * doubts.of_weightless_rows(last)


def doubts_of_start(second: Report) -> Any:
    return doubts.of_start(second.record.difference, second.last, second.rejections)
