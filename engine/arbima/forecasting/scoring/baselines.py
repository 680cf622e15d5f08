"""The naive and the seasonal naive forecasts, which a model has to beat."""

import math
from collections.abc import Sequence

import numpy as np

from arbima.forecasting.distribution.probabilities import Probabilities
from arbima.forecasting.scoring.windows import DECILES, Predicted
from arbima.model.inputs.numbers import FloatArray, Number


def naive_forecast(past: FloatArray, lag: int, horizon: int, levels: Sequence[Number]) -> Predicted:
    """Returns the forecast that repeats the value of `lag` steps before, with the normal errors of a random walk."""
    points, std_errors = _walk(past, lag, horizon)
    unseen = np.isnan(points)
    if unseen.any():  # a place in the cycle that has had no value yet gets the last value
        last, spread = _walk(past, 1, horizon)
        points = np.where(unseen, last, points)
        std_errors = np.where(unseen, spread, std_errors)
    quantiles = points + Probabilities.of(DECILES, levels).normal_scores[:, None] * std_errors
    deciles, ends = np.split(quantiles, [len(DECILES)])
    return Predicted(len(past), points, deciles, lower=ends[0::2], upper=ends[1::2])


def _walk(past: FloatArray, lag: int, horizon: int) -> tuple[FloatArray, FloatArray]:
    """The newest value at each step's place in the cycle, or NaN, and the standard error of a walk from there."""
    points = np.full(horizon, np.nan)
    cycles = np.zeros(horizon)
    times = np.flatnonzero(~np.isnan(past))
    newest = dict(zip((times % lag).tolist(), times.tolist(), strict=True))
    for lead, time in enumerate(range(len(past), len(past) + horizon)):
        if (source := newest.get(time % lag)) is not None:
            points[lead] = past[source]
            cycles[lead] = (time - source) // lag
    return points, _step_size(past, lag) * np.sqrt(cycles)


def _step_size(past: FloatArray, lag: int) -> float:
    """The root mean square of the changes over `lag`, or failing those, of the changes from one value to the next."""
    changes = past[lag:] - past[:-lag]
    changes = changes[~np.isnan(changes)]
    if not len(changes):
        changes = np.diff(past[~np.isnan(past)])
    return math.sqrt(changes @ changes / len(changes)) if len(changes) else 0.0
