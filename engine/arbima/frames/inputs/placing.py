"""The place of each row in its series, by the rules that a file's dates are read by."""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from arbima.frames.inputs.opening import gather
from arbima.frames.inputs.options import DateOrder
from arbima.frames.stamps import Stamps
from arbima.model.errors import ArbimaError, invalid
from arbima.model.inputs.numbers import Column, IntArray
from arbima.model.results.parts import Notice
from arbima.preparation.dates import Calendar, read_calendar
from arbima.preparation.merging import Absent, Merge, merged

# Whole numbers outside these only count the rows.
_YEARS = range(1600, 2201)
_FIRST_MONTH = 160001
_SPARSEST = 10  # positions for each row
_REMEMBERED = 20_000  # rows; the series of a long frame often share their dates
_OWN_OPTIONS = ("/frequency", "/time_zone", "/repeated_dates")


@dataclass(frozen=True)
class Placing:
    positions: IntArray  # of each row, from 0; -1 for one that is left out
    start: str | None = None
    frequency: str | None = None
    time_zone: str | None = None
    on_wall_clock: bool = False
    step: Any = 1  # between the stamps of neighbours, where there is no start
    warnings: list[Notice] = field(default_factory=list)

    @property
    def length(self) -> int:
        return int(self.positions.max(initial=-1)) + 1

    def warns_of(self, code: str) -> bool:
        return any(notice.code == code for notice in self.warnings)

    @property
    def calendar(self) -> Calendar | None:
        return read_calendar(self.start, self.frequency, self.time_zone, self.on_wall_clock)


class Rules(NamedTuple):
    """How to read the dates."""

    frequency: str | None = None
    date_order: DateOrder | None = None
    time_zone: str | None = None
    merge: Merge | None = None  # with one, rows may share a period, and so a position
    absent: Absent = "gap"
    in_frame: bool = True  # or else in `times`


def place(stamps: Stamps, name: str, rules: Rules, rows: IntArray | None = None) -> Placing:
    """`rows` are the numbers by which messages name the rows of one series in a long frame."""
    if stamps.are_moments and (lacking := np.flatnonzero(np.isnat(stamps.values))).size:
        row = lacking[0] if rows is None else rows[lacking[0]]
        raise invalid(f"Row {row} has no date in {name!r}. Drop the rows without one.", "/series")
    if not len(stamps):
        return Placing(np.zeros(0, dtype=np.int64), frequency=rules.frequency)
    if _only_counts(stamps):
        return replace(_counted(stamps, name, rules, is_part=rows is not None), frequency=rules.frequency)
    if len(stamps) > _REMEMBERED or not isinstance(stamps.zone, Hashable):
        return _read(stamps, name, rules, rows)
    key = tuple(stamps.values.tolist()) if stamps.values.dtype == object else stamps.values.tobytes()
    # What is remembered serves every series with these dates, unless it names a row.
    with suppress(ArbimaError):
        shared = _remembered(key, stamps.values.dtype, stamps.zone, name, rules)
        if rows is None or not any(notice.message.startswith("Row ") for notice in shared.warnings):
            return shared
    return _read(stamps, name, rules, rows)


def arranged(column: Column, placing: Placing, merge: Merge | None, absent: Absent | None = None) -> Column:
    """Returns the values in time order. Of rows that share a position, `merge` makes one value."""
    kept = np.flatnonzero(placing.positions >= 0)
    filler = Decimal(0) if absent == "zero" else None
    if merge is None:
        rows = np.full(placing.length, -1)
        rows[placing.positions[kept]] = kept
        return column if np.array_equal(rows, np.arange(len(column))) else gather(column, rows, filler)
    parts: list[list[Decimal | None]] = [[] for _ in range(placing.length)]
    decimals = column.decimals()
    newest_first = (np.diff(placing.positions[kept]) <= 0).all()
    for row in (kept[::-1] if newest_first else kept).tolist():
        parts[placing.positions[row]].append(decimals[row])
    return Column.of([merged(each, merge) if each else filler for each in parts])


def _only_counts(stamps: Stamps) -> bool:
    """Small whole numbers, or moments less than a second apart, which no calendar holds."""
    if stamps.are_numbers:
        least = int(stamps.values.min())
        are_years = least in _YEARS and int(stamps.values.max()) in _YEARS
        return least < _FIRST_MONTH and not are_years
    if not stamps.are_moments or len(stamps) < 3 or not (stamps.values.view(np.int64) % 1_000_000).any():
        return False
    steps = np.diff(np.unique(stamps.values))
    return bool(len(steps) and np.median(steps) < np.timedelta64(1, "s"))


def _counted(stamps: Stamps, name: str, rules: Rules, is_part: bool) -> Placing:
    numbers = stamps.values.view(np.int64) - stamps.values.view(np.int64).min()
    step = max(1, int(np.gcd.reduce(numbers)))
    found = Placing(numbers // step, step=np.timedelta64(step, "us") if stamps.are_moments else step)
    if found.length > _SPARSEST * len(numbers):
        advice = "set time=False" if rules.in_frame else "leave times out"
        detail = f"The times in {name!r} are not evenly spaced. Correct them, or {advice} to keep the row order."
        raise ArbimaError("irregular_dates", detail, "/series/times")
    counts = np.bincount(found.positions)
    if counts.max() > 1 and rules.merge is None:
        twice = stamps.values[found.positions == counts.argmax()][0]
        detail = f"Several rows have {twice} in {name!r}. Remove all but one, or set repeated_dates."
        advice = (
            " For a long frame of many series, call arbima.forecast_many." if rules.in_frame and not is_part else ""
        )
        raise ArbimaError("repeated_dates", detail + advice, "/series/repeated_dates")
    if rules.absent == "gap" and (missing := found.length - np.count_nonzero(counts)):
        message = f"Column {name!r} lacks {missing:,} of {found.length:,} times, now gaps."
        found.warnings.append(Notice("missing_dates", message))
    return found


@lru_cache(maxsize=128)
def _remembered(key: Any, dtype: Any, zone: Any, name: str, rules: Rules) -> Placing:
    values = np.array(key, dtype) if isinstance(key, tuple) else np.frombuffer(key, dtype)
    return _read(Stamps(values, zone), name, rules)


def _read(stamps: Stamps, name: str, rules: Rules, rows: IntArray | None = None) -> Placing:
    from arbima.tables.time.given import read_dates  # which loads pydantic

    own_zone = stamps.zone.key if isinstance(stamps.zone, ZoneInfo) else None
    values = stamps.values
    if stamps.zone and own_zone is None:
        values = np.array([str(moment) for moment in stamps.aware()], dtype=object)
    try:
        dates = read_dates(values, name=name, own_zone=own_zone, rows=rows, **rules._asdict())
    except ArbimaError as error:
        pointer = f"/series{error.pointer}" if error.pointer in _OWN_OPTIONS else "/series/times"
        raise ArbimaError(error.code, error.detail, pointer) from None
    zone = rules.time_zone or (own_zone if dates.within_day and own_zone != "UTC" else None)
    if zone == "none" or dates.start is None:
        zone = None
    return Placing(dates.positions, dates.start, dates.frequency, zone, dates.on_wall_clock, warnings=dates.warnings)
