"""Which column tells the time."""

import re
from itertools import pairwise

import numpy as np

from arbima.model.results.parts import Notice
from arbima.tables.grid import Cells
from arbima.tables.layout import kinds
from arbima.tables.layout.kinds import Kind, is_timely
from arbima.tables.roles import weeks
from arbima.tables.roles.groups import first_repeat
from arbima.tables.roles.keys import named
from arbima.tables.roles.numeric_times import as_dates, converted, goes_in_ones, is_decimal_year
from arbima.tables.roles.time_of_day import ticks_evenly
from arbima.tables.roles.time_parts import TimeColumn, from_parts, with_clock, with_weeks_read
from arbima.tables.time.dates import is_clock, is_year, month_number, tidy

# Dates that say when a row was published, and not what it is about.
_OF_RECORD = re.compile(r"update|release|revis|vintage|realtime|modified|publi|retriev|download", re.IGNORECASE)
_OF_YEARS = re.compile(r"(year|jahr)$|^year[ _]?(code|start|end)", re.IGNORECASE)
_SPAN = re.compile(r"(\d{4})[/–-](?:\d\d)?(\d\d)")
_PARTS = [(kinds.MONTH, 13), (kinds.QUARTER, 4), (kinds.WEEK, 53), (kinds.DAY, 31), (kinds.DAY_OF_YEAR, 366)]
_PARTS += [(kinds.WEEKDAY, 7), (kinds.HOUR, 25), (kinds.MINUTE, 60)]
_STEPS = kinds.names(r"t|d|ds|time|step|period|day|week|obs|timestep|time_?idx")


def find_time_column(
    columns: list[Cells], kind: dict[str, Kind], name: str | None, warnings: list[Notice]
) -> TimeColumn | None:
    if name == "none" or not columns:
        return None
    if name is not None:
        return as_time(named(columns, name, "time_column"), columns, warnings)
    timely = [cells for cells in columns if is_timely(cells.name) or _is_named_year(cells)]
    for cells in [columns[0], *timely]:
        if spans := _from_spans(cells):
            return spans
    by_date = None
    for dated in (with_clock(cells, columns) for cells in columns if kind[cells.name] == "date"):
        if not _is_incidental(dated.cells):
            return with_weeks_read(dated, warnings) or dated
        by_date = dated if by_date is None or by_date.cells.is_constant else by_date
    for cells in [columns[0], *timely, *(cells for cells in columns if weeks.NAME.search(cells.name))]:
        if len(columns) > 1 and (in_weeks := with_weeks_read(TimeColumn(cells, [cells.name]), warnings)):
            return in_weeks
    numbers = [cells for cells in columns if kind[cells.name] == "number"]
    found = _among_numbers(columns, numbers, timely, kind, warnings) if len(numbers) > 1 else None
    if by_date and (found is None or found.counts is not None or found.cells.is_constant):
        return by_date
    if found is None or found.counts is not None:
        _warn_of_unread([cells for cells in columns if not found or cells is not found.cells], kind, warnings)
    return found


def as_time(cells: Cells, columns: list[Cells], warnings: list[Notice]) -> TimeColumn:
    """A column that the caller says is the time."""
    found = _from_spans(cells) or with_weeks_read(TimeColumn(cells, [cells.name]), warnings)
    found = found or from_parts(cells, columns, warnings) or _from_numbers(cells, True)
    if found is None and cells.integers is not None:
        return TimeColumn(cells, [cells.name], cells.integers)
    return found or with_clock(cells, columns)


def _is_incidental(cells: Cells) -> bool:
    return cells.is_constant or _OF_RECORD.search(cells.name) is not None


def _is_named_year(cells: Cells) -> bool:
    return _OF_YEARS.search(cells.name) is not None and cells.mostly(is_year) and _are_years(cells)


def _are_years(cells: Cells) -> bool:
    """A few sales near 2000 may run one way by chance, but not in small or equal steps."""
    if not cells.mostly(is_decimal_year) or not _is_orderly(cells):
        return False
    steps = np.abs(np.diff([int(text[:4]) for text in cells.sample if is_decimal_year(text)]))
    return len(cells) > 12 or bool((steps <= 1).all()) or (len(steps) > 1 and len(set(steps) - {0}) == 1)


def _is_orderly(cells: Cells) -> bool:
    """Whether the first numbers run one way, as times do and sales near 2000 do not."""
    pairs = list(pairwise(cells.sample[:20]))
    rises = [earlier for earlier, later in pairs if earlier < later]
    falls = [earlier for earlier, later in pairs if earlier > later]
    return 5 * min(len(rises), len(falls)) <= len(pairs)


def _among_numbers(
    columns: list[Cells], numbers: list[Cells], timely: list[Cells], kind: dict[str, Kind], warnings: list[Notice]
) -> TimeColumn | None:
    """Dates in any of the likely columns, and failing that a count of the rows."""
    leading = next(cells for cells in columns if kind[cells.name] != "gap")
    # Row names may come before the time.
    first = numbers[: 2 if kinds.COUNTER.match(numbers[0].name) and len(numbers) > 2 else 1]
    likely = sorted([*timely, *first], key=lambda cells: cells.is_constant)
    years = [*likely, *(cells for cells in numbers[:3] if kinds.UNNAMED.match(cells.name))]
    if parts := next(filter(None, (from_parts(cells, columns, warnings) for cells in years)), None):
        return parts
    counter = None
    for cells in likely:
        by_name = any(cells is other for other in timely)
        found = _from_numbers(cells, by_name)
        if found and found.counts is None:
            return found
        counter = counter or (found if by_name or cells is leading else None)
    labels = [cells for cells in columns if kind[cells.name] == "text" or kinds.IDENTIFIER.search(cells.name)]
    return next(filter(None, (_steps_of_many(cells, labels) for cells in numbers)), counter)


def _from_spans(cells: Cells) -> TimeColumn | None:
    """Fiscal years such as 2000/01, which are not months, go by the year in which they start."""
    if all(span and (int(span[1]) + 1) % 100 == int(span[2]) for span in map(_SPAN.fullmatch, cells)):
        return TimeColumn(converted(cells, lambda text: f"{text[:4]}-01"), [cells.name])
    return None


def _from_numbers(cells: Cells, by_name: bool) -> TimeColumn | None:
    """Numbers are taken for times only where their name, or the way they advance, says so."""
    if cells.mostly(lambda text: is_year(tidy(text))) and (by_name or goes_in_ones(cells) or _goes_evenly(cells)):
        return TimeColumn(cells, [cells.name])
    if dates := as_dates(cells, by_name):
        return TimeColumn(dates, [cells.name])
    if (by_name or kinds.COUNTER.match(cells.name)) and goes_in_ones(cells):
        return TimeColumn(cells, [cells.name], cells.integers)
    return None


def _goes_evenly(years: Cells) -> bool:
    """As censuses do, or the years of one series after another."""
    if years.integers is None or len(years) < 5:
        return False
    steps = np.diff(years.integers)
    return any(4 * np.count_nonzero(steps == step) >= 3 * len(steps) for step in (1, 5, 10))


def _steps_of_many(cells: Cells, labels: list[Cells]) -> TimeColumn | None:
    """Steps that are counted anew for each series of a long table."""
    steps = cells.integers if _STEPS.match(cells.name) else None
    if steps is None or steps.max() > len(steps) + 10_000 or not first_repeat(steps):
        return None
    for label in labels:
        if 3 * label.codes.max() < len(steps) and not first_repeat(label.codes * (steps.max() + 1) + steps):
            return TimeColumn(cells, [cells.name], steps)
    return None


def looks_timely(cells: Cells) -> bool:
    """Whether a column of numbers is a time or a part of one, and so no series."""
    if _is_named_year(cells) or (kinds.YEAR.match(cells.name) and cells.mostly(is_decimal_year)):
        return True
    if _are_repeated_years(cells) or (kinds.TIME.match(cells.name) and ticks_evenly(cells)):
        return True
    if kinds.TIME.match(cells.name) and _is_orderly(cells):
        if cells.mostly(is_decimal_year):
            return _are_years(cells)
        return as_dates(cells.take(slice(100)), True) is not None
    if cells.name in ("mm", "q"):
        return False  # millimetres and a quantity, unless they were joined to a year
    largest = next((largest for part, largest in _PARTS if part.match(cells.name)), None)
    if largest is None or not all(text.isdecimal() and len(text) < 15 for text in cells.sample):
        return False
    # A meter's columns may be named day and night.
    return max(map(int, cells.sample)) <= largest or _is_orderly(cells)


def _are_repeated_years(cells: Cells) -> bool:
    """Years with no name, each on several rows and followed by the next."""
    if not kinds.UNNAMED.match(cells.name) or not all(map(is_year, cells.sample)) or cells.integers is None:
        return False
    steps = np.diff(cells.integers)
    moves = steps[steps != 0]
    return 2 * len(moves) < len(steps) and set(moves.tolist()) in ({1}, {-1})


def _warn_of_unread(columns: list[Cells], kind: dict[str, Kind], warnings: list[Notice]) -> None:
    for cells in columns:
        if kind[cells.name] == "text":
            unread = is_timely(cells.name) or (cells is columns[0] and cells.mostly(_may_be_date))
        else:
            unread = kind[cells.name] == "number" and looks_timely(cells)
        if unread:
            message = f"{cells.describe(0)}, which is not a full date, so the rows are taken in the file's order."
            warnings.append(Notice("dates_not_read", message))


def _may_be_date(text: str) -> bool:
    words = re.findall(r"[^\W\d_]+", text)
    return is_clock(text) or any(map(month_number, words)) or re.search(r"\d[/.-]\d|(19|20)\d\d", text) is not None
