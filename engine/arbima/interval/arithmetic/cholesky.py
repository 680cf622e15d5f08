"""Bounds on a symmetric matrix A, by a Cholesky factor L that is checked by its residual.

L is found for a slightly smaller matrix, by any means. If the residual A − LLᵀ is then shown to be diagonally
dominant, it is positive semidefinite, and so A ⪰ LLᵀ. Nothing rests on how L was found, or on how much smaller the
matrix was made: a bad choice fails the check, and the answer is NaN.
"""

import numpy as np
import scipy  # which loads its LAPACK on first use
from numpy.typing import NDArray

from arbima.interval.arithmetic.doubles import UNIT, Doubles, above, lengths, relative_error
from arbima.model.inputs.numbers import FloatArray

_SPARE = 1.25  # times the radii, which also covers midpoints that are not quite symmetric
_LEAST_WEIGHT = 2.0**-250


def factor_below(matrices: Doubles) -> FloatArray:
    """Returns a regular lower triangle L with A ⪰ LLᵀ, or else all NaN. The exact A must be symmetric."""
    return _checked_factor(matrices, 1)


def factor_above(matrices: Doubles) -> FloatArray:
    """Returns a regular lower triangle L with A ⪯ LLᵀ, or else all NaN."""
    return _checked_factor(matrices, -1)


def band_pivots(leading: Doubles, length: int) -> FloatArray:
    """Returns the diagonal of an L with A ⪰ LLᵀ, or else all NaN. The last row of `leading` repeats along A's band."""
    radii = _band_radii(leading, length)
    matrices = bands(leading.mid, length)
    lowered = matrices.copy()
    lowered[..., 0] -= _SPARE * radii + _band_margin(leading.mid, length)
    factor = _band_factor(lowered)
    pivots = factor[..., 0, :]
    proved = _band_residual_is_dominant(matrices, radii, factor) & (pivots > 0).all(axis=-1)
    return np.where(proved[..., None], pivots, np.nan)


def cholesky(matrices: FloatArray) -> FloatArray:
    """Returns unchecked factors, from the lower triangles. A failure leaves NaN at its pivot and all later ones."""
    lower = np.zeros(matrices.shape)
    for j in range(matrices.shape[-1]):
        column = matrices[..., j:, j] - (lower[..., j:, :j] @ lower[..., j, :j, None])[..., 0]
        root = np.sqrt(np.where(column[..., 0] > 0, column[..., 0], np.nan))
        lower[..., j:, j] = column / root[..., None]
        lower[..., j, j] = root
    return lower


def bands(leading: FloatArray, length: int) -> FloatArray:
    """Entry (j, k) is that of the whole matrix at row j + k and column j."""
    size = leading.shape[-1]
    lags = np.arange(size)
    rows = np.minimum(np.arange(length)[:, None] + lags, size - 1)
    return np.ascontiguousarray(np.take(leading.reshape(*leading.shape[:-2], -1), rows * size + rows - lags, axis=-1))


def _checked_factor(matrices: Doubles, side: int) -> FloatArray:
    """`side` is the sign that A − LLᵀ is to have."""
    size = matrices.mid.shape[-1]
    index = np.arange(size)
    diagonal = np.abs(matrices.mid[..., index, index])
    # Rows may differ in scale by many orders, so the dominance is weighted. Any positive weights are sound.
    weights = 1 / (np.sqrt(matrices.rad[..., index, index] + size * UNIT * diagonal) + _LEAST_WEIGHT)
    radii = above(np.matvec(matrices.rad, weights))
    roots = np.sqrt(diagonal)
    rounding = (size + 8) * UNIT * roots * np.vecdot(roots, weights)[..., None]
    shifted = matrices.mid.copy()
    shifted[..., index, index] -= side * _SPARE * (radii + rounding) / weights
    lower = _dense_factor(shifted)
    proved = _residual_is_dominant(matrices.mid, radii, lower, weights, side)
    proved &= (lower[..., index, index] > 0).all(axis=-1)
    return np.where(proved[..., None, None], lower, np.nan)


def _residual_is_dominant(
    matrices: FloatArray, radii: FloatArray, lower: FloatArray, weights: FloatArray, side: int
) -> NDArray[np.bool_]:
    """True proves Rᵢᵢwᵢ ≥ Σ|Rᵢⱼ|wⱼ over j ≠ i, for R = side·(A − LLᵀ). `radii` is A's radii times the weights."""
    index = np.arange(lower.shape[-1])
    residual = matrices - lower @ lower.mT
    diagonal = Doubles.of(side * residual[..., index, index])
    # The subtraction is rounded once. Off the diagonal `above` covers that, and on it this does.
    residual[..., index, index] *= UNIT
    computed = np.matvec(np.abs(residual), weights)
    # Entry (i, j) of LLᵀ adds up terms whose sizes come to at most the lengths of rows i and j, multiplied.
    rows = lengths(lower.mT)
    rounding = relative_error(len(index)) * rows * above(np.vecdot(rows, weights))[..., None]
    return np.asarray(((diagonal * weights).lower >= above(computed + radii + rounding)).all(axis=-1))


def _dense_factor(matrices: FloatArray) -> FloatArray:
    if matrices.ndim > 2 or not matrices.size:
        return cholesky(matrices)
    factor, _ = scipy.linalg.lapack.dpotrf(matrices.T, lower=True, clean=False, overwrite_a=True)
    return np.asarray(np.tril(factor))


def _band_radii(leading: Doubles, length: int) -> FloatArray:
    """At least the sum of the radii in each row. What a row has beyond the leading block mirrors that block's last."""
    sums = np.maximum(leading.rad, leading.rad.mT).sum(axis=-1)
    rows = np.minimum(np.arange(length), sums.shape[-1] - 1)
    return above(sums[..., rows] + sums[..., -1:])


def _band_margin(leading: FloatArray, length: int) -> FloatArray:
    """A guess at what the check will charge for rounding in each row. It stays the same past twice the width."""
    width = leading.shape[-1] - 1
    rows = np.arange(3 * width + 1)
    roots = np.sqrt(np.abs(np.diagonal(leading, 0, -2, -1)))[..., np.minimum(rows, width)]
    nearby = roots @ np.where(np.abs(rows[:, None] - rows) <= width, 1.0, 0.0)
    margins = (width + 8) * UNIT * roots * nearby
    return np.asarray(margins[..., np.minimum(np.arange(length), 2 * width)])


def _band_factor(matrices: FloatArray) -> FloatArray:
    """Returns LAPACK's unchecked factors, with L[i, i − k] at (k, i). It overwrites `matrices`, which are `bands`."""
    length, size = matrices.shape[-2:]
    for band in matrices.reshape(-1, length, size):
        scipy.linalg.lapack.dpbtrf(band.T, lower=1, overwrite_ab=1)
    factor = np.zeros(matrices.mT.shape)
    for lag in range(min(size, length)):
        factor[..., lag, lag:] = matrices[..., : length - lag, lag]
    return factor


def _band_residual_is_dominant(matrices: FloatArray, radii: FloatArray, factor: FloatArray) -> NDArray[np.bool_]:
    """True proves Rᵢᵢ ≥ Σ|Rᵢⱼ| over j ≠ i, for R = A − LLᵀ. The allowances are those of `_residual_is_dominant`."""
    size, length = factor.shape[-2:]
    rows = lengths(factor)
    diagonal = matrices[..., 0] - np.einsum("...ki,...ki->...i", factor, factor)
    computed = UNIT * np.abs(diagonal)
    nearby = rows.copy()
    for lag in range(1, min(size, length)):
        products = np.einsum("...ki,...ki->...i", factor[..., lag:, lag:], factor[..., :-lag, :-lag])
        residual = np.abs(matrices[..., :-lag, lag] - products)
        computed[..., lag:] += residual
        computed[..., :-lag] += residual
        nearby[..., lag:] += rows[..., :-lag]
        nearby[..., :-lag] += rows[..., lag:]
    rounding = relative_error(size) * rows * nearby
    return np.asarray((np.isfinite(diagonal) & (diagonal >= above(computed + radii + rounding))).all(axis=-1))
