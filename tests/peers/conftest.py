"""Tests with the programs that call a loess. `make test-peers` runs them."""

import pytest
from matplotlib import pyplot

import loessf


@pytest.fixture(autouse=True)
def tidy():
    yield
    loessf.compat.uninstall()
    pyplot.close("all")
