"""The steps of a series as a stored adjustment counts them, and the factors of its terms that are whole numbers.

Doubles hold these exactly, so a proof takes them as they are.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from arbima.model.errors import invalid
from arbima.model.inputs.effects import Days, Driver, Shock, Term
from arbima.model.inputs.numbers import FloatArray, IntArray
from arbima.model.inputs.occasions import Occasion
from arbima.model.inputs.series import Series
from arbima.model.inputs.terms import Effect, effect_names
from arbima.preparation.calendars import dated, effect_columns, occasion_days
from arbima.preparation.dates import Calendar, calendar_of

_EFFECTS: tuple[Effect, ...] = ("easter", "trading_days", "month_length")
_THURSDAY = 3  # the weekday of day 0
_POINTER = "/model"


class Timeline:
    """Days are numbered from 1970-01-01."""

    def __init__(
        self, series: Series, origin: str | None = None, skipped: int = 0, occasions: Sequence[Occasion] = ()
    ) -> None:
        self.series = series
        self.occasions = {occasion.name: occasion for occasion in occasions}
        if origin is not None:
            skipped = -dated(series, "This model", "/series/start").position(origin, f"{_POINTER}/origin")
        self.steps: IntArray = np.arange(len(series)) + skipped
        self.drivers: dict[Driver, FloatArray] = {}  # in doubles, kept here for the terms that share them
        self._skipped = skipped
        self._counts: dict[Days, FloatArray] = {}
        self._calendar_columns: dict[str, FloatArray] = {}

    def __len__(self) -> int:
        return len(self.steps)

    @cached_property
    def clock(self) -> IntArray:
        """The steps from the origin by the wall clock, which cycles follow."""
        calendar = calendar_of(self.series)
        if calendar is None or not calendar.elapsed:
            return self.steps
        from_origin = calendar.wall_steps(np.arange(len(self))) - calendar.wall_steps([-self._skipped])
        # Rounding halves to even would count 0, 2, 2, 4 once the clocks have moved by half a step.
        return np.floor(from_origin + 0.5).astype(np.int64)

    @cached_property
    def day_spans(self) -> tuple[IntArray, IntArray]:
        """The first day of each step, and the day after its last."""
        first, end = self._calendar.days(len(self))
        return first.astype(np.int64), end.astype(np.int64)

    def whole_factors(self, term: Term) -> FloatArray:
        """Returns the product of the term's days, shock and calendar term, at each step."""
        product = np.ones(len(self))
        if term.days is not None:
            product *= self.count(term.days)
        if term.shock is not None:
            product *= self.shape(term.shock)
        if term.calendar is not None:
            product *= self.calendar_column(term.calendar)
        return product

    def count(self, days: Days) -> FloatArray:
        """Returns how many of these days each step holds."""
        if days not in self._counts:
            first, end = self.day_spans
            chosen = self._chosen(days)
            self._counts[days] = (np.searchsorted(chosen, end) - np.searchsorted(chosen, first)).astype(np.float64)
        return self._counts[days]

    def shape(self, shock: Shock) -> FloatArray:
        ages = self.steps - shock.step
        if shock.kind == "turn":
            return np.clip(ages, 0, shock.length).astype(np.float64)
        return (ages == 0 if shock.kind == "spike" else ages >= 0).astype(np.float64)

    def calendar_column(self, name: str) -> FloatArray:
        """Returns a term such as `easter`, in whole sixteenths."""
        for effect in _EFFECTS:
            if name in effect_names(effect) and name not in self._calendar_columns:
                columns = effect_columns(effect, self._calendar, len(self))
                self._calendar_columns.update(zip(effect_names(effect), columns, strict=True))
        if name not in self._calendar_columns:
            raise invalid(f"No calendar term is named {name!r}.", _POINTER)
        return self._calendar_columns[name]

    def anchors(self, days: Days) -> IntArray:
        """Returns the days that its runs are counted from, in order. Some may lie outside the series."""
        if days.occasion is not None:
            return self._days_of(days.occasion)
        first, end = self.day_spans
        earliest = int(first[0]) - days.last
        latest = int(end[-1]) - days.first
        if days.yearly is None and days.monthly is None:
            return np.arange(earliest, latest + 1)
        ends = np.array([earliest, latest], "datetime64[D]").astype("datetime64[M]").astype(np.int64)
        months = np.arange(ends[0], ends[1] + 1)
        if days.yearly is None:
            return _days_of_months(months, days.monthly or 1)
        month, day = map(int, days.yearly.split("-"))
        return _days_of_months(months[months % 12 == month - 1], day)

    def _chosen(self, days: Days) -> IntArray:
        chosen = self.anchors(days)
        if days.last > days.first:
            chosen = np.unique(chosen[:, None] + np.arange(days.first, days.last + 1))
        else:
            chosen = chosen + days.first
        if days.weekdays:
            wanted = np.zeros(7, dtype=np.bool_)
            wanted[list(days.weekdays)] = True
            chosen = chosen[wanted[weekday(chosen)]]
        if days.unless is not None:
            barred = self._days_of(days.unless)
            chosen = chosen[np.searchsorted(barred, chosen) == np.searchsorted(barred, chosen, side="right")]
        return chosen

    def _days_of(self, name: str) -> IntArray:
        if name not in self.occasions:
            raise invalid(f"The model has no dates for the occasion {name!r}.", _POINTER)
        return occasion_days(self.occasions[name], "/occasions").astype(np.int64)

    @property
    def _calendar(self) -> Calendar:
        return dated(self.series, "This model", "/series/start")


def weekday(days: IntArray) -> IntArray:
    """Returns the weekday of each day, with Monday as 0."""
    return (days + _THURSDAY) % 7


def _days_of_months(months: IntArray, day: int) -> IntArray:
    """Months that lack such a day are passed over."""
    starts = months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
    ends = (months + 1).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
    days = starts + day - 1 if day > 0 else ends + day
    return np.asarray(days[(starts <= days) & (days < ends)])
