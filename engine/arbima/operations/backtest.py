"""Rolling-origin evaluation: forecast from earlier points of the series, and score against what came."""

import math

from arbima.forecasting.open_days import EveryStep
from arbima.forecasting.scoring import Attempt, listed_window, measures, score, window_warnings
from arbima.model.errors import ArbimaError
from arbima.model.inputs.backtests import BacktestOptions
from arbima.model.inputs.numbers import Values
from arbima.model.inputs.options import Deadline, FitOptions, ProofOptions
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.model.results.backtests import Accuracy, Backtest, LeadAccuracy
from arbima.model.results.parts import Notice
from arbima.operations.clock import start_clock
from arbima.operations.fit import fit
from arbima.operations.forecast import forecast
from arbima.preparation.frequency import natural_period
from arbima.preparation.prepare import checked
from arbima.preparation.terms import without_unseen

_USUAL_WINDOWS = 20
_TIME_SHARE = 0.9  # the rest is for scoring and for the answer
_LATE = "Time ran out before this window. Raise time_limit, or ask for fewer windows."
_NOT_REFITTED = Notice(
    "not_refitted",
    "The model came with coefficients, and every window used them. If they were fitted to this series, the errors "
    "flatter the model: leave coefficients out to refit in each window.",
)


def backtest(series: "Series | Values", model: Model, options: BacktestOptions | None = None) -> Backtest:
    """Each window sees only the values up to its origin, but knows the regressors' future.

    A model without coefficients is refitted in every window. Raises ArbimaError only when no window succeeds.
    """
    series, options = checked(series), options or BacktestOptions()
    deadline = start_clock(options.time_limit and options.time_limit * _TIME_SHARE)
    period = options.period or _period(series, model)
    plain = series.with_values(series.values)
    # The newest first, since those are the ones to have if time runs out.
    attempts = [_attempt(plain, model, origin, options, deadline) for origin in _origins(len(series), options)]
    if attempts[0].failure and all(attempt.failure for attempt in attempts):
        cause = attempts[0].failure
        detail = f"No window could be forecast. With the first {attempts[0].origin} values: {cause.detail}"
        raise ArbimaError(cause.code, detail, cause.pointer)
    attempts.reverse()
    scores = score([attempt for attempt in attempts if attempt.steps], series.values.doubles, period, options)
    return Backtest(
        leads=[LeadAccuracy(lead=i + 1, **measures(scores[:, :, i], options)) for i in range(options.horizon)],
        overall=Accuracy(**measures(scores.reshape(len(scores), -1), options)),
        windows=[listed_window(attempt, series.values.doubles) for attempt in attempts],
        period=period,
        warnings=window_warnings(attempts) + [_NOT_REFITTED] * (model.coefficients is not None),
    )


def _period(series: Series, model: Model) -> int:
    return max(1, model.seasonal_order[3]) if model.seasonal_order else natural_period(series.frequency)


def _origins(length: int, options: BacktestOptions) -> range:
    last, step = length - options.horizon, options.step
    windows = options.windows or min(_USUAL_WINDOWS, 1 + max(0, last - (length + 1) // 2) // step)
    first = last - (windows - 1) * step
    if first < 1:
        raise ArbimaError(
            "too_few_observations",
            f"{windows} windows at step {step} and horizon {options.horizon} need {length - first + 1} values, and "
            f"more to fit the model. The series has {length}. Ask for fewer windows or a shorter horizon.",
            "/windows" if last >= 1 else "/horizon",
        )
    return range(last, first - 1, -step)


def _attempt(series: Series, model: Model, origin: int, options: BacktestOptions, deadline: Deadline) -> Attempt:
    newest = origin + options.horizon == len(series)  # always tried, so that a short time limit still gets an answer
    if (remaining := max(deadline.remaining, math.ulp(0) * newest)) <= 0:
        return Attempt(origin, failure=ArbimaError("time_limit", _LATE, "/time_limit"))
    past = series.head(origin)
    future = {name: column[origin : origin + options.horizon] for name, column in series.regressors.items()}
    wanted = EveryStep(
        options.horizon, options.levels, options.limits_from, regressors=future, point=options.point, seed=options.seed
    )
    try:
        if model.coefficients is not None:
            stored = forecast(past, model, wanted, ProofOptions(certify=False, time_limit=remaining))
            return Attempt(origin, stored.forecast.steps, stored.warnings)
        if model.events:  # one that is yet to come cannot be estimated, and would not have been known
            model = without_unseen(past, model, [event.name for event in model.events])
        fitted = fit(
            past, model, FitOptions(method=options.method, forecast=wanted, certify=False, time_limit=remaining)
        )
        return Attempt(origin, fitted.forecast.steps if fitted.forecast else [], fitted.warnings)
    except ArbimaError as error:
        return Attempt(origin, failure=error)
