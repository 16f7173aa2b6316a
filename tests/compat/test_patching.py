import importlib.util
import subprocess
import sys

import pytest
import skmisc.loess
import statsmodels.api
import statsmodels.nonparametric.api
from statsmodels.nonparametric import smoothers_lowess

import loessf


@pytest.fixture(autouse=True)
def undone():
    yield
    loessf.compat.uninstall()


def names():
    homes = smoothers_lowess, statsmodels.nonparametric.api, statsmodels.api.nonparametric
    return [skmisc.loess.loess, skmisc.loess.loess_anova, *(home.lowess for home in homes)]


def test_install_can_be_repeated_and_undone():
    before, ours = names(), loessf.compat.skmisc
    for _ in range(2):
        loessf.compat.install()
        loessf.compat.install()
        assert names() == [ours.loess, ours.loess_anova, *[loessf.compat.statsmodels.lowess] * 3]
        loessf.compat.uninstall()
        assert names() == before


def test_neither_original_need_be_installed(monkeypatch):
    monkeypatch.setitem(sys.modules, "skmisc", None)
    monkeypatch.delitem(sys.modules, "skmisc.loess")
    monkeypatch.setitem(sys.modules, "statsmodels", None)
    loessf.compat.install()
    from skmisc.loess import loess

    assert loess is loessf.compat.skmisc.loess is __import__("skmisc.loess").loess.loess
    assert importlib.util.find_spec("skmisc") and importlib.util.find_spec("skmisc.loess")
    assert sys.modules["statsmodels"] is None
    loessf.compat.uninstall()
    with pytest.raises(ImportError):
        importlib.import_module("skmisc.loess")


def test_importing_patches_nothing(tmp_path):
    script = """if True:
        import sys, loessf
        assert "loessf.compat" not in sys.modules
        loessf.compat.skmisc.loess, loessf.compat.statsmodels.lowess
        assert not {"skmisc", "statsmodels"} & set(sys.modules)"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=tmp_path)
