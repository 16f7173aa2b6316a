"""loessf verify"""

import argparse
from pathlib import Path
from typing import Any

from loessf.support import extension


def register(commands: Any) -> None:
    summary = "check that this installation gives netlib's bits"
    parser = commands.add_parser("verify", help=summary, description=summary)
    parser.add_argument(
        "--library",
        type=Path,
        metavar="PATH",
        help="compare live with this shared build of netlib dloess, not with recorded answers",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    # Only now, since they are slow to import.
    from loessf.verify.library import check_library
    from loessf.verify.report import check_recorded

    report = check_library(arguments.library) if arguments.library else check_recorded()
    reference = arguments.library or "netlib's recorded answers"
    print(f"loessf ({extension.build_name()} build) against {reference}\n{report}")
    return 0 if report.passed else 1
