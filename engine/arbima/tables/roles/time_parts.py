"""A time that is spread over several columns: year, month, day, hour and the like."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from arbima.model.inputs.numbers import IntArray
from arbima.model.results.parts import Notice
from arbima.tables.grid import Cells, as_texts, chunks, quote
from arbima.tables.layout import kinds
from arbima.tables.layout.months import month_of
from arbima.tables.roles import weeks
from arbima.tables.roles.numeric_times import converted
from arbima.tables.roles.time_of_day import as_clock, is_trimmed, may_be_clock
from arbima.tables.time.dates import is_year, tidy
from arbima.tables.time.moments import LATEST_YEAR

_PERIOD = re.compile(r"[MQ][01]?\d|A01")
_CYCLES = (
    ("year and month", "{}-{}"),
    ("year, month and day", "{}-{}-{}"),
    ("year, month, day and hour", "{}-{}-{} {}:00"),
    ("year, month, day, hour and minute", "{}-{}-{} {}:{:0>2}"),
)


@dataclass(frozen=True)
class TimeColumn:
    cells: Cells
    sources: list[str]
    counts: IntArray | None = None  # where it numbers the rows, and has no dates
    advice: str = ""  # for when two rows share a date


def _joined(parts: list[Cells], join: Callable[..., str]) -> TimeColumn:
    names = [cells.name for cells in parts]
    rows = zip(*(chunks(cells.texts) for cells in parts), strict=True)
    texts = np.concatenate([as_texts(map(join, *chunk)) for chunk in rows])
    return TimeColumn(Cells(" + ".join(names), texts, parts[0].lines), names)


def _named(columns: list[Cells], pattern: re.Pattern[str]) -> Cells | None:
    return next((cells for cells in columns if pattern.match(cells.name)), None)


def with_clock(days: Cells, columns: list[Cells]) -> TimeColumn:
    """Days that repeat, with the column that tells their rows apart by the time of day."""
    clocks = [cells for cells in columns if cells is not days and may_be_clock(cells)]
    if clocks and ":" not in tidy(days.sample[0]).removesuffix("T00:00:00") and days.codes.max() + 1 < len(days):
        cells = clocks[0]
        if kinds.HOUR.match(cells.name) and cells.mostly(str.isdecimal):
            minutes = _named(columns, kinds.MINUTE) or _named(columns, re.compile(r"mm\b|min$"))
            if minutes and minutes.mostly(lambda text: text.isdecimal() and len(text) < 3):
                return _joined([days, cells, minutes], lambda day, hour, minute: f"{_day(day)} {hour}:{minute:0>2}")
            return _joined([days, cells], lambda day, hour: f"{_day(day)} {hour}:00")
        if is_trimmed(cells):
            cells = converted(cells, lambda text: "{0}:{2:0<2}".format(*text.partition(".")))
        return _joined([days, cells], lambda day, clock: f"{_day(day)} {as_clock(clock)}")
    return TimeColumn(days, [days.name])


def _day(text: str) -> str:
    return text.removesuffix("T00:00:00")


def from_parts(years: Cells, columns: list[Cells], warnings: list[Notice]) -> TimeColumn | None:
    """A column of years, with one of months (and of days), quarters, weeks or days of the year."""
    by_name = kinds.YEAR.match(years.name)
    if by_name and _named(columns, kinds.MONTH) and all(re.fullmatch(r"\d\d", text) for text in years.sample):
        years = _with_century(years, warnings)
    if not years.mostly(is_year):
        return None
    months = next((cells for cells in columns if cells.mostly(month_of)), by_name and _named(columns, kinds.MONTH))
    if months and not months.mostly(lambda text: len(text) > 3 and text[0].isdigit()):
        days = _named(columns, kinds.DAY)
        if days is None or not days.mostly(str.isdecimal):
            return _joined([years, months], lambda year, month: f"{year}-{month_of(month) or month.lstrip('M')}")
        found = _joined([years, months, days], lambda *figures: "-".join(figures))
        return _timed(found, [cells for cells in columns if cells is not months])
    if by_name:
        if quarters := _named(columns, kinds.QUARTER):
            return _joined([years, quarters], lambda year, quarter: f"{year}Q{quarter.upper().lstrip('Q')}")
        if numbers := _named(columns, kinds.WEEK):
            labels = _joined([years, numbers], lambda year, week: f"{year}W{week.upper().lstrip('W')}")
            return with_weeks_read(labels, warnings) or labels
        if days := _named(columns, kinds.DAY_OF_YEAR):
            return _timed(_joined([years, days], _day_of_year), columns)
        if coded := next((cells for cells in columns if cells.mostly(_PERIOD.fullmatch)), None):
            # A thirteenth month or a fifth quarter is the year as a whole.
            return _joined([years, coded], lambda year, code: year if code in ("M13", "Q05", "A01") else year + code)
    return _from_cycles(years, columns, warnings)


def _with_century(years: Cells, warnings: list[Notice]) -> Cells:
    full = converted(years, lambda text: f"{19 if text > str(LATEST_YEAR)[2:] else 20}{text}")
    warnings.append(
        Notice("century_assumed", f"The years have two digits, and were read as {min(full)} to {max(full)}.")
    )
    return full


def _timed(days: TimeColumn, columns: list[Cells]) -> TimeColumn:
    timed = with_clock(days.cells, columns)
    return TimeColumn(timed.cells, days.sources + timed.sources[1:])


def with_weeks_read(time: TimeColumn, warnings: list[Notice]) -> TimeColumn | None:
    """Returns the column with dates for its numbered weeks. None if it holds anything else."""
    found = weeks.from_labels(time.cells, warnings)
    return found and TimeColumn(found[0], time.sources, advice=found[1])


def _day_of_year(year: str, day: str) -> str:
    valid = is_year(year) and day.isdecimal() and len(day) < 4 and 0 < int(day) < 367
    return str(date(int(year), 1, 1) + timedelta(int(day) - 1)) if valid else f"{year} day {day}"


def _from_cycles(years: Cells, columns: list[Cells], warnings: list[Notice]) -> TimeColumn | None:
    """Columns beside the years whose names say nothing, but which count as months and days do."""
    place = next(place for place, cells in enumerate(columns) if cells.name == years.name)
    for days in columns[place + 1 : -1][:1]:
        if (
            (numbers := days.integers) is not None
            and numbers.max() in (365, 366)
            and 2 * sum(np.diff(numbers[:400]) == 1) > 300
        ):
            return _assumed(_joined([years, days], _day_of_year), "year and day of the year", warnings)
    beside = max(columns[place + 1 : -1][:4], columns[:place][::-1][:2], key=lambda side: len(_cycles(years, side)))
    parts = _cycles(years, beside)
    if not parts or kinds.IDENTIFIER.search(beside[0].name):
        return None
    largest = [int(part.max()) for part in parts]
    if len(parts) == 1 and largest[0] in (4, 52, 53) and not years.is_constant:
        meaning, template = ("year and quarter", "{}Q{}") if largest[0] == 4 else ("year and week", "{}W{}")
    # Three shops are numbered as three months are, but a second year needs a December before it.
    elif (largest[0] == 12 or (largest[0] < 12 and years.is_constant)) and max(largest[:2]) <= 31:
        meaning, template = _CYCLES[len(parts) - 1]
    elif largest[0] < 12 and max(largest[:2]) <= 31 and kinds.UNNAMED.match(beside[0].name):
        return _without_december(years, beside[: len(parts)], parts[0], warnings)
    else:
        return None
    joined = _joined([years, *beside[: len(parts)]], template.format)
    in_weeks = with_weeks_read(joined, warnings) if "week" in meaning else None
    return _assumed(in_weeks or joined, meaning, warnings)


def _without_december(years: Cells, parts: list[Cells], numbers: IntArray, warnings: list[Notice]) -> TimeColumn:
    """Some months of each year, as of a growing season, unless they count from the start as a few shops would."""
    name = quote(parts[0].name)
    if numbers.min() == 0 or (len(parts) == 1 and numbers.min() == 1 and numbers.max() < 6):
        message = f"Column {quote(years.name)} was read as years, and {name} not as months."
        warnings.append(Notice("time_parts_assumed", f"{message} If it holds months, name the two year and month."))
        return TimeColumn(years, [years.name])
    message = (
        f"Column {name} was read as months, though it never reaches 12. "
        f"If it numbers the series, set split_by to {name} and time_column to {quote(years.name)}."
    )
    warnings.append(Notice("time_parts_assumed", message))
    meaning, template = _CYCLES[len(parts) - 1]
    return _assumed(_joined([years, *parts], template.format), meaning, warnings)


def _assumed(found: TimeColumn, meaning: str, warnings: list[Notice]) -> TimeColumn:
    message = f"The columns {quote(found.cells.name)} were read as {meaning}."
    warnings.append(Notice("time_parts_assumed", f"{message} If they are not, set time_column to none."))
    return found


def _cycles(years: Cells, columns: list[Cells]) -> list[IntArray]:
    """The leading columns of which each counts evenly, and starts again only as those before it move on."""
    key = years.integers
    parts: list[IntArray] = []
    moving = 0
    for cells in columns:
        if key is None or cells.integers is None or cells.integers.max() >= 60:
            break
        steps = np.diff(cells.integers)[np.diff(key) == 0]
        moves = steps[steps != 0]
        usual = len(moves) and np.abs(moves).min() * np.sign(moves[0])
        if not len(steps) or 4 * np.count_nonzero(moves == usual) < 3 * len(moves) or (moves * usual < 0).any():
            break
        key = key * 60 + cells.integers
        parts.append(cells.integers)
        moving = len(parts) if len(moves) else moving
    return parts[:moving]
