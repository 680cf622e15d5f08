"""Which row of a dated regressor goes with each step of a series."""

from datetime import UTC
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arbima.frames.axis import Axis
from arbima.frames.inputs.options import DateOrder
from arbima.frames.stamps import MOMENT, Stamps
from arbima.model.errors import ArbimaError, invalid, require
from arbima.model.inputs.numbers import IntArray
from arbima.preparation.frequency import DAY

_Times = NDArray[Any]
_ONE_DAY = np.timedelta64(1, "D")


def as_moments(stamps: Stamps, axis: Axis, name: str, pointer: str, date_order: DateOrder | None) -> Stamps:
    """Returns the times read from their texts or numbers, unless the series goes by numbers too."""
    calendar = axis.calendar
    both_numbers = stamps.are_numbers and axis.times(np.zeros(1, np.int64)).are_numbers
    if calendar is None or stamps.are_moments or both_numbers:
        return stamps
    from arbima.tables.time.given import read_times  # which loads pydantic

    try:
        moments = read_times(stamps.values, f"the times of {name}", date_order)
    except ArbimaError as error:
        raise ArbimaError(error.code, error.detail, f"{pointer}/times") from None
    if moments is None:
        detail = f"The series has dates, and the times of the regressor {name!r} only count its rows."
        raise invalid(detail, f"{pointer}/times")
    readings = moments.readings
    if readings is None:
        return Stamps(_as_times(moments.local))
    names_days = calendar.zone is None or not (readings.wall % DAY).any()
    if names_days and not calendar.frequency.within_day:
        return Stamps(_as_times(readings.wall))
    return Stamps(_as_times(readings.wall - readings.offsets), UTC)


def matching_rows(stamps: Stamps, axis: Axis, positions: IntArray, name: str, pointer: str) -> IntArray:
    """Returns the row of each position, or -1 where there is none.

    A row has the time of the series' own row or, where those were gathered into periods, the start of the period.
    """
    rows = _rows_at(axis.times(positions), stamps, axis, positions, name, pointer)
    if (rows >= 0).all() or not axis.gathered:
        return rows
    return np.where(rows >= 0, rows, _rows_at(axis.regular_times(positions), stamps, axis, positions, name, pointer))


def _rows_at(wanted: Stamps, stamps: Stamps, axis: Axis, positions: IntArray, name: str, pointer: str) -> IntArray:
    keys, lower, upper = _ranges(wanted, stamps, axis, positions, name, pointer)
    newest_first = len(keys) and keys[0] > keys[-1]
    rows = np.arange(len(keys))[:: -1 if newest_first else 1]
    order = rows[np.argsort(keys[rows], kind="stable")]
    first = np.searchsorted(keys[order], lower)
    after = np.searchsorted(keys[order], upper)
    came_before, allowed = _occurrences(lower)
    for index in np.flatnonzero(after - first > allowed)[:1]:
        detail = (
            f"The regressor {name!r} has several rows for {time_text(axis, positions[index])}. "
            "Give it one row for each step of the series."
        )
        raise ArbimaError("repeated_dates", detail, f"{pointer}/times")
    # One row serves both of the hours that share its time.
    places = np.minimum(np.where(came_before, first + 1, first), after - 1)
    return np.append(order, -1)[np.where(first < after, places, -1)]


def time_text(axis: Axis, position: Any) -> str:
    if axis.calendar:
        return axis.calendar.time(int(position))
    time = axis.times(np.array([position])).values[0]
    return f"value {time + 1}" if axis.stamps is None else str(time)


def _ranges(
    wanted: Stamps, stamps: Stamps, axis: Axis, positions: IntArray, name: str, pointer: str
) -> tuple[_Times, _Times, _Times]:
    """The regressor's times, and for each position the range that they must fall in."""
    calendar = axis.calendar
    if calendar is None or stamps.are_numbers:
        alike = stamps.values.dtype.kind == wanted.values.dtype.kind
        detail = f"The times of the regressor {name!r} are of another kind than those of the series."
        require(alike, detail, f"{pointer}/times")
        return stamps.values, *_exactly(wanted.values)
    if 0 < calendar.seconds < DAY:
        keys = _on_clock_of(stamps, wanted, axis, name, pointer)
        return keys, *_exactly(wanted.values if stamps.zone else wanted.wall_clock())
    days = _days(stamps, calendar.zone or wanted.zone)
    if calendar.months:  # by the period, so that the first of a month meets its last day
        lower, upper = calendar.days(int(positions.max(initial=0)) + 1)
        return days, lower[positions], upper[positions]
    first_days = wanted.wall_clock(calendar.zone).astype("datetime64[D]")
    return days, first_days, first_days + _ONE_DAY


def _on_clock_of(stamps: Stamps, wanted: Stamps, axis: Axis, name: str, pointer: str) -> _Times:
    """Times with and without offsets can be compared only in a zone that the caller named."""
    if (stamps.zone is None) == (wanted.zone is None):
        return stamps.values
    zone = axis.calendar.zone if axis.calendar else None
    came_with_zone = axis.stamps is not None and axis.stamps.zone is not None
    detail = f"Of the series and the regressor {name!r}, only one has a time zone. Give both one."
    require(zone is not None and not came_with_zone, detail, f"{pointer}/times")
    return stamps.wall_clock(zone)


def _exactly(times: _Times) -> tuple[_Times, _Times]:
    return times, times + (np.timedelta64(1, "us") if times.dtype.kind == "M" else 1)


def _occurrences(times: _Times) -> tuple[NDArray[np.bool_], IntArray]:
    """Whether each time came before, and how often it comes in all. On a wall clock, one hour a year comes twice."""
    _, first, kinds, counts = np.unique(times, return_index=True, return_inverse=True, return_counts=True)
    return first[kinds] != np.arange(len(times)), counts[kinds]


def _days(stamps: Stamps, zone: Any) -> _Times:
    """A midnight names its own day. Any other instant falls on a day of the series' zone."""
    dated = ~np.isnat(stamps.values)
    walls = stamps.values.copy()
    walls[dated] = stamps[dated].wall_clock()
    if zone and (walls != walls.astype("datetime64[D]"))[dated].any():
        walls[dated] = stamps[dated].wall_clock(zone)
    return walls.astype("datetime64[D]")


def _as_times(seconds: IntArray) -> _Times:
    return seconds.astype("datetime64[s]").astype(MOMENT)
