"""The large-sample covariance of a moment estimate: Bartlett's formula and the delta method, in closed form.

It is written once for doubles and for balls, in the notation of `moment_equations`.
"""

from typing import NamedTuple

import numpy as np

from arbima.interval.forms import moment_equations as equations
from arbima.interval.forms.moment_equations import Numbers, Solver


class Linearised(NamedTuple):
    """With J = `outputs`·`slopes`⁻¹, the covariance of the AR and MA coefficients is J·`noise`·Jᵀ/N."""

    slopes: Numbers  # of the p Yule-Walker and the q + 1 factor equations, by the AR coefficients and the factor
    noise: Numbers  # N times the covariance of the errors that a sample leaves in those equations
    outputs: Numbers  # the slopes of the coefficients, by the AR coefficients and the factor


def linearise(rho: Numbers, ar: Numbers, factor: Numbers, solve: Solver) -> Linearised:
    p = len(ar)
    q = len(factor) - 1
    outputs = _zeros(factor, p + q, p + q + 1)
    outputs[range(p), range(p)] += 1
    outputs[p:, p] = factor[1:] / (factor[0] * factor[0])
    outputs[range(p, p + q), range(p + 1, p + q + 1)] = -1 / factor[0]
    return Linearised(_slopes(rho, ar, factor), _noise(ar, factor, solve), outputs)


def _slopes(rho: Numbers, ar: Numbers, factor: Numbers) -> Numbers:
    p = len(ar)
    q = len(factor) - 1
    cross = equations.cross_covariances(rho, ar)
    ar_lags = np.arange(1, p + 1)
    lags = np.arange(q + 1)
    by_ar = cross[q + ar_lags - lags[:, None]] + cross[q + ar_lags + lags[:, None]]
    matrix, _ = equations.yule_walker(rho, p)
    return np.block([[matrix, _zeros(factor, p, q + 1)], [by_ar, equations.factor_slopes(factor)]])


def _noise(ar: Numbers, factor: Numbers, solve: Solver) -> Numbers:
    """Each error is a weighted sum of the shocks' own sample autocorrelations, independent with variance 1/N.

    With m(z) = factor(z)·factor(1/z), the weights at lags 1, 2, … are those of z^(q+i)·m(z)/φ(z) for AR equation i,
    and of (zᵏ + z⁻ᵏ)·m(z) for factor equation k. Lag 0 only rescales σ.
    """
    p = len(ar)
    q = len(factor) - 1
    spectrum = np.convolve(factor, factor[::-1])
    lags = np.arange(1, 2 * q + 1)
    rows = np.arange(q + 1)[:, None]
    ar_rows = np.arange(1, p + 1)[:, None]
    half = np.concatenate([spectrum[q:], _zeros(factor, 2 * q)])
    ma_weights = half[np.abs(lags - rows)] + half[lags + rows]
    psi = np.concatenate([_divided(spectrum, ar), _zeros(factor, p)])  # a negative lag finds a zero
    across = psi[lags - ar_rows] @ ma_weights.T
    among_ar = _autocovariances(spectrum, ar, solve)[np.abs(ar_rows - ar_rows.T)]
    return np.block([[among_ar, across], [across.T, ma_weights @ ma_weights.T]])


def _divided(top: Numbers, ar: Numbers) -> Numbers:
    """The first len(top) weights of top(z)/φ(z)."""
    weights = top.copy()
    for lag in range(1, len(top)):
        reach = min(lag, len(ar))
        weights[lag] += ar[:reach] @ weights[lag - reach : lag][::-1]
    return weights


def _autocovariances(top: Numbers, ar: Numbers, solve: Solver) -> Numbers:
    """At lags 0…p, of the weights ψ of top(z)/φ(z): they solve γₖ − Σφⱼγ|k−j| = Σ top[k + j]·ψⱼ."""
    psi = _divided(top, ar)
    lags = np.arange(len(ar) + 1)
    matrix = _zeros(top, len(lags), len(lags))
    right = _zeros(top, len(lags))
    for back, coefficient in enumerate([1, *-ar]):
        matrix[lags, np.abs(lags - back)] += coefficient
    for lag in range(min(len(lags), len(top))):
        right[lag] = top[lag:] @ psi[: len(top) - lag]
    return solve(matrix, right)


def _zeros(like: Numbers, *shape: int) -> Numbers:
    return np.full(shape, like[0] * 0, dtype=like.dtype)
