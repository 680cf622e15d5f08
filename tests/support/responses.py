"""Transfer functions by their definitions: a step-by-step recursion, and a likelihood from dense matrices."""

import numpy as np
from scipy.linalg import cho_factor, cho_solve, toeplitz
from scipy.signal import lfilter


def response(x, omega, delta=(), delay=0):
    """ω(B)/δ(B)·B^delay x, after so long a run at the first value that the start is forgotten."""
    run_in = 3000
    padded = np.concatenate([np.full(run_in, x[0]), x])
    return lfilter([0.0] * delay + list(omega), [1, *-np.array(delta)], padded)[run_in:]


def driven(seed, length=120, omega=(1.5,), delta=(0.6,), delay=2, level=5.0, noise=0.3):
    """An AR(1) input around `level`, and its response around 10 with AR(1) noise."""
    rng = np.random.default_rng(seed)
    x = level + lfilter([1], [1, -0.5], rng.normal(size=length))
    y = 10 + response(x, omega, delta, delay) + lfilter([1], [1, -0.4], rng.normal(scale=noise, size=length))
    return y.round(3), x


def dense_log_likelihood(disturbance, ar=(), ma=(), differences=0):
    """With σ² profiled out. Across a gap, the values are differenced with the last one that was seen."""
    psi = lfilter([1, *-np.array(ma)], [1, *-np.array(ar)], np.eye(1, 400)[0])
    covariance = toeplitz(np.correlate(psi, psi, "full")[399:][: len(disturbance)])
    seen = ~np.isnan(disturbance)
    operator = np.eye(len(disturbance))
    if differences:
        operator = np.tril(np.ones_like(operator))
    operator = np.diff(operator[seen], differences, axis=0)
    values = np.diff(disturbance[seen], differences)
    factor = cho_factor(operator @ covariance @ operator.T)
    count = len(values)
    squares = values @ cho_solve(factor, values)
    return -count / 2 * (np.log(2 * np.pi * squares / count) + 1) - np.log(np.diag(factor[0])).sum()
