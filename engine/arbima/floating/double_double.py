"""Arithmetic to about 32 digits, on unevaluated sums of two doubles (Dekker, 1971).

A number is stored as a complex one, with the leading double as its real part and the rest as its imaginary part. NumPy
may then slice, stack and negate arrays of them, but must do no other arithmetic. Arguments are C-contiguous.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from arbima.floating.jit import kernel
from arbima.model.inputs.numbers import IntArray

Pairs: TypeAlias = NDArray[np.complex128]

_SPLITTER = 2.0**27 + 1
_NEGLIGIBLE = 1e-200  # a filter's tail is cut here, before subnormal numbers slow it


@kernel
def _plus(x: complex, y: complex) -> complex:
    """Its error is relative to the larger of the two."""
    leading = x.real + y.real
    from_y = leading - x.real
    rest = (x.real - (leading - from_y)) + (y.real - from_y) + (x.imag + y.imag)
    total = leading + rest
    return complex(total, rest - (total - leading))


@kernel
def _times(x: complex, y: complex) -> complex:
    """Halves of 26 bits multiply exactly. The parts may overlap a little, which `_plus` mends."""
    x_high = _SPLITTER * x.real - (_SPLITTER * x.real - x.real)
    y_high = _SPLITTER * y.real - (_SPLITTER * y.real - y.real)
    x_low = x.real - x_high
    y_low = y.real - y_high
    leading = x.real * y.real
    rest = ((x_high * y_high - leading) + x_high * y_low + x_low * y_high) + x_low * y_low
    return complex(leading, rest + (x.real * y.imag + x.imag * y.real))


@kernel
def add_product(total: Pairs, left: Pairs, right: Pairs) -> None:
    """Adds the matrix product of `left` and `right` to `total`."""
    for i in range(left.shape[0]):
        for k in range(left.shape[1]):
            factor = left[i, k]
            if factor.real != 0:
                for j in range(right.shape[1]):
                    total[i, j] = _plus(total[i, j], _times(factor, right[k, j]))


@kernel
def filtered(top: Pairs, bottom: Pairs, rows: Pairs) -> Pairs:
    """Returns top(B)/bottom(B) of each row, with zeros before it. `bottom` starts with 1."""
    result = np.zeros_like(rows)
    count, length = rows.shape
    for lag in range(len(top)):
        if top[lag].real != 0:
            for row in range(count):
                for t in range(lag, length):
                    result[row, t] = _plus(result[row, t], _times(top[lag], rows[row, t - lag]))
    lags = [lag for lag in range(1, len(bottom)) if bottom[lag].real != 0]
    for t in range(length):
        for lag in lags:
            if lag <= t:
                for row in range(count):
                    if abs(result[row, t - lag].real) > _NEGLIGIBLE:
                        result[row, t] = _plus(result[row, t], _times(-bottom[lag], result[row, t - lag]))
    return result


@kernel
def add_correlations(total: Pairs, later: Pairs, earlier: Pairs, lags: IntArray) -> None:
    """Adds Σ later[row, t]·earlier[row, t − lag] to total[lag], for each of `lags`."""
    for row in range(later.shape[0]):
        for t in range(later.shape[1]):
            for lag in lags:
                if 0 <= t - lag < earlier.shape[1]:
                    total[lag] = _plus(total[lag], _times(later[row, t], earlier[row, t - lag]))


@kernel
def inverse(matrix: Pairs) -> Pairs:
    """Returns the inverse of a positive definite matrix, by Gauss and Jordan's elimination."""
    result = matrix.copy()
    size = len(result)
    for k in range(size):
        rough = complex(1 / result[k, k].real, 0.0)
        reciprocal = _plus(rough, _times(rough, _plus(1 + 0j, -_times(rough, result[k, k]))))
        result[k, k] = 1
        for j in range(size):
            result[k, j] = _plus(0j, _times(reciprocal, result[k, j]))
        for i in range(size):
            if i != k:
                factor = -result[i, k]
                result[i, k] = 0
                for j in range(size):
                    result[i, j] = _plus(result[i, j], _times(factor, result[k, j]))
    return result


def product(left: Pairs, right: Pairs) -> Pairs:
    """Returns the matrix product, of arrays in any order of storage."""
    total = np.zeros((len(left), right.shape[1]), dtype=np.complex128)
    add_product(total, np.ascontiguousarray(left), np.ascontiguousarray(right))
    return total
