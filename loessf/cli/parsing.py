"""argparse, with one-line errors and a file that may come after a list of columns."""

import argparse
import os
import re
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

import loessf
from loessf.support.errors import LoessError

# Scripts abbreviate older flags, as in --del for --delta, so those come before these, in turn.
_ADDED = (
    ("--missing", "--no-header", "--skip", "--delimiter", "--sheet", "--first-year"),
    ("--json", "--title", "--xlabel", "--ylabel"),
    ("--noise", "--clusters", "--simultaneous", "--rows", "--transpose", "--date", "--overlay"),
)
_AGE = {flag: turn for turn, flags in enumerate(_ADDED, 1) for flag in flags}
_VALUE = re.compile(r"(?!-)|-+\Z|-[\d.]|-(?i:inf|infinity|nan)\Z|(?!--[^ ]*=).* ")  # not a flag


def number_or(kind: type, words: Sequence[str]) -> Callable[[str], Any]:
    """The type of a flag that takes an int or a float, or else one of some words."""

    def read(text: str) -> Any:
        try:
            return text.lower() if text.lower() in words else kind(text)
        except ValueError:
            allowed = f"a {'whole ' * (kind is int)}number or {'one of ' * (len(words) > 1)}"
            message = f"must be {allowed}{', '.join(words)}, not {text!r}"
            raise argparse.ArgumentTypeError(message) from None

    return read if words else kind


class ShowVersion(argparse.Action):
    """Unlike argparse's own, it looks the version up only when asked, since that is slow."""

    def __init__(self, option_strings: Sequence[str], dest: str) -> None:
        meaning = "show program's version number and exit"
        super().__init__(option_strings, dest, 0, default=argparse.SUPPRESS, help=meaning)

    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        print(f"loessf {loessf.__version__}")
        parser.exit()


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise LoessError(f"{message} (see {self.prog} --help)")

    def flags(self) -> dict[str, argparse.Action]:
        return {flag: action for action in self._actions for flag in action.option_strings}


class CommandParser(Parser):
    def __init__(self, **keywords: Any) -> None:
        super().__init__(**keywords)
        self.afterwards: list[Callable[[argparse.Namespace], None]] = []  # for flags that interact

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        words = list(args)
        end = next((i for i, word in enumerate(words) if word == "--" and words[i + 1 :]), None)
        rest = [] if end is None else words[end:]
        full = list(map(self._in_full, words[:end], [*words[1:], ""]))
        options, unknown = super().parse_known_args(
            self._with_files_apart(full, rest[1:]) + rest, namespace
        )
        for settle in self.afterwards:
            settle(options)
        return options, unknown

    def _in_full(self, word: str, following: str = "") -> str:
        name, equals, value = word.partition("=")
        if name == "--date" and (equals or re.search(r"%[A-Za-z]", following)):
            return "--date-format" + equals + value  # as it was abbreviated before --date came
        if not re.match(r"--\w", name) or name in self.flags():
            return word
        flags = [flag for flag in self.flags() if flag.startswith(name)]
        oldest = min((_AGE.get(flag, 0) for flag in flags), default=0)
        flags = [flag for flag in flags if _AGE.get(flag, 0) == oldest]
        return flags[0] + equals + value if len(flags) == 1 else word

    def _with_files_apart(self, words: list[str], files: Sequence[str]) -> list[str]:
        """Ties each item of a list to its flag, as in --x=a, but for those that are the files."""
        lists: list[tuple[int, list[int]]] = []  # where each flag is, and its items
        needed = sum(not action.option_strings for action in self._actions) - len(files)
        flags, taker = self.flags(), None
        for i, word in enumerate(words):
            if not _VALUE.match(word):
                taker = flags[word].nargs if word in flags else 0
                taker = 1 if taker is None else taker
                if taker == "+":
                    lists.append((i, []))
            elif taker == "+":
                lists[-1][1].append(i)
            else:
                if taker == 1 and word.startswith("-"):  # which argparse would take for a flag
                    lists.append((i - 1, [i]))
                needed, taker = needed - (taker != 1), 0
        for _ in range(needed):
            # Of equals, one after --y or --by, where a lone file has always been allowed.
            ends = [
                (_likeness(words[items[-1]]), words[flag] in ("--y", "--by"), flag, items)
                for flag, items in lists
                if len(items) > 1
            ]
            if ends and max(ends)[0]:
                max(ends)[-1].pop()
        tied = {i: f"{words[flag]}={words[i]}" for flag, items in lists for i in items}
        spent = {flag for flag, items in lists if items}
        return [tied.get(i, word) for i, word in enumerate(words) if i not in spent]


def _likeness(word: str) -> int:
    """How much a word is like a file to read; 0 for not at all."""
    if word == "-" or (os.path.exists(word) and not os.path.isdir(word)):
        return 2
    return bool(re.search(r"/|\.[A-Za-z]\w{1,6}\Z", word))
