"""`Demands` takes times and lengths from datetime, numpy and pandas, by the rules for files."""

import subprocess
import sys
import warnings
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

from chped_lib import ChpedError, Demands

POWER, HEAT = [200] * 4, [115] * 4
INDEX = pd.date_range("2025-01-14", periods=4, freq="15min")
ZONED = INDEX.tz_localize("Asia/Kolkata")


@pytest.mark.parametrize(
    "times",
    [
        INDEX,
        INDEX.to_series(),
        INDEX.to_numpy(),
        INDEX.to_pydatetime(),
        INDEX.to_period(),
        INDEX.astype(str),
        [f"{x:%Y-%m-%dT%H:%M}" for x in INDEX],
        [int(x.timestamp()) for x in INDEX],
        ZONED,
        ZONED.to_series(),
        [x.isoformat() for x in ZONED],
    ],
    ids=lambda times: type(times).__name__,
)
def test_times_give_the_hours_and_keep_their_own_clock(times):
    span = Demands(POWER, HEAT, times=times).span()
    assert span == "4 rows, 1 h, from 2025-01-14 00:00 to 2025-01-14 00:45"


@pytest.mark.parametrize(
    "hours",
    [
        np.timedelta64(15, "m"),
        np.array(0.25),
        timedelta(minutes=15),
        pd.Timedelta("15min"),
        [timedelta(minutes=15)] * 4,
        np.full(4, 900, dtype="timedelta64[s]"),
        INDEX.to_series().diff().bfill(),
    ],
    ids=lambda hours: type(hours).__name__,
)
def test_a_time_difference_is_as_long_as_it_says(hours):
    assert Demands(POWER, HEAT, hours=hours).hours.tolist() == [0.25] * 4


def test_hours_win_and_an_index_serves_as_times():
    frame = pd.DataFrame({"power": POWER, "heat": HEAT}, index=INDEX)
    assert Demands(frame.power, frame.heat).hours.sum() == 1
    assert Demands(frame.power, frame.heat, times=INDEX, hours=2).hours.sum() == 8
    assert Demands(pd.Series(POWER), HEAT).hours.sum() == 4
    assert Demands(POWER, HEAT, times=range(4), hours=2).times is None
    assert Demands(POWER, HEAT, times=[date(2025, x, 1) for x in (1, 2, 3, 4)]).hours.sum() == 2880


def test_a_clock_change_and_a_gap_are_noted_and_a_slice_keeps_its_hours():
    zone = ZoneInfo("Europe/Berlin")
    times = [datetime(2025, 3, 30, hour, tzinfo=zone) for hour in (0, 1, 3, 7)]
    with warnings.catch_warnings(action="error"):
        demands = Demands(POWER, HEAT, times=times)
    assert demands.hours.tolist() == [1] * 4 and "Their 3 h" in demands.notes[0]
    assert demands[::3].hours.tolist() == [1, 1]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"hours": INDEX.to_series().diff()}, "hours, entry 1, is missing"),
        ({"hours": "15min"}, "hours is"),
        ({"hours": INDEX}, "hours is"),
        ({"hours": np.timedelta64(1, "M")}, "hours is"),
        ({"times": INDEX - INDEX[0]}, "must be dates and times.*hours="),
        ({"times": [time(x) for x in range(4)]}, "must be dates and times.*hours="),
        ({"times": range(0, 60, 15)}, "no known unit"),
        ({"times": [*INDEX[:3], pd.NaT]}, "entry 4 is NaT"),
        ({"times": ["14.01.2025"] * 4}, "entry 1 is '14.01.2025'"),
        ({"times": [INDEX[0]] * 4}, "only 1 different times.*hours="),
        ({"times": [*INDEX[:3], ZONED[3]]}, "only some of the times have a time zone"),
        ({"times": INDEX[:3]}, "entries"),
        ({"times": []}, "entries"),
        ({"power": INDEX}, "power is"),
        ({"power": np.ma.masked_equal([1, 2, 9999, 4], 9999)}, "power, entry 3, is missing"),
    ],
)
def test_what_cannot_be_understood_is_refused(arguments, words):
    with pytest.raises(ChpedError, match=words):
        Demands(**{"power": POWER, "heat": HEAT} | arguments)


def test_pandas_is_never_imported():
    code = "import chped_lib as c, sys; c.Demands([1, 1], [1, 1], times=['2025-01', '2025-02'])"
    subprocess.run(
        [sys.executable, "-c", f"{code}; assert 'pandas' not in sys.modules"], check=True
    )


def test_row_numbers_and_a_date_for_every_hour_leave_each_row_an_hour():
    dates = ["2025-01-14"] * 24 + ["2025-01-15"] * 24
    for times in (range(48), dates):
        assert Demands([200] * 48, [115] * 48, times=times).hours.tolist() == [1] * 48
    with pytest.raises(ChpedError, match="only 1 different times"):
        Demands([200] * 96, [115] * 96, times=["2025-01-14"] * 96)
