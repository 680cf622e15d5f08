"""The steps, past and future, at which a series has no values: its holidays, and its closed hours and days."""

import numpy as np
from numpy.typing import NDArray

from arbima.model.inputs.numbers import IntArray
from arbima.model.inputs.series import Series
from arbima.model.inputs.terms import Holidays
from arbima.preparation.calendars import holiday_counts
from arbima.preparation.closures import closed_holidays
from arbima.preparation.dates import calendar_of
from arbima.preparation.frequency import Frequency

_CYCLES_SEEN = 1.5  # the least span of the values, for a cycle's empty places to count
_BEYOND_CHANCE = 20  # times as many empty places as scattered gaps would leave


def closed_for_holidays(
    series: Series, place: Holidays, horizon: int, every_holiday: bool = False
) -> NDArray[np.bool_] | None:
    """Over the series and enough later steps to hold `horizon` open ones. None but for business days.

    `every_holiday` includes those on which the series shows the business to be open.
    """
    calendar = calendar_of(series)
    if calendar is None or not calendar.business or calendar.frequency.count > 1:
        return None
    length = len(series) + _with_room(horizon)
    if every_holiday:
        return holiday_counts(place, calendar, length) > 0
    return closed_holidays(series, calendar, place, length)


def never_seen(series: Series, horizon: int) -> NDArray[np.bool_] | None:
    """The hours and weekdays at which the series never has a value, as `closed_for_holidays` gives its days."""
    gaps = np.isnan(series.values.doubles)
    frequency = Frequency.parse(series.frequency) if series.frequency and gaps.any() else None
    if frequency is None or frequency.unit in ("week", "month", "quarter", "year"):
        return None
    first, last = np.flatnonzero(~gaps)[[0, -1]]
    span = last - first + 1
    cycles = [int(cycle) for cycle in frequency.cycles[:-1] if cycle % 1 == 0 and _CYCLES_SEEN * cycle <= span]
    if not cycles:
        return None
    cycle = cycles[-1]
    slots = _slots(series, len(gaps), cycle)
    closed = np.bincount(slots[~gaps], minlength=cycle) == 0
    inside = slice(first, last + 1)
    share_of_gaps = gaps[inside][~closed[slots[inside]]].mean()  # among the open slots
    empty_by_chance = cycle * share_of_gaps ** (span // cycle)
    if closed.sum() <= _BEYOND_CHANCE * empty_by_chance:
        return None
    later_cycles = 2 + _with_room(horizon) // int((~closed).sum())
    return np.asarray(closed[_slots(series, len(gaps) + later_cycles * cycle, cycle)])


def _slots(series: Series, length: int, cycle: int) -> IntArray:
    """The place of each step in a cycle of the wall clock."""
    calendar = calendar_of(series)
    steps = np.arange(length)
    return (steps if calendar is None else np.floor(calendar.wall_steps(steps)).astype(np.int64)) % cycle


def _with_room(horizon: int) -> int:
    """Enough steps to hold `horizon` that are no holidays."""
    return horizon + horizon // 4 + 20
