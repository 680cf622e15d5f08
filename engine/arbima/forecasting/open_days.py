"""Forecasts that skip the steps at which a series has no values, such as the holidays among business days.

The model runs through every step, so the forecast is made over a longer horizon and then thinned.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import NDArray

from arbima.forecasting.closed_steps import closed_for_holidays, never_seen
from arbima.forecasting.future_regressors import lined_up, reading_warnings
from arbima.model.inputs.numbers import IntArray
from arbima.model.inputs.options import ForecastOptions
from arbima.model.inputs.series import Series
from arbima.model.inputs.terms import Holidays
from arbima.model.inputs.transfers import Transfer
from arbima.model.results.forecasts import Forecast, Origin, Step
from arbima.model.results.parts import Notice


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
