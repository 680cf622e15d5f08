"""Every model of an order, as the image of the cube [−1, 1]ᵈ under a map that is affine in each coordinate."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

import numpy as np
from flint import arb
from numpy.typing import NDArray

from arbima.interval.arithmetic.balls import ball
from arbima.interval.arithmetic.doubles import Doubles
from arbima.interval.bound.matrices import precision_above, toeplitz
from arbima.model.inputs.numbers import FloatArray, IntArray
from arbima.preparation.layout import Layout

MARGIN = Decimal("1.0001")  # the least modulus of an AR root that is covered
FINE_MARGIN = Decimal("1.000001")  # the same, for a fit beside the circle
_Given = Decimal | Fraction | None  # None for a free coefficient


@dataclass(frozen=True)
class Factor:
    """One of φ, θ, Φ and Θ. Its coordinates are partial autocorrelations, unless some coefficients are fixed."""

    fixed: Doubles  # from lag 0, with zeros for the free coefficients
    free: list[int]  # lags
    reach: float  # the largest modulus of an inverse root
    first: int  # its first coordinate, among those of its side
    period: int

    @classmethod
    def of(cls, values: Sequence[_Given], reach: float, first: int, period: int) -> "Factor":
        fixed = Doubles.holding([ball(1), *(-ball(value or 0) for value in values)])
        return cls(fixed, [lag for lag, value in enumerate(values, 1) if value is None], reach, first, period)

    @cached_property
    def order(self) -> int:
        return len(self.fixed.mid) - 1

    def at(self, points: FloatArray) -> Doubles:
        """Its coefficients from lag 0, in its own variable."""
        own = points[..., self.first : self.first + len(self.free)]
        if len(self.free) == self.order:
            result = _from_partials(own)
            return result if self.reach == 1 else result * self._powers[0]
        steps = np.zeros((*own.shape[:-1], self.order + 1))
        steps[..., self.free] = -own
        return Doubles.of(steps) * self._binomials + self.fixed

    def excludes(self, vertices: FloatArray, centres: FloatArray) -> NDArray[np.bool_]:
        """True for a cell in which every polynomial is proved to have an inverse root beyond the reach.

        Q is positive semidefinite for all others, and zᵀQ⁺z is largest at a vertex. Any z will do.
        """
        if len(self.free) in (0, self.order):
            return np.zeros(len(vertices), dtype=bool)
        scale = self._powers[1]
        centre = (self.at(centres) * scale).mid
        z = np.linalg.eigh(precision_above(Doubles.of(centre), centre).mid)[1][..., :1]
        form = z.mT @ precision_above(self.at(vertices) * scale, centre) @ z
        return np.asarray((form.mid < -form.rad).all(axis=(1, 2, 3)))

    @cached_property
    def _powers(self) -> tuple[Doubles, Doubles]:
        reach = arb(self.reach)
        lags = range(self.order + 1)
        return Doubles.holding([reach**lag for lag in lags]), Doubles.holding([1 / reach**lag for lag in lags])

    @cached_property
    def _binomials(self) -> Doubles:
        """No coefficient is larger while the inverse roots are in the unit disc."""
        return Doubles.holding([ball(math.comb(self.order, lag)) for lag in range(self.order + 1)])


@dataclass(frozen=True)
class Side:
    """The AR or the MA side: a plain factor times a seasonal one."""

    plain: Factor
    seasonal: Factor
    degree: int  # r, to which both sides are padded

    @classmethod
    def of(cls, plain: Sequence[_Given], seasonal: Sequence[_Given], reach: float, period: int, degree: int) -> "Side":
        first = Factor.of(plain, reach, 0, 1)
        return cls(first, Factor.of(seasonal, reach, len(first.free), period), degree)

    @cached_property
    def size(self) -> int:
        return len(self.plain.free) + len(self.seasonal.free)

    @cached_property
    def lags(self) -> IntArray:
        """The coefficient at every other lag is zero."""
        seasons = np.arange(self.seasonal.order + 1) * self.seasonal.period
        return np.unique(seasons[:, None] + np.arange(self.plain.order + 1))

    def at(self, points: FloatArray) -> Doubles:
        plain = self.plain.at(points).moved(lambda x: self._spread(x, 1))
        if not self.seasonal.order:
            return plain
        period = self.seasonal.period
        size = self.degree + 1
        delayed = plain.moved(lambda x: toeplitz(x, size)[..., : self.seasonal.order * period + 1 : period])
        return (delayed @ self.seasonal.at(points)[..., None])[..., 0]

    def vertices(self, centres: FloatArray, halves: FloatArray) -> FloatArray:
        """Exact, since cells come from halving the cube fewer than 50 times a side."""
        signs = np.array(list(itertools.product((-1.0, 1.0), repeat=self.size)))
        return np.asarray(centres[:, None] + signs * halves[:, None])

    def excludes(self, centres: FloatArray, halves: FloatArray) -> NDArray[np.bool_]:
        vertices = self.vertices(centres, halves)
        centres = centres[:, None]
        return self.plain.excludes(vertices, centres) | self.seasonal.excludes(vertices, centres)

    def _spread(self, coefficients: FloatArray, period: int) -> FloatArray:
        result = np.zeros((*coefficients.shape[:-1], self.degree + 1))
        result[..., : coefficients.shape[-1] * period : period] = coefficients
        return result


@dataclass(frozen=True)
class ModelSpace:
    """A point has the AR side's coordinates, and then the MA side's."""

    ar: Side
    ma: Side
    margin: Decimal

    @classmethod
    def of(cls, layout: Layout, margin: Decimal) -> "ModelSpace":
        values: list[_Given] = [Decimal(0)] * layout.arma_size
        for slot in layout.slots:
            if slot.index < layout.arma_size:
                values[slot.index] = slot.fixed
        ar, ma, sar, sma = layout.split(values)
        period = layout.period
        degree = max(len(ar) + len(sar) * period, len(ma) + len(sma) * period, 1)
        reach = math.nextafter(float(1 / Fraction(margin)), math.inf)
        return cls(Side.of(ar, sar, reach, period, degree), Side.of(ma, sma, 1.0, period, degree), margin)

    @property
    def size(self) -> int:
        return self.ar.size + self.ma.size

    def split(self, points: FloatArray) -> tuple[FloatArray, FloatArray]:
        return points[..., : self.ar.size], points[..., self.ar.size :]

    def excludes(self, centres: FloatArray, halves: FloatArray) -> NDArray[np.bool_]:
        ar, ma = self.split(centres)
        ar_halves, ma_halves = self.split(halves)
        return self.ar.excludes(ar, ar_halves) | self.ma.excludes(ma, ma_halves)

    def arma(self, points: FloatArray) -> Doubles:
        """The coefficients, in the layout's order and the engine's sign."""
        ar, ma = self.split(points)
        parts = self.ar.plain.at(ar), self.ma.plain.at(ma), self.ar.seasonal.at(ar), self.ma.seasonal.at(ma)
        return -Doubles.joined([part[..., 1:] for part in parts], -1)


def _from_partials(partials: FloatArray) -> Doubles:
    """Levinson's recursion maps the closed cube onto the polynomials with no root inside the unit circle."""
    result = Doubles.of(np.ones((*partials.shape[:-1], 1)))
    zero = Doubles.of(np.zeros((*partials.shape[:-1], 1)))
    for j in range(partials.shape[-1]):
        longer = Doubles.joined([result, zero], -1)
        result = longer - longer[..., ::-1] * partials[..., j, None]
    return result
