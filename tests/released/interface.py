"""The public names and the command's flags, as plain data."""

import argparse
import dataclasses
import importlib
import inspect
from contextlib import suppress
from unittest import mock

import loessf
from loessf.cli import main

# Public, though no __all__ lists them.
UNLISTED = [
    "loessf.cli.main",
    "loessf.extras.MissingExtra",
    "loessf.model.options.Options",
    "loessf.sklearn.LoessRegressor",
]


def find(dotted):
    module, _, name = dotted.rpartition(".")
    return getattr(importlib.import_module(module), name)


def public_names():
    modules = loessf, loessf.plot, loessf.compat, loessf.compat.skmisc, loessf.compat.statsmodels
    listed = [f"{module.__name__}.{name}" for module in modules for name in module.__all__]
    return listed + UNLISTED


def parameters(function):
    """Each one's name, kind and default; None if it has no default."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def describe(thing):
    description = {"defined_as": f"{thing.__module__}.{thing.__name__}"}
    if not inspect.isclass(thing):
        return description | {"parameters": parameters(thing)}
    members = {}
    for base in reversed(thing.__mro__):
        for name, member in vars(base).items() if base.__module__.startswith("loessf") else ():
            if not name.startswith("_") or name == "__init__":
                method = getattr(thing, name)
                plain = inspect.isfunction(member) or isinstance(member, classmethod)
                members[name] = parameters(method) if plain else None
    if dataclasses.is_dataclass(thing):
        members |= {field.name: None for field in dataclasses.fields(thing)}
    members.pop("set_fit_request", None)  # scikit-learn's
    return description | {"bases": [base.__name__ for base in thing.__mro__], "members": members}


def flags():
    """For each command, its flags, and its positional arguments under their position."""
    stop = mock.patch.object(
        argparse.ArgumentParser, "parse_known_args", autospec=True, side_effect=SystemExit
    )
    with stop as parse, suppress(SystemExit):
        main(["verify"])
    top = parse.call_args.args[0]
    commands = next(a for a in top._actions if isinstance(a, argparse._SubParsersAction)).choices
    return {name: _flags_of(parser) for name, parser in {"loessf": top, **commands}.items()}


def _flags_of(parser):
    found, position = {}, 0
    for action in parser._actions:
        position += not action.option_strings
        for name in action.option_strings or [str(position)]:
            found[name] = {
                "nargs": action.nargs,
                "default": repr(action.default),
                "choices": list(action.choices or []),
                "required": action.required,
            }
    return found
