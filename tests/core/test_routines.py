import copy
import pickle
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from helpers import assert_close, assert_same_bits, sample
from hypothesis import given
from hypothesis import strategies as st

import loessf
from loessf import LoessError, LoessWarning, lowesb, lowesd, lowese, lowesf, lowesl, lowesr
from loessf.core.layout import IV
from loessf.support import memory

X, Y = sample(60, 2)


def built(x=X, y=Y, **options):
    ws = lowesd(2, len(x), 0.5, 2, **options)
    lowesb(ws, x, y)
    return ws


def changed(array, index, value):
    array = array.copy()
    array[index] = value
    return array


@pytest.mark.parametrize(
    ("arguments", "message", "code"),
    [
        ((9, 50, 0.5, 1), "d must be at most 8", 101),
        ((0, 50, 0.5, 1), "d must be at least 1", 101),
        ((1, 0, 0.5, 1), "n must be at least 1", None),
        ((1, 2.5, 0.5, 1), "n must be a whole number", None),
        ((1, 50, 0, 1), "span f must be finite and positive", 120),
        ((1, 50, np.nan, 1), "span f must be finite", 120),
        ((1, 50, "wide", 1), "span f must be a number", 120),
        ((1, 50, 0.5, 3), "ideg must be at most 2", 195),
        ((3, 50, 0.5, 1, 7), "nvmax must be at least 8", 180),
        ((1, 2**31, 0.5, 1), r"GB of memory\), past what 32-bit", 102),
        ((1, 10**5, 0.5, 1, None, True), "leave setlf off", 102),
        ((1, 50, 0.5, 1, None, False, "fast"), "engine must be one of", None),
    ],
)
def test_lowesd_refuses(arguments, message, code):
    with pytest.raises(LoessError, match=message) as caught:
        lowesd(*arguments)
    assert caught.value.code == pickle.loads(pickle.dumps(caught.value)).code == code


def test_a_workspace_past_memory_is_refused_with_its_size(monkeypatch):
    monkeypatch.setattr(memory, "memory_limit", lambda: 10**9)
    with pytest.raises(LoessError, match=r"need 1\.1 GB"):
        lowesd(1, 10**7, 0.5, 2)


@pytest.mark.parametrize(
    ("x", "y", "w", "message"),
    [
        (X.T, Y, None, r"x must have shape \(60, 2\)"),
        (X, Y[1:], None, r"y must have shape \(60,\)"),
        (changed(X, (3, 1), np.nan), Y, None, r"x\[3, 1\] is nan"),
        (X, changed(Y, 7, np.inf), None, r"y\[7\] is inf"),
        (X, np.ma.masked_equal(Y, Y[2]), None, r"y\[2\] is nan"),
        (X, Y, changed(Y**2, 5, -1), r"w\[5\] is -1"),
        (X, Y * 1j, None, "y must be an array of real numbers"),
        (X, ["a"] * 60, None, "y must be an array of real numbers"),
        (X, Y, np.zeros(60), "error 121"),
        (X * 1e200, Y, None, "overflowed"),
        (X, np.full(60, 1.7e308), None, "overflowed"),
        (np.zeros((60, 2)) + (X[:, :1] > 0.9), Y, None, "error 12[01]"),
    ],
)
@pytest.mark.parametrize("engine", ["netlib", "lapack"])
def test_a_failed_lowesb_names_the_cause_and_can_be_repeated(x, y, w, message, engine):
    ws, fresh = (lowesd(2, 60, 0.5, 2, engine=engine) for _ in range(2))
    ws.fdiam = fresh.fdiam = 0.1
    with pytest.raises(LoessError, match=message):
        lowesb(ws, x, y, w)
    assert_same_bits(lowesb(ws, X, Y, infl=True), lowesb(fresh, X, Y, infl=True))
    assert np.array_equal(ws.iv[:49], fresh.iv[:49]) and np.array_equal(ws.v[:4], fresh.v[:4])


@pytest.mark.parametrize(
    ("d", "f", "ideg", "setlf", "code"),
    [(1, 0.05, 2, False, 104), (5, 0.9, 2, False, 105), (1, 0.5, 0, True, 196)],
)
def test_models_that_cannot_be_fitted(d, f, ideg, setlf, code):
    with pytest.raises(LoessError, match=f"error {code}"):
        lowesb(lowesd(d, 60, f, ideg, setlf=setlf), *sample(60, d))


def test_lowesf_refuses():
    with pytest.raises(LoessError, match="error 123"):
        lowesf(lowesd(2, 60, 0.5, 1), X, Y, None, X[::-1], 1)
    with pytest.raises(LoessError, match="error 186"):
        lowesf(lowesd(2, 60, 0.5, 1, 10), X, Y, None, X)
    with pytest.raises(LoessError, match="ihat"):
        lowesf(lowesd(2, 60, 0.5, 1), X, Y, None, X, 3)


def test_a_point_outside_the_box_is_named():
    ws = built(setlf=True)
    for routine in (lowese, lowesl):
        with pytest.raises(LoessError, match=r"z\[1\] = \[0.5, 3.0\].*error 122"):
            routine(ws, [[0.5, 0.5], [0.5, 3]])


def test_no_points_give_empty_results():
    ws, z = built(setlf=True), np.empty((0, 2))
    assert lowese(ws, z).shape == (0,)
    assert lowesl(ws, z).shape == lowesf(ws, X, Y, None, z, 2)[1].shape == (0, 60)


@pytest.mark.parametrize(
    ("option", "value"),
    [("fcell", -1), ("fdiam", np.inf), ("kernel", 3), ("ndist", 3), ("cdeg", [2, 0]), ("cdeg", 2)],
)
def test_options_are_checked(option, value):
    with pytest.raises(LoessError, match=option):
        setattr(lowesd(2, 60, 0.5, 2), option, value)


def test_options_are_fixed_by_the_fit():
    with pytest.raises(loessf.SequenceError):
        built().fcell = 0.1


def test_options_can_be_written_to_their_slots():
    by_name, by_slot = lowesd(2, 60, 0.5, 2), lowesd(2, 60, 0.5, 2)
    by_name.kernel, by_name.fcell = by_slot.iv[19], by_slot.v[1] = 2, 0.2
    assert_same_bits(lowesb(by_name, X, Y, infl=True), lowesb(by_slot, X, Y, infl=True))


def test_any_layout_and_type_and_inputs_stay_unchanged():
    x, y = np.round(X * 1000), np.round(Y * 1000)
    expected = lowese(built(x, y), x)
    for other in (np.asfortranarray(x), x.astype(np.int16), x.astype(">f4"), x.repeat(2, 0)[::2]):
        other.flags.writeable = False
        assert_same_bits(lowese(built(other, y.tolist()), other), expected)
        assert np.array_equal(other, x)
    hat = np.asfortranarray(np.full((3, 3), 0.1))
    loessf.lowesc(hat)
    assert (hat == 0.1).all()


@given(st.integers(0, 10**6), st.sampled_from([-(2**31), -1, 0, 1, 7, 173, 2**31 - 1]))
def test_a_damaged_iv_is_refused_or_harmless(position, value):
    for slot in (position % 49, position % 7000):
        ws = built(setlf=True)
        expected = lowese(ws, X)
        ws.iv[slot] = value
        try:
            assert_same_bits(lowese(ws, X), expected)
            lowesl(ws, X[:2])
            lowesr(ws, Y)
            lowesf(ws, X, Y, None, X[:2])
        except LoessError as error:
            assert any(word in str(error) for word in ("damaged", "lowes", "must be"))


def test_a_forged_state_is_refused():
    ws = lowesd(2, 60, 0.5, 2)
    ws.iv[IV.SEQ] = 173
    with pytest.raises(LoessError, match="damaged"):
        lowese(ws, X)


@given(
    st.integers(1, 3),
    st.integers(0, 2),
    st.sampled_from([1e-300, 1e-160, 1e-80, 1, 1e80, 1e153, 1e307]),
    st.sampled_from([1e-320, 1, 1e300]),
    st.sampled_from([2, 5, 10**6]),
    st.sampled_from(["netlib", "lapack"]),
)
def test_extreme_input_gives_an_error_or_a_finite_fit(d, ideg, scale, weight, levels, engine):
    x, y = sample(50, d)
    x = (np.floor(x * levels) / levels - 0.5) * scale
    ws = lowesd(d, 50, 0.6, ideg, engine=engine)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", LoessWarning)
        try:
            diagl = lowesb(ws, x, y, np.full(50, weight), infl=True)
        except LoessError as error:
            assert error.code in (120, 121, 124, 182)
        else:
            assert np.isfinite([diagl, lowese(ws, x)]).all()


def test_norms_survive_squares_that_overflow():
    assert_close(lowese(built(X * 2.0**300), X * 2.0**300), lowese(built(), X), 1e-12)


def test_warnings_come_as_one():
    x = np.column_stack([X[:, 0], X[:, 0]])
    with pytest.warns(LoessWarning, match="pseudoinverse.*limited by memory") as caught:
        built(x, nvmax=10)
    assert len(caught) == 1 and caught[0].filename == __file__
    with pytest.warns(LoessWarning, match="outside"):
        loessf.lowesa(1.5, 100, 1, 3)


def test_copies_are_independent():
    ws = built(setlf=True)
    expected = lowese(ws, X)
    for twin in (copy.copy(ws), pickle.loads(pickle.dumps(ws))):
        assert_same_bits(lowese(twin, X), expected)
        lowesr(twin, -Y)
        assert_same_bits(lowese(ws, X), expected)


def test_two_workspaces_in_two_threads():
    data = [sample(3000, 2, seed) for seed in range(6)]
    with ThreadPoolExecutor(2) as pool:
        together = list(pool.map(lambda pair: lowese(built(*pair), pair[0]), data))
    assert_same_bits(together, [lowese(built(x, y), x) for x, y in data])


def test_python_runs_while_fortran_does():
    x, y = sample(30_000)
    ws = lowesd(1, len(x), 0.75, 2)
    worker = threading.Thread(target=lowesb, args=(ws, x, y), kwargs={"infl": True})
    worker.start()
    seen_half_done = False
    while worker.is_alive() and not seen_half_done:
        seen_half_done = ws.reals(IV.VVAL_AT, 1)[0] != 0 and ws.seq == 171
    worker.join()
    assert seen_half_done


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: loessf.lowesw([]), "res must have shape"),
        (lambda: loessf.lowesc(np.ones((2, 3))), "L must have shape"),
        (lambda: loessf.lowesa(3, 3, 1, 3), "n must be at least 4"),
        (lambda: loessf.lowesp(Y, Y, Y**2, Y**2), "median"),
        (lambda: loessf.lowesp(Y, 0 * Y, -(Y**2), Y**2), "pwgts"),
    ],
)
def test_statistics_refuse(call, message):
    with pytest.raises(LoessError, match=message):
        call()
