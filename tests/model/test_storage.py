import contextlib
import json
import pickle

import numpy as np
import pytest
from helpers import ROOT, assert_close, assert_same_bits, sample
from hypothesis import given
from hypothesis import strategies as st

import loessf
from loessf import LoessError

FORMAT_1 = ROOT / "tests/data/format-1.loess"


def observed(fit, z):
    band = fit.interval(z, extrapolate=True)
    numbers = [fit.n, fit.s, fit.enp, fit.df, fit.aicc, fit.span]
    arrays = fit.fitted, fit.residuals, fit.robust, fit.leverage, band.fit, band.se
    return np.concatenate([numbers, *arrays, fit.gradient(z, extrapolate=True).ravel()])


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"engine": "netlib", "family": "symmetric"},
        {"engine": "lapack", "surface": "direct"},
        {"family": "symmetric", "trace_hat": "approximate", "parametric": [True, False]},
        {"surface": "direct", "family": "symmetric", "statistics": "exact", "neighbors": 50},
        {"distance": "great_circle", "alltree": True},
        {"distance": "mahalanobis", "span": "gcv"},
        {"split": "longest_edge", "blending": "linear", "bucket": 1},
    ],
    ids=str,
)
def test_a_loaded_or_pickled_fit_gives_the_same_bits(options, tmp_path):
    x, y = sample(120, 2)
    y[5] = x[9, 0] = np.nan
    z = sample(30, 2, 1)[0] * 1.1
    fit = loessf.loess(x, y, weights=1 + x[:, 1], **options)
    fit.save(tmp_path / "fit")
    for twin in (loessf.load(tmp_path / "fit"), pickle.loads(pickle.dumps(fit))):
        assert_same_bits(observed(twin, z), observed(fit, z))
        assert_same_bits(twin.interval(x[:5]).upper, fit.interval(x[:5]).upper)
        assert twin.summary() == fit.summary()
    assert [path.name for path in tmp_path.iterdir()] == ["fit"]


def test_a_file_of_format_1_opens_whole():
    fit = loessf.load(FORMAT_1)
    expected = json.loads(FORMAT_1.with_suffix(".json").read_text())
    assert fit.summary() == expected["summary"]
    assert_close(np.nan_to_num(observed(fit, expected["z"])), expected["observed"], 1e-12)


@given(st.integers(0, 10**6), st.booleans())
def test_a_damaged_file_is_refused_or_unharmed(tmp_path_factory, position, cut):
    content = bytearray(FORMAT_1.read_bytes())
    position %= len(content)
    content[position] ^= 0x55
    path = tmp_path_factory.mktemp("damaged") / "fit"
    path.write_bytes(content[:position] if cut else content)
    try:
        fit = loessf.load(path)
    except LoessError as error:
        assert "damaged" in str(error)
    else:
        assert_same_bits(observed(fit, [0.5, 0.5]), observed(loessf.load(FORMAT_1), [0.5, 0.5]))


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("header", lambda h: str(h).replace('_format": 1', '_format": 2'), "upgrade loessf"),
        ("vval", lambda vval: vval[1:], "damaged"),
        ("a", lambda a: a + 1, "damaged"),
        ("robust", lambda robust: robust[1:], "damaged"),
        ("y", lambda y: y.astype(object), "damaged"),
    ],
)
def test_an_edited_file(name, change, message, tmp_path):
    with np.load(FORMAT_1) as archive:
        np.savez(tmp_path / "fit.npz", **dict(archive) | {name: change(archive[name])})
    with pytest.raises(LoessError, match=message):
        loessf.load(tmp_path / "fit.npz")


def test_one_flipped_bit_anywhere(tmp_path):
    path, fit = tmp_path / "fit", loessf.loess(*sample(12))
    fit.save(path)
    content = np.frombuffer(path.read_bytes(), np.uint8)
    for byte in range(0, len(content), 3):
        path.write_bytes(content ^ (np.arange(len(content)) == byte) * np.uint8(1 << byte % 8))
        with contextlib.suppress(LoessError):
            again = loessf.load(path)
            assert_same_bits([again.y, again.predict(fit.x)], [fit.y, fit.fitted])
            assert again.summary() == fit.summary()


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    st.lists,
    max_leaves=3,
)


@given(st.data())
def test_any_contents_give_a_fit_or_our_error(tmp_path_factory, data):
    with np.load(FORMAT_1) as archive:
        arrays = dict(archive)
    header = json.loads(str(arrays["header"]))
    part = data.draw(st.sampled_from([arrays, header, header["options"]]))
    junk = (
        st.binary(max_size=9).map(lambda b: np.frombuffer(b, np.uint8)) if part is arrays else JSON
    )
    arrays["header"] = None
    part[data.draw(st.sampled_from(sorted(part)))] = data.draw(junk)
    arrays["header"] = json.dumps(header) if arrays["header"] is None else arrays["header"]
    path = tmp_path_factory.mktemp("any") / "fit.npz"
    np.savez(path, **arrays)
    try:
        assert "loess" in loessf.load(path).summary()
    except LoessError as error:
        assert str(path) in str(error)
