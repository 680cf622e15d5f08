"""Weeks that are numbered within their years. Which days they are shows only in the column as a whole."""

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from arbima.model.inputs.numbers import IntArray
from arbima.model.results.parts import Notice
from arbima.tables.grid import Cells, as_texts

NAME = re.compile(r"week(?!_?day)|wk|kw|woche|semaine|semana", re.IGNORECASE)
_YEAR = r"(?P<year>[12][0-9]{3})"
_WORD = r"(?:w|wk|week|kw) ?"
_WEEK = r"(?P<week>[0-4]?[0-9]|5[0-3])"
_LETTERED = (f"{_YEAR}[ ./:_-]*{_WORD}{_WEEK}(?:-1)?", f"{_WORD}{_WEEK}[ ./',_-]+{_YEAR}")
_BARE = (f"{_YEAR}[ /_sS-]+{_WEEK}", f"{_WEEK}[/_-]{_YEAR}")
_NUMERIC = (rf"{_YEAR}\.?(?=..$){_WEEK}",)
_SPLIT_WEEKS = " A week that spans the new year has a row in each year, and sum joins them."


def from_labels(cells: Cells, warnings: list[Notice]) -> tuple[Cells, str] | None:
    """Returns the dates of labels such as 2020-W53, 2020-53 or 202053, and advice for when two share a week."""
    named = NAME.search(cells.name) is not None
    for form in (*_LETTERED, *_BARE, *_NUMERIC):
        pattern = re.compile(form, re.IGNORECASE)
        if not all(map(pattern.fullmatch, cells.sample)):
            continue
        firsts = np.unique(cells.codes, return_index=True)[1]
        found = [match for text in cells.texts[firsts].tolist() if (match := pattern.fullmatch(text))]
        if len(found) < len(firsts):
            return None
        years = np.array([int(match["year"]) for match in found])[cells.codes]
        weeks = np.array([int(match["week"]) for match in found])[cells.codes]
        # Without a W they may be months, and without a name, plain values.
        in_steps = _in_steps(years, weeks)
        evident = weeks.max() > 13 and in_steps and (form in _BARE or np.ptp(years) > 0)
        if form in _LETTERED or evident or (named and in_steps):
            return _dated(cells, years, weeks, warnings)
    return None


def _in_steps(years: IntArray, weeks: IntArray) -> bool:
    """Whether they fill most of the weeks that they span."""
    counts = np.unique(52 * years + weeks)
    return bool(len(counts) > 3 and 2 * len(counts) > np.ptp(counts))


def _dated(cells: Cells, years: IntArray, weeks: IntArray, warnings: list[Notice]) -> tuple[Cells, str]:
    """Returns the cells as the first days of their weeks, by the first way of counting that has all of them."""
    own_years = _own_years(years, weeks)
    pairs, rows = np.unique(100 * own_years + weeks, return_inverse=True)
    numbered = [divmod(pair, 100) for pair in pairs.tolist()]
    first_day, words = _calendar(numbered)
    if (own_years != years).any():
        words += " A week at the turn of a year was labelled with the year of another of its days."
    if words:
        warnings.append(Notice("time_parts_assumed", words.strip()))
    days = as_texts(str(first_day(year) + timedelta(weeks=week - 1)) for year, week in numbered)
    splits = first_day in (_from_first_monday, _from_new_year)
    return replace(cells, texts=days[rows], stored=None), _SPLIT_WEEKS if splits else ""


def _own_years(years: IntArray, weeks: IntArray) -> IntArray:
    """The week 53 that ends on 3 January 2021 is of 2020, but is often written beside 2021. Its neighbours tell."""
    if len(weeks) < 3:
        return years
    if np.median(np.diff(weeks)) < 0:
        return _own_years(years[::-1], weeks[::-1])[::-1]
    inner = slice(1, -1)
    year_before = years[:-2] == years[inner] - 1
    year_after = years[2:] == years[inner] + 1
    late = (weeks[inner] >= 52) & year_before & (weeks[:-2] == weeks[inner] - 1)
    early = (weeks[inner] == 1) & year_after & (weeks[2:] == 2) & (weeks[:-2] >= 52)
    own = years.copy()
    own[inner] += np.where(late, -1, np.where(early, 1, 0))
    return own


def _calendar(numbered: list[tuple[int, int]]) -> tuple[Callable[[int], date], str]:
    """What gives the first day of a year's week 1, and the words for it unless it is ISO 8601's."""
    if any(week == 0 for _, week in numbered):
        return _from_first_monday, "Some years have a week 0, so week 1 was taken to start on the first Monday."
    long_years = [year for year, week in numbered if week == 53]
    lack = "Some years have a week 53 that ISO 8601 lacks, so the weeks were taken to start on Sunday"
    for first_day, words in ((_from_iso, ""), (_from_fourth_day, f"{lack}.")):
        if all(first_day(year + 1) - first_day(year) == timedelta(weeks=53) for year in long_years):
            return first_day, words
    return _from_new_year, f"{lack}, and week 1 to hold 1 January, as spreadsheets count."


def _from_iso(year: int) -> date:
    return date.fromisocalendar(year, 1, 1)


def _from_fourth_day(year: int) -> date:
    """As health offices count."""
    return _sunday_by(date(year, 1, 4))


def _from_new_year(year: int) -> date:
    return _sunday_by(date(year, 1, 1))


def _from_first_monday(year: int) -> date:
    seventh = date(year, 1, 7)
    return seventh - timedelta(days=seventh.weekday())


def _sunday_by(day: date) -> date:
    return day - timedelta(days=day.isoweekday() % 7)
