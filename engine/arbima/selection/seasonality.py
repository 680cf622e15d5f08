"""How much of a series is a seasonal pattern."""

import numpy as np
import scipy  # its submodules load on first use

from arbima.model.inputs.numbers import FloatArray

_CYCLES = 11  # the seasonal pattern may drift over a window of this many cycles
_PASSES = 3
_NOTHING = 1e-9  # weights and deviations below this are round-off


def seasonal_strength(values: FloatArray, period: int) -> float | None:
    """1 − Var(remainder)/Var(seasonal + remainder), after Wang, Smith and Hyndman (2006). NaN is a gap.

    As in STL, a local line for the trend and a local mean of each season are fitted in turn. A gap has no weight.
    """
    seen = ~np.isnan(values)
    if period < 2 or seen.sum() < 2 * period or np.ptp(values[seen]) == 0:
        return None
    weights = seen.astype(float)
    centred = np.where(seen, values - values[seen].mean(), 0) / np.ptp(values[seen])
    # A line is taken out first, since the seasonal means of the first pass would take up part of it.
    times = np.arange(len(values))
    detrended = centred - np.polyval(np.polyfit(times[seen], centred[seen], 1), times)
    trend = np.zeros(len(values))
    for _ in range(_PASSES):
        seasonal = _seasonal(detrended - trend, weights, period)
        trend = _trend(detrended - seasonal, weights, round(0.87 * period) + 1)
    wave = (detrended - trend)[seen]
    if wave.std() < _NOTHING:
        return 0.0
    return max(0.0, float(1 - (wave - seasonal[seen]).var() / wave.var()))


def chance_strength(observations: int, period: int) -> float:
    """About the strength that one series of noise in twenty passes: the 5% point of an F test of the seasonal means."""
    left = observations - period - 1.2 * observations / period  # the trend uses 1.2 degrees of freedom a cycle
    return float(scipy.special.betaincinv((period - 1) / 2, left / 2, 0.95)) if left > 0 else 1.0


def _tricube(reach: int) -> FloatArray:
    return np.asarray((1 - np.abs(np.arange(1 - reach, reach) / reach) ** 3) ** 3)


def _smooth(values: FloatArray, kernel: FloatArray) -> FloatArray:
    """The centred convolution."""
    if len(kernel) < 200:
        full = np.convolve(values, kernel)
    else:
        size = 1 << (len(values) + len(kernel)).bit_length()
        full = np.fft.irfft(np.fft.rfft(values, size) * np.fft.rfft(kernel, size))
    return np.asarray(full[len(kernel) // 2 :][: len(values)], dtype=np.float64)


def _trend(values: FloatArray, weights: FloatArray, reach: int) -> FloatArray:
    """A weighted line through the neighbours of each point."""
    kernel = _tricube(reach)
    offsets = np.arange(1 - reach, reach) / reach
    s0, s1, s2 = (_smooth(weights, kernel * offsets**power) for power in range(3))
    t0, t1 = (_smooth(weights * values, kernel * offsets**power) for power in range(2))
    s2 = s2 + _NOTHING  # so that a point with no neighbours is its own trend
    return (s2 * t0 - s1 * t1) / np.maximum(s0 * s2 - s1 * s1, _NOTHING / 2)


def _seasonal(values: FloatArray, weights: FloatArray, period: int) -> FloatArray:
    """The local mean of each season, less what all the seasons of a cycle share."""
    kernel = _tricube(_CYCLES // 2 + 1)
    cycles = -(-len(values) // period)

    def by_season(series: FloatArray) -> FloatArray:
        # One row a season, with a cycle added at each end and zeros to keep the rows apart.
        table = np.zeros((cycles + len(kernel)) * period)
        table[period : period + len(series)] = series
        smoothed = _smooth(table.reshape(-1, period).T.ravel(), kernel)
        return smoothed.reshape(period, -1).T.ravel()[: len(series) + 2 * period]

    means = by_season(values * weights) / np.maximum(by_season(weights), _NOTHING)
    box = np.full(period, 1 / period)
    return (means - _smooth(means, np.convolve(box, box)))[period:-period]
