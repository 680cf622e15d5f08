"""A forecast from a series and a horizon alone, or from a stored automatic model."""

from dataclasses import replace

import numpy as np

from arbima.automatic.asking.cautions import cautions, cautions_for_stored
from arbima.automatic.asking.components import components, seasonally_adjusted
from arbima.automatic.asking.distribution import Combination
from arbima.automatic.asking.export import stored_members
from arbima.automatic.asking.findings import findings
from arbima.automatic.asking.history import history
from arbima.automatic.asking.past import Past
from arbima.automatic.asking.proof import proved
from arbima.automatic.asking.recalibration import recalibrated
from arbima.automatic.asking.setting import Setting, line_up, with_more_dates
from arbima.automatic.bounds import check_within
from arbima.automatic.finding.cautions import search_cautions
from arbima.automatic.finding.find import Search, find_model
from arbima.forecasting.distribution.reading import read_forecast
from arbima.forecasting.holiday_warnings import holiday_warnings
from arbima.forecasting.open_days import OpenSteps, steps_with_data
from arbima.model.errors import ArbimaError, require
from arbima.model.inputs.auto_model import AutoModel, Scale
from arbima.model.inputs.automatic import AutoOptions
from arbima.model.inputs.numbers import Values
from arbima.model.inputs.options import Deadline, ForecastOptions, Point
from arbima.model.inputs.series import Series, observed_at
from arbima.model.inputs.spec import Model
from arbima.model.results.automatic import AutoForecast, Findings, Member
from arbima.model.results.forecasts import Forecast
from arbima.model.results.parts import NOT_REQUESTED, Notice
from arbima.operations.clock import start_clock
from arbima.preparation.dates import future_times
from arbima.preparation.prepare import checked
from arbima.selection.advice import trailing_gaps
from arbima.selection.search_space import own_pointers

_FEWEST = 2
_SEARCH_SHARE = 0.6  # of the time; the rest is for the forecast and its proof
_BACKTEST_SHARE = 0.5  # of that rest


def auto_forecast(
    series: "Series | Values", forecast: ForecastOptions, options: AutoOptions | None = None
) -> AutoForecast:
    """Finds a model, unless `options` holds one, and forecasts from it."""
    series = checked(series, forecast)
    options = options or AutoOptions()
    deadline = start_clock(options.time_limit)
    _check(series, forecast, options)
    with own_pointers():
        place = options.holidays if options.model is None else options.model.holidays
        steps = steps_with_data(series, place, forecast)
        every = steps.options()
        model, search = _model(series, options, Deadline.after(deadline.remaining * _SEARCH_SHARE))
    setting = line_up(model, series, series.extended(every.horizon, every.regressors))
    combination = Combination(setting, wants_mean=forecast.point == "mean")
    notices: list[Notice] = []
    if forecast.limits_from == "backtest":
        combination, notices = recalibrated(combination, Deadline.after(deadline.remaining * _BACKTEST_SHARE))
    past = Past(setting)
    result = AutoForecast(
        forecast=_forecast(combination, every),
        findings=_findings(past, combination, steps),
        members=_members(setting, search) if options.wants("members") else [],
        certificate=NOT_REQUESTED,
        warnings=_warnings(past, combination, search, options, steps) + notices,
        model=model,
        history=history(past, options.anomaly_level) if options.history and options.wants("history") else None,
    )
    if options.certify and options.wants("forecast"):
        result = proved(result, combination, every, options, deadline)
    if options.components and options.wants("components", "seasonally_adjusted"):
        means = np.array([step.mean.estimate for step in result.forecast.steps])
        shown = [*range(len(series)), *(len(series) + lead for lead in every.reported)]
        parts = components(past, combination, means, shown)
        result = replace(result, components=parts, seasonally_adjusted=seasonally_adjusted(past, parts))
    return replace(result, forecast=steps.thinned(result.forecast))


def _check(series: Series, forecast: ForecastOptions, options: AutoOptions) -> None:
    advice = "To use it, post one of the members to the route forecast."
    detail = f"An automatic forecast has no backward_origin. {advice}"
    require(not forecast.backward_origin, detail, "/forecast/backward_origin")
    detail = f"An automatic forecast has a distribution of its own, and no bootstrap. {advice}"
    require(forecast.limits_from != "bootstrap", detail, "/forecast/limits_from")
    present = len(observed_at(series))
    if present < _FEWEST:
        detail = f"A forecast needs at least {_FEWEST} values. The series has {present}. Give more values."
        raise ArbimaError("too_few_observations", detail, "/series/values")
    if options.bounds is not None:
        check_within(series, options.bounds)


def _model(series: Series, options: AutoOptions, deadline: Deadline) -> tuple[AutoModel, Search | None]:
    if options.model is None:
        search = find_model(series, options, deadline)
        return search.model, search
    options.model.check_whole()
    return with_more_dates(options.model, options.occasions) if options.occasions else options.model, None


def _forecast(combination: Combination, every: ForecastOptions) -> Forecast:
    setting = combination.setting
    times = future_times(setting.series, len(setting.series), every.horizon)
    has_skew = setting.box.margin or setting.zero_chances.any() or any(m.power is not None for m in combination.members)
    is_median = has_skew and not combination.is_mean
    point: Point = "median" if is_median else "mean"
    return read_forecast(combination, every, times, point=point, limits_from=every.limits_from)


def _findings(past: Past, combination: Combination, steps: OpenSteps) -> Findings:
    found = findings(past)
    sentences = [found.summary]
    if found.non_negative and not combination.point_if_open.all():
        sentences.append("It and its prediction limits are held at zero or above.")
    if combination.setting.horizon > steps.asked.horizon:
        sentences.append("It skips the hours, days and holidays on which the series has no values.")
    return replace(found, summary=" ".join(sentences))


def _members(setting: Setting, search: Search | None) -> list[Member]:
    def of(scale: Scale, reason: Notice | None) -> list[Member]:
        # The route forecast has no transform for bounds.
        models = [None] * len(scale.members) if setting.box.margin else stored_members(setting, scale)
        pairs = zip(scale.members, models, strict=True)
        return [Member(name=arima.name, model=model, reason=reason) for arima, model in pairs]

    members = [member for scale in setting.model.scales for member in of(scale, None)]
    for each in search.left_out if search else ():
        members += (
            of(each.scale, each.reason) if each.scale else [Member(name=each.name, model=None, reason=each.reason)]
        )
    return members


def _warnings(
    past: Past, combination: Combination, search: Search | None, options: AutoOptions, steps: OpenSteps
) -> list[Notice]:
    series = past.setting.series
    model = past.setting.model
    notices = cautions(past)
    if search is None:
        notices += cautions_for_stored(past, combination)
    else:
        if search.pattern is not None:
            notices = [notice for notice in notices if notice.code != "short_series"]
        notices += search_cautions(search, series)
    # A model with coefficients is not told again what its fit was told.
    days = Model(holidays=model.holidays, occasions=options.occasions, coefficients=None if search else {})
    notices += holiday_warnings(series, days, past.setting.horizon)
    return notices + steps.warnings() + trailing_gaps(series, steps.is_open)
