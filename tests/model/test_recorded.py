"""loess() against netlib's recorded answers."""

import numpy as np
import pytest
from helpers import assert_close, assert_same_bits, classic, dense_statistics

import loessf
from loessf.support import _baseline, extension
from loessf.verify.cases import recorded

CASES = recorded("driver")


def results(case, engine):
    fit = loessf.loess(
        case["x"], case["y"], weights=case.get("weights"), engine=engine, **case["params"]
    )
    at_z = {"predicted": fit.predict(case["z"]), "se": fit.interval(case["z"]).se}
    for field in case.keys() - {"x", "y", "z", "weights", "params"}:
        yield field, at_z[field] if field in at_z else getattr(fit, field)


@pytest.mark.parametrize("name", CASES)
def test_netlib_engine_has_the_same_bits(name):
    for field, value in results(CASES[name], "netlib"):
        if field == "se":
            assert_close(value, CASES[name][field], 1e-12)
        else:
            assert_same_bits(value, CASES[name][field], field)


@pytest.mark.parametrize(
    ("engine", "build", "tolerance"),
    [
        ("lapack", extension.fortran, 1e-11),
        ("fast", extension.fortran, 1e-9),
        ("fast", _baseline, 1e-9),
    ],
)
@pytest.mark.parametrize("name", CASES)
def test_other_engines_are_close(name, engine, build, tolerance, monkeypatch):
    monkeypatch.setattr(extension, "fortran", build)
    case = expected = CASES[name]
    if engine == "fast" and "weights" in case and case["params"].get("statistics") == "exact":
        delta1, delta2, factor = dense_statistics(case["x"], case["weights"], **case["params"])
        enp = delta1 + 2 * case["trace_hat"] - len(case["y"])
        expected = case | {
            "one_delta": delta1,
            "two_delta": delta2,
            "enp": enp,
            "df": delta1**2 / delta2,
        }
        expected |= {"s": case["s"] * factor, "se": case.get("se", 0) * factor}
    for field, value in results(case, engine):
        assert_close(value, expected[field], tolerance, field)


FIRST = [True, False]
CLASSIC = {
    "gas": ({"span": 2 / 3}, [5.524449058336074, 0.34039105721301516, 4.883437290199948]),
    "ethanol": (
        {"span": 0.25, "parametric": FIRST, "drop_square": FIRST},
        [18.108510768090838, 0.17938670442713076, 3.8127466630661817],
    ),
    "air": ({"span": 0.8}, [15.698741849745502, 0.432635141379447, 3.118113516903333]),
    "galaxy": (
        {"span": 0.35, "normalize": False, "family": "symmetric", "iterations": 5},
        [19.63244568877417, 12.113936103139972, 1759.1197642105003],
    ),
    "madeup": ({"span": 0.5}, [14.919811548512826, 0.96930211979022, 13.898675271398938]),
}


def classic_fit(name, **options):
    table = np.loadtxt(classic(name), delimiter=",", skiprows=1)
    return loessf.loess(table[:, :-1], table[:, -1], **options)


@pytest.mark.parametrize(("engine", "tolerance"), [("netlib", 0), ("fast", 1e-9)])
@pytest.mark.parametrize("name", CLASSIC)
def test_classic_data(name, engine, tolerance):
    options, expected = CLASSIC[name]
    fit = classic_fit(name, engine=engine, **options)
    np.testing.assert_allclose([fit.enp, fit.s, fit.fitted[0]], expected, rtol=tolerance)


def test_the_gas_example_of_netlibs_readme():
    fit = classic_fit("gas", span=2 / 3)
    band, test = fit.interval(0.665, level=0.99), loessf.anova(classic_fit("gas", span=1), fit)
    np.testing.assert_allclose([band.lower[0], band.upper[0]], [0.407208, 1.98562], rtol=5e-6)
    np.testing.assert_allclose(
        [test.dfn, test.dfd, test.f, test.p], [2.5531, 15.663, 10.1397, 0.000860102], rtol=5e-5
    )
