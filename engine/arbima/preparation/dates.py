"""The calendar of a series: the time of each position, past or future, and the position of each time."""

from calendar import monthrange
from copy import copy
from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo
from functools import cached_property, lru_cache
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from arbima.model.errors import ArbimaError, invalid, require
from arbima.model.inputs.numbers import FloatArray, IntArray
from arbima.model.inputs.series import Series
from arbima.preparation import iso, zones
from arbima.preparation.frequency import BUSINESS_DAY, DAY, HOUR, MONTHS, SECONDS, Frequency

Days: TypeAlias = NDArray[np.datetime64]
Times: TypeAlias = NDArray[np.datetime64]  # in seconds

_FIRST_MOMENT = zones.as_moment(datetime.min)
_LAST_MOMENT = zones.as_moment(datetime.max)


@dataclass(frozen=True)
class Calendar:
    """Position 0 is the first value of the series. Earlier positions are negative, and later ones go on for ever."""

    start: datetime  # on the wall clock
    frequency: Frequency
    width: int  # characters of YYYY-MM-DDThh:mm:ss in the text of a time
    fraction: str = ""  # of a second, which no step changes
    offset: str = ""  # of the start
    zone: tzinfo | None = None
    # Steps are equal in elapsed time, so that a day on which the clocks change has one more of them, or one fewer.
    elapsed: bool = False

    @property
    def months(self) -> int:
        """In a step; 0 for a frequency that is not counted in months."""
        return self.frequency.months

    @property
    def seconds(self) -> int:
        """In a step; 0 for months and for business days."""
        return self.frequency.seconds

    @property
    def business(self) -> bool:
        return self.frequency.unit == BUSINESS_DAY

    def wall_clock(self, positions: ArrayLike) -> Times:
        """Returns what the local clock shows at each position."""
        return self._local(np.asarray(positions, np.int64)).astype("datetime64[s]")

    def wall_steps(self, positions: ArrayLike) -> FloatArray:
        """Returns the steps from the start by the wall clock: the positions, plus what changes of the clocks added."""
        steps = np.asarray(positions, np.int64)
        if not self.elapsed:
            return steps.astype(np.float64)
        return (self._local(steps) - self._start_moment) / self.seconds

    def offsets(self, positions: ArrayLike) -> IntArray | None:
        """Returns the seconds by which the wall clock is ahead of UTC at each position. None if that is unknown."""
        steps = np.asarray(positions, np.int64)
        if self.zone is None:
            return None if self._start_offset is None else np.full(len(steps), self._start_offset)
        if self.elapsed:
            return self._local(steps) - self._utc(steps)
        return zones.offsets_of_local(self.zone, self._local(steps))

    def times(self, positions: ArrayLike) -> list[str]:
        """Returns the time of each position in ISO 8601."""
        texts = np.datetime_as_string(self.wall_clock(positions)).astype(f"U{self.width}").tolist()
        if self.width < iso.CLOCK_WIDTH:
            return list(texts)
        offsets = None if self.zone is None else self.offsets(positions)
        if offsets is None:
            return [text + self.fraction + self.offset for text in texts]
        endings = {offset: self.fraction + zones.offset_text(offset) for offset in set(offsets.tolist())}
        return [text + endings[offset] for text, offset in zip(texts, offsets.tolist(), strict=True)]

    def time(self, position: int) -> str:
        if abs(position) > _LAST_MOMENT - _FIRST_MOMENT:
            raise _past_the_calendar()
        return self.times([position])[0]

    def days(self, length: int, first: int = 0) -> tuple[Days, Days]:
        """Returns the first day, and the day after the last, of each of `length` steps from the position `first`.

        A step shorter than a day has the day that it is in.
        """
        steps = np.arange(first, first + length + 1)
        starts = self.wall_clock(steps[:-1]).astype("datetime64[D]")
        if self.months:
            months = self._first_month - 12 * 1970 + self.months * steps
            edges = months.astype("datetime64[M]").astype("datetime64[D]")
            return edges[:-1], edges[1:]
        if self.seconds > DAY or (self.business and self.frequency.count > 1):
            return starts, self.frequency.advance(self._start_moment, steps[1:]).astype("M8[s]").astype("M8[D]")
        return starts, starts + np.timedelta64(1, "D")

    def position(self, text: str, pointer: str) -> int:
        """Returns the position of the step that holds this ISO 8601 time."""
        written = iso.read_time(text, "time", pointer)
        if self.business:
            time = written.time
            require(time.weekday() < 5, f"{time.date()} is a {time:%A}, and no business day.", pointer)
        offset = written.offset_seconds
        offsets = None if offset is None else np.array([offset])
        return int(self.positions(np.array([written.time], "datetime64[s]"), offsets)[0])

    def positions(self, times: Times, offsets: IntArray | None = None) -> IntArray:
        """Returns the position of the step that holds each time.

        Without `offsets` the times are on the series' wall clock. A weekend goes with the next business day.
        """
        written = times.astype("datetime64[s]").astype(np.int64)
        if self.elapsed:
            assert self.zone is not None
            offsets = zones.offsets_of_local(self.zone, written) if offsets is None else offsets
            return (written - offsets - self._utc(np.zeros(1, np.int64))) // self.seconds
        local = written if offsets is None else self._on_own_clock(written, offsets)
        if self.months:
            months = local.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64) + 12 * 1970
            return (months - self._first_month) // self.months
        if self.business:
            days = (local // DAY).astype("datetime64[D]")
            working_days = np.busday_offset(days, 0, roll="forward")
            return np.busday_count(self.start.date(), working_days) // self.frequency.count
        if self.seconds % DAY == 0:
            return (local // DAY - self._start_moment // DAY) * DAY // self.seconds
        return (local - self._start_moment) // self.seconds

    def held_at(self, offset: int) -> "Calendar":
        """Returns the same instants, on a clock that is always this many seconds ahead of UTC."""
        start = self.start + timedelta(seconds=offset - (self._start_offset or 0))
        return Calendar(start, self.frequency, self.width, self.fraction, zones.offset_text(offset))

    def _on_own_clock(self, written: IntArray, offsets: IntArray) -> IntArray:
        """For steps of whole days, midnights name their own days, and so does any time when there is no zone."""
        utc = written - offsets
        whole_days = self.seconds % DAY == 0
        if whole_days and (self.zone is None or not (written % DAY).any()):
            return written
        if self.zone is not None:
            return utc + zones.offsets_at(self.zone, utc)
        return written if self._start_offset is None else utc + self._start_offset

    def _local(self, positions: IntArray) -> IntArray:
        self._check_span(positions)
        if self.elapsed:
            assert self.zone is not None
            utc = self._utc(positions)
            return utc + zones.offsets_at(self.zone, utc)
        local = self.frequency.advance(self._start_moment, positions)
        if len(local) and (local.min() < _FIRST_MOMENT or local.max() > _LAST_MOMENT):
            raise _past_the_calendar()
        return local

    def _check_span(self, positions: IntArray) -> None:
        """In Python's integers, before numpy's could overflow."""
        shortest_step = self.seconds or self.frequency.count * DAY
        first = self._start_moment + int(positions.min(initial=0)) * shortest_step
        last = self._start_moment + int(positions.max(initial=0)) * shortest_step
        if first < _FIRST_MOMENT or last > _LAST_MOMENT:
            raise _past_the_calendar()

    def _utc(self, positions: IntArray) -> IntArray:
        return self._start_moment - (self._start_offset or 0) + self.seconds * positions

    @cached_property
    def _start_moment(self) -> int:
        return zones.as_moment(self.start)

    @cached_property
    def _start_offset(self) -> int | None:
        return iso.offset_seconds(self.offset)

    @cached_property
    def _first_month(self) -> int:
        """Counted from the year 0. A step is dated by its end when that is a month's last day, or a quarter's month."""
        start = self.start
        month = 12 * start.year + start.month - 1
        on_last_day = start.day == monthrange(start.year, start.month)[1]
        ends_a_quarter = self.months == 3 and start.month % 3 == 0
        return month + 1 - self.months if on_last_day or ends_a_quarter else month


def calendar_of(series: Series) -> Calendar | None:
    """Returns the series' calendar, which is parsed only once. None if it has no dates."""
    return read_calendar(series.start, series.frequency, series.time_zone, series.on_wall_clock)


def terms_calendar(series: Series) -> Calendar | None:
    """Returns the calendar that a model's terms follow: the series' own, unless its clock is held."""
    calendar = calendar_of(series)
    if calendar is None or series.held_offset is None:
        return calendar
    return calendar.held_at(series.held_offset)


def with_clock_held(series: Series) -> Series:
    """Returns the series with its terms on the clock of its last step, as models of formats 1 and 2 were fitted."""
    calendar = calendar_of(series)
    if calendar is None or not calendar.elapsed or series.held_offset is not None:
        return series
    offsets = calendar.offsets([len(series) - 1])
    assert offsets is not None
    held = copy(series)
    held.held_offset = int(offsets[0])
    return held


@lru_cache(maxsize=1024)
def read_calendar(
    start: str | None, frequency: str | None, time_zone: str | None = None, on_wall_clock: bool = False
) -> Calendar | None:
    """A frequency alone is of use, since it gives the seasonal period. A start alone is a mistake."""
    spacing = None if frequency is None else Frequency.parse(frequency)
    zone = None if time_zone is None else zones.named_zone(time_zone, "/series/time_zone")
    if start is None:
        require(zone is None, "A time_zone needs dates. Give times, or start and frequency.", "/series/time_zone")
        return None
    if spacing is None:
        raise invalid("A start needs a frequency, such as 'month' or 'day'.", "/series/frequency")
    written = iso.read_time(start, "start", "/series/start")
    width = max(written.width, _least_width(spacing))
    if zone is None:
        calendar = Calendar(written.time, spacing, width, written.fraction, written.offset)
    else:
        time, offset = _in_zone(written, zone, spacing)
        # Hours and less cannot keep to a clock that skips one. Longer steps do, unless their start is an instant.
        instants = spacing.seconds <= HOUR or bool(written.offset)
        elapsed = spacing.within_day and instants and not on_wall_clock
        calendar = Calendar(time, spacing, width, written.fraction, zones.offset_text(offset), zone, elapsed)
    first = calendar.start
    on_weekend = calendar.business and first.weekday() > 4
    require(not on_weekend, f"{first.date()} is a {first:%A}; business days are Monday to Friday.", "/series/start")
    return calendar


def check_calendar(series: Series) -> None:
    calendar_of(series)


def future_times(series: Series, origin: int, horizon: int) -> list[str | None]:
    """Returns the times of the `horizon` values that follow the first `origin`."""
    calendar = calendar_of(series)
    if calendar is None:
        return [None] * horizon
    return [*calendar.times(np.arange(origin, origin + horizon))]


def tail(series: Series, first: int) -> Series:
    """Returns the series from the position `first` on, with its regressors and its dates."""
    rest = series.part(slice(first, None))
    if calendar := calendar_of(series):
        rest.start = calendar.time(first)
        rest.on_wall_clock = calendar.zone is not None and not calendar.elapsed
    return rest


def _in_zone(written: iso.WrittenTime, zone: tzinfo, frequency: Frequency) -> tuple[datetime, int]:
    """Returns the start on the zone's wall clock, and its offset."""
    moment = np.array([zones.as_moment(written.time)])
    names_a_day = not frequency.within_day and not moment[0] % DAY
    if written.offset_seconds is None or names_a_day:
        early, late = zones.ClockChanges.around(zone, moment).either(moment)
        skipped = frequency.within_day and early[0] < late[0]
        require(not skipped, f"The clocks of {zone} skip {written.time}. Check start and time_zone.", "/series/start")
        return written.time, int(early[0])
    offset = int(zones.offsets_at(zone, moment - written.offset_seconds)[0])
    try:
        return written.time + timedelta(seconds=offset - written.offset_seconds), offset
    except OverflowError:
        raise _past_the_calendar() from None


def _least_width(frequency: Frequency) -> int:
    if frequency.unit == "year":
        return iso.YEAR_WIDTH
    if frequency.unit in MONTHS:
        return iso.MONTH_WIDTH
    return iso.CLOCK_WIDTH if SECONDS.get(frequency.unit, DAY) < DAY else iso.DATE_WIDTH


def _past_the_calendar() -> ArbimaError:
    return invalid("The dates would pass the year 9999. Check start and frequency, or leave them out.", "/series/start")
