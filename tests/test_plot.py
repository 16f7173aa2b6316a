import io

import numpy as np
import pytest
from helpers import assert_close, sample
from matplotlib.collections import PolyCollection
from matplotlib.dates import date2num
from PIL import Image

import loessf
from loessf import plot
from loessf.plot.coverage import covered_heights
from loessf.plot.style import new_figure
from loessf.support.errors import warn

X, Y = sample(100, 2)


@pytest.fixture
def ax():
    return new_figure(6, 4).subplots()


def test_curve(ax):
    fit = loessf.loess({"cost in $ or $": X[:, 0]}, Y)
    assert plot.curve(fit, ax=ax, level=0.9) is ax
    dots, line = ax.lines
    assert np.array_equal(dots.get_ydata(), Y)
    assert_close(line.get_ydata(), fit.predict(line.get_xdata()), 1e-14)
    top = ax.collections[0].get_paths()[0].vertices[:, 1].max()
    assert top == pytest.approx(fit.interval(line.get_xdata(), 0.9).upper.max())
    assert ax.get_xlabel() == "cost in $ or $"


@pytest.mark.parametrize("dated", [False, True])
def test_contours_with_cells(ax, dated):
    first = np.datetime64("2024-01-01") + (X[:, 0] * 900).astype(int) if dated else X[:, 0]
    fit = loessf.loess({"first": first, "second": X[:, 1]}, Y)
    plot.contours(fit, ax, cells=True)
    (cells,) = (item for item in ax.collections if isinstance(item, PolyCollection))
    assert len(cells.get_paths()) == np.count_nonzero(fit.kd.a == 0)
    corners = np.vstack([path.vertices for path in cells.get_paths()])
    assert np.abs(corners[:, 0].min() - ax.get_xlim()[0]) < 0.01 * np.ptp(ax.get_xlim())


def test_diagnostics():
    fit = loessf.loess(X, np.append(np.nan, Y[1:]))
    structure, _, normality = plot.diagnostics(fit, new_figure(9, 3).subplots(1, 3))
    assert np.array_equal(structure.lines[0].get_ydata(), fit.residuals[1:])
    assert np.array_equal(normality.lines[0].get_ydata(), np.sort(fit.residuals[1:]))


def test_selection(ax):
    result = loessf.select_span(X, Y, "gcv")
    assert plot.selection(result, ax).lines[1].get_xydata().tolist() == [
        [result.span, result.fit.gcv]
    ]


@pytest.mark.parametrize("dated", [False, True])
def test_animation(tmp_path, dated):
    x = np.datetime64("2024-01-01") + np.arange(100) if dated else X[:, 0]
    plot.animate(loessf.loess(x, Y), tmp_path / "fit.gif", frames=4)
    with Image.open(tmp_path / "fit.gif") as image:
        assert image.n_frames == 4


def test_the_wrong_kind_of_fit(ax):
    with pytest.raises(loessf.LoessError, match="curve needs a fit with 1 predictor, not 2"):
        plot.curve(loessf.loess(X, Y), ax)
    with pytest.raises(loessf.LoessError, match="no cells"):
        plot.contours(loessf.loess(X, Y, surface="direct"), ax, cells=True)


def heights_at(fit, points):
    u, v, heights = covered_heights(fit)
    return [heights.flat[np.argmin(np.hypot(u - a, v - b))] for a, b in points]


def test_the_empty_corners_of_a_diagonal_cloud_are_blank(ax):
    rng = np.random.default_rng(1)
    x = rng.random((300, 1)) + 0.02 * rng.standard_normal((300, 2))
    fit = loessf.loess(x, np.sin(4 * x[:, 0]) + 0.2 * rng.standard_normal(300), span=0.4)
    corner, middle = heights_at(fit, [(0, 1), (0.5, 0.5)])
    assert corner is np.ma.masked and middle == pytest.approx(np.sin(2), abs=0.1)
    low, high = plot.contours(fit, ax).collections[0].get_clim()
    assert (
        fit.y.min() - 0.3 < low < fit.fitted.min() and fit.fitted.max() < high < fit.y.max() + 0.3
    )


def test_the_gap_between_clusters_is_blank_and_an_even_cloud_has_none():
    x = X / 5 + np.arange(100)[:, None] % 3 // [1, 2] % 2
    assert heights_at(loessf.loess(x, Y, degree=1), [(0.6, 0.1)])[0] is np.ma.masked
    design = np.column_stack([np.arange(100) % 4, X[:, 0]])
    for x in (X, design):
        assert covered_heights(loessf.loess(x, Y))[2].mask.mean() < 0.01


def test_a_wide_gap_between_set_levels_is_blank():
    x = np.column_stack([np.resize([0, 1, 2, 10], 100), X[:, 0]])
    between, far = heights_at(loessf.loess(x, Y, degree=1), [(1.5, 0.5), (6, 0.5)])
    assert np.isfinite(between) and far is np.ma.masked


@pytest.mark.parametrize("axis", [0, 1])
def test_cells_on_dates_when_the_first_rows_are_left_out(ax, axis):
    days = np.datetime64("2024-01-01") + 9 * np.arange(100)
    columns = [("day", days), ("other", X[:, 1])][:: 1 - 2 * axis]
    fit = loessf.loess(dict(columns), np.where(np.arange(100) < 10, np.nan, Y))
    plot.contours(fit, ax, cells=True)
    (cells,) = (item for item in ax.collections if isinstance(item, PolyCollection))
    corners = np.vstack([path.vertices for path in cells.get_paths()])[:, axis]
    assert_close([corners.min(), corners.max()], date2num(days[[10, -1]]), 3e-4)


def test_many_points_are_shown_by_their_density(ax):
    rng = np.random.default_rng(0)
    x = np.datetime64("2024-01-01") + np.arange(60_000) % 400
    plot.curve(loessf.loess(x, np.append(5.5, rng.standard_normal(59_999))), ax, level=None)
    (mesh,) = ax.collections
    counts, shades = mesh.get_array(), mesh.to_rgba(mesh.get_array())[..., 3]
    assert counts.sum() == 60_000 and len(ax.lines) == 1 and min(counts.shape) > 150
    assert np.ptp(counts.sum(axis=0)[:-1]) == 0  # no stripes from whole days
    assert 0.1 < shades[-1].max() < shades.max() / 3  # the lone point is faint, but there
    assert shades.max() < 0.51 and ax.child_axes[0].get_ylabel() == "points per cell"


@pytest.mark.parametrize("n", [40, 1000, 50_000])
def test_far_outliers_are_clipped_and_counted(ax, n):
    x = np.linspace(0, 1, n)
    y = np.sin(5 * x) + 0.2 * np.random.default_rng(0).standard_normal(n)
    y[[10, 20, 30]] = 90, -400, 35
    plot.curve(loessf.loess(x, y, family="symmetric"), ax)
    assert np.abs(ax.get_ylim()).max() < 3
    assert [text.get_text() for text in ax.texts] == ["3 outliers clipped"]
    ax.set_ylim(-2, 100)
    ax.figure.savefig(io.BytesIO())
    assert ax.texts[0].get_text() == "1 outlier clipped"


@pytest.mark.parametrize("y", [np.exp(9 * X[:, 0]), 1.0 * (np.arange(100) == 50), Y])
def test_what_belongs_to_the_picture_is_not_clipped(ax, y):
    plot.curve(loessf.loess(X[:, 0], y), ax, level=None)
    assert not ax.texts and ax.get_ylim()[1] > y.max()


@pytest.mark.parametrize("scale", [1, 0.83, 1.7, 2900, 3.3e-5])
def test_contours_have_round_levels_and_rimmed_points(ax, scale):
    plot.contours(loessf.loess(X, scale * Y), ax)
    levels = ax.collections[0].levels
    step = levels[1] - levels[0]
    assert f"{step:.3e}"[:5] in ("1.000", "2.000", "5.000") and 5 < len(levels) < 17
    assert_close(levels / step, np.round(levels / step), 1e-9)
    (points,) = ax.lines
    assert (points.get_color(), points.get_markeredgecolor()) == ("black", "white")


def test_a_curve_raises_a_doubt_once(ax, monkeypatch):
    for name in ("predict", "interval"):
        method = getattr(loessf.LoessFit, name)
        monkeypatch.setattr(
            loessf.LoessFit, name, lambda *a, method=method, **k: warn("doubt") or method(*a, **k)
        )
    with pytest.warns(loessf.LoessWarning) as caught:
        plot.curve(loessf.loess(X[:, 0], Y), ax)
    assert len(caught) == 1
