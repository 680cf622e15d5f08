"""Rolling-origin evaluation: forecast from earlier points of the series, and score against what came."""

import math

from arbima.forecasting.open_days import EveryStep
from arbima.forecasting.scoring.accuracy import score
from arbima.forecasting.scoring.baselines import naive_forecast
from arbima.forecasting.scoring.windows import DECILES, Attempt, Predicted, listed_window, predicted_by, window_warnings
from arbima.model.errors import ArbimaError, invalid, require
from arbima.model.inputs.automatic import AutoOptions
from arbima.model.inputs.backtests import BacktestOptions
from arbima.model.inputs.numbers import FloatArray, Values, as_decimal
from arbima.model.inputs.options import Deadline, FitOptions, ProofOptions
from arbima.model.inputs.series import Series
from arbima.model.inputs.spec import Model
from arbima.model.results.backtests import Accuracy, Backtest, Baseline, LeadAccuracy
from arbima.model.results.forecasts import Forecast
from arbima.model.results.parts import Notice
from arbima.operations.auto_forecast import auto_forecast
from arbima.operations.clock import start_clock
from arbima.operations.fit import fit
from arbima.operations.forecast import forecast
from arbima.preparation.frequency import natural_period
from arbima.preparation.origins import on_model_clock
from arbima.preparation.prepare import checked
from arbima.preparation.terms import without_unseen

_OF_A_MODEL = ("method", "seed")
_USUAL_WINDOWS = 20
_TIME_SHARE = 0.9  # the rest is for scoring and for the answer
_LATE = "Time ran out before this window. Raise time_limit, or ask for fewer windows."
_NOT_REFITTED = Notice(
    "not_refitted",
    "The model came with coefficients, and every window used them. If they were fitted to this series, the errors "
    "flatter the model: leave coefficients out to refit in each window.",
)


def backtest(series: "Series | Values", model: Model | None = None, options: BacktestOptions | None = None) -> Backtest:
    """Returns the scores of forecasts that each saw only the values up to their origin, and the regressors' future.

    In every window, a model without coefficients is refitted, and without a model the automatic one is found anew.
    Raises ArbimaError only when no window succeeds.
    """
    series = checked(series)
    options = options or BacktestOptions()
    _check_options(model, options)
    deadline = start_clock(options.time_limit and options.time_limit * _TIME_SHARE)
    exact = series.with_values(series.values)
    if model is not None and model.coefficients is not None:
        exact = on_model_clock(exact, model)  # once, so that every window has the same clock
    # The newest first, since those are the ones to have if time runs out.
    attempts = [_attempt(exact, model, origin, options, deadline) for origin in _origins(len(series), options)]
    attempts.reverse()
    made = [attempt.predicted for attempt in attempts if attempt.predicted]
    newest = attempts[-1]
    if not made and newest.failure:
        detail = f"No window could be forecast. With the first {newest.origin} values: {newest.failure.detail}"
        raise ArbimaError(newest.failure.code, detail, newest.failure.pointer)
    values = series.values.doubles
    period = options.period or _period(series, model, options)
    scores = score(made, values, period, options.levels)
    by_lead = [scores.accuracy(slice(index, index + 1)) for index in range(options.horizon)]
    warnings = window_warnings(attempts)
    if model is not None and model.coefficients is not None:
        warnings.append(_NOT_REFITTED)
    return Backtest(
        leads=[LeadAccuracy(lead=lead, **vars(accuracy)) for lead, accuracy in enumerate(by_lead, 1)],
        overall=scores.accuracy(),
        windows=[listed_window(attempt, values) for attempt in attempts],
        period=period,
        warnings=warnings,
        baselines=[
            Baseline(name="naive", overall=_baseline(1, made, values, period, options)),
            Baseline(name="seasonal_naive", overall=_baseline(period, made, values, period, options)),
        ],
    )


def _check_options(model: Model | None, options: BacktestOptions) -> None:
    if model is None:
        detail = "The automatic forecast has no bootstrap. Give a model, or another limits_from."
        require(options.limits_from != "bootstrap", detail, "/limits_from")
        for name in _OF_A_MODEL:
            if getattr(options, name) != getattr(BacktestOptions, name):
                detail = (
                    f"{name} applies only to a model. Give one, or leave {name} out to score the automatic forecast."
                )
                raise invalid(detail, f"/{name}")
    elif names := list(options.choices()):
        name = names[0]
        advice = "Put it in the model" if hasattr(Model, name) else "Leave it out"
        detail = f"{name} steers the automatic forecast, and this backtest has a model. {advice}, or give no model."
        raise invalid(detail, f"/{name}")


def _period(series: Series, model: Model | None, options: BacktestOptions) -> int:
    if model is not None and model.seasonal_order:
        return max(1, model.seasonal_order[3])
    if options.periods:
        return round(as_decimal(options.periods[0]))
    return natural_period(series.frequency)


def _baseline(lag: int, made: list[Predicted], values: FloatArray, period: int, options: BacktestOptions) -> Accuracy:
    windows = [naive_forecast(values[: each.origin], lag, options.horizon, options.levels) for each in made]
    return score(windows, values, period, options.levels).accuracy()


def _origins(length: int, options: BacktestOptions) -> range:
    last = length - options.horizon
    step = options.step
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


def _attempt(series: Series, model: Model | None, origin: int, options: BacktestOptions, deadline: Deadline) -> Attempt:
    remaining = deadline.remaining
    if origin + options.horizon == len(series):  # the newest is always tried, so a short time limit gets an answer
        remaining = max(remaining, math.ulp(0))
    if remaining <= 0:
        return Attempt(origin, failure=ArbimaError("time_limit", _LATE, "/time_limit"))
    wanted = EveryStep(
        options.horizon,
        options.levels,
        options.limits_from,
        regressors={name: column[origin : origin + options.horizon] for name, column in series.regressors.items()},
        point=options.point,
        seed=options.seed,
        quantiles=DECILES,
    )
    try:
        table, warnings = _forecast(series.head(origin), model, wanted, options, remaining)
    except ArbimaError as error:
        return Attempt(origin, failure=error)
    return Attempt(origin, predicted_by(origin, table.steps), warnings)


def _forecast(
    past: Series, model: Model | None, wanted: EveryStep, options: BacktestOptions, seconds: float
) -> tuple[Forecast, list[Notice]]:
    if model is None:
        asked = AutoOptions(**options.choices(), certify=False, time_limit=seconds, include=["forecast"])
        automatic = auto_forecast(past, wanted, asked)
        return automatic.forecast, automatic.warnings
    if model.coefficients is not None:
        stored = forecast(past, model, wanted, ProofOptions(certify=False, time_limit=seconds))
        return stored.forecast, stored.warnings
    if model.events:  # one that is yet to come cannot be estimated, and would not have been known
        model = without_unseen(past, model, [event.name for event in model.events])
    fitted = fit(past, model, FitOptions(method=options.method, forecast=wanted, certify=False, time_limit=seconds))
    assert fitted.forecast is not None
    return fitted.forecast, fitted.warnings
