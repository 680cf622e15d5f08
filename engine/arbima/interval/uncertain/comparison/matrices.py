"""Polynomials as matrices, and their products with columns."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy  # its submodules load on first use
from numpy.typing import NDArray

from arbima.interval.arithmetic.doubles import Doubles, Operand, product
from arbima.model.inputs.numbers import FloatArray, IntArray


@dataclass(frozen=True)
class Lags:
    """Filters by a polynomial whose only terms after the first are at these lags."""

    lags: tuple[int, ...]

    def forwards(self, polynomial: FloatArray, columns: FloatArray) -> FloatArray:
        result = polynomial[0] * columns
        for lag in self.lags:
            result[lag:] += polynomial[lag] * columns[:-lag]
        return np.asarray(result)

    def backwards(self, polynomial: FloatArray, columns: FloatArray) -> FloatArray:
        """By the transpose."""
        result = polynomial[0] * columns
        for lag in self.lags:
            result[:-lag] += polynomial[lag] * columns[lag:]
        return np.asarray(result)

    def filtered(self, polynomial: Operand, columns: Operand) -> Doubles:
        return product(self.forwards, polynomial, columns, 1 + len(self.lags))

    def filtered_backwards(self, polynomial: Operand, columns: Operand) -> Doubles:
        return product(self.backwards, polynomial, columns, 1 + len(self.lags))


def divided(polynomial: FloatArray, columns: FloatArray) -> FloatArray:
    """By a polynomial that starts with 1. Not by scipy.signal, whose import alone can outlast a short time limit."""
    band = polynomial[None].repeat(len(columns), axis=0).T
    return np.asarray(scipy.linalg.lapack.dtbtrs(band, columns, uplo="L", diag="U")[0])


def lower_product(lower: FloatArray, columns: FloatArray) -> FloatArray:
    """Returns lower·columns for a lower triangular matrix, in half the time."""
    return np.asarray(scipy.linalg.blas.dtrmm(1.0, lower.T, columns.T, side=1).T)


def triangle(polynomials: FloatArray, size: int) -> FloatArray:
    """Entry (i, j) is the coefficient at lag i − j."""
    return _gathered(polynomials, size, -1, 0)


def hankel(polynomials: FloatArray, size: int) -> FloatArray:
    """C, whose entry (i, j) is the coefficient at lag i + j + 1."""
    return _gathered(polynomials, size, 1, 1)


def blocks(polynomials: Doubles, size: int) -> tuple[Doubles, Doubles]:
    """Returns the `triangle` and the `hankel`."""
    return polynomials.moved(lambda x: triangle(x, size)), polynomials.moved(lambda x: hankel(x, size))


def _gathered(polynomials: FloatArray, size: int, sign: int, offset: int) -> FloatArray:
    lags, inside = _lags(size, polynomials.shape[-1], sign, offset)
    return np.where(inside, polynomials[..., lags], 0.0)


@lru_cache(maxsize=32)
def _lags(size: int, count: int, sign: int, offset: int) -> tuple[IntArray, NDArray[np.bool_]]:
    """Returns i + sign·j + offset where a polynomial of `count` terms has that lag, and where that is."""
    lags = np.arange(size)[:, None] + sign * np.arange(size) + offset
    inside = (lags >= 0) & (lags < count)
    return np.where(inside, lags, 0), inside
