"""Time zones, for many times at once. A moment is a count of seconds since 1970, and an offset is seconds too."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np

from arbima.model.errors import invalid
from arbima.model.inputs.numbers import IntArray

EPOCH = datetime(1970, 1, 1)
_WEEK = 7 * 86400
_WEEKS_A_BLOCK = 52  # changes are looked up for whole blocks, so that nearby spans share one search


def as_moment(time: datetime) -> int:
    return (time.replace(tzinfo=None) - EPOCH) // timedelta(seconds=1)


# Outside these years a zone is taken to keep the offset that it had at the nearer end.
_FIRST = as_moment(datetime(1900, 1, 1))
_LAST = as_moment(datetime(2200, 1, 1))


def named_zone(name: str, pointer: str) -> tzinfo:
    """Returns the zone of an IANA name, or of a fixed offset such as +02:00."""
    offset = name.removeprefix("UTC")
    try:
        if offset.startswith(("+", "-")):
            return datetime.strptime(offset, "%z").tzinfo or UTC
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise invalid(f"{name[:40]!r} is not a time zone. Give one such as Europe/Berlin.", pointer) from None


def offset_text(offset: int) -> str:
    """Returns the offset as ISO 8601 writes it, such as +01:00."""
    sign = "-" if offset < 0 else "+"
    hours, minutes = divmod(abs(offset) // 60, 60)
    return f"{sign}{hours:02}:{minutes:02}"


@dataclass(frozen=True)
class ClockChanges:
    """A zone's changes of offset over the years of some moments."""

    changes: IntArray  # in UTC
    offsets: IntArray  # before the first change, and after each

    @staticmethod
    def around(zone: tzinfo, moments: IntArray) -> "ClockChanges":
        if not len(moments):
            return _search(zone, 0, 0)
        first_week = min(max(int(moments.min()), _FIRST), _LAST) // _WEEK - 1
        last_week = min(max(int(moments.max()), _FIRST), _LAST) // _WEEK + 2
        return _search(zone, first_week // _WEEKS_A_BLOCK, last_week // _WEEKS_A_BLOCK + 1)

    def at(self, utc: IntArray) -> IntArray:
        """Returns the offset in force at each moment."""
        return self.offsets[np.searchsorted(self.changes, utc, "right")]

    def either(self, local: IntArray, lag: int = 0) -> tuple[IntArray, IntArray]:
        """Returns the offset of each local time if it comes before a change, and if after. Mostly they are one.

        The first is the greater for a time that comes twice, and the smaller for one that the clocks skip.
        """
        on_old_clock = self.changes + self.offsets[:-1] + lag
        on_new_clock = self.changes + self.offsets[1:] + lag
        early = self.offsets[np.searchsorted(np.maximum(on_old_clock, on_new_clock), local, "right")]
        late = self.offsets[np.searchsorted(np.minimum(on_old_clock, on_new_clock), local, "right")]
        return early, late


def offsets_at(zone: tzinfo, utc: IntArray) -> IntArray:
    return ClockChanges.around(zone, utc).at(utc)


def offsets_of_local(zone: tzinfo, local: IntArray) -> IntArray:
    """Returns the offset of each local time. One that comes twice, or never, takes the offset before the change."""
    return ClockChanges.around(zone, local).either(local)[0]


@lru_cache(maxsize=128)
def _search(zone: tzinfo, first_block: int, end_block: int) -> ClockChanges:
    """No zone changes twice in a week, so each change is found by bisection within its week."""
    week = first_block * _WEEKS_A_BLOCK * _WEEK
    changes = []
    offsets = [_offset(zone, week)]
    for _ in range((end_block - first_block) * _WEEKS_A_BLOCK):
        week += _WEEK
        offset = _offset(zone, week)
        if offset != offsets[-1]:
            changes.append(_change_before(zone, week))
            offsets.append(offset)
    return ClockChanges(np.array(changes, np.int64), np.array(offsets, np.int64))


def _change_before(zone: tzinfo, after: int) -> int:
    before = after - _WEEK
    old_offset = _offset(zone, before)
    while after - before > 1:
        middle = (before + after) // 2
        if _offset(zone, middle) == old_offset:
            before = middle
        else:
            after = middle
    return after


def _offset(zone: tzinfo, moment: int) -> int:
    local = zone.fromutc((EPOCH + timedelta(seconds=moment)).replace(tzinfo=zone))
    return as_moment(local) - moment
