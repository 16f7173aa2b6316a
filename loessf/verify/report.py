"""Counting identical values, routine by routine."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.support.errors import LoessError
from loessf.verify.cases import recorded
from loessf.verify.replay import replay


@dataclass
class Tally:
    values: int = 0
    identical: int = 0
    ulps: float = 0  # the largest difference


@dataclass
class Report:
    tallies: dict[str, Tally] = field(default_factory=dict)
    failures: list[str] = field(default_factory=list)

    @property
    def passed(self) -> bool:
        matched = all(tally.identical == tally.values for tally in self.tallies.values())
        return matched and bool(self.tallies) and not self.failures

    def compare(self, routine: str, ours: NDArray[Any], theirs: NDArray[Any]) -> None:
        tally = self.tallies.setdefault(routine, Tally())
        tally.values += theirs.size
        if ours.shape != theirs.shape:
            tally.ulps = math.inf
            return
        a, b = _ranks(ours), _ranks(theirs)
        tally.identical += int(np.sum(a == b))
        tally.ulps = max(tally.ulps, int(np.max(np.maximum(a, b) - np.minimum(a, b), initial=0)))

    def __str__(self) -> str:
        lines = [f"{'routine':<8}{'identical':>11}{'of':>10}{'largest difference (ULPs)':>28}"]
        lines += [
            f"{routine:<8}{tally.identical:>11}{tally.values:>10}{tally.ulps:>28.6g}"
            for routine, tally in sorted(self.tallies.items())
        ]
        verdict = "Every value is identical." if self.passed else "FAILED: not every value matched."
        return "\n".join([*lines, *self.failures, verdict])


def _ranks(values: NDArray[Any]) -> NDArray[np.uint64]:
    """Each value's place among all values of its type; -0 is next to +0, not equal to it."""
    if values.dtype.kind != "f":
        bits = values.astype(np.int64).ravel()
    else:
        bits = values.astype(np.float64).ravel().view(np.int64)
        bits = np.where(bits < 0, bits ^ np.int64(2**63 - 1), bits)
    return bits.view(np.uint64) ^ np.uint64(2**63)


def check_recorded() -> Report:
    """Replay netlib's recorded answers on this installation."""
    report = Report()
    for name, case in (recorded("kernels") | recorded("workspace")).items():
        try:
            for routine, key, value in replay(name, case):
                report.compare(routine, value, case[key])
        except LoessError as error:
            report.failures.append(f"case {name} failed: {error}")
    return report
