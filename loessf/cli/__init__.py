"""The loessf command."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from loessf.cli import fit, verify
from loessf.core.errors import LoessError


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise LoessError(f"{message} (see {self.prog} --help)")


def _show_warning(message: Warning | str, *details: Any, **more: Any) -> None:
    print(f"loessf: warning: {message}", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status: 2 for a mistake of the user's."""
    parser = _Parser(prog="loessf", description="Local regression (loess).")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in (fit, verify):
        command.register(commands)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = _show_warning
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
    except LoessError as error:
        message = str(error)
    print("loessf: error:", *message.splitlines(), file=sys.stderr)
    return 2
