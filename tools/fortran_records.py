"""Write the Fortran module `records` from its Python source: fortran_records.py OUTPUT SOURCE"""

import runpy
import sys
from collections.abc import Iterator
from enum import IntEnum
from pathlib import Path
from typing import Any, get_args

_SCALARS = {int: "integer", bool: "logical"}


def _is_record(thing: Any) -> bool:
    return isinstance(thing, type) and issubclass(thing, tuple)


def _type_name(record: type) -> str:
    words = "".join(f"_{c.lower()}" if c.isupper() else c for c in record.__name__)
    return f"{words[1:]}_record"


def _declarations(name: str, thing: Any) -> Iterator[str]:
    if type(thing) is int and name.isupper():
        yield f"integer, parameter :: {name} = {thing}"
    elif isinstance(thing, type) and issubclass(thing, IntEnum) and thing is not IntEnum:
        for code in thing:
            yield f"integer, parameter :: {name.upper()}_{code.name} = {code.value}"
        yield f"integer, parameter :: {name.upper()}_COUNT = {len(thing)}"
    elif _is_record(thing):
        yield f"type :: {_type_name(thing)}"
        yield "   sequence"
        for field, kind in thing.__annotations__.items():
            if _is_record(kind):
                yield f"   type({_type_name(kind)}) :: {field} = {_type_name(kind)}()"
            else:
                zero = ".false." if kind is bool else "0"
                yield f"   {_SCALARS.get(kind) or get_args(kind)[1]} :: {field} = {zero}"
        yield "end type"


def module_text(source: str) -> str:
    lines = ["use, intrinsic :: iso_fortran_env, only: dp => real64, int64", "implicit none"]
    for name, thing in runpy.run_path(source).items():
        lines += _declarations(name, thing)
    body = "".join(f"   {line}\n" for line in lines)
    return f"! Generated from {Path(source).name}.\nmodule records\n{body}end module\n"


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(module_text(sys.argv[2]))
