"""Timing R."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np


def r_time(call, x, y):
    """The best time of an R expression in x and y, by R's own clock; None without R."""
    if not shutil.which("Rscript"):
        return None
    with tempfile.TemporaryDirectory() as folder:
        np.column_stack([x, y]).T.tofile(Path(folder, "data"))
        script = f"""
            data <- matrix(readBin("data", "double", {x.size + y.size}), {len(y)})
            x <- data[, -ncol(data)]; y <- data[, ncol(data)]; times <- c()
            while (length(times) < 1 || sum(times) < 1.5) {{
                start <- Sys.time(); suppressWarnings({call})
                times <- c(times, as.numeric(Sys.time() - start, units="secs"))
            }}
            cat(min(times))"""
        return float(subprocess.check_output(["Rscript", "--vanilla", "-e", script], cwd=folder))
