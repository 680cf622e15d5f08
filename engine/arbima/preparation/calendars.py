"""Easter, trading days, the length of a month, and public holidays, as columns.

Every value is a whole number of sixteenths, so the doubles are exact and a proof can take them as they are.
"""

from datetime import date
from functools import lru_cache

import numpy as np

from arbima.model.errors import invalid, require
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.occasions import Occasion
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.model.inputs.terms import Effect, Holidays
from arbima.preparation import iso
from arbima.preparation.dates import Calendar, Days, terms_calendar
from arbima.preparation.holidays import holiday_days

_BEFORE_EASTER = 8  # days
_MEAN_MONTH = 365.25 / 12


def dated(series: Series, what: str, pointer: str) -> Calendar:
    if (calendar := terms_calendar(series)) is None:
        raise invalid(f"{what} needs the dates of the series. Give series.start and series.frequency.", pointer)
    return calendar


def suits(effect: Effect, calendar: Calendar) -> bool:
    return calendar.months < 12 if effect == "easter" else 0 < calendar.months < 12


def calendar_columns(series: Series, model: Model) -> list[FloatArray]:
    """The calendar effects and then the holidays and the occasions."""
    columns = []
    for index, effect in enumerate(model.calendar):
        pointer = f"/model/calendar/{index}"
        calendar = dated(series, f"The effect {effect}", pointer)
        steps = "steps of less than a year" if effect == "easter" else "months or quarters"
        require(suits(effect, calendar), f"{effect} is for {steps}, and not for {calendar.frequency}.", pointer)
        columns += effect_columns(effect, calendar, len(series))
    if model.holidays is not None:
        columns.append(holiday_counts(model.holidays, dated(series, "holidays", "/model/holidays"), len(series)))
    for index, occasion in enumerate(model.occasions):
        pointer = f"/model/occasions/{index}"
        first, end = dated(series, f"The occasion {occasion.name!r}", pointer).days(len(series))
        columns.append(day_counts(occasion_days(occasion, f"{pointer}/dates"), first, end))
    return columns


def effect_columns(effect: Effect, calendar: Calendar, length: int) -> list[FloatArray]:
    first, end = calendar.days(length)
    if effect == "month_length":
        return [(end - first).astype(np.float64) - calendar.months * _MEAN_MONTH]
    if effect == "trading_days":
        counts = [np.busday_count(first, end, weekmask=list(np.arange(7) == day)) for day in range(7)]
        return [(count - counts[6]).astype(np.float64) for count in counts[:6]]
    easters = np.array([_easter(year) for year in years_spanned(first, end)], dtype="datetime64[D]")
    days_before = easters[:, None] - np.arange(_BEFORE_EASTER, 0, -1).astype("timedelta64[D]")
    return [day_counts(days_before.ravel(), first, end) / _BEFORE_EASTER]


def holiday_counts(place: Holidays, calendar: Calendar, length: int) -> FloatArray:
    """How many public holidays each step holds."""
    first, end = calendar.days(length)
    return day_counts(holiday_days(place, years_spanned(first, end)), first, end)


def occasion_days(occasion: Occasion, pointer: str) -> Days:
    """Returns its days in order, each once."""
    return _read_days(tuple(occasion.dates), f"date of {occasion.name!r}", pointer)


@lru_cache(maxsize=256)
def _read_days(texts: tuple[str, ...], what: str, pointer: str) -> Days:
    return np.array(sorted({iso.read_day(text, what, pointer) for text in texts}), dtype="datetime64[D]")


def day_counts(days: Days, first: Days, end: Days) -> FloatArray:
    """Returns how many of some days, in order, each step holds."""
    return (np.searchsorted(days, end) - np.searchsorted(days, first)).astype(np.float64)


def years_spanned(first: Days, end: Days) -> range:
    """Returns the years of the steps that `Calendar.days` gave."""
    days = np.array([first[0], end[-1] - np.timedelta64(1, "D")])
    low, high = (days.astype("datetime64[Y]").astype(np.int64) + 1970).tolist()
    return range(max(low, 1), min(high, 9999) + 1)


def _easter(year: int) -> date:
    from dateutil.easter import easter

    day: date = easter(year)
    return day
