"""oldest.py PYPROJECT: pins each dependency to its oldest allowed wheel for the running Python."""

import re
import subprocess
import sys
from pathlib import Path


def numbers(version: str) -> list[int]:
    return [*map(int, version.split("."))]


def oldest_wheel(name: str, floor: str) -> str:
    # Asked for a version that does not exist, pip lists those that it could install.
    command = [sys.executable, "-m", "pip", "download", "--only-binary=:all:", f"{name}==0"]
    answer = subprocess.run(command, capture_output=True, text=True)
    listed = "".join(re.findall(r"from versions:(.*)", answer.stderr))
    versions = re.findall(r" ([\d.]+)[,)]", listed)
    allowed = [version for version in versions if numbers(version) >= numbers(floor)]
    if not allowed:
        sys.exit(f"pip finds no wheel of {name}>={floor} for this Python.\n{answer.stderr}")
    return str(min(allowed, key=numbers))


if __name__ == "__main__":
    (line,) = re.findall(r"(?m)^dependencies = .*", Path(sys.argv[1]).read_text())
    for name, floor in re.findall(r'"([\w-]+)>=([\d.]+)"', line):
        print(f"{name}=={oldest_wheel(name, floor)}")
