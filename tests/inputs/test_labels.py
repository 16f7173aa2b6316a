import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

from loessf.inputs.columns import read_predictors
from loessf.inputs.labels import label_codes

GAPPY = [list, pd.Series, pd.Categorical, pl.Series, pa.array, lambda v: pa.chunked_array([v])]


@pytest.mark.parametrize("values", [[7, -2, 7, 10**15], ["b", "aa", "b", ""], [0.5, 0.0, 0.5, 2.0]])
@pytest.mark.parametrize("container", [*GAPPY, np.array, xr.DataArray])
def test_labels_keep_their_order_and_type(container, values):
    labels, codes = label_codes(container(values), 4)
    assert repr(labels) == repr(list(dict.fromkeys(values)))
    assert codes.tolist() == [0, 1, 0, 2]


@pytest.mark.parametrize("container", GAPPY)
def test_missing_labels(container):
    labels, codes = label_codes(container(["b", None, "a", "b"]), 4)
    assert (labels, codes.tolist()) == (["b", "a"], [0, -1, 1, 0])


@pytest.mark.parametrize("table", [dict, pa.table, lambda d: pd.DataFrame(d).to_records(False)])
def test_several_columns(table):
    columns = table({"a": [2, 1, 2, 2], "b": [0.5, 0.5, np.nan, 0.5]})
    labels, codes = label_codes(columns, 4)
    assert (labels, codes.tolist()) == ([(2, 0.5), (1, 0.5)], [0, 1, -1, 0])
    x, _, schema = read_predictors(columns)
    assert (schema.names, x[:, 0].tolist()) == (("a", "b"), [2, 1, 2, 2])
