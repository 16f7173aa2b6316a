"""The names that the libraries define."""

import re
import subprocess

import pytest
from helpers import ROOT
from legacy.prefix import WINDOWS, run

PUBLIC = {f"lowes{letter}_" for letter in "abcdeflprw"}
PUBLIC |= {"losave_", "lohead_", "loread_", "lofort_"}
PUBLIC |= {f"ehg{number}_" for number in (128, 169, 182, 183, 184, 196)}


def defined(path, which):
    listing = subprocess.check_output(["nm", "--defined-only", which, path], text=True)
    return set(re.findall(r"(?m)^[0-9a-f]+ \w (\S+)$", listing))


def exported(folder):
    if not WINDOWS:
        return defined(folder / "libdloess.so", "--dynamic")
    listing = subprocess.check_output(["objdump", "-p", folder / "libdloess.dll"], text=True)
    table = listing.partition("[Ordinal/Name Pointer] Table")[2].partition("\n\n")[0]
    return set(re.findall(r"(?m)^\t\[.* (\S+)$", table))


def test_the_shared_library_exports_what_the_header_declares(prefix):
    header = (prefix.root / "include/dloess.h").read_text()
    assert set(re.findall(r"(?m)^\w+ (\w+)\(", header)) == PUBLIC
    assert exported(prefix.lib) == PUBLIC


def test_the_archive_adds_only_private_names(prefix):
    names = defined(prefix.lib / "libdloess.a", "--extern-only")
    assert {name for name in names if not name.startswith("loessf_")} == PUBLIC


@pytest.mark.parametrize("flag", ["-fvisibility=hidden", "-flto"])
def test_a_handler_wins_however_it_is_compiled(prefix, flag):
    program = prefix.program("mistakes.c", "handlers.c", "-DOWN_182", flag, static=WINDOWS)
    assert run(program, 100, "lowesd").reports() == [("ehg182", [100])]


@pytest.mark.parametrize("static", [False, True])
def test_the_manuals_example(prefix, static, tmp_path):
    page = (ROOT / "docs/c-and-fortran.md").read_text()
    (tmp_path / "fit.c").write_text(re.search(r"(?ms)^```c\n(.*?)^```", page)[1])
    ((printed, _),) = run(prefix.program(tmp_path / "fit.c", static=static)).lines
    assert printed == "6.25"
