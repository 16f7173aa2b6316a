"""Write one Fortran file that includes all the others: unity.py OUTPUT SOURCE...

Compiled as a unit, the small routines are inlined and every call is checked against its callee.
"""

import sys
from pathlib import Path

output, *sources = map(Path, sys.argv[1:])
output.write_text("".join(f"      include '{source.name}'\n" for source in sources))
