"""The library's errors and warnings, in the command's terms."""

import re
from collections.abc import Collection

from loessf.model.options import DECLARED

_OTHERS = "weights", "extrapolate", "noise", "f", "nsteps", "delta", "period"
_OPTIONS = "|".join([*DECLARED, *_OTHERS])
_NUMBER = r"\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_SETTING = re.compile(rf"""(?<![\w'-])({_OPTIONS})=(?:(True|False)|['"](\w+)['"]|({_NUMBER}))""")
_PHRASES = {
    "a larger f": "a larger --f",
    "clusters= ": "--clusters ",
    "use clusters=": "use --clusters",
    "leave noise out": "leave --noise out",
    "a smaller f": "a smaller --f",
    "the warning's `series` has them all": "loessf fit --json lists each one's doubts",
    "by decomposing each group of rows by itself": "by naming the column of groups with --by",
    "make that value NaN": "give that value to --missing",
    "predict(x) gives NaN there": "--predict with the same file leaves them empty",
}
_OF_STL = {
    "the warning's `series` has them all": "an empty trend marks each one that failed",
    **{
        f"{name} must": f"--{name.replace('_', '-')} must"
        for name in ("low_pass", "seasonal_degree", "trend_degree", "low_pass_degree")
    },
}
_FIGURE = re.compile(r"(?<![\w'])-?\d[\d.,]*(?:e[-+]?\d+)?(?![\w'])")


def in_flags(message: str, flags: Collection[str]) -> str:
    """Python's options as flags: statistics='exact' is --statistics exact.

    `flags` are the command's own. Any other is an option of the fit that it works from.
    """

    def flag(found: re.Match[str]) -> str:
        name, truth, word, number = found.groups()
        text = "--" + "no-" * (truth == "False") + name.replace("_", "-")
        command = "" if text in flags or not flags else "loessf fit "
        return f"{command}{text} {word or number or ''}".rstrip()

    for phrase, ours in (_PHRASES | (_OF_STL if "--period" in flags else {})).items():
        message = message.replace(phrase, ours)
    return _SETTING.sub(flag, message)


class Seen:
    """A fit, its table and its plot raise the same doubt, each with figures of its own."""

    def __init__(self) -> None:
        self._earlier = ""

    def news(self, message: str) -> str:
        """The message without the clauses at its start that were said before."""
        clauses, plain = message.split("; "), _FIGURE.sub("#", message).split("; ")
        said = 0
        while said < len(clauses) and "; ".join(plain[: said + 1]) in self._earlier:
            said += 1
        if said < len(clauses):
            self._earlier += "; ".join(plain) + "\n"
        return "; ".join(clauses[said:])
