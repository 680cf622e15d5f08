"""What a caller can say about the data in a frame."""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, get_args

from arbima.model.errors import require
from arbima.model.inputs.conform import conform
from arbima.preparation.merging import Absent, Merge, settled

DateOrder: TypeAlias = Literal["day_first", "month_first", "year_first"]

_PANDAS_FREQUENCIES = {
    **dict.fromkeys(("YS", "YE", "Y"), "year"),
    **dict.fromkeys(("QS", "QE", "Q"), "quarter"),
    **dict.fromkeys(("MS", "ME", "M"), "month"),
    **{"W": "week", "B": "business day", "D": "day", "h": "hour", "H": "hour", "min": "minute", "s": "second"},
}


@dataclass(frozen=True, kw_only=True)
class ReadingOptions:
    value: Any = None  # the column of values
    time: Any = None  # the column of dates; False takes the rows as they come
    times: Any = None  # in its place, the date of each row
    start: str | None = None
    frequency: str | None = None
    date_order: DateOrder | None = None
    time_zone: str | None = None  # whose wall clock the series follows
    repeated_dates: Merge | None = None
    absent: Absent | None = None

    def __post_init__(self) -> None:
        conform(self, "/series")
        for name, kind in {"repeated_dates": Merge, "absent": Absent, "date_order": DateOrder}.items():
            choices = get_args(kind)
            require(getattr(self, name) in (None, *choices), f"{name} is one of {', '.join(choices)}.")
        if self.times is not None:
            require(self.start is None, "Give times or start, not both.", "/series/start")
            require(self.time is None, "Give times, or name their column with time, but not both.")
        object.__setattr__(self, "absent", settled(self.absent, self.repeated_dates))
        object.__setattr__(self, "frequency", _PANDAS_FREQUENCIES.get(self.frequency or "", self.frequency))
