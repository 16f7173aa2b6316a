import subprocess

import numpy as np
import pytest
from helpers import ROOT, assert_same_bits, needs_posix, sample
from hypothesis import given
from hypothesis import strategies as st

import loessf
from loessf.verify.cases import recorded

NETLIBS = ROOT / "loessf/data/vectors/08-uniform-d2.losave"


def surface(d):
    x, y = sample(300, d)
    ws = loessf.lowesd(d, len(x), 0.5, 1, nvmax=5000)
    loessf.lowesb(ws, x, y)
    return ws, x


@pytest.mark.parametrize("d", [1, 2, 3, 8])
def test_round_trip(d, tmp_path):
    ws, x = surface(d)
    loessf.losave(ws, tmp_path / "tree")
    assert loessf.lohead(tmp_path / "tree") == (d, len(ws.tree().a), len(ws.vval()))
    assert_same_bits(loessf.lowese(loessf.loread(tmp_path / "tree"), x), loessf.lowese(ws, x))


def test_netlibs_own_file(tmp_path):
    case = recorded("workspace")["08-uniform-d2"]
    ws = loessf.loread(NETLIBS)
    assert_same_bits(loessf.lowese(ws, case["z"]), case["s_z"])
    loessf.losave(ws, tmp_path / "tree")
    ours, theirs = (list(map(float, p.read_text().split())) for p in (tmp_path / "tree", NETLIBS))
    assert ours == theirs


def test_a_tree_of_any_depth(tmp_path):
    depth = 40
    cuts = [f"1 {2.0**-level}" for level in range(1, depth + 1)]
    vertices = [0, 1] + [2.0**-level for level in range(1, depth + 1)]
    lines = [f"1 {2 * depth + 1} {depth + 2}", "0 1", cuts[0]]
    lines += [f"{cut}\n0 0" for cut in cuts[1:]] + ["0 0\n0 0"] + [f"{v} 1" for v in vertices]
    (tmp_path / "tree").write_text("\n".join(lines) + "\n")
    assert loessf.lowese(loessf.loread(tmp_path / "tree"), 2.0**-45) == pytest.approx(2.0**-45)


@given(st.integers(0, len(NETLIBS.read_bytes().rstrip())))
def test_a_file_cut_off_anywhere(tmp_path_factory, length):
    path = tmp_path_factory.mktemp("cut") / "tree"
    path.write_bytes(NETLIBS.read_bytes()[:length])
    with pytest.raises(loessf.LoessError, match="error 193"):
        loessf.loread(path)


@pytest.mark.parametrize(
    ("position", "word"),
    [
        (0, "9"),
        (1, "9" * 12),
        (2, "65"),
        (3, "7"),
        (7, "0"),
        (7, "3"),
        (8, "5"),
        (8, "nan"),
        (9, "x"),
    ],
)
def test_a_corrupt_file(position, word, tmp_path):
    words = NETLIBS.read_text().split()
    words[position] = word
    (tmp_path / "tree").write_text(" ".join(words) + "\n")
    with pytest.raises(loessf.LoessError, match="error 193"):
        loessf.loread(tmp_path / "tree")


@pytest.mark.parametrize("d", [1, 2, 3])
@needs_posix
def test_lofort_compiles_alone_and_gives_the_same_bits(d, tmp_path):
    ws, x = surface(d)
    loessf.lofort(ws, tmp_path / "loeval.f")
    (tmp_path / "main.f90").write_text(
        f"double precision :: z({d}), loeval\n"
        "do i = 1, 301\n read *, z\n print '(es26.17e3)', loeval(z)\nend do\nend\n"
    )
    compiler = ["gfortran", "-Wall", "-Werror", "-ffp-contract=off", "main.f90", "loeval.f"]
    subprocess.run(compiler, cwd=tmp_path, check=True)
    points = "".join(" ".join(map(repr, row)) + "\n" for row in [*x.tolist(), [5.0] * d])
    output = subprocess.check_output([tmp_path / "a.out"], input=points, text=True)
    *inside, outside = map(float, output.split())
    assert_same_bits(inside, loessf.lowese(ws, x))
    assert np.isnan(outside)


@needs_posix
def test_from_a_pipe(tmp_path):
    ws, x = surface(1)
    loessf.losave(ws, tmp_path / "tree")
    with subprocess.Popen(["cat", tmp_path / "tree"], stdout=subprocess.PIPE) as cat:
        again = loessf.loread(f"/dev/fd/{cat.stdout.fileno()}")
    assert_same_bits(loessf.lowese(again, x), loessf.lowese(ws, x))


WORDS = st.sampled_from(
    [b"1", b"2", b"3", b"0", b"-1", b".5", b"1e308", b"9" * 30, b"nan", b"\xff"]
)


@given(st.binary(max_size=300) | st.lists(WORDS, max_size=20).map(b" ".join), st.integers(0, 40))
def test_any_bytes_give_a_surface_or_our_error(tmp_path_factory, junk, kept):
    path = tmp_path_factory.mktemp("any") / "tree"
    loessf.losave(surface(1)[0], path)
    words = path.read_bytes().split()
    path.write_bytes(b" ".join([*words[:kept], junk, *words[kept + len(junk.split()) :], b"\n"]))
    try:
        assert loessf.loread(path).d == loessf.lohead(path)[0]
    except loessf.LoessError as error:
        assert error.code == 193
