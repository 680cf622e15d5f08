"""Whether some names are the weeks of a year, and which cells of a grid of years by weeks stand for none."""

import re
from datetime import date

import numpy as np

from arbima.tables.grid import Cells
from arbima.tables.values.numbers import is_gap

_WEEK = re.compile(r"(w|wk|week|kw|woche|semaine|semana)?[ _.-]*(\d\d?)", re.IGNORECASE)
_ZERO = re.compile(r"0+([.,]0+)?")


def week_suffixes(labels: list[str]) -> dict[int, str]:
    """Returns what each label adds to a year, as -W05, by its place. Empty unless every week is there in order."""
    found = {place: match for place, label in enumerate(labels) if (match := _WEEK.fullmatch(label))}
    weeks = [int(match[2]) for match in found.values()]
    # Bare numbers from 0 are more likely ages.
    firsts = (0, 1) if all(match[1] for match in found.values()) else (1,)
    if not any(weeks == list(range(first, last + 1)) for first in firsts for last in (52, 53)):
        return {}
    return {place: f"-W{week:02}" for place, week in zip(found, weeks, strict=True)}


def without_spare_weeks(columns: list[Cells]) -> list[Cells]:
    """Returns an unfolded grid less the cells that only fill it out: the weeks 0 and 53 of years that have none."""
    *_, dates, values = columns
    real = np.ones(len(dates), bool)
    for row in np.flatnonzero(np.strings.endswith(dates.texts, "W53") | np.strings.endswith(dates.texts, "W00")):
        real[row] = not _is_filler(dates.texts[row], values.texts[row])
    # A filler may have stood beyond the last value.
    filled = np.flatnonzero(real & ~np.fromiter(map(is_gap, values), bool, len(values)))
    if not len(filled):
        return columns
    real[: filled[0]] = False
    real[filled[-1] + 1 :] = False
    return [cells.take(real) for cells in columns]


def _is_filler(week: str, value: str) -> bool:
    """A pivot table may fill with zeros."""
    return is_gap(value) or (_ZERO.fullmatch(value) is not None and not _exists(week))


def _exists(week: str) -> bool:
    year = int(week[:4])
    if week.endswith("W00"):
        return date(year, 1, 1).weekday() > 0  # the days before the first Monday
    return date(year, 12, 28).isocalendar().week == 53
