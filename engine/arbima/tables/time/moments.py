"""A whole column of dates: day or month first, the century, and the UTC offset."""

import re
from array import array
from collections import Counter
from dataclasses import dataclass
from datetime import datetime, tzinfo
from itertools import pairwise, takewhile

import numpy as np

from arbima.model.inputs.numbers import FloatArray, IntArray
from arbima.model.results.parts import Notice
from arbima.preparation.frequency import DAY
from arbima.preparation.zones import as_moment, offset_text, offsets_at
from arbima.tables.grid import Cells, ambiguous, chunks, numbering, unreadable
from arbima.tables.options import DateOrder
from arbima.tables.time.dates import ORDERS, Stamp, is_date, is_year, read_date, tidy
from arbima.tables.time.spacing import distinct, is_even

# Of two-digit years, the last one of a file is taken to be no later than this.
LATEST_YEAR = 2049
_ISO_LINES = re.compile(r"(?:(?!0000)\d{4}-\d\d(?:-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?)?)?\n)++", re.ASCII)
_DAY_AND_CLOCK = re.compile(r"([^:\n]+(?=[ T_]\d\d?:.*+(?<! \d{4}))|.*+)[ T_]?(.*+)\n")


@dataclass(frozen=True)
class Readings:
    """What the wall clock showed at each moment, and how far it was ahead of UTC."""

    wall: IntArray
    offsets: IntArray
    written: bool = True  # whether the offsets came with the times


@dataclass(frozen=True)
class Moments:
    local: IntArray  # seconds since 1970, all on one clock
    offset: str = ""  # of them all, as in +01:00
    order: DateOrder | None = None  # None where the spelling leaves no doubt
    readings: Readings | None = None  # where the offsets are known


def read_moments(cells: Cells, order: DateOrder | None, warnings: list[Notice]) -> Moments:
    if (local := _as_iso(cells)) is not None:
        return Moments(local)
    column = _Column(cells)
    days = column.days
    # The order plays no part in dates that all start with their year, which saves two passes over most files.
    matters = not all(text[:4].isdecimal() for text in days)
    readings = {each: _read_all(days, each) for each in ([order] if order else ORDERS if matters else ORDERS[:1])}
    complete = {each: stamps for each, stamps in readings.items() if len(stamps) == len(days)}
    if not complete:
        raise _not_a_date(cells, column.row_of(max(map(len, readings.values()))))
    order = _choose_order(column, complete, warnings)
    dates = _with_century(complete[order])
    if any(stamp.short_year for stamp in complete[order]):
        _check_has_years(cells, dates)
        years = f"{min(date.year for date in dates)} to {max(date.year for date in dates)}"
        warnings.append(Notice("century_assumed", f"The years have two digits, and were read as {years}."))
    in_figures = matters and re.match(r"\d+[ ./_-]+\d+[ ./_-]+\d", days[0])
    order = order if in_figures else None
    local = column.local(dates)
    offsets = column.offsets(dates)
    if np.isnan(offsets).all():
        return Moments(local, "", order)
    if np.isnan(offsets).any():
        raise unreadable(f"{cells.describe(np.isnan(offsets).argmax())}, which lacks the UTC offset that others have.")
    return in_one_zone(Readings(local, offsets.astype(np.int64)), order)


def in_one_zone(readings: Readings, order: DateOrder | None = None) -> Moments:
    """Returns the moments on the clock of the latest."""
    if np.ptp(readings.wall % DAY) == 0:
        # Whole days are a matter of the wall clock, whatever summer time does.
        return Moments(readings.wall, "", order, readings)
    utc = readings.wall - readings.offsets
    latest = int(readings.offsets[utc.argmax()])
    return Moments(utc + latest, offset_text(latest) if latest else "Z", order, readings)


def in_zone(moments: Moments, zone: tzinfo) -> Moments:
    """Returns moments that have offsets as the clocks of `zone` show them. Midnights name their own days."""
    readings = moments.readings
    if readings is None or not (readings.wall % DAY).any():
        return moments
    utc = readings.wall - readings.offsets
    offsets = offsets_at(zone, utc)
    return in_one_zone(Readings(utc + offsets, offsets), moments.order)


def _as_iso(cells: Cells) -> IntArray | None:
    """The commonest spelling, which numpy reads by itself."""
    parts = []
    for texts in chunks(cells.texts):
        lines = "\n".join(texts) + "\n"
        if not _ISO_LINES.fullmatch(lines) or lines.count("\n") != len(texts):
            return None
        try:
            parts.append(np.array(texts, "M8[s]").astype(np.int64))
        except ValueError:
            return None
    return np.concatenate(parts)


class _Column:
    """Each cell as a day and a time of day. However long the column, there are few of each to read."""

    def __init__(self, cells: Cells) -> None:
        days = numbering()
        clocks = numbering()
        day_codes = array("i")
        clock_codes = array("i")
        untidy = any(tidy(text) != text for text in cells.sample)
        for texts in chunks(cells.texts):
            lines = "\n".join(map(tidy, texts) if untidy else texts)
            if lines.count("\n") >= len(texts):
                lines = "\n".join(text.replace("\n", " ") for text in texts)
            parts = _DAY_AND_CLOCK.split(lines + "\n")
            day_codes.extend(map(days.__getitem__, parts[1::3]))
            clock_codes.extend(map(clocks.__getitem__, parts[2::3]))
        self.cells = cells
        self.day_codes = np.asarray(day_codes)
        self.clock_codes = np.asarray(clock_codes)
        self.days = list(days)
        if 2 * sum(map(is_year, self.days[:100])) >= len(self.days[:100]):
            self.days = [f"{tidy(day)}-01" if is_year(tidy(day)) else day for day in self.days]
        on_day_one = [f"1970-01-01 {clock}".strip() for clock in clocks]
        self.clocks = [stamp.moment for stamp in _read_all(on_day_one, ORDERS[0])]
        if len(self.clocks) < len(clocks):
            raise _not_a_date(cells, int(np.argmax(self.clock_codes == len(self.clocks))))

    def row_of(self, day: int) -> int:
        return int(np.argmax(self.day_codes == day))

    def local(self, dates: list[datetime]) -> IntArray:
        days, clocks = (np.fromiter(map(as_moment, each), np.int64) for each in (dates, self.clocks))
        return np.asarray(days[self.day_codes] + clocks[self.clock_codes])

    def offsets(self, dates: list[datetime]) -> FloatArray:
        """In seconds, and NaN where a cell has none."""
        days, clocks = (np.fromiter(map(_offset, each), np.float64) for each in (dates, self.clocks))
        return np.asarray(np.fmax(days[self.day_codes], clocks[self.clock_codes]))


def _offset(moment: datetime) -> float:
    offset = moment.utcoffset()
    return np.nan if offset is None else offset.total_seconds()


def _read_all(spellings: list[str], order: DateOrder) -> list[Stamp]:
    """As far as the first that is no date."""
    return [stamp for stamp in takewhile(bool, (read_date(text, order) for text in spellings)) if stamp]


def _not_a_date(cells: Cells, row: int) -> Exception:
    where = cells.describe(row)
    if is_date(cells.texts[row]):
        advice = "Write the dates in one way, or check date_order."
        return unreadable(f"{where}, whose day and month are not in the order of the rest. {advice}", "date_order")
    return unreadable(f"{where}, which is not a date. Correct it, or {cells.WITHOUT_DATES}.", "time_column")


def _choose_order(column: _Column, readings: dict[DateOrder, list[Stamp]], warnings: list[Notice]) -> DateOrder:
    orders: list[DateOrder] = []
    for order, stamps in readings.items():
        # A two-digit year leads only in the manner of ISO, as in 24-01-31.
        unheard_of = order == "year_first" and orders and not column.days[0][:8].replace("-", "").isdecimal()
        if not unheard_of and all(stamps != readings[other] for other in orders):
            orders.append(order)
    if len(orders) == 1:
        return orders[0]
    dates = {order: _with_century(readings[order]) for order in orders}
    even = [order for order in orders if is_even(column.local(dates[order]))]
    day = next(i for i, stamp in enumerate(readings[orders[0]]) if stamp != readings[orders[1]][i])
    where = column.cells.describe(column.row_of(day))
    if len(even) == 1 and len(distinct(column.local(dates[even[0]]))) > 12:
        message = f"{where}. It was read as {even[0]}, the only date_order that spaces the dates evenly."
        warnings.append(Notice("date_order_from_spacing", message))
        return even[0]
    choices = ", or ".join(f"to {order} for {dates[order][day]:%d %B %Y}" for order in orders)
    raise ambiguous(f"{where}, and nothing says which is the day. Set date_order {choices}.", "date_order")


def _with_century(stamps: list[Stamp]) -> list[datetime]:
    """Two-digit years go round a circle, which is cut where it is emptiest."""
    years = sorted({stamp.moment.year for stamp in stamps if stamp.short_year})
    if not years:
        return [stamp.moment for stamp in stamps]
    last = max(pairwise([*years, years[0] + 100]), key=lambda pair: pair[1] - pair[0])[0]
    too_late = 100 if last > LATEST_YEAR else 0
    back = {year: too_late + 100 if year > last else too_late for year in years}
    return [moment.replace(year=moment.year - back[moment.year]) if short else moment for moment, short in stamps]


def _check_has_years(cells: Cells, moments: list[datetime]) -> None:
    """Jan-01, Jan-02, Jan-03 are more likely days without a year than Januaries."""
    same_month = Counter(a.month == b.month and a.year != b.year for a, b in pairwise(moments))
    if sum(map(str.isdigit, cells.texts[0])) == 2 and same_month[True] > same_month[False]:
        advice = f"Write the years in full, or {cells.WITHOUT_DATES}."
        raise ambiguous(f"{cells.describe(0)}, whose figures may be a day or a year. {advice}", "time_column")
