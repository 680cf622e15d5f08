"""Automatic selection: the differencing first, then the orders and the mean by an information criterion."""

from dataclasses import replace

from arbima.forecasting.open_days import open_steps
from arbima.model.errors import ArbimaError
from arbima.model.inputs.numbers import Values
from arbima.model.inputs.options import Deadline, FitOptions
from arbima.model.inputs.selection import SelectOptions
from arbima.model.inputs.series import Series, observed_at
from arbima.model.inputs.spec import Model
from arbima.model.results.fits import Fit
from arbima.model.results.selection import Candidate, CandidateStatus, Selection
from arbima.operations.clock import start_clock
from arbima.operations.fit import fit
from arbima.preparation.frequency import natural_period
from arbima.preparation.prepare import checked
from arbima.selection.candidates import describe
from arbima.selection.choice import Choice, choose
from arbima.selection.outliers.shocks import as_event, as_outlier
from arbima.selection.search_space import own_pointers

_FEWEST = 3
_SEARCH_SHARE = 0.5  # of the time limit; the rest is for the winner's errors, forecasts and proof


def select(series: "Series | Values", options: SelectOptions | None = None) -> Selection:
    """Chooses a model for the series, and fits it by maximum likelihood."""
    options = options or SelectOptions()
    deadline = start_clock(options.time_limit)
    series = checked(series, options.forecast)
    if steps := open_steps(series, options.holidays, options.forecast):
        steps.options()  # refuses wrong future regressors before the search
    _check_length(series)
    period = options.period or natural_period(series.frequency)
    with own_pointers():
        choice = choose(series, period, options, Deadline.after(deadline.remaining * _SEARCH_SHARE))
        result = _fit(series, choice, options, deadline)
    sizes = result.model.coefficients or {}
    return Selection(
        fit=result,
        candidates=choice.board.candidates() if choice.board else [_only_candidate(choice.model, result)],
        criterion=choice.criterion,
        period=period,
        differencing=choice.differencing,
        outliers=[as_outlier(shock, series, float(sizes[as_event(shock, series).name])) for shock in choice.shocks],
    )


def _check_length(series: Series) -> None:
    present = len(observed_at(series))
    if present < _FEWEST:
        detail = f"Selection needs at least {_FEWEST} values. The series has {present}. Give more values."
        raise ArbimaError("too_few_observations", detail, "/series/values")


def _fit(series: Series, choice: Choice, options: SelectOptions, deadline: Deadline) -> Fit:
    wanted = FitOptions(
        certify=options.certify,
        digits=options.digits,
        time_limit=options.time_limit and max(deadline.remaining, 1e-3),
        forecast=options.forecast,
        confidence=options.confidence,
        starts=1,
        initial=choice.initial,
        include=None if options.wants("fit") else {*(options.include or ()), "model", "log_likelihood"},
    )
    result = fit(series, choice.model, wanted)
    said = {warning.code for warning in choice.warnings}
    return replace(result, warnings=choice.warnings + [notice for notice in result.warnings if notice.code not in said])


def _only_candidate(model: Model, result: Fit) -> Candidate:
    checks = result.diagnostics
    criteria = {"aic": checks.aic, "aicc": checks.aicc, "bic": checks.bic}
    likelihood = None if result.log_likelihood is None else result.log_likelihood.estimate
    return describe(model, CandidateStatus.CHOSEN, None, likelihood, criteria)
