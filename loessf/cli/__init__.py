"""The loessf command."""

import io
import os
import sys
import warnings
from collections.abc import Collection, Sequence

from loessf.cli import fit, lowess, predict, stl, verify
from loessf.cli.messages import Seen, in_flags
from loessf.cli.parsing import CommandParser, Parser, ShowVersion
from loessf.cli.signals import Terminated, raising_on_signals
from loessf.cli.terminal import showing_progress
from loessf.extras import MissingExtra
from loessf.support.errors import LoessError


def _parser() -> Parser:
    parser = Parser(prog="loessf", description="Local regression (loess).")
    parser.add_argument("--version", action=ShowVersion)
    commands = parser.add_subparsers(required=True, metavar="COMMAND", parser_class=CommandParser)
    for command in (fit, predict, lowess, stl, verify):
        command.register(commands)
    for each in commands.choices.values():
        each.set_defaults(flags=each.flags())
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status: 2 for a mistake of the user's."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # a column's name must not break the summary
        sys.stdout.reconfigure(errors="backslashreplace")
    flags: Collection[str] = ()
    try:
        with raising_on_signals(), warnings.catch_warnings(), showing_progress() as tell:
            seen = Seen()

            def show(message: Warning | str, *_: object, **__: object) -> None:
                if news := seen.news(str(message)):
                    tell(f"loessf: warning: {in_flags(news, flags)}")

            warnings.simplefilter("always", UserWarning)
            warnings.showwarning = show
            arguments = _parser().parse_args(argv)
            flags = arguments.flags
            status: int = arguments.run(arguments)
            sys.stdout.flush()
            return status
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    except Terminated as signal:
        return signal.status
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except (LoessError, MissingExtra) as error:
        message = str(error)
    except MemoryError:
        message = "out of memory; use fewer rows or a smaller grid"
    print("loessf: error:", *in_flags(message, flags).splitlines(), file=sys.stderr)
    return 2
