"""Verified arithmetic on arrays of doubles, for work that balls would make a hundred times too slow.

Every allowance for rounding in the proofs is derived here, from two assumptions:

1. +, −, ×, ÷ and √ follow IEEE 754, rounded to nearest. So each result is within UNIT times its size of the exact
   one, give or take 2⁻¹⁰⁷⁴ if a product or a quotient underflows.
2. NumPy and BLAS form a sum, or a matrix product, by adding up its terms in some order.

An overflow leaves an infinity or a NaN, and `lower` and `upper` then give no bound. The notation is that of Higham,
Accuracy and Stability of Numerical Algorithms, chapter 3, and the arithmetic is Rump's midpoint-radius form.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from flint import arb
from numpy.typing import ArrayLike

from arbima.model.inputs.numbers import FloatArray

UNIT = 2.0**-53
LONGEST = 2**22  # the most terms of any sum
_TINY = 2.0**-400
_LOG_2 = 0.6931471805599453  # within UNIT
_ODD = np.arange(35.0, 0.0, -2.0)
_RUN = 512  # of mantissas, whose product cannot underflow

Operand: TypeAlias = "Doubles | FloatArray | float"
Bilinear: TypeAlias = Callable[[FloatArray, FloatArray], FloatArray]


def above(size: FloatArray | float) -> FloatArray:
    """Returns at least the exact value of a formula in numbers ≥ 0, given its value in doubles.

    The formula may add, multiply and take a last square root, but must not multiply what may have underflowed.
    If no number passes through more than 2·LONGEST roundings, they lose a share below 2²³·UNIT = 2⁻³⁰. The two
    roundings here lose less than as much again. Underflow loses at most √(2²³·2⁻¹⁰⁷⁴), which is below _TINY.
    """
    return _raised(np.array(size, dtype=np.float64))


def _raised(size: FloatArray) -> FloatArray:
    """`above`, in place. Fresh memory costs more than the arithmetic."""
    size *= 1 + 2.0**-29
    size += _TINY
    return size


def relative_error(terms: int) -> float:
    """Returns a bound on the error of a sum of that many products, as a share of the sum of their sizes.

    In any order a term passes through at most k roundings, so the share is γ = k·UNIT/(1 − k·UNIT). That is at most
    (k + 1)·UNIT while k(k + 1)·UNIT ≤ 1. Underflow is left to `above`.
    """
    return (terms + 1) * UNIT if terms <= LONGEST else math.inf


def rounded_up(ball: arb) -> float:
    """Returns a double above all of the ball. A conversion misses by less than the step to the next double."""
    return math.nextafter(float(ball.upper()), math.inf) if ball.is_finite() else math.inf


def rounded_down(ball: arb) -> float:
    return -rounded_up(-ball)


@dataclass(slots=True)
class Doubles:
    """Each exact entry is within `rad` of `mid`. A plain array in a formula is taken as exact."""

    mid: FloatArray
    rad: FloatArray

    __array_ufunc__ = None  # so that an array on the left defers to us

    @classmethod
    def of(cls, value: "Doubles | ArrayLike") -> "Doubles":
        if isinstance(value, Doubles):
            return value
        mid = np.asarray(value, dtype=np.float64)
        return cls(mid, np.zeros(mid.shape))

    @classmethod
    def holding(cls, balls: Sequence[arb]) -> "Doubles":
        """The conversion of a midpoint or a radius misses by less than one step, which is 2·UNIT of its size."""
        mid = np.array([float(ball) for ball in balls])
        rad = np.array([float(ball.rad()) for ball in balls])
        return cls(mid, above(rad + 2 * UNIT * np.abs(mid)))

    @classmethod
    def joined(cls, parts: "Sequence[Doubles]", axis: int) -> "Doubles":
        return cls(np.concatenate([x.mid for x in parts], axis), np.concatenate([x.rad for x in parts], axis))

    def moved(self, move: Callable[[FloatArray], FloatArray]) -> "Doubles":
        """`move` may copy entries about and put in zeros, but does no arithmetic."""
        return Doubles(move(self.mid), move(self.rad))

    def replaced(self, where: Any, other: Operand) -> "Doubles":
        other = Doubles.of(other)
        return Doubles(np.where(where, other.mid, self.mid), np.where(where, other.rad, self.rad))

    @property
    def lower(self) -> FloatArray:
        """One step down undoes the rounding of the difference. It is −∞ for an entry that is not finite."""
        finite = np.isfinite(self.mid) & np.isfinite(self.rad)
        return np.where(finite, np.nextafter(self.mid - self.rad, -np.inf), -np.inf)

    @property
    def upper(self) -> FloatArray:
        return -(-self).lower

    @property
    def magnitude(self) -> FloatArray:
        """At least the absolute value of each entry, or NaN."""
        size = np.abs(self.mid)
        size += self.rad
        return _raised(size)

    def __getitem__(self, index: Any) -> "Doubles":
        return Doubles(self.mid[index], self.rad[index])

    @property
    def mT(self) -> "Doubles":
        return Doubles(self.mid.mT, self.rad.mT)

    def __neg__(self) -> "Doubles":
        return Doubles(-self.mid, self.rad)

    def __add__(self, other: Operand) -> "Doubles":
        return self._combined(np.add, other)

    def __sub__(self, other: Operand) -> "Doubles":
        return self._combined(np.subtract, other)

    def __mul__(self, other: Operand) -> "Doubles":
        return product(np.multiply, self, other, 1)

    def __matmul__(self, other: "Doubles | FloatArray") -> "Doubles":
        return product(np.matmul, self, other, self.mid.shape[-1])

    def __rmatmul__(self, other: FloatArray) -> "Doubles":
        return product(np.matmul, other, self, other.shape[-1])

    def sum(self) -> "Doubles":
        """Along the last axis."""
        return self @ np.ones(self.mid.shape[-1])

    def error_in_product(self, terms: int) -> FloatArray:
        """Returns what each entry can add to the error of a sum of that many products, per unit of its factor.

        That is its radius, and γ times its size. _TINY makes good an underflow there, which the product could magnify.
        """
        error = np.abs(self.mid)
        error *= relative_error(terms)
        error += self.rad
        error += _TINY
        return error

    def _combined(self, operation: np.ufunc, other: Operand) -> "Doubles":
        """The radii add up, and the one rounding adds UNIT times the size of the result."""
        mid = operation(self.mid, other.mid if isinstance(other, Doubles) else other)
        rad = np.abs(mid)
        rad *= UNIT
        rad += self.rad
        if isinstance(other, Doubles):
            rad += other.rad
        return Doubles(mid, _raised(rad))


def product(times: Bilinear, left: Operand, right: Operand, terms: int) -> Doubles:
    """Returns times(left, right), each entry of which must add up at most `terms` products of a left and a right entry.

    With midpoints a and b and radii r and s, a product is off by at most r|b| + (|a| + r)s, and rounding adds γ|a||b|.
    `times` itself adds those up.
    """
    if not isinstance(left, Doubles):
        return product(lambda b, a: times(a, b), Doubles.of(right), left, terms)
    error = left.error_in_product(terms)
    if not isinstance(right, Doubles):
        exact = np.asarray(right)
        return Doubles(times(left.mid, exact), _raised(times(error, np.abs(exact))))
    spread = times(error, np.abs(right.mid))
    spread += times(np.abs(left.mid) + left.rad, right.rad)
    return Doubles(times(left.mid, right.mid), _raised(spread))


def inner_products(left: Doubles, right: Doubles) -> Doubles:
    """Returns leftᵀ·right for two large matrices, by one matrix product where `@` would take three.

    By Cauchy and Schwarz, each sum in the radius of `product` is at most the product of two columns' lengths.
    """
    size, spread = left_lengths = _column_lengths(left)
    right_lengths = left_lengths if right is left else _column_lengths(right)
    error = size * relative_error(len(left.mid)) + spread
    radius = np.array([error, size + spread]).T @ right_lengths
    return Doubles(left.mid.T @ right.mid, _raised(radius))


def _column_lengths(matrix: Doubles) -> FloatArray:
    return np.array([lengths(matrix.mid), lengths(matrix.rad)])


def lengths(columns: FloatArray) -> FloatArray:
    """Returns at least the Euclidean length of each column."""
    return _raised(np.sqrt(np.einsum("...ij,...ij->...j", columns, columns)))


def spectral_norm(matrices: Doubles) -> float:
    """Returns at least the spectral norm of every matrix, which is at most √(‖A‖₁·‖A‖∞)."""
    sizes = matrices.magnitude
    return float(above(np.sqrt(sizes.sum(axis=-1).max(initial=0) * sizes.sum(axis=-2).max(initial=0))))


def log_product(values: FloatArray) -> Doubles:
    """Returns the log of the product along the last axis, or NaN unless all are positive.

    No standard bounds the error of `log`, so a series replaces it. The product is m·2ᵉ with m in [½, 1), and each of
    its multiplications moves the log by less than 2·UNIT. With t = (m − 1)/(m + 1), log m = 2(t + t³/3 + …).
    As |t| ≤ ⅓, the tail after 18 terms is below UNIT, and the two roundings of t cost under 2·UNIT. No term passes
    through over 54 more, and |log m| < 0.7. That is under 64·UNIT in all. Adding e·log 2 costs under 4·UNIT·|e| more.
    """
    count = values.shape[-1]
    if not count:
        return Doubles.of(np.zeros(values.shape[:-1]))
    mantissas, exponents = np.frexp(np.where(values > 0, values, np.nan))
    twos = exponents.sum(axis=-1, dtype=np.int64)
    while mantissas.shape[-1] > 1:
        mantissas, exponents = np.frexp(np.multiply.reduceat(mantissas, range(0, mantissas.shape[-1], _RUN), axis=-1))
        twos += exponents.sum(axis=-1, dtype=np.int64)
    t = (mantissas[..., 0] - 1) / (mantissas[..., 0] + 1)
    mid = 2 * t * np.polyval(1 / _ODD, t * t) + twos * _LOG_2
    return Doubles(mid, above(UNIT * (64 + 2 * count + 4 * np.abs(twos))))
