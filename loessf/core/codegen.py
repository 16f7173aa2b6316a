"""A surface as Fortran source."""

import re
from collections.abc import Iterator
from importlib import resources
from typing import Any

from numpy.typing import NDArray

from loessf.core.workspace import Workspace, guarded
from loessf.support.files import PathLike, atomic_write

_TEMPLATE = """\
      double precision function loeval(z)
c
c     A loess surface at z(1:{d}); NaN outside the box of the data.
c     Written by loessf.  Compile with -ffp-contract=off to get the
c     very bits that lowese gives.
c
      implicit none
      double precision z({d})
      integer a({nc}), lo({nc}), c({corners}), info
      double precision xi({nc}), v({coordinates}), vval({values}), s(1)
{data}
      s(1) = 0d0
      call loeval_ehg133({d}, {vc}, {nv}, a, xi, lo, c, v,
     &                   vval, 1, z, s, info)
      loeval = s(1)
      if (info .ne. 0) loeval = s(1)/s(1)
      end
"""


def lofort(ws: Workspace, path: PathLike) -> None:
    """Write fixed-form Fortran for ``double precision function loeval(z)``, the surface at z.

    The file stands alone: it needs neither loessf nor LAPACK.
    """
    with guarded(ws, "lofort"):
        tree, vval = ws.tree(), ws.vval()
        arrays: dict[str, NDArray[Any]] = {"a": tree.a, "lo": tree.lo, "c": tree.c}
        arrays |= {"xi": tree.xi, "v": tree.vertices.T, "vval": vval}
        source = _TEMPLATE.format(
            d=ws.d,
            vc=2**ws.d,
            nc=len(tree.a),
            nv=len(vval),
            corners=tree.c.size,
            coordinates=tree.vertices.size,
            values=vval.size,
            data="".join(line for item in arrays.items() for line in _data_statements(*item)),
        )
    with atomic_write(path) as file:
        file.write((source + _evaluator()).encode())


def _data_statements(name: str, array: NDArray[Any]) -> Iterator[str]:
    for index, value in enumerate(array.ravel().tolist(), 1):
        literal = f"{value:.16e}".replace("e", "d") if isinstance(value, float) else value
        yield f"      data {name}({index}) /{literal}/\n"


def _evaluator() -> str:
    """ehg133 and what it calls, renamed so as not to clash with a dloess in the same program."""
    folder = resources.files("loessf") / "evaluator"
    files = sorted((file for file in folder.iterdir() if file.name.endswith(".f")), key=str)
    source = "".join("\n" + file.read_text() for file in files)
    source = source.replace("      include 'limits.inc'\n", (folder / "limits.inc").read_text())
    names = "|".join(re.findall(r"(?m)^ .*(?:subroutine|function) (\w+)\(", source))
    lines = []
    for line in source.splitlines():
        if line.startswith(" "):
            line = re.sub(rf"\b({names})\b", r"loeval_\1", line)
        if len(line) > 72:
            cut = line.rindex(",", 0, 72) + 1
            line = f"{line[:cut]}\n     &        {line[cut:]}"
        lines.append(line + "\n")
    return "".join(lines)
