"""The routines against netlib's recorded answers."""

import pytest
from helpers import assert_close, assert_same_bits

from loessf.support import _baseline, extension
from loessf.verify.cases import recorded
from loessf.verify.replay import replay

WORKSPACE = recorded("workspace")
CASES = recorded("kernels") | WORKSPACE
INPUTS = {"params", "x", "y", "w", "z", "y2", "p", "pi_in", "r", "res", "yhat", "pwgts", "rwgts"}
INPUTS |= {"L", "d", "tau", "n", "f"}


@pytest.mark.parametrize("build", [_baseline, extension.fortran], ids=["baseline", "chosen"])
@pytest.mark.parametrize("name", CASES)
def test_every_field_has_netlibs_bits(name, build, monkeypatch):
    monkeypatch.setattr(extension, "fortran", build)
    results = {field: value for _, field, value in replay(name, CASES[name])}
    assert results.keys() == CASES[name].keys() - INPUTS
    for field, value in results.items():
        assert_same_bits(value, CASES[name][field], field)


@pytest.mark.parametrize("name", WORKSPACE)
def test_lapack_is_close(name):
    for _, field, value in replay(name, CASES[name], "lapack"):
        if field != "iv_head":  # which records the engine
            assert_close(value, CASES[name][field], 1e-11, field)


def test_lapack_is_really_another_implementation():
    name = "09-uniform-d2"
    results = {field: value for _, field, value in replay(name, CASES[name], "lapack")}
    assert (results["vval"] != CASES[name]["vval"]).any()
