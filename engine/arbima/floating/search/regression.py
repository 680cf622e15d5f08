"""Starting values from linear regressions."""

import math

import numpy as np

from arbima.floating.jit import driver, hot, inner
from arbima.floating.likelihood.arrays import NOISE_FACTORS, Problem
from arbima.floating.likelihood.objective import orthogonalise
from arbima.floating.likelihood.passes import filtered_rows
from arbima.floating.search.chart import Chart
from arbima.floating.search.descent import ARMA
from arbima.floating.spectrum import reflect
from arbima.floating.vectors import add, add_product, assign, dot, rescale
from arbima.model.inputs.numbers import FloatArray, IntArray

_RIDGE = 1e-3


def regression_start(problem: Problem, chart: Chart) -> FloatArray:
    """A table of one run, from `hannan_rissanen` at the denominators of the chart's anchor."""
    if not len(problem.taps):
        return hannan_rissanen(problem, chart.free)
    first_delta = problem.bounds[NOISE_FACTORS]
    held = problem._replace(rows=filtered_rows(problem, chart.anchor))
    runs = hannan_rissanen(held, chart.free[chart.free < first_delta])
    runs[0, ARMA + first_delta :] = chart.anchor[first_delta:]
    return runs


@driver
def hannan_rissanen(problem: Problem, free: IntArray) -> FloatArray:
    """A table of one run, which starts from the regression of the series on its own past and on past shocks.

    The shocks come from a long autoregression. Seasonal and plain lags are taken as added, and not multiplied. With no
    MA terms this is the moment estimate of Yule and Walker.
    """
    series = _residuals(problem)
    size = len(free)
    bounds = problem.bounds
    lags = np.zeros(size, dtype=np.int64)
    factors = np.zeros(size, dtype=np.int64)
    longest = 0
    for i in range(size):
        while free[i] >= bounds[factors[i] + 1]:
            factors[i] += 1
        lags[i] = (free[i] - bounds[factors[i]] + 1) * (problem.period if factors[i] > 1 else 1)
        longest = max(longest, lags[i])
    order = min(len(series) // 3, 2 * longest + 8)
    sources = np.zeros((2, len(series)))
    polynomial = np.zeros(order + 1)
    _autoregression(series, np.zeros(order + 1), polynomial)
    assign(sources[0], series)
    add_product(sources[1], polynomial, series)
    normal = np.zeros((size, size + 1))
    run = np.zeros((1, ARMA + bounds[-1]))
    _solve_lagged(sources, factors, lags, normal)
    for i in range(size):
        run[0, ARMA + free[i]] = -normal[i, size] if factors[i] % 2 else normal[i, size]
    return run


@hot
def _solve_lagged(sources: FloatArray, factors: IntArray, lags: IntArray, normal: FloatArray) -> None:
    """Regresses the first source on lagged sources. The coefficients are left in the last column of `normal`."""
    size = len(lags)
    for i in range(size):
        own = sources[factors[i] % 2]
        for j in range(size):
            if lags[j] <= lags[i]:
                normal[i, j] = normal[j, i] = dot(sources[factors[j] % 2, lags[i] - lags[j] :], own)
        normal[i, size] = dot(sources[0, lags[i] :], own)
    for i in range(size):
        normal[i, i] = normal[i, i] * (1 + _RIDGE) + 1e-100
    for i in range(size):
        rescale(normal[i], 1 / normal[i, i])
        for j in range(size):
            if j != i:
                add(normal[j], -normal[j, i], normal[i])


@inner
def _residuals(problem: Problem) -> FloatArray:
    """Of the response on the other rows, by ordinary least squares. Zero wherever a gap's placeholder reaches."""
    count, length = problem.rows.shape
    rows = np.zeros((count, length))
    weights = np.zeros(length)
    for t in range(length):
        weights[t] = 1.0
    for t in range(len(problem.missing)):
        for lag in range(min(len(problem.differencing), length - t) if problem.missing[t] else 0):
            weights[t + lag] = 0.0 if problem.differencing[lag] else weights[t + lag]
    for row in range(count):
        assign(rows[row], problem.rows[row])
    if len(problem.missing):
        rows = rows[problem.flat :]
    orthogonalise(rows, weights, np.zeros((count, count)), np.zeros(count))
    for t in range(length):
        weights[t] *= rows[-1, t] if math.isfinite(rows[-1, t]) else 0.0
    return weights


@hot
def _autoregression(series: FloatArray, covariances: FloatArray, polynomial: FloatArray) -> None:
    """By the Durbin-Levinson recursion, as a polynomial from lag 0."""
    order = len(polynomial) - 1
    for lag in range(order + 1):
        covariances[order - lag] = dot(series[lag:], series)
    polynomial[0] = 1.0
    variance = covariances[order]
    for top in range(1, order + 1):
        if not variance > 0:
            break
        polynomial[top] = -dot(covariances[order - top : order], polynomial) / variance
        reflect(polynomial, 1, top - 1, polynomial[top], 1.0)
        variance *= 1 - polynomial[top] * polynomial[top]
