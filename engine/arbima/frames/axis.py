"""The times of a series' positions, past and future, in the type that its own times came in."""

from dataclasses import dataclass, field, replace
from datetime import timedelta, timezone
from typing import Any

import numpy as np

from arbima.frames.stamps import MOMENT, Stamps, from_wall_clock
from arbima.model.inputs.numbers import IntArray
from arbima.model.results.forecasts import Forecast
from arbima.preparation import iso
from arbima.preparation.dates import Calendar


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
    gathered: bool = False  # whether the rows were taken to the starts of their periods

    def times(self, positions: IntArray) -> Stamps:
        """A position that had a row keeps that row's own time."""
        found = self.regular_times(positions)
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
        steps = forecast.steps
        calendar = self.calendar
        if calendar is None or steps[-1].time in (None, calendar.time(length + len(steps) - 1)):
            return np.arange(length, length + len(steps))
        return np.array([calendar.position(str(step.time), "/forecast") for step in steps])

    def regular_times(self, positions: IntArray) -> Stamps:
        """Returns the times by the spacing alone, whatever the rows had."""
        own = self.stamps
        calendar = self.calendar
        if calendar is None:
            if own is None or not len(own):
                return Stamps(positions - self.positions[:1].sum())  # the numbers of the rows
            return replace(own, values=own.values[0] + (positions - self.positions[0]) * self.step)
        found = _by_calendar(calendar, positions)
        if own is not None and own.are_numbers and calendar.months % 12 == 0 and own.values.max() < 10_000:
            return replace(own, values=found.values.astype("datetime64[Y]").astype(np.int64) + 1970)
        if own is None or not own.are_moments:
            return found
        if calendar.seconds:  # which drops the fraction of a second
            found = replace(found, values=found.values + (own.values[0] - own.values[0].astype("datetime64[s]")))
        if own.zone is None:
            return replace(own, values=found.wall_clock())
        # Whole days keep to the wall clock, whatever summer time does.
        return replace(
            own, values=found.values if found.zone else from_wall_clock(found.values, calendar.zone or own.zone)
        )


def _by_calendar(calendar: Calendar, positions: IntArray) -> Stamps:
    """In UTC if the times have offsets, and otherwise on the wall clock."""
    walls = calendar.wall_clock(positions).astype(MOMENT)
    offsets = calendar.offsets(positions) if calendar.width == iso.CLOCK_WIDTH else None
    if offsets is None:
        return Stamps(walls)
    zone = calendar.zone or timezone(timedelta(seconds=iso.offset_seconds(calendar.offset) or 0))
    return Stamps(walls - offsets.astype("timedelta64[s]"), zone)
