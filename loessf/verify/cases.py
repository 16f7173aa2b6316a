"""Inputs for the routines: those recorded with netlib's answers, and seeded ones."""

import json
from collections.abc import Iterator
from importlib import resources
from typing import Any

import numpy as np

from loessf.core.layout import MAX_TERMS, terms

# A case maps field names to arrays, and "params" to a dict.
Case = dict[str, Any]


def recorded(name: str) -> dict[str, Case]:
    """The cases of kernels.npz, workspace.npz or driver.npz, by name."""
    cases: dict[str, Case] = {}
    path = resources.files("loessf") / "data" / "vectors" / f"{name}.npz"
    with path.open("rb") as file, np.load(file) as archive:
        for key, value in archive.items():
            case, field = key.split("/")
            cases.setdefault(case, {})[field] = (
                json.loads(str(value)) if field == "params" else value
            )
    return cases


def seeded(seed: int) -> Iterator[tuple[str, Case]]:
    """Inputs that are well within what netlib accepts, since it ends the process on an error."""
    rng = np.random.default_rng(seed)
    for number in range(30):
        d, ideg = 1 + number % 5, number % 3
        if terms(ideg, d) > MAX_TERMS:
            ideg = 1
        n = int(rng.integers(80, 400))
        x = rng.random((n, d))
        if number % 4 == 3:
            x = np.round(x, 2)
        y = np.sin(4 * x).sum(axis=1) + 0.2 * rng.standard_normal(n)
        params = {"d": d, "n": n, "f": rng.uniform(0.4, 1.2), "ideg": ideg, "nvmax": 1000}
        params |= {"setlf": ideg > 0, "fcell": 0.1, "fdiam": 0.0, "kernel": 1, "ndist": d}
        w, z = rng.uniform(0.5, 2, n), (x[:10] + x[10:20]) / 2
        yield (
            f"workspace-{number}",
            {"params": params | {"cdeg": [ideg] * d}, "x": x, "y": y, "w": w, "z": z, "y2": y * y},
        )
        yield f"lowesw-{number}", {"res": y}
        yield f"lowesp-{number}", {"y": y, "yhat": x[:, 0], "pwgts": w, "rwgts": rng.random(n)}
        yield f"lowesc-{number}", {"L": rng.random((20, 20)) / 10}
        size = {"d": [d], "n": [n], "tau": [terms(1 + number % 2, d)]}
        yield f"lowesa-{number}", size | {"f": [rng.uniform(0.4, 1)]}
