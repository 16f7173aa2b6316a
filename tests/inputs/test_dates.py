import datetime

import numpy as np
import pandas as pd
import pytest

from loessf import LoessError, loess
from loessf.inputs.columns import read_predictors

pytestmark = pytest.mark.filterwarnings("error")
YEARS = np.arange("1700", "2024", dtype="M8[Y]").astype("M8[D]")


@pytest.mark.parametrize("unit", ["Y", "M", "h", "10s", "ms", "us", "ns"])
def test_every_unit_gives_the_same_days(unit):
    x, _, schema = read_predictors(YEARS.astype(f"M8[{unit}]"))
    assert x[:, 0].tolist() == (YEARS - YEARS[0]).astype(int).tolist()
    far = np.datetime64("2600-01-01")
    days = schema.read([np.datetime64("1700-01-02", "ns"), far])[:, 0]
    assert days.tolist() == [1, (far - YEARS[0]).astype(int)]
    assert schema.restore(days, 0)[1] == far
    assert (schema.restore(x[:, 0], 0) == YEARS).all()


@pytest.mark.parametrize("text", ["20240102", "2024-01-02T00:00Z", "20240101T1830-05:30"])
def test_iso_text(text):
    schema = read_predictors(np.array(["2024-01-01"], "M8[D]"))[2]
    assert schema.read(text).tolist() == [[1]]
    with pytest.raises(LoessError, match="not a date"):
        schema.read("202401")


def test_periods_durations_and_times():
    for x in (
        pd.period_range("2024-01-01", periods=24, freq="h"),
        [datetime.timedelta(hours=h) for h in range(24)],
        [datetime.time(h) for h in range(24)],
    ):
        assert read_predictors(x)[0][:, 0].tolist() == [h / 24 for h in range(24)]
    assert loess(x, np.arange(24)).predict(pd.Timedelta(hours=6)) == pytest.approx(6)
