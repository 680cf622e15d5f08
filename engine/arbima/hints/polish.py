"""Taking a maximum of the likelihood from 16 digits to about 30, which spares the proof its Newton steps in balls."""

import math
from fractions import Fraction
from typing import NamedTuple

import numba
import numpy as np

from arbima.floating.double_double import Pairs, add_product
from arbima.floating.likelihood.slopes import LikelihoodSlopes, presample_size
from arbima.interval.data import BallDesign
from arbima.model.inputs.numbers import FloatArray
from arbima.preparation.design import Design

_ONE = np.ones((1, 1), dtype=np.complex128)
_MOST_STEPS = 6
# In standardised units:
_SPACING = 2.0**-45  # of the differences that give a Hessian
_FARTHEST = 1e-3  # a longer step is left to the proof, which can tell why it fails
_ACCURACY = 1e-32
# A gradient costs the square of the rows times their length. Beyond these, the proof's own steps are as cheap.
_MOST_ROWS = 60
_MOST_VALUES = 30_000


class Polished(NamedTuple):
    point: list[Fraction]  # the free parameters, in the data's units
    covariance: FloatArray  # the inverse Hessian, in standardised units


def is_worth_polishing(design: Design) -> bool:
    if numba.config.DISABLE_JIT or design.layout.filters or not design.layout.free:
        return False
    return presample_size(design) + len(design.gaps) <= _MOST_ROWS and len(design.response) <= _MOST_VALUES


def polished(
    data: BallDesign, start: list[Fraction], covariance: FloatArray | None, units: FloatArray
) -> Polished | None:
    """Newton's method from `start`, or None if it goes astray. `units` takes standardised steps to the data's units."""
    gradient = _Gradient(data, units)
    point = _pairs(start)
    slopes = gradient.at(point)
    if covariance is None or not np.isfinite(covariance).all():
        differences = [gradient.at(_moved(point, _SPACING * axis)) - slopes for axis in units.T]
        try:
            covariance = np.linalg.inv(np.array(differences) / _SPACING).astype(np.float64)
        except np.linalg.LinAlgError:
            return None
    previous = math.inf
    for _ in range(_MOST_STEPS):
        step = covariance @ slopes
        size = float(np.abs(step).max())
        if not size < _FARTHEST:
            return None
        if size > previous / 4:
            break
        point = _moved(point, -(units @ step))
        if previous < math.inf and size * (size / previous) < _ACCURACY:
            break
        previous = size
        slopes = gradient.at(point)
    return Polished([Fraction(x.real) + Fraction(x.imag) for x in point.tolist()], covariance)


class _Gradient:
    def __init__(self, data: BallDesign, units: FloatArray) -> None:
        layout = data.layout
        self.slopes = LikelihoodSlopes(data.design, data.double_doubles())
        self.units = units
        self.free = [slot.index for slot in layout.free]
        self.values = np.zeros(layout.size, dtype=np.complex128)
        fixed = {slot.index: Fraction(slot.fixed) for slot in layout.slots if slot.fixed is not None}
        self.values[list(fixed)] = _pairs(list(fixed.values()))

    def at(self, point: Pairs) -> FloatArray:
        """By the standardised free parameters."""
        self.values[self.free] = point
        return self.slopes.at(self.values)[self.free].real @ self.units


def _pairs(values: list[Fraction]) -> Pairs:
    return np.array([complex(float(x), float(x - Fraction(float(x)))) for x in values], dtype=np.complex128)


def _moved(point: Pairs, step: FloatArray) -> Pairs:
    moved = point.copy()
    add_product(moved[None], _ONE, step.astype(np.complex128)[None])
    return moved
