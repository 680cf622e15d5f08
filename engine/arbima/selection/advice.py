"""What a model that the caller chose seems to miss in the series: an outlier, a transform, a bound at zero."""

import math

import numpy as np
from numpy.typing import NDArray

from arbima.diagnostics.input_checks import input_checks, input_warnings
from arbima.floating.likelihood.evaluate import innovations
from arbima.floating.process import as_vector
from arbima.floating.screening import proportional_gain, sizes_and_levels
from arbima.forecasting.holiday_warnings import holiday_warnings
from arbima.model.errors import ArbimaError
from arbima.model.estimate import Estimate
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.series import Series, observed_at
from arbima.model.results.forecasts import Forecast
from arbima.model.results.parts import Notice
from arbima.preparation.design import Design
from arbima.preparation.transfers import settling_steps
from arbima.selection.outliers.regression import Regression
from arbima.selection.outliers.shocks import as_event
from arbima.selection.outliers.testing import NORMAL_MEDIAN, critical_value, outlier_behind
from arbima.selection.pattern_warning import pattern_warnings

_FEWEST = 12
_FAINTEST = 1e-20  # a standardised variance below which the residuals are round-off
_SUSPECT = 4.4  # robust standard deviations. Most series have no such residual, and are spared the full test
_RARE = 2.7  # times the least of the largest eighth of the residuals
_ECHOES = 4  # how many large residuals one outlier may leave
_GROSS = 1.2  # times the critical value of the search for outliers
_NEARLY = 0.85  # of that. A test of the outlier itself gathers its echoes too
_CLEAR_GAIN = 6.0  # in the log-likelihood
_KINDS = {"spike": "one stray value", "level_shift": "a step to a new level", "decay": "a shock that fades"}
_UNSETTLED = (
    " So early, it may only show that a transfer's regressor had not always had its first value, as is assumed. "
    "Spikes at the first steps, and then a decay, absorb that."
)


def advice(design: Design, found: Estimate, forecast: Forecast | None) -> list[Notice]:
    """For an estimate that is no perfect fit."""
    if patterns := pattern_warnings(design):
        return patterns
    horizon = len(forecast.steps) if forecast else 0
    notices = holiday_warnings(design.series, design.model, horizon) + _negative(design, forecast)
    if forecast and len(design.gaps):
        notices += trailing_gaps(design.series)
    if design.observations < _FEWEST:
        return notices
    residuals = innovations(design, found.arma, found.beta)
    if not design.layout.free:
        residuals[: settling_steps(design)] = np.nan  # they spoil no estimate, and the forecast has forgotten them
    if design.model.transfers and found.sigma2 > _FAINTEST:
        notices += input_warnings(input_checks(design, residuals))
    sizes, levels = sizes_and_levels(residuals, as_vector(design.series.values.doubles))
    if len(sizes) < _FEWEST:
        return notices
    ordered = np.sort(sizes)
    spread = float(ordered[len(sizes) // 2]) / NORMAL_MEDIAN
    largest = float(ordered[-1])
    # Residuals that are often so large, as at the peaks of a season that the model lacks, are no outliers.
    suspect = largest > max(_SUSPECT * spread, _RARE * ordered[-max(len(sizes) // 8, _ECHOES + 1)])
    outlier = _outlier(design, found, residuals, largest / (spread or 1e-300)) if suspect else []
    return notices + outlier + _logarithms(design, sizes, levels, _SUSPECT * spread, bool(outlier))


def trailing_gaps(series: Series, is_open: NDArray[np.bool_] | None = None) -> list[Notice]:
    """Steps that are not open never have values, and do not count."""
    last = int(observed_at(series)[-1])
    count = len(series) - 1 - last if is_open is None else int(is_open[last + 1 : len(series)].sum())
    gaps = "1 gap" if count == 1 else f"{count} gaps"
    message = (
        f"The series ends with {gaps}, and the forecast starts after the last of them. "
        f"If the series has simply ended, at value {last + 1}, leave those out."
    )
    return [Notice("ends_in_gaps", message)] if count else []


def _negative(design: Design, forecast: Forecast | None) -> list[Notice]:
    step = next((step for step in forecast.steps if step.mean.estimate < 0), None) if forecast else None
    if step is None or (least := np.nanmin(design.series.values.doubles)) < 0:
        return []
    power = "0" if least > 0 else "0.5"
    message = (
        f"No value of the series is negative, but the forecast is, first at {step.time or f'lead {step.lead}'}. "
        f"The automatic forecast stays at zero or above, and so does a model with the Box-Cox power {power}."
    )
    return [Notice("negative_forecast", message)]


def _outlier(design: Design, found: Estimate, residuals: FloatArray, largest: float) -> list[Notice]:
    """`largest` is the size of the largest residual, in robust standard deviations."""
    fit = Regression(design, found.arma)
    critical = _GROSS * critical_value(fit)
    if largest < _NEARLY * critical:
        return []
    try:
        worst = outlier_behind(fit, int(np.fmax(np.abs(residuals), 0).argmax()))
    except ArbimaError:
        return []
    if worst is None:
        return []
    shock, size, statistic = worst
    if statistic < critical:
        return []
    is_early = shock.index < settling_steps(design)
    time = as_event(shock, design.series).time
    where = f"{time} (index {shock.index})" if time else f"index {shock.index}"
    message = (
        f"The residuals hold a gross outlier at {where}. "
        f"It looks like {_KINDS[shock.kind]}, of size {size:.4g}, and may spoil the estimates, the forecasts and their "
        "limits. Correct the value, add it to the model's events, or let selection find all such with outliers: true."
    )
    return [Notice("outlier", message + _UNSETTLED if is_early else message)]


def _logarithms(
    design: Design, sizes: FloatArray, levels: FloatArray, size_cap: float, has_outlier: bool
) -> list[Notice]:
    """Compares shocks of one size with shocks in proportion to the value before, by their likelihoods."""
    values = design.series.values.doubles
    if design.model.box_cox is not None or not values[0] > 0:
        return []
    level_cap = math.inf
    if has_outlier:  # a stray value and its own large residual are no sign of growth
        ordered = np.sort(levels[~np.isnan(levels)])
        level_cap = float(ordered[9 * (len(ordered) - 1) // 10]) if len(ordered) else 0.0
    gain, count = proportional_gain(sizes, levels, size_cap, level_cap)
    if not (count >= _FEWEST and gain > _CLEAR_GAIN and np.nanmin(values) > 0):
        return []
    message = (
        "The residuals grow with the level of the series, so logarithms would clearly fit better, and give truer "
        'limits. Try box_cox {"power": 0}.'
    )
    return [Notice("try_logarithms", message)]
