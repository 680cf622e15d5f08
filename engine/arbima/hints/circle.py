"""Which MA roots seem to be on the unit circle, and the coordinates that the proof then uses."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from arbima.interval.solutions.circle import Factored
from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.parts import Reason, Unproved
from arbima.preparation.layout import Layout

_ON_CIRCLE = 1e-7  # this only picks the coordinates; a wrong pick fails the proof
_REPEATED = 1e-6  # the coordinates are singular at a repeated root
_COMPLEX_STEP = 1e-30


@dataclass(frozen=True)
class CircleChart:
    factor: Factored
    rough: list[float]  # its coordinates, from the roots in doubles

    def coordinates(self, coefficients: list[Fraction]) -> list[Fraction]:
        """They keep all the digits of `coefficients`, unless a pair on the circle has other pairs or a remainder."""
        factor = self.factor
        polynomial = [Fraction(1), *(-value for value in coefficients)]
        for sign in factor.signs:
            polynomial = _without_root(polynomial, sign)
        radii = [Fraction(1)] * len(factor.radii)
        if not factor.pairs:
            return radii + [-value for value in polynomial[1:]]
        if len(polynomial) == 3:
            return [*radii, -polynomial[1] / 2]
        return [Fraction(value) for value in self.rough]

    def jacobian(self) -> FloatArray:
        """Of the coefficients by the coordinates."""
        points = self.rough + 1j * _COMPLEX_STEP * np.eye(len(self.rough))
        return np.array([self._coefficients(point).imag for point in points]).T / _COMPLEX_STEP

    def _coefficients(self, point: NDArray[np.complex128]) -> NDArray[np.complex128]:
        factor = self.factor
        reals = len(factor.signs)
        radii = len(factor.radii)
        polynomial = np.array([1, *-point[radii + factor.pairs :]])
        for rho, sign in zip(point[:reals], factor.signs, strict=True):
            polynomial = np.convolve(polynomial, [1, -sign * rho])
        for rho, cosine in zip(point[reals:radii], point[radii:], strict=False):
            polynomial = np.convolve(polynomial, [1, -2 * cosine * rho, rho * rho])
        return -polynomial[1:]


def charts_of(layout: Layout, arma: FloatArray) -> list[CircleChart]:
    """One for each wholly free MA factor that seems to have a root on the circle."""
    free = layout.free_arma.tolist()
    _, ma, _, sma = layout.split(range(layout.arma_size))
    charts = []
    for places in (ma, sma):
        if not places or not set(places) <= set(free):
            continue
        inverse_roots = np.roots([1.0, *-arma[list(places)]])
        on = np.abs(np.abs(inverse_roots) - 1) < _ON_CIRCLE
        if not on.any():
            continue
        distances = np.abs(np.subtract.outer(inverse_roots[on], inverse_roots))
        if np.count_nonzero(distances < _REPEATED) > on.sum():
            raise Unproved(Reason.ON_BOUNDARY, "an MA root on the unit circle is repeated; try fewer differences")
        signs = [int(np.sign(root.real)) for root in inverse_roots[on] if root.imag == 0]
        cosines = [float(root.real) for root in inverse_roots[on] if root.imag > 0]
        remainder = -np.atleast_1d(np.poly(inverse_roots[~on])).real[1:]
        factor = Factored(free.index(places[0]), len(places), signs, len(cosines))
        charts.append(CircleChart(factor, [1.0] * len(factor.radii) + cosines + remainder.tolist()))
    return charts


def _without_root(polynomial: list[Fraction], sign: int) -> list[Fraction]:
    """The quotient by 1 − sign·B."""
    quotient = [polynomial[0]]
    for value in polynomial[1:-1]:
        quotient.append(value + sign * quotient[-1])
    return quotient
