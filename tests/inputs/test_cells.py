from datetime import date

import numpy as np
import pytest

from loadplan_assets.inputs.cells.clock_times import clock_time
from loadplan_assets.inputs.cells.dates import period


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        *[
            ("7", 420),
            ("11.0", 660),
            ("1E+01", 600),
            ("HE07", 420),
            ("Hour 24", 1440),
            ("0715", 435),
            ("100", 60),
            ("00:15", 15),
        ],
        *[("00:59:59.9", 60), ("12 a.m.", 0), ("12:30 PM", 750), ("1:15:00 pm", 795), ("24:00", 1440)],
        *[("26", np.nan), ("7:60", np.nan), ("13 pm", np.nan), ("7.5", np.nan), ("7.25", np.nan), ("7 BST", np.nan)],
    ],
)
def test_times_of_day(text, minutes):
    assert clock_time(text).minutes == pytest.approx(minutes, nan_ok=True)


@pytest.mark.parametrize(
    ("text", "offset"), [("01:00Z", 0), ("01:00:00-05:00", -300), ("8 p.m. PDT", -420), ("01:00+0530", 330)]
)
def test_offsets(text, offset):
    assert clock_time(text).offset == offset


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *[(text, (date(2020, 3, 1), 1)) for text in ("2020-3", "3/2020", "20-Mar", "mars 2020", "2020M03", "202003")],
        *[(text, (date(2020, 3, 2), 0)) for text in ("43892", "20200302", "Monday, March 2nd, 2020", "3/2/20 0:00")],
        *[(text, (date(2020, 1, 1), 12)) for text in ("2020", "2020.0", "2020E", "CY2020")],
        *[(text, None) for text in ("2020-13", "2021-02-29", "0202-01", "March", "FY2020", "")],
    ],
)
def test_dates(text, expected):
    assert period(text) == expected
