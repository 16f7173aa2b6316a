"""Plots have the same curves after install(), and loessf computes them."""

from unittest import mock

import numpy as np
import plotly.express
import plotnine
import pytest
import seaborn
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from plotnine.data import mpg

import loessf


def ggplot(method, **options):
    plot = plotnine.ggplot(mpg, plotnine.aes("displ", "hwy", color="drv"))
    axes = (plot + plotnine.geom_smooth(method=method, method_args={}, **options)).draw().axes[0]
    bands = [band.get_paths()[0].vertices for band in axes.collections]
    return np.concatenate([*(line.get_xydata() for line in axes.lines), *bands])


def regplot():
    axes = seaborn.regplot(mpg, x="displ", y="hwy", lowess=True, ax=Figure().subplots())
    return axes.lines[0].get_xydata()


def trendline():
    return plotly.express.scatter(mpg, x="displ", y="hwy", trendline="lowess").data[1].y


@pytest.mark.parametrize(
    "draw, module, name",
    [
        (lambda: ggplot("loess"), "skmisc", "loess"),
        (lambda: ggplot("auto", span=0.9, level=0.8), "skmisc", "loess"),
        (lambda: ggplot("loess", fullrange=True), "skmisc", "loess"),
        (lambda: ggplot("lowess", se=False), "statsmodels", "lowess"),
        (regplot, "statsmodels", "lowess"),
        (trendline, "statsmodels", "lowess"),
    ],
    ids=["plotnine loess", "plotnine auto", "fullrange", "plotnine lowess", "seaborn", "plotly"],
)
def test_the_same_curves(draw, module, name):
    expected = draw()
    module = getattr(loessf.compat, module)
    with mock.patch.object(module, name, wraps=getattr(module, name)) as ours:
        loessf.compat.install()
        assert_allclose(draw(), expected, rtol=1e-7 if name == "loess" else 1e-8)
    assert ours.called and len(expected) > 20
