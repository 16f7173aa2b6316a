import numpy as np
import pytest
from helpers import assert_close, sample
from matplotlib.collections import PolyCollection
from PIL import Image

import loessf
from loessf import plot
from loessf.plot.style import new_figure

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


def test_many_points_are_shown_by_their_density(ax):
    rng = np.random.default_rng(0)
    x = np.datetime64("2024-01-01") + np.arange(60_000) % 400
    plot.curve(loessf.loess(x, np.append(40, rng.standard_normal(59_999))), ax, level=None)
    (mesh,) = ax.collections
    counts, shades = mesh.get_array(), mesh.to_rgba(mesh.get_array())[..., 3]
    assert counts.sum() == 60_000 and len(ax.lines) == 1
    assert np.ptp(counts.sum(axis=0)[:-1]) == 0  # no stripes from whole days
    assert 0.1 < shades[-1].max() < shades.max() / 3  # the outlier is faint, but there
