"""The times of a series' positions, past and future, in the type that its own times came in."""

from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arbima.frames.stamps import MOMENT, Stamps, from_datetimes
from arbima.model.inputs.numbers import IntArray
from arbima.model.inputs.series import Series
from arbima.model.results.forecasts import Forecast
from arbima.preparation.dates import Calendar, calendar_of


@lru_cache(maxsize=256)
def calendar_from(start: str | None, frequency: str | None) -> Calendar | None:
    return calendar_of(Series([], start=start, frequency=frequency))


def _no_positions() -> IntArray:
    return np.zeros(0, dtype=np.int64)


@dataclass(frozen=True)
class Axis:
    """Position 0 is the first value of the series. The rows of any padding before it have negative positions."""

    calendar: Calendar | None = None
    stamps: Stamps | None = None  # of the rows that were read
    positions: IntArray = field(default_factory=_no_positions)  # of the same rows
    name: str | None = None  # of the column of times
    step: Any = 1  # between the stamps of neighbours, where there is no calendar

    def times(self, positions: IntArray) -> Stamps:
        """A position that had a row keeps that row's own time."""
        found = self._regular(positions)
        own = self.stamps
        if own is None or own.values.dtype.kind != found.values.dtype.kind:
            return found
        if not len(positions) or positions.min() > self.positions.max(initial=-1):
            return found
        order = np.argsort(self.positions, kind="stable")
        rows = order[np.minimum(np.searchsorted(self.positions[order], positions), len(order) - 1)]
        return replace(found, values=np.where(self.positions[rows] == positions, own.values[rows], found.values))

    def leads(self, forecast: Forecast, length: int) -> IntArray:
        """The positions of the steps, which may skip the times at which the series has no values."""
        steps, calendar = forecast.steps, self.calendar
        if calendar is None or steps[-1].time in (None, calendar.time(length + len(steps) - 1)):
            return np.arange(length, length + len(steps))
        return np.array([calendar.position(str(step.time), "/forecast") for step in steps])

    def moments(self, positions: IntArray) -> NDArray[Any]:
        """By the calendar alone: in UTC if it has an offset, and otherwise on the wall clock."""
        calendar = self.calendar
        assert calendar is not None
        walls = calendar.wall_clock(positions).astype(MOMENT)
        return np.asarray(walls - np.timedelta64(self._first.utcoffset() or timedelta()))

    @property
    def has_offset(self) -> bool:
        return self.calendar is not None and self._first.tzinfo is not None

    @property
    def _first(self) -> datetime:
        assert self.calendar is not None
        return datetime.fromisoformat(self.calendar.start.isoformat() + self.calendar.fraction + self.calendar.offset)

    def _regular(self, positions: IntArray) -> Stamps:
        own = self.stamps
        if self.calendar is None:
            if own is None or not len(own):
                return Stamps(positions - self.positions[:1].sum())  # the numbers of the rows
            return replace(own, values=own.values[0] + (positions - self.positions[0]) * self.step)
        found = Stamps(self.moments(positions), self._first.tzinfo)
        if own is not None and own.are_numbers and self.calendar.months % 12 == 0 and own.values.max() < 10_000:
            return replace(own, values=found.values.astype("datetime64[Y]").astype(np.int64) + 1970)
        if own is None or not own.are_moments:
            return found
        if self.calendar.seconds:  # which drops the fraction of a second
            found = replace(found, values=found.values + (own.values[0] - own.values[0].astype("datetime64[s]")))
        if own.zone is None or self.has_offset:
            return replace(own, values=found.values if own.zone else found.wall_clock())
        # Whole days keep to the wall clock, whatever summer time does.
        return from_datetimes([moment.replace(tzinfo=own.zone) for moment in found.values.tolist()], own.dtype)
