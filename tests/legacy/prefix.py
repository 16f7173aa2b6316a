"""The libraries, installed once for the whole run, and programs built against them.

tools/test-arm.sh and test-windows.sh set LOESSF_PREFIX, CC, FC and LOESSF_RUNNER to test another
system.
"""

import fcntl
import hashlib
import os
import shlex
import subprocess
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
from helpers import ROOT

CALLERS = Path(__file__).parent / "callers"
EMULATOR = shlex.split(os.environ.get("LOESSF_RUNNER", ""))
WINDOWS = "mingw" in os.environ.get("CC", "")


class Outcome(NamedTuple):
    status: int
    lines: list  # of (name, values)
    err: str

    def __getitem__(self, name):
        """The values of all the lines of that name."""
        assert self.status == 0, self.err
        return np.concatenate([values for key, values in self.lines if key == name])

    def reports(self):
        """What the caller's handlers were given."""
        return [(name, values.tolist()) for name, values in self.lines if name.startswith("ehg18")]


class Prefix:
    def __init__(self, tmp_path_factory):
        base = tmp_path_factory.getbasetemp()
        # Each worker of xdist has a folder of its own inside the run's.
        self._shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
        self.root = Path(os.environ.get("LOESSF_PREFIX", self._shared / "prefix"))
        self.lib = self.root / "lib"
        with self._locked("prefix"):
            if not (self.lib / "pkgconfig/dloess.pc").exists():
                build = self._shared / "prefix-build"
                options = ["-Dshared_library=true", "-Dpython=false", "--libdir=lib"]
                subprocess.run(
                    ["meson", "setup", *options, f"--prefix={self.root}", build, ROOT], check=True
                )
                subprocess.run(["meson", "install", "-C", build], check=True)

    @contextmanager
    def _locked(self, name):
        with open(self._shared / f"{name}.lock", "w") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            yield

    def program(self, *arguments, static=False):
        """Compiles files of callers/, or others by their paths, with pkg-config's flags alone."""
        fortran = str(arguments[0]).endswith(".f90")
        command = shlex.split(os.getenv("FC", "gfortran") if fortran else os.getenv("CC", "gcc"))
        command += ["-Wall", "-Werror", *(["-static"] if static else [f"-Wl,-rpath,{self.lib}"])]
        command += [str(word if str(word)[0] == "-" else CALLERS / word) for word in arguments]
        path = self._shared / (hashlib.sha1(repr(command).encode()).hexdigest() + ".exe" * WINDOWS)
        with self._locked(path.name):
            if not path.exists():
                flags = subprocess.check_output(
                    ["pkg-config", "--cflags", "--libs", *["--static"] * static, "dloess"],
                    env=os.environ | {"PKG_CONFIG_PATH": str(self.lib / "pkgconfig")},
                    text=True,
                )
                subprocess.run([*command, *shlex.split(flags), "-o", path], check=True)
        return path

    def driver(self, handlers=(182, 183, 184), static=False):
        own = [f"-DOWN_{number}" for number in handlers]
        return self.program("driver.c", "handlers.c", *own, static=static)


def run(program, *arguments, stdin=b"", cwd=None):
    command = [*EMULATOR, program, *map(str, arguments)]
    done = subprocess.run(command, input=stdin, cwd=cwd, capture_output=True, timeout=60)
    lines = [line.partition("|") for line in done.stdout.decode().splitlines()]
    lines = [(name, _values(words.split())) for name, _, words in lines]
    return Outcome(done.returncode, lines, done.stderr.decode().replace("\r\n", "\n"))


def _values(words):
    """C prints hexadecimal reals, and Fortran their bits as integers."""
    if all(word.lstrip("-").isdigit() for word in words):
        return np.array([int(word) for word in words], np.int64).view(float)
    return np.array([float.fromhex(word) for word in words])


def flat(*arrays):
    return np.concatenate([np.ravel(array, "F") for array in arrays], dtype=float)


def for_c(case):
    """A workspace case as driver.c reads it."""
    params = case["params"] | {"m": len(case["z"])}
    names = "d", "n", "m", "ideg", "nvmax", "setlf", "f", "fcell", "fdiam", "kernel", "ndist"
    arrays = (case.get(name, []) for name in ("x", "y", "w", "z", "y2"))
    return flat([params[name] for name in names], params["cdeg"], *arrays).tobytes()


def for_fortran(case):
    """The same for files.f90, which keeps the default options."""
    params = case["params"] | {"m": len(case["z"])}
    sizes = [params[name] for name in ("d", "n", "m", "ideg", "f")]
    data = flat(*(case[name] for name in ("x", "y", "w", "z"))).tolist()
    return "".join(" ".join(map(repr, line)) + "\n" for line in (sizes, data)).encode()
