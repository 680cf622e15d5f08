"""Whatever a caller passes as data, in one shape: named numpy columns."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time
from decimal import Decimal
from difflib import get_close_matches
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from arbima.frames.stamps import MOMENT, Stamps, from_datetimes
from arbima.model.errors import invalid, require
from arbima.model.inputs.conform import iso_text, shown

Cells: TypeAlias = "NDArray[Any] | Stamps"

# A column of whole numbers tells the time only under such a name.
_TIME_NAMES = ("ds", "date", "time", "timestamp", "period", "year")


@dataclass(frozen=True)
class Frame:
    columns: dict[str, Cells]
    levels: dict[str, Cells] = field(default_factory=dict)  # of a pandas index
    library: str | None = None  # None for lists and arrays
    is_column: bool = False  # it came as one column, and not as a frame
    labels: Any = None  # a pandas index, as it came
    dtypes: dict[str, Any] = field(default_factory=dict)  # the library's own
    frequency: str | None = None  # where the data state it
    time_zone: str | None = None
    rows: NDArray[np.intp] | None = None  # its own, in the long frame that it was taken from

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def __contains__(self, name: str) -> bool:
        return name in self.columns or name in self.levels

    def take(self, rows: Any) -> "Frame":
        columns, levels = ({name: cells[rows] for name, cells in part.items()} for part in (self.columns, self.levels))
        return replace(self, columns=columns, levels=levels, labels=None, rows=None)

    def named(self, name: Any, argument: str) -> Cells:
        require(isinstance(name, str | int), f"{argument} takes the name of a column, not {shown(name)}.")
        every = self.levels | self.columns
        if str(name) not in every:
            nearest = listed(get_close_matches(str(name), [name for name in self.columns if name], n=8, cutoff=0))
            raise invalid(f"{argument} names the column {name!r}, which the data lack. They have: {nearest or 'none'}.")
        return every[str(name)]

    def time_column(self, argument: str, taken: Collection[str] = (), counter: str | None = None) -> str | None:
        """The index if it holds dates, or else the one column that does.

        Whole numbers serve under the name `counter`, or without one under a name such as `year`.
        """
        free = {} if self.is_column else {name: self.columns[name] for name in self.columns if name not in taken}
        for part in (self.levels, free):
            dated = [name for name, cells in part.items() if _holds_dates(cells)]
            require(len(dated) < 2, f"{argument} has several columns of dates: {listed(dated)}. Keep one, or name it.")
            if dated:
                return dated[0]
        for name, cells in (self.levels | (free if len(self.columns) > 1 else {})).items():
            timely = name.lower() in _TIME_NAMES if counter is None else name == counter
            if timely and _whole_numbers(cells) is not None:
                return name
        return None

    def stamps(self, name: Any, argument: str) -> Stamps:
        stamps = _as_stamps(self.named(name, argument), self.dtypes.get(str(name)))
        if stamps and stamps.are_numbers and (parts := self.parts_of(str(name))):
            columns = [stamps.values, *(_whole_numbers(self.named(part, argument)) for part in parts)]
            form = "{}-Q{}" if parts[0].lower() == "quarter" else "{}" + "-{:02}" * len(parts)
            return Stamps(np.array(list(map(form.format, *columns)), dtype=object))
        if stamps is None:
            raise invalid(f"The dates in {name!r} are of several kinds, or some lack a time zone. Write them alike.")
        return stamps

    def parts_of(self, time: str | None) -> list[str]:
        """The columns that go with one of years: of months and perhaps of days, or of quarters."""
        if (time or "").lower() != "year":
            return []
        every = self.levels | self.columns
        whole = {name.lower(): name for name, cells in every.items() if _whole_numbers(cells) is not None}
        forms = (("month", "day"), ("month",), ("quarter",))
        return next(([whole[part] for part in form] for form in forms if whole.keys() >= set(form)), [])

    def numeric(self, but: Collection[str | None]) -> list[str]:
        return [name for name, cells in self.columns.items() if name not in but and _holds_numbers(cells)]


def level_names(index: Any) -> list[str]:
    """Of a pandas index, whose own may be missing or repeated."""
    names = list(index.names)
    return [
        str(name) if name is not None and names.count(name) == 1 else f"index {at}" for at, name in enumerate(names)
    ]


def listed(names: Iterable[str]) -> str:
    every = list(names)
    first = ", ".join(map(repr, every[:8]))
    return f"{first}, ..." if len(every) > 8 else first


def _sample(cells: NDArray[Any]) -> list[Any]:
    spread = cells[:: max(1, len(cells) // 20)].tolist()
    return [cell for cell in spread if cell is not None] or [cell for cell in cells.tolist() if cell is not None][:20]


def _holds_numbers(cells: Cells) -> bool:
    if isinstance(cells, Stamps):
        return False
    return cells.dtype.kind in "iufb" or all(isinstance(cell, Real | Decimal | np.bool_) for cell in _sample(cells))


def _holds_dates(cells: Cells) -> bool:
    if isinstance(cells, Stamps) or cells.dtype.kind == "M":
        return True
    if cells.dtype.kind not in "OU":
        return False
    from arbima.tables.time.dates import is_date

    sample = _sample(cells)
    dates = [isinstance(text := iso_text(cell), str) and not _is_number(text) and is_date(text) for cell in sample]
    return 2 * sum(dates) > len(dates)  # so that a stray "Total" is refused, and does not hide the dates


def is_numeral(text: str) -> bool:
    return re.fullmatch(r" *[-+]?[0-9.,]+([eE][-+]?[0-9]+)? *", text) is not None


def _is_number(text: str) -> bool:
    return text.replace(".", "", 1).isdecimal()


def _whole_numbers(cells: Cells) -> Any:
    """None unless every cell is one, be it as a double or as text."""
    if isinstance(cells, Stamps) or cells.dtype.kind not in "iufOU":
        return None
    if cells.dtype.kind == "f" and not (np.isfinite(cells).all() and not (cells % 1).any()):
        return None
    written = cells.dtype.kind in "OU"
    return (
        None
        if written and not all(re.fullmatch("[0-9]{1,18}", str(cell)) for cell in cells)
        else cells.astype(np.int64)
    )


def _as_stamps(cells: Cells, dtype: Any) -> Stamps | None:
    if isinstance(cells, Stamps):
        return cells
    if cells.dtype.kind == "M":
        return Stamps(cells.astype(MOMENT))
    if (numbers := _whole_numbers(cells)) is not None:
        return Stamps(numbers, None, dtype)
    items = cells.tolist()
    if not all(isinstance(item, date) for item in items):
        return Stamps(np.array(["" if item is None else str(iso_text(item)) for item in items], dtype=object))
    try:
        return from_datetimes(
            [item if isinstance(item, datetime) else datetime.combine(item, time()) for item in items]
        )
    except TypeError:
        return None
