"""A C caller gets netlib's recorded bits."""

import numpy as np
import pytest
from helpers import assert_same_bits
from legacy.prefix import flat, for_c, run

from loessf.verify.cases import recorded

WORKSPACES, KERNELS = recorded("workspace"), recorded("kernels")
ROWS_FIRST = {"vval"}
RESULTS = "diagl", "vval", "v_head", "s_x", "s_z", "L_z", "s_z_y2"


def kernels(routine):
    return [name for name in KERNELS if name.startswith(routine)]


@pytest.mark.parametrize("name", WORKSPACES)
def test_fits(prefix, name):
    case = WORKSPACES[name]
    for static in False, True:
        outcome = run(prefix.driver(static=static), "replay", stdin=for_c(case))
        for field in case:
            if field.removeprefix("direct_") in RESULTS:
                expected = case[field].ravel("C" if field in ROWS_FIRST else "F")
                assert_same_bits(outcome[field], expected, field)
        names = {name for name, _ in outcome.lines}
        assert not names & {"ehg182", "dot_", "swap_"}


@pytest.mark.parametrize("name", WORKSPACES)
def test_a_workspace_filled_by_hand(prefix, name):
    case = WORKSPACES[name]
    outcome = run(prefix.driver(), "regrow", stdin=for_c(case))
    assert_same_bits(outcome["vertices"], flat(case["vertices"]))
    assert_same_bits(outcome["regrown_s_x"], case["s_x"])
    assert_same_bits(outcome["regrown_s_z"], case["s_z"])


@pytest.mark.parametrize("name", kernels("lowesw"))
def test_lowesw(prefix, name):
    case = KERNELS[name]
    outcome = run(prefix.driver(), "lowesw", stdin=flat(len(case["res"]), case["res"]).tobytes())
    assert_same_bits(outcome["rw"], case["rw"])


@pytest.mark.parametrize("name", kernels("lowesp"))
def test_lowesp(prefix, name):
    case = KERNELS[name]
    data = flat(len(case["y"]), *(case[key] for key in ("y", "yhat", "pwgts", "rwgts")))
    assert_same_bits(run(prefix.driver(), "lowesp", stdin=data.tobytes())["ytilde"], case["ytilde"])


@pytest.mark.parametrize("name", kernels("lowesc"))
def test_lowesc(prefix, name):
    case = KERNELS[name]
    outcome = run(prefix.driver(), "lowesc", stdin=flat(len(case["L"]), case["L"]).tobytes())
    assert_same_bits(outcome["statistics"], flat(case["trl"], case["delta1"], case["delta2"]))


def test_ehg196_and_lowesa(prefix):
    case = KERNELS["lowesa-0"]
    rows = [case[key] for key in ("d", "tau", "n", "f")] + [np.zeros(len(case["d"]))] * 2
    outcome = run(prefix.driver(), "lowesa", stdin=flat(len(case["d"]), rows).tobytes())
    assert_same_bits(outcome["statistics"], flat([case["trl"], case["delta1"], case["delta2"]]))
