"""Write the routines as one Fortran file under private names, for libdloess.

netlib's names are then free for the layer in fortran/dloess/legacy/, and a helper such as `dot`
cannot collide with a caller's, even in a static link. Lines may grow past column 72.
"""

import argparse
import re
from pathlib import Path

PREFIX = "loessf_"


def private_copy(source: str, keep: list[str], watch: list[str], define: list[str]) -> str:
    source = re.sub(r"(?m)^c.*\n", "", source)
    defined = re.findall(r"\b(?:subroutine|function) (\w+)\(", source)
    called = re.findall(r"\bcall (\w+)\(", source)
    names = {name: PREFIX + name for name in {*defined, *called} - {*keep}}
    names |= dict(pair.split("=") for pair in define)
    for name in watch:
        source = source.replace(f"call {name}(", f"call {PREFIX}watch_{name}(")
    return re.sub(r"\w+", lambda word: names.get(word[0], word[0]), source)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("sources", type=Path, nargs="+")
    for option, meaning in {
        "--keep": "routines that keep their names",
        "--watch": f"routines whose callers call {PREFIX}watch_NAME instead",
        "--define": "NAME=VALUE, for constants that take another value",
    }.items():
        parser.add_argument(option, nargs="+", default=[], help=meaning)
    given = parser.parse_args()
    source = "".join(path.read_text() for path in given.sources)
    given.output.write_text(private_copy(source, given.keep, given.watch, given.define))


if __name__ == "__main__":
    main()
