import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from loessf.tables import date_formats
from loessf.tables.cells import BadCell
from loessf.tables.date_formats import parse_all, parse_one

FORMS = [
    "%d/%m/%Y %H:%M:%S",
    "%m/%d/%y %I:%M %p",
    "%Y%m%d%H%M",
    "%a, %d %b %Y %H:%M:%S %z",
    "%B %d, %Y",
    "%Y-%j",
    "%H:%M:%S.%f",
    "%b-%y",
]
ZONES = st.integers(-720, 720).map(lambda m: datetime.timezone(datetime.timedelta(minutes=m)))
MOMENTS = st.datetimes(
    datetime.datetime(1000, 1, 2), datetime.datetime(9998, 1, 1), timezones=ZONES
)


@given(st.sampled_from([*FORMS, "%G-W%V-%u"]), st.lists(MOMENTS, min_size=1), st.randoms())
def test_a_column_is_read_as_strptime_reads_each_cell(form, moments, random):
    # Windows refuses to write %y before 1900.
    cells = [moment.strftime(form.replace("%y", f"{moment.year % 100:02}")) for moment in moments]
    for i, cell in enumerate(cells):  # some lose a zero or get another digit
        at = random.randrange(len(cell))
        changed = cell[:at] + random.choice("0369") + cell[at + 1 :]
        cells[i] = random.choice([cell, cell, cell.replace("0", "", 1), changed, ""])
    expected = [parse_one(cell, form) for cell in cells]
    good = [cell for cell, moment in zip(cells, expected, strict=True) if moment or not cell]
    if good:
        ours = parse_all(good, form, "")
        np.testing.assert_array_equal(ours, np.array([parse_one(c, form) for c in good], "M8[us]"))
    if good != cells:
        with pytest.raises(BadCell) as bad:
            parse_all(cells, form, "")
        assert cells[bad.value.row] == next(cell for cell in cells if cell not in good)


@pytest.mark.parametrize("form", FORMS)
def test_usual_formats_need_no_call_for_each_cell(form, monkeypatch):
    moment = datetime.datetime(2024, 3, 9, 17, 5, tzinfo=datetime.timezone.utc)
    expected = parse_one(f"{moment:{form}}", form)
    monkeypatch.delattr(date_formats, "parse_one")
    assert parse_all([f"{moment:{form}}"], form, "").tolist() == [expected]
