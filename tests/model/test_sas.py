"""SAS-style trees, span selection, and the textbook form."""

import itertools

import numpy as np
import pytest
from helpers import ROOT, assert_close, inner_points, sample, textbook

from loessf import LoessError, kdtree, loess, select_span

SAS = {"split": "longest_edge", "blending": "linear", "degree": 1}


def test_the_melanoma_example_of_sas():
    year, incidence = np.loadtxt(ROOT / "loessf/data/melanoma.csv", delimiter=",", skiprows=1).T
    fit = loess(year, incidence, span="aicc", **SAS)
    assert fit.neighbors == 9 and fit.options.leaf_size(fit.n) == 1
    assert sorted(fit.kd.vertices["x"]) == year.tolist()
    printed = [round(value, 5) for value in (fit.rss, fit.trace_hat, fit.gcv, fit.aicc)]
    assert printed == [2.03105, 8.62243, 0.00252, -1.17277]


def leaves(x, lower, upper, bucket):
    if len(x) <= bucket:
        return [(lower, upper)]
    axis = np.argmax(upper - lower)
    cut = np.sort(x[:, axis])[len(x) // 2]
    left, moved = x[:, axis] < cut, np.arange(x.shape[1]) == axis
    return leaves(x[left], lower, np.where(moved, cut, upper), bucket) + leaves(
        x[~left], np.where(moved, cut, lower), upper, bucket
    )


@pytest.mark.filterwarnings("ignore:the interpolated fit")  # with d = 4 it is worse than the mean
@pytest.mark.parametrize("d", [1, 2, 3, 4])
def test_tree_and_linear_blending_against_a_plain_calculation(d):
    x, y = sample(200, d)
    fit = loess(x, y, span=0.4, normalize=False, **SAS)
    boxes = leaves(x, x.min(axis=0), x.max(axis=0), 16)
    cells = fit.kd.cells[fit.kd.cells["axis"] < 0]
    corners = [
        [cell[f"{name}_{side}"] for side in ("lower", "upper") for name in fit.names]
        for cell in cells
    ]
    assert sorted(corners) == sorted([*lower, *upper] for lower, upper in boxes)

    z = np.vstack([x, inner_points(x, 50)])
    expected = []
    for point in z:
        lower, upper = next(
            box
            for box in boxes
            if (point >= box[0]).all() and ((point < box[1]) | (box[1] == x.max(axis=0))).all()
        )
        h = (point - lower) / (upper - lower)
        sides = np.array(list(itertools.product([False, True], repeat=d)))
        values = textbook(x, y, np.where(sides, upper, lower), 80, 1)[:, 0]
        expected.append(np.prod(np.where(sides, h, 1 - h), axis=1) @ values)
    assert_close(fit.predict(z), expected, 1e-10)
    assert_close(fit.fitted, expected[:200], 1e-10)


@pytest.mark.filterwarnings("ignore::loessf.LoessWarning")
@pytest.mark.parametrize("blending", ["linear", "cubic"])
@pytest.mark.parametrize("levels", [(2, 2), (5, 1), (3, 40), (40,)])
def test_ties_do_not_make_it_loop(levels, blending):
    x = np.random.default_rng(0).integers(levels, size=(300, len(levels))).astype(float)
    fit = loess(x, x.sum(axis=1), span=1.5, bucket=1, **SAS | {"blending": blending})
    assert_close(fit.fitted, x.sum(axis=1), 1e-10)
    assert_close(fit.gradient(x)[:, 0], np.ones(300), 1e-9)


@pytest.mark.parametrize("engine", ["fast", "netlib"])
def test_bucket_with_the_default_split(engine):
    x, y = sample(100, 2)
    by_bucket, by_cell = loess(x, y, bucket=7, engine=engine), loess(x, y, cell=0.1)
    assert np.array_equal(by_bucket.kd.xi, by_cell.kd.xi)


def test_tables_are_in_the_users_units_and_order():
    x, y = sample(200, 3)
    x = x * [1e-15, 50, 1] + [0, 1000, 0]
    fit = loess(dict(zip("abc", x.T, strict=True)), y, parametric="a", span=0.5)
    cells, vertices = fit.kd.cells, fit.kd.vertices
    points = np.column_stack([vertices[name] for name in "abc"])
    direct = loess(x, y, parametric=[True, False, False], span=0.5, surface="direct")
    assert_close(vertices["prediction"], direct.predict(points, extrapolate=True), 1e-9)
    for row, cell in enumerate(cells):
        if cell["axis"] >= 0:
            name, low, high = "abc"[cell["axis"]], cells[cell["low"]], cells[cell["high"]]
            assert name != "a" and low["parent"] == high["parent"] == row
            assert low[f"{name}_upper"] == cell["cut"] == high[f"{name}_lower"]
            assert np.isclose(x[:, cell["axis"]], cell["cut"], rtol=1e-14).any()
    assert direct.kd is None


def test_the_tree_alone():
    x, y = sample(200, 2)
    alone, fitted = kdtree(x), loess(x, y, normalize=False).kd
    assert alone.cells.tobytes() == fitted.cells.tobytes() and alone.vval is None
    assert np.array_equal(alone.vertices["x1"], fitted.vertices["x1"])
    with pytest.raises(LoessError, match="bucket"):
        kdtree(x, 0)


def test_the_criteria():
    x, y = sample(60)
    fit = loess(x, y, neighbors=25, surface="direct", statistics="exact")
    hat = np.column_stack([textbook(x, unit, x, 25, 2)[:, 0] for unit in np.eye(60)])
    residual = (np.eye(60) - hat) @ (np.eye(60) - hat).T
    variance, trace = np.mean((y - hat @ y) ** 2), np.trace(hat)
    delta1, delta2, nu = np.trace(residual), np.sum(residual**2), np.sum(hat**2)
    assert fit.aicc == pytest.approx(np.log(variance) + 1 + 2 * (trace + 1) / (58 - trace))
    assert fit.gcv == pytest.approx(60 * variance / (60 - trace) ** 2)
    penalty = delta1 / delta2 * (60 + nu) / (delta1**2 / delta2 - 2)
    assert fit.aicc1 == pytest.approx(60 * (np.log(variance) + penalty))
    left_out = [textbook(x, y, x[[i]], 25, 2, np.arange(60) != i)[0, 0] for i in range(60)]
    assert fit.loocv == pytest.approx(np.mean((y - left_out) ** 2))


@pytest.mark.parametrize("criterion", ["aicc", "aicc1", "gcv", "loocv"])
@pytest.mark.parametrize("seed", range(3))
def test_the_search_finds_the_deeper_of_two_minima(seed, criterion):
    rng = np.random.default_rng(seed)
    x = np.linspace(0, 1, 300)
    y = 3 * np.sin(5 * x) + 0.35 * np.sin(70 * x) + 0.5 * rng.standard_normal(300)
    found = select_span(x, y, criterion, surface="direct")
    every = select_span(x, y, criterion, np.arange(5, 301) / 300, surface="direct")
    assert getattr(found.fit, criterion) == every.table[criterion].min()
    assert found.span < 0.15 and len(found.table) < 100


def test_selection_uses_the_exact_trace():
    x, y = sample(500)
    assert select_span(x, y, trace_hat="approximate").span == select_span(x, y).span


def test_given_spans():
    x, y = sample(50)
    selection = select_span(x, y, "gcv", [0.9, 0.01, 0.08, 0.5], family="symmetric")
    assert selection.table["span"].tolist() == [0.5, 0.9]
    assert selection.table["gcv"][1] == loess(x, y, span=0.9, family="symmetric").gcv
    assert selection.fit.gcv == selection.table["gcv"].min()
    for spans, message in [([0.01], "at least 0.1"), ([], "at least one"), ([-1], "positive")]:
        with pytest.raises(LoessError, match=message):
            select_span(x, y, spans=spans)
    with pytest.raises(LoessError, match="neighbors cannot be given"):
        loess(x, y, span="aicc", neighbors=9)


@pytest.mark.parametrize("engine", ["fast", "netlib"])
@pytest.mark.parametrize("degree", [0, 1, 2])
@pytest.mark.parametrize(("d", "q"), [(1, 7), (1, 29), (1, 100), (2, 29)])
def test_the_textbook_form(d, q, degree, engine):
    x, y = sample(100, d)
    fit = loess(x, y, neighbors=q, degree=degree, surface="direct", normalize=False, engine=engine)
    grid = fit.grid(12).reshape(-1, d)
    assert_close(fit.fitted, textbook(x, y, x, q, degree)[:, 0], 1e-10)
    assert_close(fit.predict(grid), textbook(x, y, grid, q, degree)[:, 0], 1e-10)
