"""What reaches ehg182, ehg183 and ehg184, and whose they are.

A DLL keeps its own handlers, so on Windows a program that has handlers links the archive.
"""

import itertools

import numpy as np
import pytest
from helpers import assert_same_bits
from legacy.prefix import WINDOWS, flat, for_c, for_fortran, run

from loessf.verify.cases import recorded

CASES = recorded("workspace")
# 182 is missing, since no finite input is known to defeat the SVD.
MISTAKES = {
    "lowesd": [100, 101, 102, 103, 120, 180, 195],
    "lowesb": [104, 105, 120, 121, 124, 171, 174, 196],
    "lowesf": [104, 105, 120, 121, 123, 171, 186],
    "lowese": [122, 172, 173],
    "lowesl": [172, 173, 175],
    "lowesr": [172, 173, 175],
    "losave": [172, 173],
    "lofort": [172, 173],
    "loread": [101, 102, 103, 193],
    "ehg169": [180, 185, 187, 193],
}
SINGULAR = [
    "ehg184 Warning. pseudoinverse used at",
    "ehg184 neighborhood radius",
    "ehg184 reciprocal condition number ",
    "ehg184 There are other near singularities as well.",
]
FULL = "ehg183 Warning. k-d tree limited by memory"


def reports(prefix, case):
    return run(prefix.driver(static=WINDOWS), "build", stdin=for_c(case)).reports()


@pytest.mark.parametrize(("routine", "code"), [(r, c) for r in MISTAKES for c in MISTAKES[r]])
def test_each_error(prefix, routine, code, tmp_path):
    program = prefix.program("mistakes.c", "handlers.c", "-DOWN_182", static=WINDOWS)
    own = run(program, code, routine, cwd=tmp_path)
    before = own.err.splitlines(keepends=True)
    assert (own.status, own.reports()) == (0, [("ehg182", [code])])
    assert [line.split()[1] for line in before] == ["at", "radius"] * (code == 121)
    ours = run(prefix.program("mistakes.c"), code, routine, cwd=tmp_path)
    assert (ours.status, ours.lines, ours.err.count("\n")) == (1, [], 1 + len(before))
    assert ours.err.startswith(f"{own.err}dloess: error {code}: ") and "unknown" not in ours.err


def test_a_neighbourhood_without_weight_is_located(prefix):
    case = CASES["08-uniform-d2"]
    found, site = reports(prefix, case | {"w": 0 * case["w"]}), case["vertices"][0]
    squares = np.sort(((case["x"] - site) ** 2).sum(axis=1))
    rho = squares[int(len(squares) * case["params"]["f"]) - 1]
    assert found[:3] == [
        ("ehg184 at ", site.tolist()),
        ("ehg184 radius ", [rho]),
        ("ehg182", [121]),
    ]


@pytest.mark.parametrize("span", [0.5, 1.5])
def test_the_first_two_singular_fits(prefix, span):
    case = CASES["25-collinear-d2"]
    names, values = zip(
        *reports(prefix, case | {"params": case["params"] | {"f": span}}), strict=True
    )
    assert list(names) == SINGULAR
    squares = np.sort(((case["x"] - case["vertices"][:2, None]) ** 2).sum(axis=2))
    rho = squares[:, int(len(case["x"]) * min(span, 1)) - 1] * max(span, 1)
    assert values[0] == case["vertices"][0].tolist()
    assert (values[1], values[3]) == ([np.sqrt(rho[0])], [rho[1]])
    assert 0 <= values[2][0] <= 100 * 2.0**-52


def test_a_single_singular_fit(prefix):
    case = CASES["19-ties-d2"]
    names, values = zip(*reports(prefix, case), strict=True)
    assert list(names) == SINGULAR[:3]
    assert values[0] in case["vertices"].tolist() and values[2] == [case["v_head"][3]]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("08-uniform-d2", []),
        ("37-uniform-d2", [(f"{FULL}; nvmax=", [15])]),
        ("39-uniform-d1", [(f"{FULL}. ncmax=", [12])]),
    ],
)
def test_a_tree_limited_by_memory(prefix, name, expected):
    assert reports(prefix, CASES[name]) == expected


@pytest.mark.parametrize(
    ("trl", "nsing", "text"), [(60, 0, "trL>n"), (2, 0, "trL<k"), (2, 1, None), (9, 0, None)]
)
def test_a_trace_out_of_range(prefix, trl, nsing, text):
    outcome = run(
        prefix.driver(static=WINDOWS), "lowesa", stdin=flat([1, 1, 3, 50, 0, nsing, trl]).tobytes()
    )
    assert outcome.reports() == ([(f"ehg184 Chernobyl! {text}", [trl])] * 2 if text else [])


def test_a_point_outside_is_reported_for_each_axis_from_the_last(prefix):
    case = CASES["08-uniform-d2"]
    z = np.vstack([case["z"], [-3.0, 4.0], case["z"]])
    outcome = run(prefix.driver(static=WINDOWS), "build", stdin=for_c(case | {"z": z}))
    lower, upper = (case["vertices"][case["c"][:, corner] - 1] for corner in (0, -1))
    (leaf,) = np.flatnonzero(
        (case["a"] == 0) & (lower[:, 0] == lower[0, 0]) & (upper[:, 1] == upper[0, 1])
    )
    point, error = ("ehg184 eval ", [-3.0, 4.0]), ("ehg182", [122])
    assert outcome.reports() == [
        *(point, ("ehg184 upperlimit ", upper[leaf].tolist()), error),
        *(point, ("ehg184 lowerlimit ", lower[leaf].tolist()), error),
    ]
    assert_same_bits(np.delete(outcome["s_z"], len(case["z"])), np.tile(case["s_z"], 2))


@pytest.mark.parametrize("name", ["03-uniform-d1", "08-uniform-d2", "11-uniform-d3"])
def test_the_surface_is_extrapolated_if_ehg182_returns(prefix, name):
    case = CASES[name]
    slopes = np.arange(1.0, case["params"]["d"] + 1)
    z = case["z"] + np.resize([1.0, -1.0, 0.0], case["z"].shape)
    plane = case | {"y": case["x"] @ slopes, "z": z}
    outcome = run(prefix.driver(static=WINDOWS), "build", stdin=for_c(plane))
    assert ("ehg182", [122]) in outcome.reports()
    np.testing.assert_allclose(outcome["s_z"], z @ slopes, atol=1e-6)


def all_three():
    """A singular fit in a tree that fills the workspace, then a point outside it."""
    case = CASES["25-collinear-d2"]
    x = np.linspace(0, 1, 400)[:, None] * [1.0, 2.0]
    changes = {"x": x, "y": x[:, 0], "w": np.ones(400), "z": np.array([[9.0, 1.0]])}
    return case | changes | {"params": case["params"] | {"n": 400, "fcell": 0.005}}


@pytest.mark.parametrize("static", [False, True])
@pytest.mark.parametrize(
    "own", [own for k in range(4) for own in itertools.combinations((182, 183, 184), k)], ids=str
)
def test_any_of_the_handlers_can_be_replaced_except_in_a_dll(prefix, own, static):
    outcome = run(prefix.driver(own, static), "build", stdin=for_c(all_three()))
    if WINDOWS and not static:
        own = ()
    assert {int(name[3:6]) for name, _ in outcome.reports()} == set(own)
    ours = {182: "error 122", 183: "nvmax= 200\n", 184: "dloess: eval 9.00000 1.00000\n"}
    assert {number for number, text in ours.items() if text in outcome.err} == ours.keys() - own
    assert outcome.status == (0 if 182 in own else 1)


@pytest.mark.parametrize("static", [True] if WINDOWS else [False, True])
def test_a_fortran_handler_sees_the_text_without_the_nul(prefix, static, tmp_path):
    program = prefix.program("files.f90", "handlers.f90", static=static)
    for name, expected in ("25-collinear-d2", SINGULAR), ("13-uniform-d4", [f"{FULL}; nvmax="]):
        outcome = run(program, "fit", stdin=for_fortran(CASES[name]), cwd=tmp_path)
        assert [name for name, _ in outcome.reports()] == expected
