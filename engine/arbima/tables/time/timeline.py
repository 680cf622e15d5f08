"""The place of each row in its series."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np

from arbima.model.errors import ArbimaError
from arbima.model.inputs.numbers import IntArray
from arbima.model.results.parts import Notice
from arbima.preparation.frequency import DAY, Frequency, weekday
from arbima.preparation.merging import Absent
from arbima.preparation.zones import as_moment
from arbima.tables.grid import CHUNK, Cells, quote, unreadable
from arbima.tables.limits import TableLimits
from arbima.tables.options import DateOrder, RowOrder, TableOptions
from arbima.tables.time import spacing
from arbima.tables.time.clock import given_zone, keeps_to_wall_clock, warn_of_offsets
from arbima.tables.time.moments import Moments, in_zone
from arbima.tables.time.spacing import BUSINESS_DAY, distinct, filled_frequency, period_number
from arbima.tables.time.strays import check_strays, span_in_words

LEFT_OUT = -1
_CALENDAR = range(as_moment(datetime.min), as_moment(datetime.max) + 1)


@dataclass(frozen=True)
class Timeline:
    positions: IntArray  # from 0, one for each row
    frequency: Frequency | None = None
    start: int | None = None
    offset: str = ""
    date_order: DateOrder | None = None
    time_zone: str | None = None
    on_wall_clock: bool = False  # whether the steps are equal on the zone's clock, and not in elapsed time
    moments: IntArray | None = None  # of each row

    @cached_property
    def length(self) -> int:
        return int(self.positions.max()) + 1

    @cached_property
    def missing(self) -> IntArray:
        """The positions that no row has."""
        return np.flatnonzero(np.bincount(self.positions + 1)[1:] == 0)

    @cached_property
    def row_order(self) -> RowOrder:
        steps = np.diff(self.positions[self.positions != LEFT_OUT])
        return "oldest_first" if (steps >= 0).all() else "newest_first" if (steps <= 0).all() else "unsorted"

    def times(self, first: int, end: int) -> list[str]:
        """Of the positions from `first` up to `end`, in ISO 8601. Empty without dates."""
        if self.start is None or self.frequency is None:
            return []
        whole_days = not self.frequency.within_day and self.start % DAY == 0
        times: list[str] = []
        for position in range(first, end, CHUNK):
            moments = self.frequency.advance(self.start, np.arange(position, min(position + CHUNK, end)))
            texts = np.datetime_as_string(moments.astype("M8[s]"), "D" if whole_days else "s").tolist()
            times += [text + self.offset for text in texts] if self.offset and not whole_days else texts
        return times


def by_lines(lines: IntArray, options: TableOptions, limits: TableLimits, warnings: list[Notice]) -> Timeline:
    """Without dates, the file's order is all there is."""
    empty = lines[:-1][np.diff(lines) > 1] + 1
    if len(empty) and options.empty_rows == "gaps":
        return by_count(lines, given_frequency(options.frequency), limits)
    if len(empty):
        message = f"Line {empty[0]} is empty and was passed over. If such lines are gaps, set empty_rows to gaps."
        warnings.append(Notice("empty_rows_skipped", message))
    return by_count(np.arange(len(lines)), given_frequency(options.frequency), limits)


def by_count(numbers: IntArray, frequency: Frequency | None, limits: TableLimits) -> Timeline:
    limits.check("max_values", int(np.ptp(numbers)) + 1, "The length of the series, gaps included,")
    return Timeline(numbers - numbers.min(), frequency)


def by_time(
    cells: Cells,
    moments: Moments,
    frequency: Frequency | None,
    time_zone: str | None,
    limits: TableLimits,
    warnings: list[Notice],
) -> Timeline:
    """Returns the places of rows that have dates, whether they came in a file, a frame or a request."""
    zone = given_zone(time_zone)
    if zone is not None:
        moments = in_zone(moments, zone)
    on_wall_clock = keeps_to_wall_clock(moments, frequency, zone is not None)
    if on_wall_clock and moments.readings:
        moments = Moments(moments.readings.wall, order=moments.order)
    check_strays(cells, moments.local, warnings)
    kept = np.ones(len(cells), bool)
    if frequency is None:
        frequency, last = _found_frequency(cells, moments.local, warnings)
        kept = moments.local <= last
    if zone is None and frequency.within_day:
        warn_of_offsets(cells, moments, warnings)
    _refuse_weekends(cells, moments.local[kept], frequency)
    positions = np.full(len(cells), LEFT_OUT)
    positions[kept], start = _periods(moments.local[kept], frequency, limits, warnings)
    zone_name = None if zone is None else time_zone
    return Timeline(positions, frequency, start, moments.offset, moments.order, zone_name, on_wall_clock, moments.local)


def _refuse_weekends(cells: Cells, moments: IntArray, frequency: Frequency) -> None:
    if frequency.unit == BUSINESS_DAY.unit and (weekend := weekday(moments) > 4).any():
        day = ("Saturday", "Sunday")[weekday(moments)[weekend][0] - 5]
        raise unreadable(f"{cells.describe(weekend.argmax())}, a {day}. Set frequency to day.", "frequency")


def _periods(
    moments: IntArray, frequency: Frequency, limits: TableLimits, warnings: list[Notice]
) -> tuple[IntArray, int]:
    """The position of each moment, and the moment of position 0."""
    numbers = period_number(moments, frequency)
    positions = by_count(numbers, frequency, limits).positions
    start = int(moments.min())
    if (frequency.advance(start, positions) != moments).any():
        start = spacing.period_start(int(numbers.min()), frequency)
        message = f"The dates fall at different points of their {frequency}, so each was taken to its start."
        warnings.append(Notice("dates_moved", message))
    if start not in _CALENDAR or int(moments.max()) not in _CALENDAR:
        raise unreadable("The dates pass the year 1 or the year 9999. Correct them.", "time_column")
    return positions, start


def warn_of_gaps(name: str, timeline: Timeline, absent: Absent, warnings: list[Notice]) -> None:
    if absent == "gap" and len(missing := timeline.missing):
        where = "".join(f" The first is {time}." for time in timeline.times(missing[0], missing[0] + 1))
        message = f"Column {quote(name)} lacks {len(missing):,} of {timeline.length:,} times, now gaps.{where}"
        warnings.append(Notice("missing_dates", f"{message} If no row means 0, set absent to zero."))


def given_frequency(text: str | None) -> Frequency | None:
    try:
        return None if text is None else Frequency.parse(text)
    except ArbimaError as error:
        raise ArbimaError(error.code, error.detail, "/frequency") from None


def _found_frequency(cells: Cells, moments: IntArray, warnings: list[Notice]) -> tuple[Frequency, int]:
    """The frequency, and the last moment that keeps to it."""
    ordered = distinct(moments)
    advice = (
        "Correct the dates; or set frequency, and repeated_dates to gather rows by period; "
        f"or {cells.WITHOUT_DATES} to take the rows as equally spaced."
    )
    if len(ordered) < 2:
        raise ArbimaError("irregular_dates", f"Column {quote(cells.name)} has only one date. {advice}", "/frequency")
    frequency = filled_frequency(ordered)
    steps = np.diff(ordered)
    # A feed's last row is the period so far. Its short step may even divide the others, and so pass for theirs.
    if len(ordered) > 4 and steps[-1] < steps[:-1].min():
        earlier = filled_frequency(ordered[:-1])
        if earlier and (earlier != frequency or not spacing.periods_spanned(ordered[-2:], earlier)):
            message = (
                f"{cells.describe(np.argmax(moments == ordered[-1]))}, part of the way through its {earlier}, and "
                f"was left out. To use it, set frequency to {earlier} and repeated_dates to last."
            )
            warnings.append(Notice("last_row_partial", message))
            return earlier, int(ordered[-2])
    if frequency:
        return frequency, int(ordered[-1])
    sizes, counts = np.unique(steps, return_counts=True)
    odd = int(np.abs(np.log(steps / sizes[counts.argmax()])).argmax())
    where = cells.describe(np.argmax(moments == ordered[odd + 1]))
    apart = span_in_words(int(steps[odd]))
    detail = f"The dates are not evenly spaced. {where}, {apart} after the date before it. {advice}"
    raise ArbimaError("irregular_dates", detail, "/frequency")
