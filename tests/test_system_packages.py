"""What `make run` says on a system that lacks the compilers, and has no apt."""

import shutil
import subprocess
import sys

import pytest
from helpers import ROOT, needs_posix


@needs_posix
@pytest.mark.parametrize("python", [[sys.executable], []], ids=["named", "default"])
def test_it_names_what_is_missing_and_how_to_install_it(tmp_path, python):
    (tmp_path / "cat").symlink_to(shutil.which("cat"))
    command = [shutil.which("sh"), ROOT / "tools/system-packages.sh", *python]
    done = subprocess.run(command, env={"PATH": str(tmp_path)}, capture_output=True, text=True)
    assert done.returncode == 1 and "apt-get" not in done.stderr
    assert "names: gcc gfortran pkg-config libc6-dev liblapack-dev" in done.stderr
    assert all(f" {tool} " in done.stderr for tool in ("dnf", "zypper", "pacman", "apk", "brew"))
