"""The holidays and occasions of an automatic model, with their dates."""

import re
from collections import defaultdict
from collections.abc import Sequence

from dateutil.easter import easter

from arbima.model.errors import require
from arbima.model.inputs.automatic import AutoChoices
from arbima.model.inputs.occasions import Occasion
from arbima.model.inputs.series import Series
from arbima.model.inputs.terms import Holidays
from arbima.preparation.calendars import dated, occasion_days, years_spanned
from arbima.preparation.dates import calendar_of
from arbima.preparation.holidays import with_list

ANY_HOLIDAY = "public holidays"
EASTER = "Easter"
_DATED = re.compile(r" \([^)]*\d{4}\)")  # as in "Day off (substituted from 01/30/2022)", which would never recur
_YEARS_AHEAD = 30  # of Easter
_EASTER_YEARS = range(1583, 4100)


def listed_holidays(series: Series, place: Holidays | None) -> Holidays | None:
    """Returns the place with its holidays written out."""
    if place is None:
        return None
    return with_list(place, years_spanned(*dated(series, "holidays", "/holidays").days(len(series))))


def own_occasions(series: Series, choices: AutoChoices) -> list[Occasion]:
    """Returns the caller's own, and Easter where steps are finer than months."""
    for index, occasion in enumerate(choices.occasions):
        pointer = f"/occasions/{index}"
        dated(series, "An occasion", pointer)
        occasion_days(occasion, pointer)  # refuses what is no date
        require(occasion.name != ANY_HOLIDAY, f"The name {ANY_HOLIDAY!r} is taken. Choose another.", pointer)
    calendar = calendar_of(series)
    if calendar is None or calendar.months or any(occasion.name == EASTER for occasion in choices.occasions):
        return list(choices.occasions)
    spanned = years_spanned(*calendar.days(len(series)))
    years = [year for year in range(spanned[0], spanned[-1] + _YEARS_AHEAD) if year in _EASTER_YEARS]
    easters = [Occasion(EASTER, [easter(year).isoformat() for year in years])] if years else []
    return [*choices.occasions, *easters]


def with_holidays(occasions: Sequence[Occasion], place: Holidays | None) -> tuple[Occasion, ...]:
    """Returns all public holidays together, each of them, and the occasions. One of these replaces its namesake."""
    dates: defaultdict[str, set[str]] = defaultdict(set)
    for holiday in place.listed.days if place and place.listed else ():
        dates[ANY_HOLIDAY].update(holiday.dates)
        dates[_DATED.sub("", holiday.name)].update(holiday.dates)
    holidays = [Occasion(name, sorted(days)) for name, days in dates.items()]
    return tuple({occasion.name: occasion for occasion in (*holidays, *occasions)}.values())
