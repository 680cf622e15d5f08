"""The spacing of a series.

A frequency is a unit with an optional count ("month", "15 minutes", "business day"), an adverb ("monthly"),
or an ISO 8601 duration of one unit ("P1M", "PT15M").
"""

import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from arbima.model.errors import invalid
from arbima.model.inputs.numbers import IntArray

HOUR = 3600
DAY = 24 * HOUR
WEEK = 7 * DAY
FIRST_MONDAY = -719162 * DAY  # the first day of the year 1, in seconds since 1970
SECONDS = {"second": 1, "minute": 60, "hour": HOUR, "day": DAY, "week": WEEK}
MONTHS = {"month": 1, "quarter": 3, "year": 12}
BUSINESS_DAY = "business day"
UNITS = (*SECONDS, BUSINESS_DAY, *MONTHS)
_ADVERBS = {
    "hourly": "hour",
    "daily": "day",
    "weekly": "week",
    "monthly": "month",
    "quarterly": "quarter",
    "yearly": "year",
    "annual": "year",
}
_DURATIONS = {"ts": "second", "tm": "minute", "th": "hour", "d": "day", "w": "week", "m": "month", "y": "year"}


@dataclass(frozen=True)
class Frequency:
    count: int
    unit: str

    @staticmethod
    @lru_cache(maxsize=256)
    def parse(text: str) -> "Frequency":
        count, unit = _count_and_unit(text.strip().lower().replace("_", " "))
        if unit is None or unit not in UNITS or count < 1:
            raise invalid(
                f"{text[:40]!r} is not a frequency. Give one of {', '.join(UNITS)}, "
                "with a count if need be, as in '15 minutes'.",
                "/series/frequency",
            )
        return Frequency(count, unit)

    def __str__(self) -> str:
        return self.unit if self.count == 1 else f"{self.count} {self.unit}s"

    @property
    def months(self) -> int:
        """In a step; 0 for a frequency that is not counted in months."""
        return self.count * MONTHS.get(self.unit, 0)

    @property
    def seconds(self) -> int:
        """In a step; 0 for months and for business days."""
        return self.count * SECONDS.get(self.unit, 0)

    @property
    def within_day(self) -> bool:
        """Whether it is counted in hours, minutes or seconds."""
        return self.unit in ("hour", "minute", "second")

    @property
    def period(self) -> int:
        """Steps in the usual season: a year of months or weeks, a week of days, a day of hours. 1 for none."""
        if self.unit == BUSINESS_DAY:
            return 5 if self.count == 1 else 1
        step = self.months or self.seconds
        if self.months:
            seasons = [12]
        elif step % WEEK == 0:
            seasons = [52 * WEEK]
        else:
            seasons = [DAY, HOUR, 60, WEEK]
        # The first season that the step divides, and that is not too long to fit.
        whole = (season // step for season in seasons if season % step == 0 and step < season <= 366 * step)
        return next(whole, 1)

    @property
    def cycles(self) -> list[float]:
        """The steps in an hour, a day, a week and a year, for each that holds two or more. Shortest first."""
        if self.unit == BUSINESS_DAY:
            lengths = [5.0, 365.25 * 5 / 7]
        elif self.unit in MONTHS:
            lengths = [12 / MONTHS[self.unit]]
        else:
            lengths = [span / SECONDS[self.unit] for span in (HOUR, DAY, WEEK, 365.25 * DAY)]
            if HOUR < 6 * self.seconds <= 3 * HOUR:
                del lengths[0]  # the harmonics of the day take in so short an hour
        return [length / self.count for length in lengths if length >= 2 * self.count]

    def advance(self, start: int, steps: IntArray) -> IntArray:
        """Returns the moments that lie so many steps after `start`. A moment is a count of seconds since 1970.

        Each is counted from the start, so that a short month does not pull later dates back.
        """
        if self.seconds:
            return start + steps * self.seconds
        origin = np.array([start])
        time_of_day = start % DAY
        if self.unit == BUSINESS_DAY:
            weeks, weekdays = np.divmod(business_day_number(origin) + self.count * steps, 5)
            return np.asarray(FIRST_MONDAY + weeks * WEEK + weekdays * DAY + time_of_day)
        first_month = month_number(origin)
        months = first_month + steps * self.months
        into_month = start - month_start(first_month)[0]
        same_days: IntArray = month_start(months) + into_month
        if into_month < 27 * DAY:
            return same_days
        last_days = month_start(months + 1) - DAY + time_of_day
        starts_on_last_day = month_number(origin + DAY)[0] != first_month[0]
        return last_days if starts_on_last_day else np.minimum(same_days, last_days)


def natural_period(frequency: str | None) -> int:
    return 1 if frequency is None else Frequency.parse(frequency).period


def weekday(moments: IntArray) -> IntArray:
    """Returns 0 for a Monday, and 6 for a Sunday."""
    return (moments - FIRST_MONDAY) // DAY % 7


def business_day_number(moments: IntArray) -> IntArray:
    return 5 * ((moments - FIRST_MONDAY) // WEEK) + weekday(moments)


def month_number(moments: IntArray) -> IntArray:
    """Returns the months since January of the year 0."""
    return moments.astype("M8[s]").astype("M8[M]").astype(np.int64) + 12 * 1970


def month_start(months: IntArray) -> IntArray:
    return (months - 12 * 1970).astype("M8[M]").astype("M8[s]").astype(np.int64)


def _count_and_unit(words: str) -> tuple[int, str | None]:
    if words in _ADVERBS:
        return 1, _ADVERBS[words]
    if duration := re.fullmatch(r"p(t?)([0-9]{1,9})([a-z])", words):
        return int(duration[2]), _DURATIONS.get(duration[1] + duration[3])
    if named := re.fullmatch(r"([0-9]{1,9})? ?([a-z ]{1,20}?)s?", words):
        return int(named[1] or 1), named[2]
    return 1, None
