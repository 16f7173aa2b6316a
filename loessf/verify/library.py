"""A live comparison with someone's own shared build of dloess.

That library runs in a child process (this module's main), since netlib exits on any error.
"""

import ctypes
import functools
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from loessf.support import extension
from loessf.support.errors import LoessError
from loessf.verify.cases import seeded
from loessf.verify.replay import replay
from loessf.verify.report import Report

# The routines taken from the library, and how many real results each returns in its last arguments.
_ROUTINES = {"lowesa": 2, "lowesc": 3, "ehg196": 1} | {f"lowes{c}": 0 for c in "bdeflprw"}
_UNUSABLE = 97  # the child's exit status if it cannot load the library
_PATIENCE = 300  # seconds


def check_library(path: Path, seed: int = 0) -> Report:
    """Compare this installation with the library on seeded inputs."""
    if not path.is_file():
        raise LoessError(f"{path} is not a file; --library takes the path of a shared library")
    report = Report()
    with tempfile.TemporaryDirectory() as folder:
        ending = _run_child(path.resolve(), seed, folder)
        for name, case in seeded(seed):
            answers = Path(folder, f"{name}.npz")
            if not answers.exists():
                report.failures.append(f"the library stopped at case {name}: {ending}")
                break
            with np.load(answers) as theirs:
                for routine, key, value in replay(name, case):
                    report.compare(routine, value, theirs[key])
    return report


def _run_child(path: Path, seed: int, folder: str) -> str:
    """Let the child write its answers into the folder, and say how it ended."""
    command = [sys.executable, "-m", __name__, str(path), str(seed)]
    try:
        child = subprocess.run(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            timeout=_PATIENCE,
        )
    except subprocess.TimeoutExpired:
        return f"no answer in {_PATIENCE} seconds"
    last_words = child.stdout.strip().rpartition("\n")[2]
    if child.returncode == _UNUSABLE:
        raise LoessError(f"{path} is not a usable dloess library: {last_words}")
    return f"exit status {child.returncode} {last_words}".strip()


class _Foreign:
    """The library behind the extension's interface, so that the same wrappers drive it."""

    def __init__(self, path: str) -> None:
        library = ctypes.CDLL(path)
        self.ehg141 = extension.fortran.ehg141  # only decides on a warning
        for name, results in _ROUTINES.items():
            setattr(self, name, functools.partial(_call, getattr(library, name + "_"), results))


def _call(routine: Any, results: int, *arguments: Any) -> Any:
    cells: list[Any] = [
        np.asarray(a, np.float64 if isinstance(a, float) else np.int32) if np.isscalar(a) else a
        for a in (*arguments, *[0.0] * results)
    ]
    routine(*(ctypes.c_void_p(cell.ctypes.data) for cell in cells))
    values = tuple(float(cell) for cell in cells[len(arguments) :])
    return values[0] if results == 1 else values


def _child(path: str, seed: str) -> None:
    try:
        extension.fortran = _Foreign(path)  # type: ignore[assignment]
    except (OSError, AttributeError) as error:
        print(error)
        sys.exit(_UNUSABLE)
    for name, case in seeded(int(seed)):
        np.savez(name, **{key: value for _, key, value in replay(name, case)})


if __name__ == "__main__":
    _child(*sys.argv[1:])
