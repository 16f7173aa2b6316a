"""Pickles of public objects. They name `restore` and hold plain data, so the code can move."""

import importlib
from dataclasses import fields, is_dataclass
from typing import Any, ClassVar, SupportsIndex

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

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        kind = type(self)
        if not kind.__module__.startswith("loessf."):  # a user's subclass may have its own way
            return super().__reduce_ex__(max(2, int(protocol)))
        return restore, (f"{self._home}.{kind.__name__}", VERSION, self._to_plain())

    def __setstate__(self, state: Any) -> None:
        """For the attributes of a user's subclass, and of pickles from before `restore`."""
        if isinstance(state, tuple):  # those in the dictionary, and those in slots
            state = (state[0] or {}) | state[1]
        data = old_pickles.converted(type(self), state)
        if data is None:
            Pickled._from_plain(self, state)
        else:
            self._from_plain(data)


def restore(kind: str, version: int, data: Plain) -> Any:
    """`kind` is a public name. Stored pickles name this function."""
    if version > VERSION:
        raise importlib.import_module("loessf").LoessError(
            f"the pickle has version {version}, and this loessf reads {VERSION}; upgrade loessf"
        )
    module, _, name = kind.rpartition(".")
    found = getattr(importlib.import_module(module), name)
    thing = found.__new__(found)
    thing._from_plain(data)
    return thing
