"""A column of times in numpy, beside what is needed to give it back in the type that it came in."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, tzinfo
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from arbima.preparation.zones import offsets_at, offsets_of_local

MOMENT = "datetime64[us]"


@dataclass(frozen=True)
class Stamps:
    values: NDArray[Any]  # moments, which are in UTC if there is a zone; or else whole numbers, or texts
    zone: tzinfo | None = None
    dtype: Any = None  # the frame library's own

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, rows: Any) -> "Stamps":
        return Stamps(self.values[rows], self.zone, self.dtype)

    @property
    def are_moments(self) -> bool:
        return self.values.dtype.kind == "M"

    @property
    def are_numbers(self) -> bool:
        return self.values.dtype.kind == "i"

    def same_as(self, other: "Stamps") -> bool:
        alike = self.values.dtype.kind == other.values.dtype.kind and (self.zone is None) == (other.zone is None)
        return alike and np.array_equal(self.values, other.values)

    def aware(self) -> list[datetime]:
        return [moment.replace(tzinfo=UTC).astimezone(self.zone) for moment in self.values.tolist()]

    def wall_clock(self, zone: tzinfo | None = None) -> NDArray[Any]:
        """What the clocks of `zone` show, or those of its own."""
        if self.zone is None:
            return self.values
        offsets = offsets_at(zone or self.zone, _seconds(self.values))
        return np.asarray(self.values + offsets.astype("timedelta64[s]"))


def from_wall_clock(walls: NDArray[Any], zone: tzinfo) -> NDArray[Any]:
    """Returns in UTC the times that the clocks of `zone` show."""
    return np.asarray(walls - offsets_of_local(zone, _seconds(walls)).astype("timedelta64[s]"))


def _seconds(moments: NDArray[Any]) -> NDArray[np.int64]:
    return moments.astype("datetime64[s]").astype(np.int64)


def from_datetimes(moments: list[datetime], dtype: Any = None) -> Stamps:
    """Where their offsets differ, the zone is that of the latest."""
    zone = max(moments).tzinfo if moments else None
    plain = [moment.astimezone(UTC).replace(tzinfo=None) for moment in moments] if zone else moments
    return Stamps(np.array(plain, MOMENT), standard_zone(zone), dtype)


def standard_zone(zone: tzinfo | str | None) -> tzinfo | None:
    """A ZoneInfo wherever the zone has a name, since pytz's zones give wrong offsets in `datetime.replace`."""
    if zone is None:
        return None
    name = zone if isinstance(zone, str) else getattr(zone, "zone", None)
    if name:
        with suppress(KeyError, ValueError):
            return ZoneInfo(name)
    return datetime.strptime(zone, "%z").tzinfo if isinstance(zone, str) else zone
