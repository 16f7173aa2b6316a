"""What --plot puts on its figure."""

import itertools
import re

import numpy as np
import pytest
from helpers import ROOT
from matplotlib.figure import Figure
from matplotlib.text import Text

COMMANDS = ["fit", "lowess"]


@pytest.fixture
def drawn(run, monkeypatch):
    """Runs a command on a text, and returns its figure."""
    figures, save = [], Figure.savefig

    def saving(figure, file, **options):
        figures.append(figure)
        save(figure, file, **options | {"dpi": 30})

    monkeypatch.setattr(Figure, "savefig", saving)

    def drawn(command, content):
        outcome = run(command, "--plot", "p.png", stdin=content)
        assert outcome.status == 0 and "legend" not in outcome.err, outcome.err
        return figures[-1]

    return drawn


def texts(figure):
    return [text.get_text() for text in figure.findobj(Text) if text.get_visible()]


def groups(scales):
    rng = np.random.default_rng(0)
    return "t,u,mass,land\n" + "".join(
        f"{t},{rng.random()},{scale * (np.sin(t / 5) + 0.2 * rng.standard_normal())},_L${i}$\n"
        for (i, scale), t in itertools.product(enumerate(scales), range(30))
    )


@pytest.mark.parametrize("command", COMMANDS)
def test_panels_of_responses_have_their_names(command, drawn):
    content = (ROOT / "tests/data/files/two-y.csv").read_text()
    figure = drawn(f"{command} - --x t --y alpha beta", content)
    assert [ax.get_title() for ax in figure.axes] == ["alpha", "beta"] and "y" not in texts(figure)


@pytest.mark.parametrize("x", ["t u", "t u mass"])
def test_so_do_surfaces_and_diagnostics(x, drawn):
    content = (
        groups([1]).replace("land", "a,b").replace("_L$0$", "1,2").replace(",1,2\n", ",1,3\n", 9)
    )
    shown = texts(drawn(f"fit - --x {x} --y a b --degree 1", content))
    assert {"a", "b"} <= set(shown) and not {"y", "fitted y"} & set(shown)


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize(("scales", "shared"), [([1, 1.3, 0.8], True), ([1, 50, 0.8], False)])
def test_groups_share_a_scale_only_if_it_suits_them(command, scales, shared, drawn):
    figure = drawn(f"{command} - --x t --y mass --by land", groups(scales))
    assert (len({ax.get_ylim() for ax in figure.axes}) == 1) == shared
    for ax in figure.axes:
        assert np.ptp(ax.lines[0].get_ydata()) > np.ptp(ax.get_ylim()) / 3
    shown = texts(figure)
    assert shown.count("t") == shown.count("mass") == 1
    assert sum(bool(re.search("span|LOWESS", text)) for text in shown) == 1


def test_chosen_spans_go_with_their_panels(drawn):
    figure = drawn("fit - --x t --y mass u --span gcv", groups([1]))
    assert all("(span 0." in ax.get_title() or "(span 1" in ax.get_title() for ax in figure.axes)


def test_surfaces_that_are_alike_have_one_key(drawn):
    command = "fit - --x t u --y mass --by land --degree 1"
    assert len(drawn(command, groups([1, 1.2])).axes) == 3
    assert len(drawn(command, groups([1, 50])).axes) == 4


@pytest.mark.parametrize("command", COMMANDS)
def test_overlay(command, drawn, run):
    command += " - --x t --y mass --by land --overlay"
    (ax,) = drawn(command, groups([1] * 10)).axes
    legend = ax.get_legend()
    assert [text.get_text() for text in legend.get_texts()] == [f"_L${i}$" for i in range(10)]
    assert len({line.get_color() for line in legend.get_lines()}) == 10
    too_many = run(command, "--plot", "p.png", stdin=groups([1] * 11))
    assert too_many.status == 2 and "at most 10 curves, and there are 11" in too_many.err
    assert "goes with --plot" in run(command).error()


def test_overlay_is_for_curves(run):
    assert "one predictor" in run("fit - --x t u --y mass --overlay --plot p.png").error()


def test_lowess_has_a_legend(drawn):
    (ax,) = drawn("lowess - --x t --y mass --f 0.4", groups([1])).axes
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["LOWESS, f 0.4"]


@pytest.mark.parametrize("flags", ["fit --y a", "lowess --y a", "fit --y a b", "fit --x b --y a"])
@pytest.mark.parametrize(("step", "tick"), [(5, "0:01:00"), (1800, "6:00"), (40_000, "200:00")])
def test_times_and_durations_show_no_date(flags, step, tick, drawn):
    content = "time,a,b\n" + "".join(
        f"{t // 3600}:{t // 60 % 60:02}:{t % 60:02},{i % 5},{i * 7 % 11}\n"
        for i, t in enumerate(range(0, 30 * step, step))
    )
    shown = texts(drawn(f"{flags} --x time -", content))
    assert tick in shown and not any(re.search("1900|1899|Jan|Dec", text) for text in shown)


def test_each_decomposition_has_its_stack_of_axes(drawn):
    figure = drawn("stl - --x t --y mass --by land --period 4 6 --xlabel day", groups([1, 5, 9]))
    shown = texts(figure)
    assert len(figure.axes) == 12 and shown.count("season (6)") == shown.count("day") == 3
    assert {"_L$0$", "_L$2$"} <= set(shown)
