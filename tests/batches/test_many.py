"""Each series of a batch is the fit of that series alone."""

import pickle
import re

import numpy as np
import pytest
from helpers import assert_close, assert_same_bits, quietly, use_engines, with_warning

import loessf
from loessf import LoessError, loess, loess_by, loess_many
from loessf.doubts import names, words
from loessf.support.parallel import progress


def case(seed):
    rng = np.random.default_rng(seed)

    def pick(*values):
        return values[rng.integers(len(values))]

    d, n, count = pick(1, 1, 1, 2, 2, 3), pick(40, 70, 130), 4
    x = pick(rng.random, rng.standard_exponential)((n, d))
    x = np.round(x, 1) if seed % 7 == 0 else x
    y = (
        np.sin(3 * x).sum(axis=1)[:, None] * rng.normal(size=count)
        + rng.standard_t(3, (n, count)) / 4
    )
    options = {
        "span": pick(0.5, 0.75, 1.4, "aicc", "gcv", "loocv", "aicc1")
        if d == 1
        else pick(0.75, 1.4),
        "degree": pick(0, 1, 2, 2),
        "family": pick("gaussian", "gaussian", "symmetric"),
        "iterations": pick(2, 4, "auto"),
        "surface": pick("interpolate", "interpolate", "direct"),
        "statistics": pick(*["approximate"] * 4, "exact"),
        "trace_hat": pick("exact", "exact", "approximate"),
        "normalize": pick(True, False),
    }
    options |= pick(
        *[{}] * 6,
        {"split": "longest_edge", "blending": "linear"},
        {"bucket": 9},
        {"engine": "netlib"},
        {"span": 0.75, "neighbors": 30},
        {"span": 0.75, "enp_target": 4 * d},
        {"alltree": True},
        {"distance": "mahalanobis"},
    )
    if d > 1 and seed % 3 == 0 and "distance" not in options:
        options["parametric"] = np.arange(d) == 0
        options["drop_square"] = options["parametric"] & (options["degree"] == 2)
    weights = pick(
        None, None, rng.random(n), rng.random((n, count)) * (rng.random((n, count)) > 0.1)
    )
    y[:, 1:3][rng.random((n, 2)) < 0.1] = np.nan
    y[5, 3] = pick(y[5, 3], -9999)
    if seed % 11 == 0:
        x[3, 0] = np.nan
    return x, y, weights, options, np.nan_to_num(0.6 * x[:8] + 0.5 * x[8:16])


def assert_agrees(ours, theirs, label):
    assert np.array_equal(np.isnan(ours), np.isnan(theirs)), label
    assert_close(np.nan_to_num(ours), np.nan_to_num(theirs), 1e-9, label)


@pytest.mark.filterwarnings("ignore::loessf.LoessWarning")
@pytest.mark.parametrize("seed", range(90))
def test_each_series_equals_an_engine_on_it_alone(seed, monkeypatch):
    x, y, weights, options, z = case(seed)
    count, extrapolate = y.shape[1], seed % 2 == 0
    w = np.broadcast_to(1.0 if weights is None else weights.reshape(len(x), -1), y.shape)
    fits = loess_many(x, y, weights=weights, **options)
    labels = np.repeat(range(count), len(x))
    groups = loess_by(np.tile(x, (count, 1)), y.T.ravel(), labels, weights=w.T.ravel(), **options)
    band = fits.interval(z, 0.9, "prediction", extrapolate=extrapolate)
    by_group = groups.interval(
        np.tile(z, (count, 1)),
        np.repeat(range(count), 8),
        0.9,
        "prediction",
        extrapolate=extrapolate,
    )
    assert_same_bits(fits.predict(z, extrapolate), band.fit)
    for j in range(count):
        if j in fits.errors:
            with pytest.raises(LoessError):
                loess(x, y[:, j], weights=w[:, j], **options)
            continue
        own = fits[j]
        with monkeypatch.context() as patch:
            use_engines(patch)
            alone = loess(x, y[:, j], weights=w[:, j], **options)
        expected = alone.interval(z, 0.9, "prediction", extrapolate=extrapolate)
        for name in ("fitted", "residuals"):
            assert_agrees(getattr(fits, name)[:, j], getattr(alone, name), name)
            assert_agrees(getattr(own, name), getattr(alone, name), name)
        assert_agrees(groups.fitted[labels == j], alone.fitted, "groups")
        for name in ("s", "enp", "df", "span", "n"):
            ours = [
                getattr(fits, name)[j],
                groups.table[name][list(groups).index(j)],
                getattr(own, name),
            ]
            assert ours == pytest.approx([getattr(alone, name)] * 3, rel=1e-9), name
        for name in ("fit", "se", "lower", "upper"):
            assert_agrees(getattr(band, name)[:, j], getattr(expected, name), name)
            assert_agrees(getattr(by_group, name)[8 * j : 8 * j + 8], getattr(expected, name), name)
        assert fits.doubts.get(j, ()) == alone.doubts == own.doubts


@pytest.mark.filterwarnings("ignore::loessf.LoessWarning")
@pytest.mark.parametrize("criterion", ["aicc", "gcv", "loocv"])
def test_spans_whose_scores_tie_are_chosen_alike(criterion):
    rng = np.random.default_rng(17)
    x, y = np.round(3 * rng.random(80)), rng.normal(size=(80, 12))
    alone = [loess(x, column, span=criterion).span for column in y.T]
    assert loess_many(x, y, span=criterion).span.tolist() == alone


def series(count, n=60):
    rng, x = np.random.default_rng(0), np.linspace(0, 3, n)
    return x, np.sin(x)[:, None] + rng.normal(0, 0.1, (n, count))


@pytest.mark.parametrize("options", [{}, {"family": "symmetric"}, {"span": "gcv"}], ids=str)
def test_failures_are_counted_in_one_warning_and_blank_series_are_not(options):
    x, y = series(20)
    y[:, :3], y[2:, 3:9], y[7, 9] = np.nan, np.nan, np.inf
    y[:, 10] *= 1e100
    fits, warning = with_warning(loess_many, x, y, **options)
    assert warning.startswith("7 of 20 series (3, 4, 5, 6, 7, ...) could not be fitted")
    assert list(fits.errors) == list(range(10)) and "is inf in row 7" in str(fits.errors[9])
    assert np.isnan([fits.fitted[:, :10], fits.interval(x).se[:, :10]]).all()
    assert np.isfinite(fits.s[10:]).all() and np.isnan(fits.s[:10]).all()
    assert_close(fits.fitted[:, 10], loess(x, y[:, 10], **options).fitted, 1e-9)
    with pytest.raises(KeyError, match="series 3 could not be fitted"):
        fits[3]
    assert np.isnan(loess_many(x, y[:, :3], **options).fitted).all()


def test_doubts_name_their_series():
    x, y = series(6, 100)
    y[25, [1, 4]] = -9999
    fits, warning = with_warning(loess_many, x, y, family="symmetric", iterations=2, span=0.4)
    doubt = f"in 2 of 6 series (1, 4), {words.sentences(names.WILD_VALUE)[0]}"
    assert re.sub(r" \(in the first, -9999 at x = [^)]*\)", "", warning).startswith(doubt)
    assert with_warning(fits.predict, [1])[1] == doubt
    fits = loess_many(x, y, family="symmetric", iterations="auto", span=0.4)
    assert (
        "6 of 6 series (0, 1, 2, 3, 4, ...), some points are outside"
        in with_warning(fits.predict, [4])[1]
    )
    assert "far beyond the range" in with_warning(fits.predict, [4000], extrapolate=True)[1]


@pytest.mark.parametrize("options", [{}, {"family": "symmetric"}], ids=str)
def test_results_do_not_depend_on_threads_or_on_the_other_series(options):
    x, y = series(9000 if not options else 900)
    y[7, ::5] = np.nan
    whole = loess_many(x, y, threads=1, **options).fitted
    assert_same_bits(loess_many(x, y, threads=3, **options).fitted, whole)
    for part in (slice(1, 2), slice(131, 500)):
        assert_same_bits(loess_many(x, y[:, part], **options).fitted, whole[:, part])


@pytest.mark.parametrize("family", ["gaussian", "symmetric"])
@pytest.mark.parametrize("surface", ["interpolate", "direct"])
def test_a_series_takes_its_variances_only_from_one_with_the_same_rows_and_weights(family, surface):
    x, y = series(12)
    w, z = np.ones(y.shape), [-0.1, 0.05, 1, 2.9]
    y[:4, 2:4], y[9, 4:6], y[:, 6], w[::2, 9:11] = np.nan, np.nan, np.nan, 3
    options = {"family": family, "surface": surface}
    with quietly():
        band = loess_many(x, y, weights=w, **options).interval(z, extrapolate=True)
        for j in set(range(12)) - {6}:
            fits = loess_many(x, y[:, [j, 6]], weights=w[:, [j, 6]], **options)
            alone = fits.interval(z, extrapolate=True)
            assert_same_bits([band.fit[:, j], band.se[:, j]], [alone.fit[:, 0], alone.se[:, 0]])


@pytest.mark.parametrize("axis", [0, 1, -1])
def test_any_axis_of_any_array(axis):
    x, y = series(6)
    cube = np.moveaxis(y.reshape(60, 2, 3), 0, axis).astype(np.float32)
    fits, flat = loess_many(x, cube, axis=axis), loess_many(x, y.astype(np.float32))
    assert_same_bits(np.moveaxis(fits.fitted, axis, 0).reshape(60, 6), flat.fitted)
    assert fits.s.shape == (2, 3) and fits.predict([1, 2]).shape[axis] == 2
    assert fits[1, -1].s == flat[5].s == pytest.approx(fits.s[1, 2])
    assert_same_bits(pickle.loads(pickle.dumps(fits)).interval([1]).se, fits.interval([1]).se)


@pytest.mark.parametrize(
    "arrange",
    [
        np.asfortranarray,
        lambda y: np.repeat(y, 2, axis=1)[:, ::2],
        lambda y: np.asfortranarray(np.repeat(y, 3, axis=0))[::3],
        lambda y: y[::-1, ::-1].copy()[::-1, ::-1],
        lambda y: y.astype(">f8"),
        lambda y: np.rec.fromarrays([np.zeros(y.shape, np.int8), y]).f1,
    ],
    ids=["by series", "every other", "every third row", "backwards", "swapped", "unaligned"],
)
@pytest.mark.parametrize(("count", "n"), [(1, 31), (3, 60), (39, 61), (700, 103)])
def test_results_do_not_depend_on_how_y_lies_in_memory(arrange, count, n):
    x, y = series(count, n)
    y[3, 2::7] = np.nan
    plain, other = loess_many(x, y), loess_many(x, arrange(y))
    assert_same_bits(plain.residuals, y - plain.fitted)
    for name in ("fitted", "residuals", "s"):
        assert_same_bits(getattr(other, name), getattr(plain, name))


def test_a_broadcast_series_is_fitted_as_often_as_it_stands():
    x, y = series(1)
    fits = loess_many(x, np.broadcast_to(y, (60, 20)))
    assert_same_bits(fits.fitted, np.tile(loess_many(x, y).fitted, 20))


@pytest.mark.parametrize("surface", ["interpolate", "direct"])
@pytest.mark.parametrize("span", [0.1, 0.75])
def test_an_offset_stays_out_of_the_rounding(surface, span):
    x, y = series(3, 201)
    y = np.round(y * 2**10) / 2**10  # so that adding the offset is exact
    y[:, 2] = 0
    moved = y + np.array([1e11, -1e11, 0.1])
    near, far = (loess_many(x, v, span=span, surface=surface) for v in (y, moved))
    assert far.s == pytest.approx(near.s, rel=1e-12) and far.s[2] == 0
    assert (far.fitted[:, 2] == 0.1).all()


@pytest.mark.parametrize("offset", [1e3, 1e9])
def test_rejected_zeros_do_not_bring_an_offset_into_the_rounding(offset):
    x = np.arange(256) / 256
    line = offset + 3 * x
    y = np.where(np.isin(np.arange(256), [50, 120]), 0, line)
    options = {"family": "symmetric", "iterations": 10}
    alone, fits = loess(x, y, **options), loess_many(x, y[:, None], **options)
    for fitted, s in ((alone.fitted, alone.s), (fits.fitted[:, 0], fits.s[0])):
        assert max(np.abs(fitted - line).max(), s) <= 2 * np.spacing(offset)


@pytest.mark.parametrize("value", [np.nan, 1e300, -9999])
def test_a_row_of_weight_0_may_hold_anything(value):
    x, y = series(2)
    y[20, 1], w = value, np.arange(60) != 20
    fits, alone = loess_many(x, y, weights=w), loess(x, y[:, 1], weights=w)
    assert_agrees(fits.fitted[:, 1], alone.fitted, "fitted")
    assert (fits.n[1], fits.s[1]) == pytest.approx((alone.n, alone.s), rel=1e-9)


def test_one_series_none_and_masked_values():
    x, y = series(2)
    assert loess_many(x, y[:, 0]).s == pytest.approx(loess(x, y[:, 0]).s)
    assert loess_many(x, y[:, :0]).predict([1, 2]).shape == (2, 0)
    assert loess_many(x, y[:, :0]).errors == {}
    masked = np.ma.masked_greater(y, 1.1)
    assert_same_bits(loess_many(x, masked).fitted, loess_many(x, masked.filled(np.nan)).fitted)


def test_the_fits_keep_their_own_data():
    x, y = series(3)
    fits = loess_many(x, y)
    before = fits.predict([1.0]), y - fits.fitted
    x += 1
    y += 1
    assert_same_bits(fits.predict([1.0]), before[0])
    assert_same_bits(fits.residuals, before[1])


def test_the_fits_keep_their_own_options_and_nothing_of_the_input():
    (x, y), parametric = series(300), [True, False]
    x = np.column_stack([x, np.cos(40 * x)])
    fits = loess_many(x, y, parametric=parametric)
    before, parametric[0] = fits.predict(x[:2]), False
    assert_same_bits(fits.predict(x[:2]), before)
    assert len(pickle.dumps(fits)) < 2.5 * y.nbytes


def test_going_through_the_fits():
    x, y = series(3)
    fits = loess_many(x, {1: y[:, 0], 2: y[:, 1] * np.nan, "c": y[:, 2]})
    assert list(fits) == [fits[1], None, fits["c"]]
    assert [key in fits for key in (1, 2, "c", "d", 7)] == [True, False, True, False, False]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"axis": 1}, "x has 60 rows, but y has 3 along axis 1"),
        ({"axis": 2}, "axis must be at most 1"),
        ({"weights": np.ones((60, 2))}, r"shape \(60,\) or that of y"),
        ({"weights": -np.ones(60)}, "must not be negative"),
        ({"degree": 3}, "degree"),
        ({"x": "time"}, "only if y is an xarray"),
        ({"x": np.full(60, np.inf)}, "is inf in row 0"),
        ({"y": np.full((60, 2), "a")}, "real numbers"),
    ],
)
def test_mistakes_of_the_call_are_raised(change, message):
    with pytest.raises(LoessError, match=message):
        loess_many(**dict(zip("xy", series(3), strict=True)) | change)


def test_ctrl_c_stops_a_batch_early():
    fractions = []

    def interrupt(label, fraction):
        if label == "series":
            fractions.append(fraction)
            raise KeyboardInterrupt

    token = progress.set(interrupt)
    try:
        with pytest.raises(KeyboardInterrupt), quietly():
            loessf.loess_many(*series(20_000), family="symmetric")
    finally:
        progress.reset(token)
    assert fractions[-1] < 0.5
