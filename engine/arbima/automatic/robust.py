"""Statistics that a few wild values do not move."""

import numpy as np

from arbima.model.inputs.numbers import FloatArray

_NORMAL_MEDIAN = 0.6745  # of the absolute value


def robust_spread(errors: FloatArray) -> float:
    """Returns the standard deviation that normal errors with this median size would have; 0 for none."""
    if not len(errors):
        return 0.0
    sizes = np.abs(errors)
    middle = len(sizes) // 2
    return float(np.partition(sizes, middle)[middle]) / _NORMAL_MEDIAN


def weighted_quantiles(values: FloatArray, weights: FloatArray, probabilities: FloatArray) -> FloatArray:
    order = np.argsort(values)
    below = np.cumsum(weights[order]) - weights[order] / 2
    return np.asarray(np.interp(probabilities * weights.sum(), below, values[order]))


def moving_mean(values: FloatArray, weights: FloatArray, reach: int) -> FloatArray:
    """Returns the weighted mean of the values within `reach` steps of each; 0 where they have no weight."""
    steps = np.arange(len(values))
    first = np.maximum(steps - reach, 0)
    end = np.minimum(steps + reach + 1, len(values))
    sums = np.concatenate(([0.0], np.cumsum(values * weights)))
    totals = np.concatenate(([0.0], np.cumsum(weights)))
    return np.asarray((sums[end] - sums[first]) / np.maximum(totals[end] - totals[first], 1e-9))
