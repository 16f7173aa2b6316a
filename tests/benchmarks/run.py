"""The benchmark: run.py [TABLE...]. Every ratio is to a peer timed in the same run."""

import importlib
import os
import sys

TABLES = (
    "routines",
    "model",
    "many",
    "options",
    "scale",
    "lowess",
    "seasonal",
    "stand_ins",
    "command",
)

if __name__ == "__main__":
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before NumPy loads, so that one thread means one
    for table in sys.argv[1:] or TABLES:
        importlib.import_module(table).run()
