"""Sample and partial autocorrelations in doubles."""

import numpy as np

from arbima.model.inputs.numbers import FloatArray

_DIRECT_LAGS = 200  # past this many lags, a Fourier transform costs less than a dot product for each


def lagged_products(values: FloatArray, lags: int) -> FloatArray:
    """Σ x[t]·x[t + k] for k = 0…lags."""
    if lags <= _DIRECT_LAGS:
        return np.correlate(np.concatenate([values, np.zeros(lags)]), values)
    size = 1 << (len(values) + lags).bit_length()
    return np.fft.irfft(np.abs(np.fft.rfft(values, size)) ** 2, size)[: lags + 1]


def partial_autocorrelations(acf: FloatArray) -> FloatArray:
    """By Durbin and Levinson, from lag 1 as `acf` is. Zeros follow a lag that predicts perfectly."""
    partials = np.zeros(len(acf))
    weights = np.zeros(len(acf))
    variance = 1.0
    for lag, correlation in enumerate(acf.tolist()):
        known = weights[:lag]
        backward = known[::-1]
        partial = min(1.0, max(-1.0, (correlation - float(backward.dot(acf[:lag]))) / variance))
        known -= partial * backward
        partials[lag] = weights[lag] = partial
        variance *= 1 - partial * partial
        if variance < 1e-15:
            break
    return partials
