"""Local times across a change of the clocks, when an hour is skipped or comes twice."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from arbima.model.inputs.numbers import IntArray
from arbima.model.results.parts import Notice
from arbima.preparation.frequency import DAY, HOUR, Frequency
from arbima.preparation.zones import ClockChanges, named_zone
from arbima.tables.grid import Cells, Mask, unreadable
from arbima.tables.time.moments import Moments, Readings, in_one_zone
from arbima.tables.time.spacing import distinct, filled_frequency

# One zone for each rule of summer time in wide use.
_ZONES = ("Europe/Berlin", "Europe/London", "Europe/Athens", "America/New_York", "Australia/Sydney")
_ZONES_SOUTH = ("Pacific/Auckland", "America/Sao_Paulo", "America/Santiago")
_ZONES_APART = ("America/Mexico_City", "Asia/Jerusalem", "Africa/Cairo")
_END_OF_NIGHT = 4 * HOUR


@dataclass(frozen=True)
class Clock(ClockChanges):
    """The clock that the times of a column were read from."""

    lag: int = 0  # a meter may label each reading by its end, one step later
    guess: str = ""  # the zone's name, unless the caller gave it

    @classmethod
    def of(cls, zone: tzinfo, moments: IntArray) -> "Clock":
        found = ClockChanges.around(zone, moments)
        return cls(found.changes, found.offsets)

    def twice(self, local: IntArray) -> Mask:
        early, late = self.either(local, self.lag)
        return early > late

    def evidence(self, ordered: IntArray) -> float:
        """How many of its changes the times show, less those that they run through."""
        sizes = np.diff(self.offsets)
        begins = self.changes + np.minimum(self.offsets[:-1], self.offsets[1:]) + self.lag
        counts = np.diff(np.searchsorted(ordered, begins[:, None] + np.abs(sizes)[:, None] * np.arange(-1, 3)))
        before, within, after = counts.T
        if within[sizes > 0].any():
            return -np.inf
        skipped = (sizes > 0) & (before > 0) & (after > 0)
        doubled = (sizes < 0) & (within > np.maximum(before, after))
        run_through = (sizes < 0) & (within > 0) & ~doubled
        return float(np.count_nonzero(skipped) + 2 * np.count_nonzero(doubled) - np.count_nonzero(run_through))


def given_zone(time_zone: str | None) -> tzinfo | None:
    return None if time_zone is None or time_zone == "none" else named_zone(time_zone, "/time_zone")


def find_clock(moments: Moments, time_zone: str | None, frequency: Frequency | None, merging: bool) -> Clock | None:
    """The zone that is named, or else the one whose changes explain the hours that are skipped and repeated."""
    zone = given_zone(time_zone)
    # Days are those of the wall clock, and a caller who merges rows may mean the hour that comes twice.
    whole_days = np.ptp(moments.local % DAY) == 0 or (frequency is not None and not frequency.within_day)
    if moments.readings or time_zone == "none" or whole_days or (merging and zone is None):
        return None
    steps = np.diff(distinct(moments.local))
    step = int(steps.min()) if len(steps) else DAY
    unbroken = len(steps) + 1 == len(moments.local) and not (steps == step + HOUR).any()
    if zone is None and (step > HOUR or unbroken):
        return None
    ordered = np.sort(moments.local)
    clocks = _guesses(ordered) if zone is None else [Clock.of(zone, ordered)]
    lagged = [replace(clock, lag=lag) for clock in clocks for lag in (0, min(step, HOUR))]
    # Of equals the first wins, so a lag needs evidence of its own.
    best = max(sorted(lagged, key=lambda clock: clock.lag), key=lambda clock: clock.evidence(ordered))
    return best if zone or best.evidence(ordered) > 0 else None


def _guesses(ordered: IntArray) -> Iterator[Clock]:
    return (replace(Clock.of(ZoneInfo(name), ordered), guess=name) for name in (*_ZONES, *_ZONES_SOUTH, *_ZONES_APART))


def on_one_clock(cells: Cells, moments: Moments, clock: Clock, series: IntArray, warnings: list[Notice]) -> Moments:
    """`series` numbers the series of each row. The file's order tells apart its two rows for one time."""
    local = moments.local
    early, late = clock.either(local, clock.lag)
    if (early < late).any():
        detail = f"{cells.describe(np.argmax(early < late))}, a time that the clocks skip in this time_zone."
        raise unreadable(f"{detail} Check the zone, or set it to none.", "time_zone")
    seen = set()
    rows = np.flatnonzero(early > late).tolist()
    for row in reversed(rows) if local[0] > local[-1] else rows:
        if (series[row], local[row]) in seen:
            early[row] = late[row]
        seen.add((series[row], local[row]))
    moved = in_one_zone(Readings(local, early, written=False), moments.order)
    if not clock.guess:
        return moved
    message = (
        f"{cells.describe(np.argmax(early != early[0]))}, just past a change of the clocks such as {clock.guess} has. "
        "All times were put on the clock of the latest. "
        "Set time_zone to the zone, or to none if the clock never changes."
    )
    warnings.append(Notice("clock_change", message))
    return replace(moved, offset="")  # other zones change at the same local times


def keeps_to_wall_clock(moments: Moments, frequency: Frequency | None, zone_is_named: bool) -> bool:
    """Whether the steps are equal on the wall clock, as days, shifts and opening hours are, and not in elapsed time."""
    readings = moments.readings
    if readings is None:
        return False
    clocks_change = np.ptp(readings.offsets) > 0
    walls = distinct(readings.wall)
    if not (clocks_change or zone_is_named) or len(walls) < 2:
        return False
    step = frequency or filled_frequency(walls)
    if step is None or not step.within_day:
        return step is not None
    if step.seconds <= HOUR:
        # The clocks change at night, while such a place is closed.
        return bool(walls[-1] - walls[0] > DAY and (walls % DAY).min() >= _END_OF_NIGHT)
    even_in_elapsed_time = not (np.diff(moments.local) % step.seconds).any()
    return not even_in_elapsed_time or not (clocks_change or readings.written)


def warn_of_offsets(cells: Cells, moments: Moments, warnings: list[Notice]) -> None:
    """For times in a zone that is not named, whose later changes cannot be known."""
    readings = moments.readings
    if readings is None or not readings.written or not moments.offset or np.ptp(readings.offsets) == 0:
        return
    message = (
        f"{cells.describe(np.argmax(readings.offsets != readings.offsets[0]))}, with another UTC offset than the first "
        "time. All were put on the clock of the latest. For cycles to follow the wall clock, set time_zone."
    )
    warnings.append(Notice("clock_change", message))
