"""The whole table of state by call."""

import numpy as np
import pytest
from helpers import sample

import loessf
from loessf.core.layout import IV
from loessf.support import extension

X, Y = sample(40)
CALLS = {
    "lowesb": lambda ws, path: loessf.lowesb(ws, X, Y),
    "lowesf": lambda ws, path: loessf.lowesf(ws, X, Y, None, X),
    "lowese": lambda ws, path: loessf.lowese(ws, X),
    "lowesl": lambda ws, path: loessf.lowesl(ws, X),
    "lowesr": lambda ws, path: loessf.lowesr(ws, Y),
    "losave": loessf.losave,
    "lofort": loessf.lofort,
}
# A positive entry is the state after the call, a negative one the error.
TABLE = {
    "sized": (173, 172, -173, -173, -173, -173, -173),
    "direct": (173, 172, -172, -172, -172, -172, -172),
    "built": (-174, 172, 173, 173, 173, 173, 173),
    "built without setlf": (-174, 172, 173, -175, -175, 173, 173),
    "built then direct": (173, 172, -172, -172, -172, -172, -172),
    "read": (-174, -171, 173, -175, -175, 173, 173),
    "seq 174": (-171, 172, -173, -173, -173, -173, -173),
    "seq 0": (-171, -171, -173, -173, -173, -173, -173),
}


def workspace(state, path):
    ws = loessf.lowesd(1, len(X), 0.5, 1, setlf="without" not in state)
    if "built" in state or state == "read":
        loessf.lowesb(ws, X, Y)
    if "direct" in state:
        loessf.lowesf(ws, X, Y, None, X)
    if state == "read":
        loessf.losave(ws, path)
        ws = loessf.loread(path)
    if "seq" in state:
        ws.iv[IV.SEQ] = int(state[4:])
    return ws


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("state", TABLE)
def test_state_by_call(state, call, tmp_path, monkeypatch):
    expected = dict(zip(CALLS, TABLE[state], strict=True))[call]
    ws = workspace(state, tmp_path / "tree")
    if expected > 0:
        CALLS[call](ws, tmp_path / "out")
        assert ws.seq == expected
        return
    before = ws.iv.copy(), ws.v.copy()
    monkeypatch.setattr(extension, "fortran", None)  # no Fortran may run
    with pytest.raises(loessf.SequenceError) as caught:
        CALLS[call](ws, tmp_path / "out")
    assert caught.value.code == -expected
    assert np.array_equal(ws.iv, before[0]) and np.array_equal(ws.v, before[1])


@pytest.mark.parametrize("call", CALLS)
def test_no_workspace(call, tmp_path):
    with pytest.raises(loessf.SequenceError, match="lowesd"):
        CALLS[call](None, tmp_path / "out")


def test_fortran_keeps_the_order_for_its_own_callers():
    iv, v, s = np.zeros(50, np.int32), np.zeros(50), np.zeros(1)
    extension.fortran.lowese(iv, 50, 50, v, 1, s, s)
    assert iv[0] == 173
    extension.fortran.lowesb(X, Y, Y, s, False, iv, 50, 50, v)
    assert iv[0] == 171
    for version, d, nvmax, code in [(105, 1, 9, 100), (106, 9, 9, 101), (106, 1, 9, 102)]:
        extension.fortran.lowesd(version, iv, 50, 50, v, d, 9, 0.5, 1, nvmax, False)
        assert iv[0] == code
