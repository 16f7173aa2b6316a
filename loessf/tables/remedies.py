"""What is wrong with a file, and the flags that might help. `advice` tries them before it tells."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from loessf.support.errors import LoessError


@dataclass(frozen=True)
class Remedy:
    """Of several with one purpose, the first that works is told, with any other values of its
    flags that work too."""

    purpose: str  # such as "for the first table"
    changes: Mapping[str, Any]  # to the fields of Reading
    renamed: Mapping[str, str] = field(default_factory=dict)  # other names for wanted columns
    first_line: int | None = None  # on which the rows must then start


class Refusal(LoessError):
    """`otherwise` is what to add if no remedy works."""

    def __init__(self, problem: str, *remedies: Remedy, otherwise: str = "") -> None:
        super().__init__(problem)
        self.remedies, self.otherwise = remedies, otherwise


class Doubt:
    """For a warning."""

    def __init__(self, problem: str, *remedies: Remedy) -> None:
        self.problem, self.remedies = problem, remedies


def each_of(purpose: str, option: str, values: Iterable[Any]) -> list[Remedy]:
    return [Remedy(purpose, {option: value}) for value in values]


def with_remedies(error: LoessError, problem: str, more: Iterable[Remedy]) -> Refusal:
    if not isinstance(error, Refusal):
        return Refusal(problem, *more)
    return Refusal(problem, *error.remedies, *more, otherwise=error.otherwise)
