"""Imports run one way."""

import ast
import graphlib

import pytest
from helpers import ROOT

# What each folder may import from, besides itself.
BELOW = {
    "support": set(),
    "core": {"support"},
    "tables": {"support", "extras"},
    "inputs": {"support", "core"},
    "engines": {"support", "core"},
    "doubts": {"support", "engines"},
    "model": {"support", "core", "inputs", "engines", "doubts"},
    "batches": {"support", "core", "inputs", "engines", "doubts", "model"},
    "seasonal": {"support", "inputs", "engines", "doubts", "batches"},
}
SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in ROOT.glob("loessf/**/*.py")
}


def imports(module):
    """The package's modules that this one imports, anywhere in its text."""
    for node in ast.walk(ast.parse(SOURCES[module].read_text())):
        if isinstance(node, ast.ImportFrom) and node.module in SOURCES:
            for name in (f"{node.module}.{alias.name}" for alias in node.names):
                yield name if name in SOURCES else node.module


def imported_by(folder):
    modules = [module for module in SOURCES if f"{module}.".startswith(f"loessf.{folder}.")]
    return {name for module in modules for name in imports(module)}


@pytest.mark.parametrize("folder", BELOW)
def test_a_folder_imports_only_from_those_below(folder):
    assert {name.split(".")[1] for name in imported_by(folder)} <= BELOW[folder] | {folder}


@pytest.mark.parametrize("folder", ["model", "batches", "seasonal"])
def test_only_the_engines_interface_is_seen(folder):
    hidden = "loessf.engines.", "loessf.support.extension"
    seen = {name.split(".")[-1] for name in imported_by(folder) if name.startswith(hidden)}
    assert seen <= {"interface", "records", "in_line", "seasonal"}


def test_no_modules_import_each_other_in_a_circle():
    graph = {module: set(imports(module)) for module in SOURCES}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(SOURCES)
