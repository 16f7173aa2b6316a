"""What loessf.plotnine and loessf.seaborn put on the axes."""

import re

import numpy as np
import pandas as pd
import pytest
import seaborn.objects as so
from helpers import ROOT
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from plotnine import aes, facet_wrap, geom_smooth, ggplot
from plotnine.data import economics, mpg

import loessf


def with_plotnine(data, x, y, span=0.75, level=0.95, options=None, **variables):
    smooth = geom_smooth(
        method=loessf.plotnine.loess, span=span, level=level, method_args=options or {}
    )
    axes = (ggplot(data, aes(x, y, **variables)) + smooth).draw().axes[0]
    bands = [band.get_paths()[0].vertices for band in axes.collections]
    return [line.get_xydata() for line in axes.lines], bands


def with_seaborn(data, x, y, span=0.75, level=0.95, options=None, **variables):
    stat, axes = loessf.seaborn.Loess(span, level=level, options=options or {}), Figure().subplots()
    plot = so.Plot(data, x=x, y=y).add(so.Line(), stat, **variables)
    plot.add(so.Band(), stat, **variables).on(axes).plot()
    return [line.get_xydata() for line in axes.lines], [band.get_xy() for band in axes.patches]


either = pytest.mark.parametrize("draw", [with_plotnine, with_seaborn])


@either
def test_groups_weights_options_and_bands(draw):
    data = mpg.assign(drv=mpg.drv.astype(str)).sort_values("drv")
    options = {"degree": 1, "family": "symmetric"}
    lines, bands = draw(data, "displ", "cty", 0.9, 0.8, options, color="drv", weight="cyl")
    for (_, group), line, outline in zip(data.groupby("drv"), lines, bands, strict=True):
        fit = loessf.loess(group.displ, group.cty, weights=group.cyl, span=0.9, **options)
        band = fit.interval(line[:, 0], 0.8)
        assert_allclose(line[[0, -1], 0], [group.displ.min(), group.displ.max()])
        assert_allclose(line[:, 1], band.fit)
        assert_allclose(np.unique(outline[:, 1]), np.unique([band.lower, band.upper]))


@pytest.mark.filterwarnings("ignore:neighbouring residuals")
@either
def test_dates(draw):
    (line,), _ = draw(economics, "date", "unemploy", span=0.2)
    fit = loessf.loess(economics.date, economics.unemploy, span=0.2)
    assert_allclose(line[:, 1], fit.predict(fit.grid(len(line))), rtol=1e-6)


@either
def test_mpg_by_class(draw):
    with pytest.warns(loessf.LoessWarning) as caught:
        lines, bands = draw(mpg, "displ", "hwy", color="class")
    assert any("a group of 5 points" in str(warning.message) for warning in caught)
    assert len(lines) == len(bands) == 7
    assert all(((line[:, 1] > 12) & (line[:, 1] < 44)).all() for line in lines)


@either
def test_every_group_from_two_points_up_has_a_line(draw):
    sizes = np.arange(2, 9)
    x = np.random.default_rng(0).random(sizes.sum())
    data = pd.DataFrame({"x": x, "y": 1 + 2 * x, "size": np.repeat(sizes, sizes).astype(str)})
    with pytest.warns(loessf.LoessWarning, match="too small"):
        lines, _ = draw(data, "x", "y", color="size")
    assert len(lines) == len(sizes)
    for line in lines:
        assert_allclose(line[:, 1], 1 + 2 * line[:, 0])


def test_plotnine_over_the_full_range_after_its_own_loess_has_left_a_span_behind():
    plot = ggplot(mpg, aes("displ", "hwy"))
    (plot + geom_smooth(method="loess", span=0.4)).draw()
    smooth = geom_smooth(method=loessf.plotnine.loess, se=False, fullrange=True, span=0.9)
    axes = (plot + smooth + facet_wrap("year")).draw().axes[0]
    z, values = axes.lines[0].get_xydata().T
    early = mpg[mpg.year == 1999]
    assert z.max() > early.displ.max() and not axes.collections
    assert_allclose(values, loessf.loess(early.displ, early.hwy, span=0.9).predict(z, True))


def test_plotnine_honours_a_span_that_its_own_loess_has_left_behind_too():
    (ggplot(mpg, aes("displ", "hwy")) + geom_smooth(method="loess", span=0.4)).draw()
    ((line,), _) = with_plotnine(mpg, "displ", "hwy", options={"span": 0.4})
    assert_allclose(line[:, 1], loessf.loess(mpg.displ, mpg.hwy, span=0.4).predict(line[:, 0]))


@either
@pytest.mark.parametrize(
    "asked", [{"noise": "unequal", "simultaneous": True}, {"kind": "slope"}, {}]
)
def test_bands_under_other_noise(draw, asked):
    cars = mpg.assign(lot=[f"lot {row % 20}" for row in range(len(mpg))])  # each across all of x
    variables = {} if asked else {"clusters": "lot"}
    (line,), (outline,) = draw(cars, "displ", "cty", options={"noise": None} | asked, **variables)
    asked = asked or {"clusters": cars.lot}
    band = loessf.loess(mpg.displ, mpg.cty).interval(line[:, 0], **asked)
    assert_allclose(np.unique(outline[:, 1]), np.unique([band.lower, band.upper]))


def test_seaborn_along_y():
    axes = Figure().subplots()
    plot = so.Plot(mpg, x="hwy", y="displ")
    plot.add(so.Line(), loessf.seaborn.Loess(level=None), orient="y").on(axes).plot()
    values, z = axes.lines[0].get_xydata().T
    assert_allclose(values, loessf.loess(mpg.displ, mpg.hwy).predict(z))


def test_the_manual(tmp_path, monkeypatch):
    """Its examples that need these programs are fenced as `py`, which `make test` passes over."""
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/other-programs.md").read_text()
    exec("".join(re.findall(r"(?ms)^```py\n(.*?)^```", page)), {})
    assert {path.name for path in tmp_path.iterdir()} == {"plotnine.png", "seaborn.png"}
