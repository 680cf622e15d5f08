"""The calendar object, against the standard library and dateutil."""

from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from dateutil.relativedelta import relativedelta

from arbima.model.errors import ArbimaError
from arbima.model.inputs.series import Series
from arbima.model.inputs.terms import Holidays
from arbima.preparation import holidays
from arbima.preparation.dates import calendar_of, read_calendar, tail


@pytest.mark.parametrize("months", [1, 3, 24])
@pytest.mark.parametrize("start", ["2019-02-28", "2020-01-30T06:00", "2020-02-28", "1931-12-31", "1600-03-15"])
def test_months_agree_with_dateutil(months, start):
    first = datetime.fromisoformat(start)
    day = 31 if (first + timedelta(days=1)).day == 1 else None
    expected = [first + relativedelta(months=months * step, day=day) for step in range(-20, 20)]
    assert read_calendar(start, f"{months} months").wall_clock(range(-20, 20)).tolist() == expected


@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/Sao_Paulo", "Australia/Lord_Howe", "Asia/Kolkata"])
def test_hours_agree_with_zoneinfo_and_lead_back_to_their_positions(zone):
    calendar = read_calendar("2017-01-01T00:00Z", "hour", zone)
    positions = np.arange(-10, 9000)
    first = datetime(2017, 1, 1, tzinfo=UTC)
    expected = [(first + timedelta(hours=hour)).astimezone(ZoneInfo(zone)) for hour in positions.tolist()]
    assert calendar.times(positions) == [time.isoformat() for time in expected]
    found = calendar.positions(calendar.wall_clock(positions), calendar.offsets(positions))
    assert found.tolist() == positions.tolist()


def test_wall_steps_gain_the_hour_that_is_skipped():
    calendar = read_calendar("2024-03-31T00:00", "30 minutes", "Europe/Berlin")
    assert calendar.wall_steps(range(6)).tolist() == [0, 1, 2, 3, 6, 7]


@pytest.mark.parametrize(
    ("start", "frequency", "expected"),
    [
        ("2024-03-30T18:00", "12 hours", "2024-03-31T06:00:00+02:00"),
        ("2024-03-30T18:00+01:00", "12 hours", "2024-03-31T07:00:00+02:00"),
        ("2024-03-30T23:00Z", "day", "2024-04-01T00:00:00+02:00"),
        ("2024-03-30", "day", "2024-03-31"),
    ],
)
def test_long_steps_keep_to_the_wall_clock_unless_they_start_at_an_instant(start, frequency, expected):
    assert read_calendar(start, frequency, "Europe/Berlin").time(1) == expected


@pytest.mark.parametrize("frequency", ["hour", "6 hours", "day"])
def test_a_tail_keeps_its_times(frequency):
    series = Series(np.zeros(400), start="2024-03-28T00:00", frequency=frequency, time_zone="Europe/Berlin")
    assert calendar_of(tail(series, 7)).times(range(393)) == calendar_of(series).times(range(7, 400))


@pytest.mark.parametrize(
    ("start", "zone", "words"),
    [
        ("2024-03-31T02:00", "Europe/Berlin", "skip"),
        ("2024", "Mars/Olympus", "not a time zone"),
        (None, "UTC", "needs"),
    ],
)
def test_refusals(start, zone, words):
    with pytest.raises(ArbimaError, match=words):
        read_calendar(start, "hour", zone)


def test_holidays_are_named_in_english_in_any_locale(monkeypatch):
    monkeypatch.setenv("LANGUAGE", "de")
    assert holidays.named_holidays(Holidays("DE"), range(1999, 2000))[date(1999, 10, 3)] == ("German Unity Day",)


def test_a_market_has_its_own_holidays():
    days = holidays.named_holidays(Holidays("nyse"), range(2024, 2025))
    assert days[date(2024, 3, 29)] == ("Good Friday",)
    assert date(2024, 11, 11) not in days


@pytest.mark.parametrize(
    ("place", "first_year", "words"),
    [
        (Holidays("IN", "MH"), 1998, ["1998 to 2000"]),
        (Holidays("GB"), 2001, ["Easter Monday"]),
        (Holidays("GB", "ENG"), 2001, []),
    ],
)
def test_an_incomplete_list_is_pointed_out(place, first_year, words):
    notices = holidays.coverage_warnings(place, range(first_year, 2003))
    assert all(word in notice.message for word, notice in zip(words, notices, strict=True))
