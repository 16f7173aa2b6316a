"""Record the installed loessf as a release that later ones must honour: record.py NAME"""

import json
import sys
from pathlib import Path

import interface
import stored


def write(path, entries):
    """An entry a line."""
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def record(folder):
    folder.mkdir()  # a record is never written again
    names = {name: interface.describe(interface.find(name)) for name in interface.public_names()}
    write(folder / "names.json", names)
    write(folder / "flags.json", interface.flags())
    samples = stored.samples()
    for name, thing in samples.items():
        stored.store(thing, folder / name)
    write(
        folder / "observed.json", {name: stored.observe(thing) for name, thing in samples.items()}
    )


if __name__ == "__main__":
    record(Path(__file__).parent / sys.argv[1])
