"""Pickles of public objects. They name `restore` and hold plain data, so the code can move."""

import importlib
from dataclasses import fields, is_dataclass
from typing import Any, ClassVar

from loessf.support import old_pickles

# Raise it when an object's data changes its meaning, and convert the older data in `restore`.
VERSION = 1

Plain = dict[str, Any]


class Pickled:
    """The base of public classes. Their data holds built-in types, arrays and public objects."""

    __slots__ = ()
    _home: ClassVar[str] = "loessf"  # where users import it from

    def _to_plain(self) -> Plain:
        if is_dataclass(self):
            return {field.name: getattr(self, field.name) for field in fields(self)}
        slots = (name for base in type(self).__mro__ for name in vars(base).get("__slots__", ()))
        return {name: getattr(self, name) for name in slots} | getattr(self, "__dict__", {})

    def _from_plain(self, data: Plain) -> None:
        for name, value in data.items():
            object.__setattr__(self, name, value)

    def __reduce__(self) -> tuple[Any, ...]:
        kind = type(self)
        ours = kind.__module__.startswith("loessf.")
        return restore, (
            f"{self._home}.{kind.__name__}" if ours else kind,
            VERSION,
            self._to_plain(),
        )

    def __setstate__(self, state: Any) -> None:
        """Only pickles from before `restore` come this way. They hold private attributes."""
        if isinstance(state, tuple):  # those in the dictionary, and those in slots
            state = (state[0] or {}) | state[1]
        data = old_pickles.converted(type(self), state)
        if data is None:
            Pickled._from_plain(self, state)
        else:
            self._from_plain(data)


def restore(kind: str | type[Pickled], version: int, data: Plain) -> Any:
    """`kind` is a public name, or a user's subclass. Stored pickles name this function."""
    if version > VERSION:
        raise importlib.import_module("loessf").LoessError(
            f"the pickle has version {version}, and this loessf reads {VERSION}; upgrade loessf"
        )
    module, _, name = kind.rpartition(".") if isinstance(kind, str) else ("", "", "")
    found: Any = getattr(importlib.import_module(module), name) if name else kind
    thing = found.__new__(found)
    thing._from_plain(data)
    return thing
