"""Widening an automatic forecast by the errors that its model makes on the series that it is given.

The model is held as it is, and forecasts from origins in the later half of the series. Where its errors at a lead are
larger than its distribution allows, that lead and the later ones are widened. None is narrowed, since a model has
mostly been found on these very values.
"""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from arbima.automatic.asking.distribution import Combination
from arbima.automatic.asking.setting import Setting
from arbima.forecasting.empirical.losses import FEWEST_ERRORS, extrapolation_warnings, shrunk_means
from arbima.model.errors import ArbimaError
from arbima.model.inputs.numbers import FloatArray
from arbima.model.inputs.options import Deadline
from arbima.model.results.parts import Notice

# Their number follows the request and never the clock, so that an answer can be repeated.
_MOST_ORIGINS = 60
_FEWEST_ORIGINS = 12
_VALUES_FILTERED = 200_000  # by each member, over all origins


def recalibrated(combination: Combination, deadline: Deadline) -> tuple[Combination, list[Notice]]:
    """Returns the widened distribution, and its warnings."""
    setting = combination.setting
    origins = _origins(setting)
    losses = np.full((len(origins), min(setting.horizon, len(setting.series))), np.nan)
    for row, origin in zip(losses, origins, strict=True):
        if deadline.remaining <= 0:
            return combination, [_fallen_back("time ran out (raise time_limit)")]
        with suppress(ArbimaError):  # too few values yet for some member; the other origins still count
            outcomes = setting.values[origin : origin + len(row)]
            row[: len(outcomes)] = _losses(Combination(_earlier(setting, origin, len(outcomes)), False), outcomes)
    if np.count_nonzero(np.isfinite(losses).any(axis=1)) < FEWEST_ERRORS:
        return combination, [_fallen_back(f"the series has fewer than {FEWEST_ERRORS} origins to forecast from")]
    means, _ = shrunk_means(losses, combination.psi, -origins.step)
    factors = np.sqrt(means) if setting.model.errors.family == "negative_binomial" else means
    widening = np.pad(np.maximum.accumulate(np.maximum(factors, 1)), (0, setting.horizon - len(means)), "edge")
    return replace(combination, widening=widening), extrapolation_warnings(len(means), setting.horizon)


def _origins(setting: Setting) -> range:
    """The newest first, evenly spaced, and not all in one season."""
    length = len(setting.series)
    count = min(_MOST_ORIGINS, max(_FEWEST_ORIGINS, _VALUES_FILTERED // length))
    stride = max(1, math.ceil(length // 2 / count))
    while any(math.gcd(stride, round(float(period))) > 1 for period in setting.model.periods):
        stride += 1
    return range(length - 1, (length - 1) // 2, -stride)


def _earlier(setting: Setting, origin: int, horizon: int) -> Setting:
    if np.isnan(setting.values[:origin]).all():
        raise ArbimaError("too_few_observations", "The series has no values before this origin.")
    past = setting.series.head(origin)
    future = {name: column[origin : origin + horizon] for name, column in setting.series.regressors.items()}
    return replace(setting, series=past, whole=past.extended(horizon, future))


def _losses(forecast: Combination, outcomes: FloatArray) -> FloatArray:
    """Each is 1 on average if the distribution is right: a squared error for counts, and otherwise an absolute one."""
    errors = forecast.setting.model.errors
    misses = outcomes - forecast.centre
    if errors.family == "negative_binomial":
        return np.asarray((misses / forecast.std_error) ** 2)
    scales = forecast.sizes * np.where(misses < 0, errors.fall, errors.rise)
    return np.asarray(np.abs(misses) / scales / _mean_size(errors.freedom))


def _mean_size(freedom: float) -> float:
    """The mean absolute value of Student's t. Its square would have no stable mean."""
    ratio = math.exp(math.lgamma((freedom - 1) / 2) - math.lgamma(freedom / 2))
    return ratio * math.sqrt(freedom / math.pi)


def _fallen_back(why: str) -> Notice:
    return Notice("limits_fell_back", f"There are no backtest limits, since {why}. These are the model's limits.")
