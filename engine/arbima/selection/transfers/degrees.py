"""The delay and the degrees of a transfer function that best explain the weights of a distributed lag.

The output is regressed on a window of the input's lags, with autoregressive noise (the linear transfer function
method of Liu and Hanssens). Each candidate then restricts those weights, and the one with the least BIC wins.
"""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from arbima.diagnostics.prewhitening import Autoregression
from arbima.model.inputs.numbers import FloatArray

_LAGS_BEFORE = 6  # of the strongest cross-correlation
_LAGS_AFTER = 30
_VALUES_A_LAG = 5
_NUMERATORS = range(4)
_DENOMINATORS = range(3)
_BAND = 1.96
_GRID = np.linspace(-1, 1, 9)
_ZOOMS = 5
_STABLE = 0.99  # the largest partial autocorrelation of a denominator
_FAINTEST = 1e-8  # a share of the sum of squares below which the grid cannot tell candidates apart


@dataclass(frozen=True)
class _Regression:
    """The normal equations of the whitened output on the whitened lags."""

    gram: FloatArray
    moments: FloatArray
    total: float
    count: int


def best_degrees(input_: FloatArray, output: FloatArray, scores: FloatArray, period: int) -> tuple[int, int, int]:
    """Returns the delay, and the degrees of the numerator and the denominator.

    `scores` are the sizes of the cross-correlations from lag 0, in standard errors.
    """
    peak = int(scores.argmax())
    room = max(1, int(np.count_nonzero(~np.isnan(output))) // _VALUES_A_LAG)
    first = max(0, peak - min(_LAGS_BEFORE, room // 2))
    last = min(peak + _LAGS_AFTER, first + room - 1)
    regression = _regression(input_, output, range(first, last + 1), period)

    def bic(candidate: tuple[int, int, int]) -> float:
        delay, numerator, denominator = candidate
        left = max(_least_sum(regression, delay - first, numerator, denominator), _FAINTEST * regression.total)
        # Among so many delays chance favours some, so one whose own correlation is inside the band costs more.
        terms = 1 + numerator + denominator + (1 if scores[delay] < _BAND else 0)
        return regression.count * math.log(left) + terms * math.log(regression.count)

    if not regression.total > 0:
        return peak, 0, 0
    candidates = product(range(peak, first - 1, -1), _NUMERATORS, _DENOMINATORS)
    return min((candidate for candidate in candidates if sum(candidate) <= last), key=bic)


def _regression(input_: FloatArray, output: FloatArray, lags: range, period: int) -> _Regression:
    """By Cochrane and Orcutt's iteration."""
    noise = Autoregression(np.zeros(0), 1.0)
    for _ in range(2):
        equations = _normal_equations(_lagged(noise.filtered(input_), lags), noise.filtered(output))
        weights = np.linalg.lstsq(equations.gram, equations.moments)[0]
        residuals = output - _lagged(input_, lags) @ weights
        if np.isnan(residuals).all():
            break
        noise = Autoregression.of(residuals, period)
    return _normal_equations(_lagged(noise.filtered(input_), lags), noise.filtered(output))


def _lagged(values: FloatArray, lags: range) -> FloatArray:
    """Returns a column for each lag, with NaN before the start."""
    padded = np.concatenate([np.full(lags[-1], np.nan), values])
    return sliding_window_view(padded, len(lags))[: len(values), ::-1]


def _normal_equations(columns: FloatArray, output: FloatArray) -> _Regression:
    rows = np.column_stack([columns, output])
    rows = rows[~np.isnan(rows).any(axis=1)]
    rows -= rows.sum(axis=0) / max(len(rows), 1)
    products = rows.T @ rows
    return _Regression(products[:-1, :-1], products[:-1, -1], float(products[-1, -1]), len(rows))


def _least_sum(regression: _Regression, delay: int, numerator: int, denominator: int) -> float:
    """Returns the least sum of squares, from ever finer grids of the denominator's partial autocorrelations."""
    offsets = np.array(list(product(_GRID, repeat=denominator)))
    best = np.zeros(denominator)
    for zoom in range(_ZOOMS if denominator else 1):
        partials = np.clip(best + offsets * _STABLE / 4**zoom, -_STABLE, _STABLE)
        gains = _gains(regression, _impulse_responses(partials, len(regression.moments) - delay), numerator)
        best = partials[gains.argmax()]
    return regression.total - float(gains.max())


def _impulse_responses(partials: FloatArray, length: int) -> FloatArray:
    """Returns the weights of 1/δ(B), a row for each row of at most two partial autocorrelations."""
    first, second = np.pad(partials, ((0, 0), (0, 2 - partials.shape[1]))).T
    first = first * (1 - second)
    weights = np.zeros((length + 1, len(partials)))
    weights[1] = 1
    for lag in range(2, length + 1):
        weights[lag] = first * weights[lag - 1] + second * weights[lag - 2]
    return weights[1:].T


def _gains(regression: _Regression, responses: FloatArray, numerator: int) -> FloatArray:
    """Returns what each response takes from the sum of squares at its best numerator. It fills the window's end."""
    count, length = responses.shape
    shapes = np.zeros((count, numerator + 1, length))
    for lag in range(numerator + 1):
        shapes[:, lag, lag:] = responses[:, : length - lag]
    moments = shapes @ regression.moments[-length:]
    gram = shapes @ regression.gram[-length:, -length:] @ shapes.mT
    gram += (1e-12 * regression.gram.trace() + 1e-300) * np.eye(numerator + 1)
    return np.asarray(np.vecdot(moments, np.linalg.solve(gram, moments[..., None])[..., 0]))
