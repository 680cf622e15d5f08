"""The public holidays on which a business closes, as its own data show."""

from collections import Counter
from datetime import date

import numpy as np
from numpy.typing import NDArray

from arbima.model.inputs.series import Series, observed_at
from arbima.model.inputs.terms import Holidays
from arbima.preparation.calendars import years_spanned
from arbima.preparation.dates import Calendar
from arbima.preparation.holidays import named_holidays


def closed_holidays(series: Series, calendar: Calendar, place: Holidays, length: int) -> NDArray[np.bool_]:
    """Returns, for `length` daily steps, which are holidays of a kind on which the series mostly has no value, or 0.

    A holiday that the series has not met goes with the majority of those that it has.
    """
    first, end = calendar.days(length)
    holidays = named_holidays(place, years_spanned(first, end))
    positions = np.flatnonzero(np.isin(first, np.array(list(holidays), "datetime64[D]"))).tolist()
    kinds = {position: _kind(holidays, first[position].item()) for position in positions}
    observed = observed_at(series)
    span = range(observed[0], observed[-1] + 1) if len(observed) else range(0)
    open_less_closed: Counter[str] = Counter()
    for position, kind in kinds.items():
        if position in span:
            was_open = np.nan_to_num(series.values.doubles[position]) != 0
            open_less_closed[kind] += 1 if was_open else -1
    usual = open_less_closed.total()
    closed = np.zeros(length, bool)
    for position, kind in kinds.items():
        # Where it was as often open as closed, a forecast is more use than none.
        closed[position] = open_less_closed[kind] < 0 if kind in open_less_closed else usual <= 0
    return closed


def _kind(holidays: dict[date, tuple[str, ...]], day: date) -> str:
    """A day off in lieu counts as the holiday itself."""
    return min(holidays[day]).removesuffix(" (observed)")
