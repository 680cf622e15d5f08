"""One time in ISO 8601, as a `start`, an event or an occasion gives it."""

import re
from dataclasses import dataclass
from datetime import date, datetime

from arbima.model.errors import invalid, require

# How many characters of YYYY-MM-DDThh:mm:ss a time needs.
YEAR_WIDTH = 4
MONTH_WIDTH = 7
DATE_WIDTH = 10
CLOCK_WIDTH = 19

_TIME = re.compile(
    r"(?P<year>\d{4})(-?Q(?P<quarter>[1-4])|-(?P<month>\d\d)(-(?P<day>\d\d)([T ](?P<hour>\d\d):(?P<minute>\d\d)"
    r"(:(?P<second>\d\d)(?P<fraction>\.\d{1,9})?)?(?P<offset>Z|[+-]([01]\d|2[0-3])(:?[0-5]\d)?)?)?)?)?",
    re.ASCII,
)
_WIDTHS = {"hour": CLOCK_WIDTH, "day": DATE_WIDTH, "month": MONTH_WIDTH, "quarter": MONTH_WIDTH, "year": YEAR_WIDTH}


@dataclass(frozen=True)
class WrittenTime:
    time: datetime  # as written, without its offset
    width: int
    fraction: str  # of a second, with its point
    offset: str

    @property
    def offset_seconds(self) -> int | None:
        return offset_seconds(self.offset)


def offset_seconds(text: str) -> int | None:
    """Returns the seconds in an offset such as Z or +01:00, and None for no offset."""
    offset = datetime.fromisoformat(f"2000-01-01T00:00:00{text}").utcoffset()
    return None if offset is None else int(offset.total_seconds())


def read_time(text: str, what: str, pointer: str) -> WrittenTime:
    parts = _TIME.fullmatch(text.strip())
    if parts is None:
        advice = "Write it in ISO 8601, as in 1990, 1990-01, 1990-01-31 or 1990-01-31T09:30:00+01:00."
        raise invalid(f"The {what} {text[:40]!r} is not a date. {advice}", pointer)
    month = 3 * int(parts["quarter"]) - 2 if parts["quarter"] else int(parts["month"] or 1)
    hour, minute, second = (int(parts[name] or 0) for name in ("hour", "minute", "second"))
    try:
        time = datetime(int(parts["year"]), month, int(parts["day"] or 1), hour, minute, second)
    except ValueError as error:
        raise invalid(f"The {what} {text[:40]!r} does not exist: {error}.", pointer) from None
    width = next(width for name, width in _WIDTHS.items() if parts[name])
    return WrittenTime(time, width, parts["fraction"] or "", parts["offset"] or "")


def read_day(text: str, what: str, pointer: str) -> date:
    written = read_time(text, what, pointer)
    require(written.width >= DATE_WIDTH, f"The {what} {text!r} names no day. Write it as 2024-11-29.", pointer)
    return written.time.date()
