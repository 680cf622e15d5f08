"""Dates that come in a frame or a request, read by the same rules as those of a file."""

import re
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from arbima.model.errors import ArbimaError
from arbima.model.inputs.numbers import IntArray
from arbima.model.results.parts import Notice
from arbima.preparation.merging import Absent, Merge
from arbima.preparation.zones import named_zone, offsets_at
from arbima.tables.grid import Cells, as_texts, quote, unreadable
from arbima.tables.limits import TableLimits
from arbima.tables.options import DateOrder, RowOrder
from arbima.tables.roles.groups import first_repeat
from arbima.tables.roles.time_column import as_time
from arbima.tables.time.clock import find_clock, on_one_clock
from arbima.tables.time.moments import Moments, Readings, in_one_zone, read_moments
from arbima.tables.time.part_periods import warn_of_part_periods
from arbima.tables.time.timeline import Timeline, by_count, by_time, given_frequency, warn_of_gaps

# Data that are in memory already are only kept from spreading over far more dates than they fill.
_LIMITS = TableLimits(max_values=20_000_000)


@dataclass(frozen=True)
class Dates:
    start: str | None  # None for numbers that only count the rows
    frequency: str | None
    positions: IntArray  # of each row in its series, from 0; -1 for a row that is left out
    order: RowOrder
    within_day: bool
    on_wall_clock: bool
    warnings: list[Notice]


@dataclass(frozen=True)
class _FrameCells(Cells):
    WITHOUT_DATES: ClassVar[str] = "set time=False"
    FOR_MANY: ClassVar[str] = " For a long frame of many series, call arbima.forecast_many."

    def describe(self, index: int | np.integer[Any]) -> str:
        written = str(self.texts[index])
        if self.texts.dtype.kind == "M":
            written = re.sub(r"(T00:00:00)?(\.0+)?$", "", written)
        return f"Row {self.lines[index]} has {quote(written)} in {quote(self.name)}"


@dataclass(frozen=True)
class _PartCells(_FrameCells):
    """Of one series in a long frame."""

    WITHOUT_DATES: ClassVar[str] = "drop the row"
    FOR_MANY: ClassVar[str] = ""


@dataclass(frozen=True)
class _ListCells(_FrameCells):
    WITHOUT_DATES: ClassVar[str] = "leave times out"
    FOR_MANY: ClassVar[str] = ""


def read_dates(
    dates: NDArray[Any],
    *,
    name: str = "time",
    own_zone: str | None = None,
    frequency: str | None = None,
    time_zone: str | None = None,
    date_order: DateOrder | None = None,
    merge: Merge | None = None,
    absent: Absent = "gap",
    in_frame: bool = True,
    rows: IntArray | None = None,
) -> Dates:
    """Returns the places of one series' dates: datetime64, texts or numbers.

    With `own_zone`, datetime64 values are in UTC. With `merge`, rows that share a period share a position.
    `rows` are their numbers in a long frame.
    """
    warnings: list[Notice] = []
    cells = _as_cells(dates, name, in_frame, rows)
    spacing = given_frequency(frequency)
    moments = _read(cells, own_zone, date_order, warnings)
    if isinstance(moments, Moments):
        if clock := find_clock(moments, time_zone, spacing, merge is not None):
            moments = on_one_clock(cells, moments, clock, np.zeros(len(cells), np.int64), warnings)
        timeline = by_time(cells, moments, spacing, time_zone or own_zone, _LIMITS, warnings)
    else:
        timeline = by_count(moments, spacing, _LIMITS)
    if merge is None:
        _refuse_repeats(cells, timeline)
    warn_of_gaps(name, timeline, absent, warnings)
    warn_of_part_periods(timeline, merge, warnings)
    return Dates(
        start=next(iter(timeline.times(0, 1)), None),
        frequency=str(timeline.frequency) if timeline.frequency else None,
        positions=timeline.positions,
        order=timeline.row_order,
        within_day=timeline.frequency is not None and timeline.frequency.within_day,
        on_wall_clock=timeline.on_wall_clock,
        warnings=warnings,
    )


def read_times(dates: NDArray[Any], name: str, date_order: DateOrder | None) -> Moments | None:
    """Returns the moments alone, which need keep to no frequency. None for numbers that only count the rows."""
    moments = _read(_as_cells(dates, name, in_frame=False), None, date_order, [])
    return moments if isinstance(moments, Moments) else None


def _as_cells(dates: NDArray[Any], name: str, in_frame: bool, rows: IntArray | None = None) -> _FrameCells:
    if not len(dates):
        raise unreadable(f"There are no dates in {quote(name)}.")
    texts = dates if dates.dtype.kind == "M" else as_texts(str(item).removesuffix(".0") for item in dates.tolist())
    if rows is not None:
        return _PartCells(name, texts, rows)
    kind = _FrameCells if in_frame else _ListCells
    return kind(name, texts, np.arange(len(dates)))


def _read(cells: Cells, own_zone: str | None, order: DateOrder | None, warnings: list[Notice]) -> Moments | IntArray:
    """The moments, or else the numbers that count the rows."""
    if cells.texts.dtype.kind == "M":
        return _from_datetimes(cells, own_zone)
    time = as_time(cells, [cells], warnings)
    if time.counts is not None:
        return time.counts
    return read_moments(type(cells)(cells.name, time.cells.texts, cells.lines), order, warnings)


def _from_datetimes(cells: Cells, zone: str | None) -> Moments:
    if (absent := np.isnat(cells.texts)).any():
        raise unreadable(f"{cells.describe(absent.argmax())}, which is not a date. Give it one, or drop the row.")
    moments = cells.texts.astype("M8[s]").astype(np.int64)
    if zone is None:
        return Moments(moments)
    offsets = offsets_at(named_zone(zone, "/time_zone"), moments)
    return in_one_zone(Readings(moments + offsets, offsets))


def _refuse_repeats(cells: _FrameCells, timeline: Timeline) -> None:
    if repeat := first_repeat(timeline.positions):
        earlier, later = repeat
        same = "date" if cells.texts[earlier] == cells.texts[later] else timeline.frequency
        detail = (
            f"{cells.describe(later)}, which repeats the {same} of row {cells.lines[earlier]}. "
            f"Remove one, or set repeated_dates to first, last, sum, mean or count.{cells.FOR_MANY}"
        )
        raise ArbimaError("repeated_dates", detail, "/repeated_dates")
