"""The symmetric family: refitting with bisquare weights."""

import math
from dataclasses import dataclass

import numpy as np

from loessf.core.statistics import lowesp
from loessf.engines import bisquare, robustness
from loessf.engines.interface import Solution
from loessf.model.problem import Problem
from loessf.support.arguments import Floats


@dataclass(frozen=True)
class RobustFit:
    solution: Solution
    weights: Floats  # that it used
    compared: tuple[Floats, Floats]  # their difference estimates s


def refit_robustly(problem: Problem, solution: Solution) -> RobustFit:
    data, engine = problem.data, problem.engine
    y, w = data.response, np.ones(data.n) if data.w is None else data.w
    robust, scale = np.ones(data.n), math.inf
    for _ in range(problem.options.iterations - 1):
        residuals, rounding = y - solution.fitted, engine.rounding(solution.fitted)
        weights, median, _ = robustness(residuals)
        if median < rounding:
            # Most points are fitted exactly, so only the others can give a scale. It must not grow
            # again once the outliers are all that is left of them.
            sizes = np.abs(residuals)
            if sizes.max() <= rounding:
                break
            median = min(scale, float(np.median(sizes[sizes > rounding])))
            weights = bisquare(residuals, max(median, 1000 * rounding))
        scale, combined = median, w * weights
        if not combined.any():
            break
        solution, robust = engine.fit(y, combined), weights

    exact = (np.abs(y - solution.fitted) <= engine.rounding(solution.fitted)) | (w == 0)
    if 2 * np.count_nonzero(exact) > data.n:  # the pseudovalues would divide by their median, 0
        return RobustFit(solution, robust, (robust * y, robust * solution.fitted))
    pseudo = lowesp(y, solution.fitted, w, robust)
    return RobustFit(solution, robust, (pseudo, engine.fit(pseudo, data.w).fitted))
