"""Tests of whether a series needs differencing. Both take values without gaps, and give None for too few."""

import math
from statistics import NormalDist

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial.polynomial import polyval

from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.identification import UnitRootTest

FEWEST = 5

# Kwiatkowski, Phillips, Schmidt and Shin (1992): critical values for stationarity about a level.
KPSS_POINTS = {0.1: 0.347, 0.05: 0.463, 0.025: 0.574, 0.01: 0.739}

# MacKinnon's response surfaces for a regression with a constant: p values (1994) and the 5% point (2010).
_ADF_RANGE = (-18.83, 2.74)
_ADF_KNOT = -1.61
_ADF_LEFT = (2.1659, 1.4412, 0.038269)
_ADF_RIGHT = (1.7339, 0.93202, -0.12745, -0.010368)
_ADF_CRITICAL = (-2.86154, -2.8903, -4.234, -40.04)

_BLOCK = 20_000  # rows of the ADF regression that are in memory at once
_EXPLAINED = 1e-11  # a column with less than this share of its length left holds only round-off


def kpss(values: FloatArray, lags: int | None = None) -> UnitRootTest | None:
    """About a level. Without `lags`, the bandwidth is that of Hobijn, Franses and Ooms (1998)."""
    n = len(values)
    if n < FEWEST or np.ptp(values) == 0:
        return None
    centred = (values - values.mean()) / np.ptp(values)
    lags = _bandwidth(centred) if lags is None else lags
    # The Bartlett long-run variance is a mean square of moving sums, which takes O(n) and cannot be negative.
    sums = np.cumsum(centred)
    padded = np.concatenate([np.zeros(lags + 1), sums, np.zeros(lags)])
    moving = padded[lags + 1 :] - padded[: -lags - 1]
    statistic = float((lags + 1) * (sums @ sums) / (n * (moving @ moving)))
    p_value = float(np.interp(statistic, list(KPSS_POINTS.values()), list(KPSS_POINTS)))
    return UnitRootTest(statistic, lags, p_value, KPSS_POINTS[0.05], statistic <= KPSS_POINTS[0.05])


def adf(values: FloatArray) -> UnitRootTest | None:
    """With a constant. AIC chooses the lags, up to Schwert's 12 (n/100)^¼, on the rows that all choices share."""
    n = len(values)
    if n < FEWEST or np.ptp(values) == 0:
        return None
    centred = (values - values.mean()) / np.ptp(values)
    most = min(math.ceil(12 * (n / 100) ** 0.25), n // 2 - 2)
    triangle = _regression(centred, most)
    # A series without noise explains itself from some lag on, and the lags before it are all that can be used.
    independent = np.abs(np.diag(triangle)) > _EXPLAINED * np.linalg.norm(triangle, axis=0)
    left = np.cumsum(triangle[::-1, -1] ** 2)[::-1][2:]
    usable = np.logical_and.accumulate(independent[:-1])[1:] & (left > _EXPLAINED**2 * n)
    if not usable.any():
        return None
    lags = int(np.argmin((n - 1 - most) * np.log(left[usable]) + 2 * np.arange(usable.sum())))
    rows = n - 1 - lags
    statistic = _level_statistic(_regression(centred, lags), rows)
    critical = float(polyval(1 / rows, _ADF_CRITICAL))
    return UnitRootTest(statistic, lags, _adf_p_value(statistic), critical, statistic < critical)


def _bandwidth(centred: FloatArray) -> int:
    n = len(centred)
    lags = np.arange(1, int(n ** (2 / 9)) + 1)
    products = np.array([centred[lag:] @ centred[:-lag] for lag in lags])
    level = abs(centred @ centred + 2 * products.sum())
    slope = abs(2 * lags @ products)
    if slope >= n * level:
        return n - 1
    return min(int(1.1447 * (slope / level) ** (2 / 3) * n ** (1 / 3)), n - 1)


def _regression(values: FloatArray, lags: int) -> FloatArray:
    """R of the QR factors of [1, last level, lagged changes, change]."""
    changes = sliding_window_view(np.diff(values), lags + 1)[:, ::-1]
    levels = values[lags:-1]
    triangle = np.empty((0, lags + 3))
    for start in range(0, len(levels), _BLOCK):
        level = levels[start : start + _BLOCK]
        change = changes[start : start + _BLOCK]
        rows = np.column_stack([np.ones(len(level)), level, change[:, 1:], change[:, 0]])
        triangle = np.asarray(np.linalg.qr(np.vstack([triangle, rows]), mode="r"))
    return triangle


def _level_statistic(triangle: FloatArray, rows: int) -> float:
    inverse = np.linalg.inv(triangle[:-1, :-1])[1]
    deviation = abs(triangle[-1, -1]) / math.sqrt(rows - len(inverse))
    return float(inverse @ triangle[:-1, -1] / (deviation * np.linalg.norm(inverse)))


def _adf_p_value(statistic: float) -> float:
    if not _ADF_RANGE[0] <= statistic <= _ADF_RANGE[1]:
        return float(statistic > 0)
    return NormalDist().cdf(float(polyval(statistic, _ADF_LEFT if statistic <= _ADF_KNOT else _ADF_RIGHT)))
