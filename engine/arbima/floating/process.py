"""Weights, autocovariances and filters of an ARMA process. Polynomials run from lag 0, and start with 1."""

import math

import numpy as np

from arbima.floating.jit import kernel
from arbima.floating.spectrum import half_spectrum
from arbima.floating.vectors import add_product, flushed
from arbima.model.inputs.numbers import FloatArray


def arma_filter(numerator: FloatArray, denominator: FloatArray, x: FloatArray) -> FloatArray:
    """numerator(B)/denominator(B) applied to x, with zeros before its start."""
    return rational_filter(as_vector(numerator), as_vector(denominator), as_vector(x))


def psi_weights(ar_poly: FloatArray, ma_poly: FloatArray, count: int) -> FloatArray:
    """The first `count` weights of ma_poly/ar_poly, from lag 0."""
    impulse = np.zeros(count)
    impulse[:1] = 1.0
    return rational_filter(as_vector(ma_poly), as_vector(ar_poly), impulse)


def as_vector(values: FloatArray) -> FloatArray:
    """A copy of one array type, since each other type would be compiled anew."""
    return np.array(values, dtype=np.float64)


def autocovariances(ar_poly: FloatArray, ma_poly: FloatArray, count: int) -> FloatArray:
    """At lags 0 to count − 1, for shocks of unit variance. NaN if the process is not stationary."""
    half = causal_half(as_vector(ar_poly), as_vector(ma_poly))
    if math.isnan(half[0]):
        return np.full(count, np.nan)
    values = psi_weights(ar_poly, half, count)
    values[:1] *= 2
    return values


@kernel
def causal_half(ar: FloatArray, ma: FloatArray) -> FloatArray:
    half = np.zeros(max(len(ar), len(ma)))
    if not half_spectrum(ar, ma, half, np.zeros(len(ar))):
        half[0] = np.nan
    return half


@kernel
def rational_filter(numerator: FloatArray, denominator: FloatArray, x: FloatArray) -> FloatArray:
    result = np.zeros(len(x))
    add_product(result, numerator, x)
    lags = np.zeros(len(denominator), dtype=np.int64)
    count = 0
    for lag in range(len(denominator) - 1, 0, -1):
        if denominator[lag] != 0.0:
            lags[count] = lag
            count += 1
    for t in range(len(x)):
        value = result[t]
        for lag in lags[:count]:
            if lag <= t:
                value -= denominator[lag] * result[t - lag]
        result[t] = flushed(value)
    return result
