import subprocess
import sys
import tempfile

from helpers import needs_posix

SCRIPT = """
import os, pathlib, sys, pytest
from loessf.support.files import atomic_write
os.chdir(sys.argv[1])
if os.getuid() == 0:
    os.chown(".", 65534, -1)
    os.setuid(65534)
path = pathlib.Path("fit")
path.write_bytes(b"old")
path.chmod(0o400)
with pytest.raises(PermissionError), atomic_write(path):
    pass
path.chmod(0o600)
with pytest.raises(SystemExit), atomic_write(path) as file:
    assert os.fstat(file.fileno()).st_mode & 0o777 == 0o600
    sys.exit()
assert path.read_bytes() == b"old"
os.chmod(".", 0o500)
with atomic_write(path) as file:
    file.write(b"new")
assert path.read_bytes() == b"new" and os.listdir() == ["fit"]
"""


@needs_posix
def test_permissions_are_those_of_open():
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-c", SCRIPT, folder], cwd=folder, check=True)
