"""The forecast of one item or group by itself, as a worker makes it and sends it back."""

import pickle
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from arbima.calls.automatic import auto_forecast
from arbima.calls.results.automatic import AutoForecast
from arbima.calls.series import Series, origin_of
from arbima.frames.records import numbers
from arbima.groups.covariance import MOST_ERRORS
from arbima.groups.reconciliation import Base
from arbima.model.inputs.automatic import AutoOptions
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import ForecastOptions

Forecaster: TypeAlias = Callable[[Series, ForecastOptions], Any]

_EXACT_ERRORS = 12  # so many errors of no size show an exact pattern
_ROUND_OFF = 1e-10


class Made(NamedTuple):
    """A result is kept pickled, in a fifth of the memory, until it is read."""

    pickled: bytes
    base: Base | None  # None where nothing is to be reconciled


def automatically(options: AutoOptions, series: Series, wanted: ForecastOptions) -> Any:
    return auto_forecast(series, wanted, options)


def make(forecaster: Forecaster, series: Series, wanted: ForecastOptions, reconciles: bool) -> Made:
    result = forecaster(series, wanted)
    return Made(pickle.dumps(result), _base(result, series) if reconciles else None)


def _base(result: Any, series: Series) -> Base:
    steps = result.forecast.steps
    errors = _one_step_errors(result, series)[-MOST_ERRORS:]
    return Base(
        origin_of(series).axis.leads(result.forecast, len(series)) - len(series),
        numbers([step.mean for step in steps]),
        np.zeros(len(steps)) if _is_exact(errors, series) else numbers([step.std_error for step in steps]),
        errors,
        *_bounds(result, series),
    )


def _is_exact(errors: FloatArray, series: Series) -> bool:
    """A series that is always 0, or keeps to any exact pattern, is not to be moved for the sake of the others."""
    known = errors[~np.isnan(errors)]
    return len(known) >= _EXACT_ERRORS and np.abs(known).max() <= _ROUND_OFF * np.nanmax(np.abs(series.values.doubles))


def _one_step_errors(result: Any, series: Series) -> FloatArray:
    if not isinstance(result, AutoForecast):
        return np.asarray(series.values.doubles - numbers(result.diagnostics.fitted_values))
    from arbima.automatic.asking.past import one_step_errors  # slow to import

    assert result.model is not None
    return one_step_errors(result.model, series)


def _bounds(result: Any, series: Series) -> tuple[float, float]:
    is_automatic = isinstance(result, AutoForecast)
    non_negative = result.findings.non_negative if is_automatic else np.nanmin(series.values.doubles) >= 0
    lower = 0.0 if non_negative else -np.inf
    bounds = result.model.bounds if is_automatic else None
    if bounds is None:
        return lower, np.inf
    if bounds.lower is not None:
        lower = max(lower, float(bounds.lower))
    return lower, np.inf if bounds.upper is None else float(bounds.upper)
