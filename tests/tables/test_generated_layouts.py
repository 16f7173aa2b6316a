"""On any layout the command gives the clean table's result, or warns, or advises a way there."""

import collections
import json
import math
import os

from advice import followed, offers
from layouts import sample

import loessf

COUNT = int(os.environ.get("LOESSF_LAYOUTS", "250"))


def verdict(run, text, words, clean, steps=2):
    outcome = run("", *words, stdin=text)
    if outcome.status == 0:
        printed = json.loads(outcome.out)
        if printed["n"] == clean.n and math.isclose(printed["rss"], clean.rss, rel_tol=1e-9):
            return "right"
    if outcome.status == 0 and not outcome.warnings():
        return "wrong in silence"
    for flags, _ in offers(outcome.err)[:1] if steps else []:
        if verdict(run, text, followed(words, flags), clean, steps - 1) == "right":
            return "advised"
    return "warned" if outcome.status == 0 else "no way in"


def test_generated_layouts(run):
    seeds = collections.defaultdict(list)
    for seed in range(COUNT):
        text, flags, x, y = sample(seed)
        seeds[verdict(run, text, ["fit", "-", "--json", *flags], loessf.loess(x, y))].append(seed)
    assert not seeds["wrong in silence"] and not seeds["no way in"], seeds
    assert len(seeds["right"]) > COUNT / 2 and len(seeds["advised"]) > COUNT / 10
