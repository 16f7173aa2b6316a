"""The same data in some container, in each role and at each entry point, beside NumPy's result."""

import warnings

import numpy as np

import loessf
from loessf import LoessError
from loessf.compat import skmisc, statsmodels
from loessf.sklearn import LoessRegressor
from loessf.support.tabular import is_table, table_columns
from loessf.support.unwrapping import unwrap

N = 60
WHOLE = {
    "x": np.arange(60.0),
    "y": np.round(1000 * np.sin(np.arange(60) / 9)),
    "weights": 1.0 + np.arange(60) % 3,
    "labels": np.arange(60.0) % 2,
    "z": np.arange(60.0)[::-1] // 2,
}


def _stand_in(x, y, weights, labels, z):
    return skmisc.loess(x, y, weights, surface="direct").predict(z).values


def _estimator(x, y, weights, labels, z):
    return LoessRegressor().fit({"x": x}, y, weights).predict({"x": z})


def _routines(x, y, weights, labels, z):
    loessf.lowesb(ws := loessf.lowesd(1, N, 0.75, 2), x, y, weights)
    return loessf.lowese(ws, z)


ENTRY_POINTS = {
    "loess": lambda x, y, weights, labels, z: loessf.loess(x, y, weights=weights).interval(z).upper,
    "lowess": lambda x, y, weights, labels, z: loessf.lowess(x, y, weights=weights).predict(z),
    "loess_by": lambda x, y, weights, labels, z: loessf.loess_by(
        x, y, labels, weights=weights
    ).predict(z, labels),
    "loess_many": lambda x, y, weights, labels, z: loessf.loess_many(x, y, weights=weights).predict(
        z
    ),
    "smooth at": lambda x, y, weights, labels, z: loessf.smooth(x, y, weights=weights, at=z),
    "smooth by": lambda x, y, weights, labels, z: loessf.smooth(x, y, weights=weights, by=labels),
    "scikit-misc": _stand_in,
    "statsmodels": lambda x, y, weights, labels, z: statsmodels.lowess(y, x, xvals=z),
    "estimator": _estimator,
    "routines": _routines,
}


def _outcome(function, arguments):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return np.ravel(unwrap(_bare(function(**arguments)), "").array)
        except LoessError as error:
            return error


def _bare(result):
    return table_columns(result)[0] if is_table(result) else result


def refusals(container):
    """Where the container is refused though NumPy's array is taken. It must be right elsewhere.

    `container` takes whole numbers, and a mask of those that are missing.
    """
    refused = set()
    for role, values in WHOLE.items():
        for gaps in (np.arange(N) == 7, np.zeros(N, bool)):
            for name, function in ENTRY_POINTS.items():
                expected = _outcome(function, WHOLE | {role: np.where(gaps, np.nan, values)})
                given = container(np.where(gaps, -9999, values).astype(int), gaps)
                found = _outcome(function, WHOLE | {role: given})
                if isinstance(expected, LoessError):
                    assert isinstance(found, LoessError), (role, name)
                elif isinstance(found, LoessError):
                    refused.add((role, name))
                else:
                    np.testing.assert_allclose(
                        found, expected, 1e-9, 1e-9, err_msg=f"{role}, {name}"
                    )
    return refused


def listed(values, gaps):
    return [None if gap else value for value, gap in zip(values.tolist(), gaps, strict=True)]


def with_nan(values, gaps):
    return np.where(gaps, np.nan, values)
