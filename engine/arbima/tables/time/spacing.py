"""The frequency that some moments keep to, and each moment's place on that calendar. A moment is seconds since 1970."""

import numpy as np

from arbima.model.inputs.numbers import IntArray
from arbima.preparation.frequency import (
    DAY,
    FIRST_MONDAY,
    HOUR,
    WEEK,
    Frequency,
    business_day_number,
    month_number,
    month_start,
    weekday,
)

_SECONDS = {"week": WEEK, "day": DAY, "hour": HOUR, "minute": 60, "second": 1}
_MONTHS = {"year": 12, "quarter": 3, "month": 1}
BUSINESS_DAY = Frequency(1, "business day")
SPARSEST = 10  # periods for each row


def distinct(numbers: IntArray) -> IntArray:
    """In order. Much faster than numpy's unique, which hashes."""
    if (numbers[1:] > numbers[:-1]).all():
        return numbers
    ordered = np.sort(numbers)
    return np.delete(ordered, np.flatnonzero(ordered[1:] == ordered[:-1]))


def infer_frequency(moments: IntArray) -> Frequency | None:
    """A common step that divides all the others. The moments are distinct and in order."""
    steps = np.diff(moments)
    if steps.min() < 20 * HOUR:
        return _regular(steps, _SECONDS) or _by_timetable(moments, DAY)
    days = np.diff(moments // DAY)
    exact = _regular(days * DAY, _SECONDS) or _by_timetable(moments // DAY * DAY, WEEK)
    if days.min() > 20:
        months = month_number(moments)
        of_month = (moments - month_start(months)) // DAY
        on_one_day = of_month.min() == of_month.max() or of_month.min() >= 27
        if np.diff(months).min() > 0 and (on_one_day or exact is None or exact.unit != "week"):
            return _regular(np.diff(months), _MONTHS)
    if exact == Frequency(1, "day") and _skips_weekends(moments):
        return BUSINESS_DAY
    # A weekly report comes a day early before a holiday.
    weekly = np.diff((moments - FIRST_MONDAY) // WEEK).min() > 0 and 2 * np.count_nonzero(days == 7) > len(days)
    return exact or (Frequency(1, "week") if weekly else None)


def _regular(steps: IntArray, units: dict[str, int]) -> Frequency | None:
    step = int(steps.min())
    if step == 0 or (steps % step).any():
        return None
    count = np.count_nonzero(steps == step)
    if 4 * count < len(steps) and 3 * count < np.unique(steps, return_counts=True)[1].max():
        return None
    unit = next(unit for unit, size in units.items() if step % size == 0)
    return Frequency(step // units[unit], unit)


def _by_timetable(moments: IntArray, cycle: int) -> Frequency | None:
    """The step that holds the same few times of each cycle, such as three days of every week."""
    cycles = int(moments[-1] - moments[0]) / cycle
    slots, counts = np.unique(moments % cycle, return_counts=True)
    if len(slots) < 2 or cycles < 2 or 2 * counts.min() < cycles or 4 * len(moments) < 3 * len(slots) * cycles:
        return None
    return _regular(np.array([np.gcd.reduce(np.append(np.diff(slots), cycle))]), _SECONDS)


def filled_frequency(ordered: IntArray) -> Frequency | None:
    """The frequency of some distinct moments, unless nearly all of its periods would be empty."""
    frequency = infer_frequency(ordered)
    return frequency if frequency and 0 < periods_spanned(ordered, frequency) < SPARSEST * len(ordered) else None


def _skips_weekends(moments: IntArray) -> bool:
    weekdays = weekday(moments)
    return bool((moments[-1] - moments[0]) // DAY + weekdays[0] > 6 and weekdays.max() < 5)


def period_number(moments: IntArray, frequency: Frequency) -> IntArray:
    """Periods are counted from the first Monday of the calendar, or from January."""
    if frequency.unit in _MONTHS:
        return month_number(moments) // (frequency.count * _MONTHS[frequency.unit])
    if frequency.unit in _SECONDS:
        return (moments - FIRST_MONDAY) // (frequency.count * _SECONDS[frequency.unit])
    return business_day_number(moments) // frequency.count


def period_start(number: int, frequency: Frequency) -> int:
    if frequency.unit not in _MONTHS:
        return int(frequency.advance(FIRST_MONDAY, np.array([number]))[0])
    return int(month_start(np.array([max(number * frequency.count * _MONTHS[frequency.unit], 12)]))[0])


def is_even(moments: IntArray) -> bool:
    """Whether the moments keep to a frequency, and fill at least half its periods."""
    ordered = distinct(moments)
    frequency = infer_frequency(ordered) if len(ordered) > 1 else None
    return frequency is not None and periods_spanned(ordered, frequency) < 2 * len(ordered)


def periods_spanned(ordered: IntArray, frequency: Frequency) -> int:
    first, last = period_number(ordered[[0, -1]], frequency)
    return int(last - first)
