"""Forecasts that skip the steps at which a series has no values, such as the holidays among business days.

The model runs through every step, so the forecast is made over a longer horizon and then thinned.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import NDArray

from arbima.forecasting.future_regressors import lined_up, reading_warnings
from arbima.model.inputs.numbers import IntArray
from arbima.model.inputs.options import ForecastOptions
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.model.inputs.terms import Holidays
from arbima.model.inputs.transfers import Transfer
from arbima.model.results.forecasts import Forecast, Origin, Step
from arbima.model.results.parts import Notice
from arbima.preparation.calendars import day_counts, holiday_counts, occasion_days, years_spanned
from arbima.preparation.closures import closed_holidays
from arbima.preparation.dates import calendar_of
from arbima.preparation.frequency import Frequency
from arbima.preparation.holidays import coverage_warnings


@dataclass(frozen=True)
class EveryStep(ForecastOptions):
    """Options whose horizon counts every step, open or not."""

    shown: Sequence[int] | None = None  # the open steps, from 0; None for all

    @property
    def reported(self) -> Sequence[int]:
        return range(self.horizon) if self.shown is None else self.shown


@dataclass(frozen=True)
class OpenSteps:
    """Which steps a forecast shows, and the options under which a model runs through all of them."""

    is_open: NDArray[np.bool_]  # for each step of the series, and for enough later ones
    series: Series
    asked: ForecastOptions
    transfers: Sequence[Transfer] = ()

    @property
    def leads(self) -> IntArray:
        """The steps to forecast, from 0."""
        return self._shown_ahead[: self.asked.horizon]

    def options(self) -> EveryStep:
        """Returns the options over every step to the last open one, with the regressors lined up."""
        leads = self.leads
        horizon = int(leads[-1]) + 1
        later = self._shown_ahead[len(leads) :]
        regressors = lined_up(self.series, self.asked, leads, int(later[0]) if len(later) else horizon, self.transfers)
        same = {field.name: getattr(self.asked, field.name) for field in fields(ForecastOptions)}
        return replace(EveryStep(**same), horizon=horizon, regressors=regressors, shown=leads.tolist())

    def warnings(self) -> list[Notice]:
        return reading_warnings(self.series, self.asked, self.leads)

    def thinned(self, table: Forecast) -> Forecast:
        """Returns a forecast that was made under `options` without its skipped steps."""
        if len(table.steps) == self.asked.horizon and not table.origins:
            return table
        origins = [Origin(origin.origin, self._open(origin.origin, origin.steps)) for origin in table.origins]
        steps = self._open(len(self.series), table.steps)
        return replace(table, steps=steps, origins=origins, psi_weights=table.psi_weights[: self.asked.horizon])

    @property
    def _shown_ahead(self) -> IntArray:
        if isinstance(self.asked, EveryStep):  # as a backtest asks, whose leads count every step
            return np.arange(self.asked.horizon)
        return np.flatnonzero(self.is_open[len(self.series) :])

    def _open(self, origin: int, steps: list[Step]) -> list[Step]:
        kept = [step for step in steps if self.is_open[origin + step.lead - 1]][: self.asked.horizon]
        return [replace(step, lead=lead) for lead, step in enumerate(kept, 1)]


def open_steps(
    series: Series,
    place: Holidays | None,
    options: ForecastOptions | None,
    transfers: Sequence[Transfer] = (),
    *,
    every_holiday: bool = False,
) -> OpenSteps | None:
    """Returns the steps of a model's forecast. None where there are no holidays to skip or regressors to line up."""
    if options is None or isinstance(options, EveryStep):
        return None
    closed = None if place is None else closed_for_holidays(series, place, options.horizon, every_holiday)
    if closed is not None:
        return OpenSteps(~closed, series, options, transfers)
    if series.regressors:
        return OpenSteps(np.ones(len(series) + options.horizon, dtype=np.bool_), series, options, transfers)
    return None


def steps_with_data(series: Series, place: Holidays | None, options: ForecastOptions) -> OpenSteps:
    """Skips the hours and days at which the series never has a value, and on business days the holidays too."""
    closed = never_seen(series, options.horizon)
    length = len(series) + options.horizon if closed is None else len(closed)
    holidays = None if place is None else closed_for_holidays(series, place, length - len(series))
    if holidays is not None:
        closed = holidays if closed is None else closed | holidays[:length]
    return OpenSteps(np.ones(length, dtype=np.bool_) if closed is None else ~closed, series, options)


def closed_for_holidays(
    series: Series, place: Holidays, horizon: int, every_holiday: bool = False
) -> NDArray[np.bool_] | None:
    """Over the series and enough later steps to hold `horizon` open ones. None but for business days.

    `every_holiday` includes those on which the series shows the business to be open.
    """
    calendar = calendar_of(series)
    if calendar is None or not calendar.business or calendar.frequency.count > 1:
        return None
    length = len(series) + horizon + horizon // 4 + 20
    if every_holiday:
        return holiday_counts(place, calendar, length) > 0
    return closed_holidays(series, calendar, place, length)


def holiday_warnings(series: Series, model: Model, horizon: int = 0) -> list[Notice]:
    """Returns the warnings about a model's holidays and occasions, over the series and `horizon` more steps."""
    calendar = calendar_of(series) if model.day_terms else None
    if calendar is None:
        return []
    observed = ~np.isnan(series.values.doubles)
    notices = []
    for occasion in model.occasions if model.coefficients is None else ():
        if not day_counts(occasion_days(occasion, "/occasions"), *calendar.days(len(series)))[observed].any():
            message = f"No day of {occasion.name!r} has a value in the series, so the forecasts allow nothing for it."
            notices.append(Notice("occasion_not_seen", message))
    if model.holidays is None:
        return notices
    notices += coverage_warnings(model.holidays, years_spanned(*calendar.days(len(series) + horizon)))
    holidays = holiday_counts(model.holidays, calendar, len(series)) > 0
    with_values = np.flatnonzero(holidays & observed)
    if not calendar.business and not len(with_values) and model.coefficients is None:
        message = "No public holiday has a value in the series, so the forecasts allow nothing for holidays."
        notices.append(Notice("holidays_not_seen", message))
    if calendar.business and 2 * len(with_values) > holidays.sum():
        message = (
            f"{len(with_values)} public holidays have values, the first on {calendar.time(int(with_values[0]))}. A "
            "fit takes the business to open on them unless they are 0; a stored model of format 2 skips them all. "
            "Business days are every Monday to Friday: if the series leaves holidays out, put a gap at each, or its "
            "dates are off."
        )
        notices.append(Notice("values_on_holidays", message))
    return notices


def never_seen(series: Series, horizon: int) -> NDArray[np.bool_] | None:
    """The hours and weekdays at which the series never has a value, as `closed_for_holidays` gives its days."""
    gaps = np.isnan(series.values.doubles)
    frequency = Frequency.parse(series.frequency) if series.frequency and gaps.any() else None
    if frequency is None or frequency.unit in ("week", "month", "quarter", "year"):
        return None
    first, last = np.flatnonzero(~gaps)[[0, -1]]
    cycles = [int(cycle) for cycle in frequency.cycles[:-1] if cycle % 1 == 0 and 1.5 * cycle <= last - first + 1]
    if not cycles:
        return None
    slots = _slots(series, len(gaps), cycles[-1])
    closed = np.bincount(slots[~gaps], minlength=cycles[-1]) == 0
    inside = slice(first, last + 1)
    stray = gaps[inside][~closed[slots[inside]]].mean()
    # Scattered gaps leave some slots empty by chance.
    if closed.sum() <= 20 * cycles[-1] * stray ** ((last - first + 1) // cycles[-1]):
        return None
    later_cycles = 2 + (horizon + horizon // 4 + 20) // int((~closed).sum())
    return np.asarray(closed[_slots(series, len(gaps) + later_cycles * cycles[-1], cycles[-1])])


def _slots(series: Series, length: int, cycle: int) -> IntArray:
    """The place of each step in a cycle of the wall clock."""
    calendar = calendar_of(series)
    steps = np.arange(length)
    return (steps if calendar is None else np.floor(calendar.wall_steps(steps)).astype(np.int64)) % cycle
