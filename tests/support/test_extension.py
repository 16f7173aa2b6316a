"""The builds for each instruction set are one program."""

import os
import subprocess
import sys

import numpy as np
import pytest
from helpers import assert_close

from loessf.support import extension

BUILDS = ["baseline", "avx2", "avx512"]
FITS = """
import sys, numpy as np, loessf
from loessf.support.extension import build_name
rng = np.random.default_rng(0)
x, y = rng.random((3001, 3)), rng.normal(size=(3001, 19))
found = [loessf.loess(x[:, :d], y[:, 0]).leverage for d in (1, 2, 3)]
for options in ({}, {"family": "symmetric"}, {"surface": "direct"}, {"method": "lowess"}):
    found.append(loessf.smooth(x[:203, 0], y[:203], **options))
found.append(loessf.stl(y, 7).trend)
np.savez(sys.argv[1], *found)
print(build_name())
"""


def fits_by(build, folder):
    path, environment = folder / f"{build}.npz", os.environ | {"LOESSF_KERNELS": build}
    command = [sys.executable, "-c", FITS, path]
    said = subprocess.check_output(command, cwd=folder, env=environment, text=True)
    assert said.strip() == build
    with np.load(path) as found:
        return list(found.values())


@pytest.mark.parametrize("build", BUILDS[1:])
def test_each_build_agrees_with_the_baseline(build, tmp_path):
    if BUILDS.index(build) > BUILDS.index(extension.build_name()):
        pytest.skip(f"the {build} build does not run here")
    for ours, theirs in zip(fits_by(build, tmp_path), fits_by("baseline", tmp_path), strict=True):
        assert_close(ours, theirs, 1e-11)
