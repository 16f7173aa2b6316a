"""losave, lohead, loread and lofort on Fortran units."""

import numpy as np
import pytest
from helpers import ROOT, assert_same_bits
from legacy.prefix import for_c, for_fortran, run

import loessf
from loessf.verify.cases import recorded

CASES = recorded("workspace")
NAMES = ["03-uniform-d1", "08-uniform-d2", "11-uniform-d3", "14-uniform-d5"]
NETLIBS = (ROOT / "loessf/data/vectors/08-uniform-d2.losave").read_text()


@pytest.fixture
def files(prefix, tmp_path):
    def files(command, case, text=None):
        if text is not None:
            (tmp_path / "surface.txt").write_text(text)
        return run(prefix.program("files.f90"), command, stdin=for_fortran(case), cwd=tmp_path)

    return files


def numbers(text):
    return [float(word) for word in text.split()]


@pytest.mark.parametrize("name", NAMES)
def test_a_surface_passes_through_both_languages(files, name, tmp_path):
    case, path = CASES[name], tmp_path / "surface.txt"
    assert_same_bits(files("fit", case)["bits"], case["s_z"])
    assert_same_bits(files("read", case)["bits"], case["s_z"])
    written, ws = path.read_text(), loessf.loread(path)
    assert_same_bits(ws.vval(), case["vval"])
    loessf.losave(ws, path)
    assert_same_bits(files("read", case)["bits"], case["s_z"])
    assert (tmp_path / "copy.txt").read_text() == written


def test_extreme_numbers_keep_their_bits(files, tmp_path):
    text = "1 3 3\n-1e+300 1e+300\n1 1e-300\n0 0\n0 0\n5e-324 -0.0\n1.7e+308 0.1\n-1e-100 1e+100\n"
    assert files("read", CASES["03-uniform-d1"], text).status == 0
    loessf.losave(loessf.loread(tmp_path / "copy.txt"), tmp_path / "back.txt")
    assert (tmp_path / "back.txt").read_text() == text


def test_netlibs_own_file(files, tmp_path):
    case = CASES["08-uniform-d2"]
    assert_same_bits(files("read", case, NETLIBS)["bits"], case["s_z"])
    assert_same_bits(numbers((tmp_path / "copy.txt").read_text()), numbers(NETLIBS))


def test_a_file_can_hold_several_surfaces(files):
    case = CASES["08-uniform-d2"]
    text = "1 1 2\n0 1\n0 0\n1 1\n2 1\n" + NETLIBS
    assert_same_bits(files("second", case, text)["bits"], case["s_z"])


def test_a_c_caller_saves_to_fort_11(prefix, tmp_path):
    case = CASES["15-uniform-d8"]
    assert run(prefix.driver(), "save", stdin=for_c(case), cwd=tmp_path).status == 0
    assert_same_bits(loessf.lowese(loessf.loread(tmp_path / "fort.11"), case["z"]), case["s_z"])


def spoilt(position, word):
    words = NETLIBS.split()
    words[position] = word
    return " ".join(words[:3]) + "\n" + " ".join(words[3:]) + "\n"


CORRUPT = {f"cut to {length}": NETLIBS.rstrip()[:length] for length in (0, 20, 3000, -3)} | {
    f"word {position} is {word}": spoilt(position, word)
    for position, words in {
        0: ["9", "0"],
        1: ["62", "-1", "9" * 12],
        2: ["65", "67"],
        3: ["7"],
        7: ["0", "3"],
        8: ["5", "nan", NETLIBS.split()[3]],
        -1: ["x", "inf", "/"],
    }.items()
    for word in words
}


@pytest.mark.parametrize("damage", CORRUPT)
def test_a_corrupt_file(files, damage):
    outcome = files("read", CASES["08-uniform-d2"], CORRUPT[damage])
    assert (outcome.status, outcome.err) == (1, "dloess: error 193: the saved tree is corrupt\n")


@pytest.mark.parametrize(
    ("name", "scale"), [*((name, 1.0) for name in NAMES[:3]), (NAMES[0], 2.0**-400)]
)
def test_lofort_compiles_and_gives_the_same_bits(prefix, files, name, scale, tmp_path):
    case = CASES[name] | {"y": CASES[name]["y"] * scale}
    assert files("fit", case).status == 0
    program = prefix.program("evaluate.f90", tmp_path / "loeval.f")
    assert_same_bits(run(program, stdin=for_fortran(case))["bits"], case["s_z"] * scale)
    outside = run(program, stdin=for_fortran(case | {"z": np.full_like(case["z"], 9.0)}))
    assert outside.status == 1 and "error 122" in outside.err
