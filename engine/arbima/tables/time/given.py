"""Dates that come from a frame and not from a file, read by the same rules."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arbima.model.errors import ArbimaError
from arbima.model.inputs.numbers import IntArray
from arbima.model.results.parts import Notice
from arbima.preparation.zones import named_zone, offsets_at
from arbima.tables.grid import Cells, as_texts, quote, unreadable
from arbima.tables.limits import TableLimits
from arbima.tables.options import DateOrder, RowOrder
from arbima.tables.roles.groups import first_repeat
from arbima.tables.roles.time_column import as_time
from arbima.tables.time.clock import find_clock, on_one_clock
from arbima.tables.time.moments import Moments, in_one_zone, read_moments
from arbima.tables.time.timeline import Timeline, by_count, by_time, given_frequency, warn_of_gaps

# Data that are in memory already are only kept from spreading over far more dates than they fill.
_LIMITS = TableLimits(max_values=20_000_000)


@dataclass(frozen=True)
class Dates:
    start: str | None  # None for numbers that only count the rows
    frequency: str | None
    positions: IntArray  # of each row in its series, from 0; -1 for a row that is left out
    length: int  # of the series, gaps included
    order: RowOrder
    warnings: list[Notice]


@dataclass(frozen=True)
class _FrameCells(Cells):
    def describe(self, index: int | np.integer[Any]) -> str:
        return f"Row {index} has {quote(str(self.texts[index]))} in {quote(self.name)}"


def read_dates(
    dates: NDArray[Any],
    *,
    name: str = "time",
    frequency: str | None = None,
    time_zone: str | None = None,
    date_order: DateOrder | None = None,
    repeats: bool = False,
) -> Dates:
    """The dates of one series: datetime64, texts or numbers. With a `time_zone`, datetime64 values are in UTC.

    With `repeats`, rows that share a period get one position, and are not refused.
    """
    if not len(dates):
        raise unreadable(f"There are no dates in {quote(name)}.")
    warnings: list[Notice] = []
    texts = dates if dates.dtype.kind == "M" else as_texts(str(item).removesuffix(".0") for item in dates.tolist())
    cells = _FrameCells(name, texts, np.arange(len(dates)))
    timeline = _place(cells, frequency, time_zone, date_order, repeats, warnings)
    if not repeats and (repeat := first_repeat(timeline.positions)):
        same = "date" if texts[repeat[0]] == texts[repeat[1]] else timeline.frequency
        detail = f"{cells.describe(repeat[1])}, which repeats the {same} of row {repeat[0]}."
        raise ArbimaError("repeated_dates", f"{detail} Give each series one row for each time.")
    warn_of_gaps(name, timeline, warnings)
    start, spacing = next(iter(timeline.times(0, 1)), None), str(timeline.frequency) if timeline.frequency else None
    return Dates(start, spacing, timeline.positions, timeline.length, timeline.row_order, warnings)


def _place(
    cells: Cells,
    spacing: str | None,
    time_zone: str | None,
    order: DateOrder | None,
    repeats: bool,
    warnings: list[Notice],
) -> Timeline:
    frequency = given_frequency(spacing)
    if cells.texts.dtype.kind == "M":
        moments = _from_datetimes(cells, time_zone)
    else:
        time = as_time(cells, [cells], warnings)
        if time.counts is not None:
            return by_count(time.counts, frequency, _LIMITS)
        moments = read_moments(_FrameCells(cells.name, time.cells.texts, cells.lines), order, warnings)
    if clock := find_clock(moments, time_zone, frequency, repeats):
        moments = on_one_clock(cells, moments, clock, np.zeros(len(cells), np.int64), warnings)
    return by_time(cells, moments, frequency, _LIMITS, warnings)


def _from_datetimes(cells: Cells, time_zone: str | None) -> Moments:
    if (absent := np.isnat(cells.texts)).any():
        raise unreadable(f"{cells.describe(absent.argmax())}, which is not a date. Give it one, or drop the row.")
    moments = cells.texts.astype("M8[s]").astype(np.int64)
    if time_zone is None:
        return Moments(moments)
    offsets = offsets_at(named_zone(time_zone, "/time_zone"), moments)
    return in_one_zone(moments + offsets, offsets)
