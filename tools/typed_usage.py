"""Calls that a type checker must accept, or refuse. `make lint` checks them; nothing runs them."""

import datetime

import numpy as np
import pandas as pd
import polars as pl

import loessf


def frames(table: pd.DataFrame, other: pl.DataFrame) -> None:
    loessf.loess(table[["a", "b"]], table["y"], weights=table["w"]).predict(table)
    loessf.loess(other.select("a"), other["y"], family="symmetric").interval(other)
    loessf.loess({"a": table["a"], "b": [1, None]}, np.zeros(2), parametric=["b"])
    loessf.loess_by(table["a"], table["y"], table[["g", "h"]], span="aicc")
    loessf.select_span(table.index, table["y"], "gcv", degree=1, weights=other["w"])


def dates(days: list[datetime.date], stamps: pd.DatetimeIndex) -> None:
    fit = loessf.loess(days, [1.0, None, 2])
    fit.predict(days[0])
    fit.predict(pd.Timestamp("2024-01-01"))
    fit.gradient(["2024-01-01"])
    fit.interval([[days[0], 1.5]], kind="prediction")
    loessf.lowess(stamps, range(9))
    loessf.loess_by(days, [1, 2], [("a", 1), ("b", 2)])


def mistakes(x: list[float]) -> None:
    loessf.loess(x, x, family="robust")  # type: ignore[arg-type]
    loessf.loess_by(x, x, x, surface="exact")  # type: ignore[arg-type]
