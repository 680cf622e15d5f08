"""The small matrices that say how a series starts. A polynomial is r + 1 coefficients from lag 0, on the last axis."""

from functools import cache

import numpy as np

from arbima.interval.arithmetic.doubles import Doubles
from arbima.model.inputs.numbers import FloatArray, IntArray


def toeplitz(polynomial: FloatArray, size: int) -> FloatArray:
    """Entry (i, j) is the coefficient at lag i − j."""
    return _gathered(polynomial, _lags(size)[0])


def hankel(polynomial: FloatArray) -> FloatArray:
    """r × r; entry (i, j) is the coefficient at lag i + j + 1."""
    return _gathered(polynomial, _lags(polynomial.shape[-1] - 1)[1])


def shifts(rows: FloatArray, lags: IntArray) -> FloatArray:
    """From (…, k, n) to (…, lags, k·n): the rows delayed by each lag, with zeros beyond their ends."""
    n = rows.shape[-1]
    result = np.zeros((*rows.shape[:-2], len(lags), *rows.shape[-2:]))
    for place, lag in enumerate(lags.tolist()):
        result[..., place, :, max(lag, 0) : n + min(lag, 0)] = rows[..., max(-lag, 0) : n - max(lag, 0)]
    return result.reshape(*result.shape[:-2], -1)


def blocks(polynomial: Doubles) -> tuple[Doubles, Doubles]:
    """The r × r Toeplitz and Hankel matrices."""
    return polynomial.moved(lambda x: toeplitz(x, x.shape[-1] - 1)), polynomial.moved(hankel)


def precision_above(polynomial: Doubles, centre: FloatArray) -> Doubles:
    """Q⁺ ⪰ Q = AᵀA − H², by the tangent of H² at `centre`. It is convex in the polynomial."""
    lower, upper = blocks(polynomial)
    step = upper - hankel(centre)
    return lower.mT @ lower - upper @ upper + step @ step


def precision_below(polynomial: Doubles, centre: FloatArray) -> Doubles:
    """Q⁻ ⪯ Q, by the tangent of AᵀA. It is concave in the polynomial."""
    lower, upper = blocks(polynomial)
    step = lower - toeplitz(centre, centre.shape[-1] - 1)
    return lower.mT @ lower - upper @ upper - step.mT @ step


@cache
def _lags(size: int) -> tuple[IntArray, IntArray]:
    index = np.arange(size)
    return index[:, None] - index, index[:, None] + index + 1


def _gathered(polynomial: FloatArray, lags: IntArray) -> FloatArray:
    length = polynomial.shape[-1]
    extended = np.concatenate((polynomial, np.zeros((*polynomial.shape[:-1], 1))), axis=-1)
    return np.take(extended, np.where((lags >= 0) & (lags < length), lags, length), axis=-1)
