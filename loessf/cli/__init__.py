"""The loessf command."""

import argparse
import io
import os
import re
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

import loessf
from loessf.cli import fit, lowess, predict, verify
from loessf.cli.terminal import showing_progress
from loessf.extras import MissingExtra
from loessf.model.settings import Settings
from loessf.support.errors import LoessError


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise LoessError(f"{message} (see {self.prog} --help)")


def _in_flags(message: str) -> str:
    """Python's options as the command's: statistics='exact' is --statistics exact."""
    option = "|".join([*Settings._fields, "weights", "extrapolate"])
    return re.sub(
        rf"(?<![\w'])({option})=(?:True|'(\w+)'|(\d+))",
        lambda found: f"--{found[1].replace('_', '-')} {found[2] or found[3] or ''}".rstrip(),
        message,
    )


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status: 2 for a mistake of the user's."""
    parser = _Parser(prog="loessf", description="Local regression (loess).")
    parser.add_argument("--version", action="version", version=f"loessf {loessf.__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in (fit, predict, lowess, verify):
        command.register(commands)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a column's name must not break the summary
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings(), showing_progress() as tell:
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = lambda message, *_, **__: tell(
                f"loessf: warning: {_in_flags(str(message))}"
            )
            arguments = parser.parse_args(argv)
            status: int = arguments.run(arguments)
            sys.stdout.flush()
            return status
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except (LoessError, MissingExtra) as error:
        message = str(error)
    except MemoryError:
        message = "out of memory; use fewer rows or a smaller grid"
    print("loessf: error:", *_in_flags(message).splitlines(), file=sys.stderr)
    return 2
