"""Example data."""

from importlib import resources

import numpy as np

from loessf.support.arguments import Floats


def melanoma() -> tuple[Floats, Floats]:
    """The years 1936 to 1972, and the age-adjusted incidence of melanoma per 100,000 people.

    From the Connecticut Tumor Registry (Houghton, Flannery and Viola, 1980).
    """
    with (resources.files("loessf") / "data" / "melanoma.csv").open() as file:
        year, incidence = np.loadtxt(file, delimiter=",", skiprows=1, unpack=True)
    return year, incidence
