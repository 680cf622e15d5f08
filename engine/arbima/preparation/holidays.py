"""The public holidays of a country or a market, from the `holidays` package, named in English in every locale."""

import re
import threading
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, lru_cache
from typing import Any

import numpy as np

from arbima.model.errors import invalid, require
from arbima.model.inputs.occasions import Occasion
from arbima.model.inputs.terms import HolidayList, Holidays
from arbima.model.results.parts import Notice
from arbima.preparation import iso
from arbima.preparation.dates import Days

_YEARS_AHEAD = 10  # that a stored model holds
_ESTIMATED = re.compile(r" \(estimated\)|, estimated(?=\))")
# Catching warnings changes the state of the whole process.
_CATCHING = threading.Lock()


@dataclass(frozen=True)
class _Year:
    names: Mapping[date, tuple[str, ...]]
    complete: bool


def named_holidays(place: Holidays, years: range) -> dict[date, tuple[str, ...]]:
    """Returns the names of each holiday of these years, in the order of the days.

    A day off in lieu is named as in "Christmas Day (observed)". Years that the list lacks have no holidays.
    """
    stored = _stored(place.listed) if place.listed else {}
    found: dict[date, tuple[str, ...]] = {}
    for year in years:
        found |= stored.get(year, {}) if _is_stored(place, year) else _published(place, year).names
    return found


@lru_cache(maxsize=64)
def holiday_days(place: Holidays, years: range) -> Days:
    return np.array(list(named_holidays(place, years)), dtype="datetime64[D]")


@lru_cache(maxsize=64)
def with_list(place: Holidays, years: range) -> Holidays:
    """Returns the place with its holidays written out, over these years and some later ones, for a model to store."""
    stored_years = range(years[0], min(years[-1] + _YEARS_AHEAD, 9999) + 1)
    dates: dict[str, list[str]] = {}
    for day, names in named_holidays(place, stored_years).items():
        for name in names:
            dates.setdefault(name, []).append(day.isoformat())
    days = [Occasion(name, each) for name, each in dates.items()]
    return replace(place, listed=HolidayList(stored_years[0], stored_years[-1], days))


def coverage_warnings(place: Holidays, years: range) -> list[Notice]:
    """Returns a warning if the list lacks some of these years, and one if it needs a subdivision to be complete."""
    notices = []
    country = place.country.upper()
    if place.listed and (unlisted := [year for year in years if not _is_stored(place, year)]):
        message = (
            f"The model does not hold the holidays of {_spans(unlisted)}. Those of the installed list were used, "
            "which an upgrade may change. Fit the model again to store them."
        )
        notices.append(Notice("holidays_not_stored", message))
    if lacking := [year for year in years if not _published(place, year).complete]:
        message = (
            f"The list of holidays for {country} is missing or incomplete for {_spans(lacking)}, so some holidays "
            "there are taken for ordinary days. Give them as occasions."
        )
        notices.append(Notice("holidays_not_covered", message))
    if place.subdivision is None and (regional := _regional_holidays(country, years[-1])):
        message = (
            f"The list of holidays for {country} as a whole lacks days that most of its parts keep, such as "
            f"{' and '.join(regional[:2])}. Give a subdivision, one of {', '.join(_places()[country])}."
        )
        notices.append(Notice("holidays_need_subdivision", message))
    return notices


def _is_stored(place: Holidays, year: int) -> bool:
    return place.listed is not None and place.listed.first_year <= year <= place.listed.last_year


@lru_cache(maxsize=64)
def _stored(listed: HolidayList) -> dict[int, dict[date, tuple[str, ...]]]:
    """The names of each day, by year."""
    pointer = "/model/holidays/listed/days"
    days = [(iso.read_day(text, "holiday", pointer), each.name) for each in listed.days for text in each.dates]
    years: dict[int, dict[date, tuple[str, ...]]] = {}
    for day, name in sorted(days):
        names = years.setdefault(day.year, {})
        names[day] = (*names.get(day, ()), name)
    return years


def _published(place: Holidays, year: int) -> _Year:
    return _year(Holidays(place.country, place.subdivision), year)


@cache
def _places() -> dict[str, list[str]]:
    """The subdivisions of each country and market."""
    import holidays  # slow to import, and seldom needed

    return holidays.list_supported_financial() | holidays.list_supported_countries()


@lru_cache(maxsize=4096)
def _year(place: Holidays, year: int) -> _Year:
    with _CATCHING, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        listed = _listed(place, year)
    # The package warns of years for which it lacks the dates of a lunar calendar.
    warned = any(warning.category is UserWarning for warning in caught)
    names = {day: tuple(_ESTIMATED.sub("", name) for name in listed.get_list(day)) for day in sorted(listed)}
    in_year = {day: each for day, each in names.items() if day.year == year}
    return _Year(in_year, complete=listed.start_year <= year <= listed.end_year and not warned)


def _listed(place: Holidays, year: int) -> Any:
    import holidays

    country = place.country.upper()
    advice = "Give a country's ISO 3166 code, such as US, GB or DE, or a market's, such as NYSE."
    require(country in _places(), f"No holidays are known for {place.country!r}. {advice}", "/model/holidays/country")
    is_market = country not in holidays.list_supported_countries()
    listing = holidays.financial_holidays if is_market else holidays.country_holidays
    try:
        return listing(country, subdiv=place.subdivision, years=year, expand=False, language="en_US")
    except NotImplementedError:
        known = ", ".join(_places()[country]) or "none"
        detail = f"{country} has no subdivision {place.subdivision!r}. It has: {known}."
        raise invalid(detail, "/model/holidays/subdivision") from None


@lru_cache(maxsize=64)
def _regional_holidays(country: str, year: int) -> list[str]:
    """The names of the weekdays that most subdivisions keep as holidays, and the country's own list lacks."""
    parts = [_year(Holidays(country, subdivision), year).names for subdivision in _places()[country]]
    national = _year(Holidays(country), year).names
    names = {day: each[0] for part in parts for day, each in part.items() if day not in national}
    widely_kept = [day for day in sorted(names) if 2 * sum(day in part for part in parts) > len(parts)]
    return list(dict.fromkeys(names[day] for day in widely_kept if day.weekday() < 5))


def _spans(years: list[int]) -> str:
    """Returns a text such as "1990 to 2000 and 2036"."""
    runs = np.split(np.array(years), np.flatnonzero(np.diff(years) > 1) + 1)
    return " and ".join(str(run[0]) if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs)
