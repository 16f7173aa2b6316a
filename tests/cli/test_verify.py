import subprocess

import numpy as np
import pytest
from helpers import ROOT
from legacy.prefix import Prefix

from loessf.cli import main
from loessf.support import extension
from loessf.verify.report import Report

FOLDERS = "dloess", "dloess/parts", "linalg"
SOURCES = [path for name in FOLDERS for path in sorted(ROOT.glob(f"fortran/{name}/*.f"))]


def library(folder, sources, *flags):
    """Compiled as one file, which is several times quicker."""
    (folder / "all.f").write_text("".join(source.read_text() for source in sources))
    command = ["gfortran", "-shared", "-fPIC", f"-I{ROOT}/fortran/dloess", *flags, folder / "all.f"]
    subprocess.run([*command, "-llapack", "-o", folder / "lib.so"], check=True)
    return str(folder / "lib.so")


def test_recorded_answers(capsys):
    assert main(["verify"]) == 0
    assert "lowesb        59328     59328" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["libloessf.so", "libdloess.so"])
def test_the_libraries_that_meson_builds_pass(name, tmp_path_factory):
    assert main(["verify", "--library", str(Prefix(tmp_path_factory).lib / name)]) == 0


@pytest.mark.skipif(extension.build_name() == "baseline", reason="needs fused multiply-add")
def test_a_library_with_fused_multiply_add_fails(tmp_path, capsys):
    path = library(
        tmp_path, SOURCES, "-O1", "-fexpensive-optimizations", "-mfma", "-ffp-contract=fast"
    )
    assert main(["verify", "--library", path]) == 1
    assert "FAILED" in capsys.readouterr().out


def test_a_library_that_exits_is_reported(tmp_path, capsys):
    (tmp_path / "exits.f").write_text(
        "      subroutine lowesb()\n      stop 'out of luck'\n      end\n"
    )
    others = [source for source in SOURCES if source.name != "lowesb.f"]
    assert (
        main(
            [
                "verify",
                "--library",
                library(
                    tmp_path, [tmp_path / "exits.f", *others], "-w", "-fallow-argument-mismatch"
                ),
            ]
        )
        == 1
    )
    assert "stopped at case workspace-0: exit status 0 STOP out of luck" in capsys.readouterr().out


def test_a_file_that_is_no_library(capsys):
    assert main(["verify", "--library", __file__]) == 2
    assert "not a usable dloess library" in capsys.readouterr().err


def test_differences_are_counted_in_ulps():
    report = Report()
    report.compare("f", np.array([1.0, 0.0, -1.0]), np.array([1.0, -0.0, -1 - 3 * 2.0**-52]))
    assert (report.tallies["f"].identical, report.tallies["f"].ulps) == (1, 3)
    assert not report.passed
