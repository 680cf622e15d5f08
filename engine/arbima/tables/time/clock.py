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
from arbima.tables.time.moments import Moments, in_one_zone
from arbima.tables.time.spacing import distinct

# One zone for each rule of summer time in wide use.
_ZONES = ("Europe/Berlin", "Europe/London", "Europe/Athens", "America/New_York", "Australia/Sydney")
_ZONES_SOUTH = ("Pacific/Auckland", "America/Sao_Paulo", "America/Santiago")
_ZONES_APART = ("America/Mexico_City", "Asia/Jerusalem", "Africa/Cairo")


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
        doubled = within > np.maximum(before, after)
        return float(np.where(sizes > 0, (before > 0) & (after > 0), np.where(doubled, 2, -1 * (within > 0))).sum())


def find_clock(moments: Moments, time_zone: str | None, frequency: Frequency | None, merging: bool) -> Clock | None:
    """The zone that is named, or else the one whose changes explain the hours that are skipped and repeated."""
    zone = None if time_zone in (None, "none") else named_zone(time_zone, "/time_zone")
    # Days are those of the wall clock, and a caller who merges rows may mean the hour that comes twice.
    whole_days = frequency is not None and frequency.unit not in ("hour", "minute", "second")
    if moments.zoned or time_zone == "none" or whole_days or (merging and zone is None):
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
    moved = in_one_zone(local, early, moments.order)
    if not clock.guess:
        return moved
    message = (
        f"{cells.describe(np.argmax(early != early[0]))}, just past a change of the clocks such as {clock.guess} has. "
        "All times were put on the clock of the latest. "
        "Set time_zone to the zone, or to none if the clock never changes."
    )
    warnings.append(Notice("clock_change", message))
    return replace(moved, offset="")  # other zones change at the same local times
