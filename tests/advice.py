"""Following the command's advice, as a user would."""

import re
import shlex

_OFFER = re.compile(r"\((no|[\d,]+) rows? left out\), give (.*?)(?= or, |$)")


def offers(message):
    """Each set of flags that the message names, with the number of rows that it leaves out."""
    return [
        (shlex.split(flags), int(count.replace("no", "0").replace(",", "")))
        for line in message.splitlines()
        for count, ways in _OFFER.findall(line)
        for flags in re.split(r" or (?=--)", ways)
    ]


def followed(words, flags):
    """The command's words, with these flags in place of any of the same names."""
    kept, replaced = [], False
    for word in words:
        replaced = word in flags if word.startswith("--") else replaced
        kept += [word] * (not replaced)
    return kept + flags
