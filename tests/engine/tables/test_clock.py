"""Local times across a change of the clocks, a feed's last row, and the dates of a frame."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from arbima import ArbimaError
from arbima.tables.time.given import read_dates
from tests.support.tables import codes, read, refusal, values


def meter(zone, day, minutes=60, count=60, lag=0):
    start = datetime.fromisoformat(day).replace(tzinfo=UTC)
    local = ((start + timedelta(minutes=minutes * n)).astimezone(ZoneInfo(zone)) for n in range(count))
    return [f"{time + timedelta(minutes=lag):%Y-%m-%d %H:%M},{n}.5" for n, time in enumerate(local)]


def in_order(count):
    return " ".join(f"{n}.5" for n in range(count))


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    ("zone", "day", "minutes", "count", "lag"),
    [
        ("Europe/Paris", "2022-10-29", 60, 60, 0),
        ("Europe/Paris", "2022-03-26", 15, 200, 0),
        ("Europe/London", "2021-10-30", 30, 100, 0),
        ("America/Chicago", "2023-03-01", 60, 6200, 0),
        ("America/New_York", "2016-11-05", 60, 60, 60),
        ("Australia/Adelaide", "2020-04-03", 30, 150, 0),
    ],
)
def test_no_hour_is_lost_or_made_up(zone, day, minutes, count, lag, step):
    table = read("\n".join(["time,x", *meter(zone, day, minutes, count, lag)[::step]]))
    assert (values(table), codes(table)) == ({"x": in_order(count)}, ["clock_change"])


def test_a_named_zone_gives_the_offset_and_none_refuses():
    text = "\n".join(["time,x", *meter("Europe/Paris", "2022-10-29")])
    table = read(text, time_zone="Europe/Paris")
    assert (table.times[0], codes(table)) == ("2022-10-29T01:00:00+01:00", [])
    assert "set time_zone" in refusal(text, time_zone="none").detail
    assert refusal(text, time_zone="Paris").pointer == "/time_zone"


def test_each_meter_of_a_long_table_has_its_hour_twice():
    rows = [f"{name},{row}" for row in meter("Europe/Paris", "2022-10-29") for name in "ab"]
    assert values(read("\n".join(["who,time,x", *rows]))) == {"a": in_order(60), "b": in_order(60)}


def test_an_hour_that_is_merely_missing_is_a_gap():
    rows = meter("UTC", "2022-06-04")
    assert codes(read("\n".join(["time,x", *rows[:26], *rows[27:]]))) == ["missing_dates"]


@pytest.mark.parametrize(
    "row", ["13.03.2004;{h}.30", "13.03.2004 {h}.30", "13.03.2004;{h}30", "13.03.2004;{h}:30-0:45"]
)
def test_other_spellings_of_a_time(row):
    names = "Date;Time;x\n" if ";" in row else "Date;x\n"
    table = read(names + "".join(f"{row.format(h=hour)};{hour},5\n" for hour in range(9, 15)))
    assert (table.times[0], table.reading.frequency, table.names) == ("2004-03-13T09:30:00", "hour", ["x"])


@pytest.mark.parametrize(
    ("times", "frequency"),
    [
        ([*(f"2024-01-{day:02}" for day in (1, 8, 15, 22, 29)), "2024-02-01"], "week"),
        ([*(f"2024-01-01 {hour}:00" for hour in range(10, 15)), "2024-01-01 14:23:41"], "hour"),
        (["2023-09-30", "2023-10-31", "2023-11-30", "2023-12-31", "2024-01-31", "2024-02-09"], "month"),
    ],
)
def test_a_last_row_taken_mid_period_is_left_out(times, frequency):
    text = "time,x\n" + "".join(f"{time},{n}.5\n" for n, time in enumerate(times))
    table = read(text)
    assert (values(table), table.reading.frequency) == ({"x": in_order(5)}, frequency)
    assert codes(table) == ["last_row_partial"]
    assert values(read(text, frequency=frequency, repeated_dates="last"))["x"].endswith("5.5")


@pytest.mark.parametrize(
    ("dates", "zone", "start", "frequency"),
    [
        (np.array(["2020-04", "2020-02", "2020-01"], "M8[ns]"), None, "2020-01-01", "month"),
        (np.array(["Apr 2020", "Feb 2020", "Jan 2020"], object), None, "2020-01-01", "month"),
        (np.array([2004, 2002, 2001]), None, "2001-01-01", "year"),
        (np.array([8, 6, 5]), None, None, None),
        (np.array(["2022-10-31T23", "2022-10-29T22", "2022-10-28T22"], "M8[s]"), "Europe/Paris", "2022-10-29", "day"),
        (
            np.array(["2022-01-01T03", "2022-01-01T01", "2022-01-01"], "M8[s]"),
            "+02:00",
            "2022-01-01T02:00:00+02:00",
            "hour",
        ),
    ],
)
def test_the_dates_of_a_frame(dates, zone, start, frequency):
    found = read_dates(dates, own_zone=zone)
    assert (found.start, found.frequency, found.positions.tolist()) == (start, frequency, [3, 1, 0])
    assert (found.order, [notice.code for notice in found.warnings]) == ("newest_first", ["missing_dates"])


@pytest.mark.parametrize(("last", "words"), [("NaT", "not a date"), ("2020-02", "repeats the date of row 1")])
def test_a_frame_with_a_bad_date(last, words):
    with pytest.raises(ArbimaError, match=words):
        read_dates(np.array(["2020-01", "2020-02", last], "M8[D]"))
