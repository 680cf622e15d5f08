"""A forecast from a series and a horizon alone."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from arbima.automatic.answer import around_means, describe_combination, stored_design
from arbima.automatic.basis import significant_cycles
from arbima.automatic.combination import combine
from arbima.automatic.survey import survey
from arbima.forecasting.open_days import OpenSteps, closed_for_holidays, holiday_warnings, never_seen, steps_with_data
from arbima.interval.enclosures.combination import certified_combination
from arbima.model.errors import ArbimaError, require
from arbima.model.inputs.automatic import AutoOptions
from arbima.model.inputs.numbers import Values
from arbima.model.inputs.options import Deadline, ForecastOptions
from arbima.model.inputs.series import Series, observed_at
from arbima.model.results.automatic import AutoForecast
from arbima.operations.clock import start_clock
from arbima.preparation.prepare import checked
from arbima.selection.advice import trailing_gaps
from arbima.selection.search_space import own_pointers

_FEWEST = 3
_SURVEY_SHARE, _MEMBERS_SHARE = 0.4, 0.7  # of the time that is left; the rest is for the proof


def auto_forecast(
    series: "Series | Values", forecast: ForecastOptions, options: AutoOptions | None = None
) -> AutoForecast:
    """Finds the periods, the scale, the outliers and the calendar effects, and combines a few models."""
    series, options = checked(series, forecast), options or AutoOptions()
    deadline = start_clock(options.time_limit)
    _check(series, forecast)
    with own_pointers(), _own_words(series):
        steps = steps_with_data(series, options.holidays, forecast)
        every = steps.options()
        found = survey(series, options, Deadline.after(deadline.remaining * _SURVEY_SHARE))
        cycles = found.cycles if options.periods is not None else significant_cycles(found, deadline)
        whole = series.extended(every.horizon, every.regressors)
        combination = combine(found, cycles, whole, Deadline.after(deadline.remaining * _MEMBERS_SHARE))
    non_negative = np.nanmin(series.values.doubles) >= 0 if options.non_negative is None else options.non_negative
    result = describe_combination(found, cycles, combination, every, bool(non_negative))
    result.warnings.extend(
        holiday_warnings(series, found.terms) + steps.warnings() + trailing_gaps(series, steps.is_open)
    )
    if options.certify and options.wants("forecast"):
        designs = [stored_design(member, series) for member in combination.members]
        result = around_means(certified_combination(result, designs, every, options, deadline))
    return _thinned(result, steps, options)


@contextmanager
def _own_words(series: Series) -> Iterator[None]:
    """The caller chose no model, so a refusal must not speak of one."""
    try:
        yield
    except ArbimaError as error:
        if error.code == "too_few_observations":
            present = len(observed_at(series))
            detail = (
                f"{present} values are too few to estimate the regressors, the calendar effects and the holidays "
                "that were given. Give more values, or fewer of those."
            )
        elif error.code == "collinear_regressors":
            detail = error.detail.replace("is zero after differencing", "never changes")
            detail = detail.replace(" after differencing", "").replace(", or fix its coefficient", "")
        else:
            raise
        raise ArbimaError(error.code, detail, error.pointer) from None


def _check(series: Series, forecast: ForecastOptions) -> None:
    advice = "To use it, post one of the members to the route forecast."
    require(
        not forecast.backward_origin,
        f"An automatic forecast has no backward_origin. {advice}",
        "/forecast/backward_origin",
    )
    detail = f"An automatic forecast makes its own limits, and has no bootstrap. {advice}"
    require(forecast.limits_from != "bootstrap", detail, "/forecast/limits_from")
    present = len(observed_at(series))
    if present < _FEWEST:
        detail = f"A forecast needs at least {_FEWEST} values. The series has {present}. Give more values."
        raise ArbimaError("too_few_observations", detail, "/series/values")


def _thinned(result: AutoForecast, steps: OpenSteps, options: AutoOptions) -> AutoForecast:
    if len(result.forecast.steps) == steps.asked.horizon:
        return result
    closed = ["the hours and days on which the series has no values"] * (never_seen(steps.series, 1) is not None)
    closed += ["public holidays"] * (
        options.holidays is not None and closed_for_holidays(steps.series, options.holidays, 1) is not None
    )
    summary = f"{result.findings.summary} It skips {', and '.join(closed)}."
    return replace(result, forecast=steps.thinned(result.forecast), findings=replace(result.findings, summary=summary))
