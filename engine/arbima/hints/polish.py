"""Taking a maximum of the likelihood from 16 digits to about 30, which spares the proof its Newton steps in balls."""

import math
from fractions import Fraction
from typing import NamedTuple

import numba
import numpy as np

from arbima.floating.double_double import Pairs, add_product
from arbima.floating.likelihood.slopes import LikelihoodSlopes, presample_size
from arbima.interval.arithmetic.ladder import check_time
from arbima.interval.data import BallDesign
from arbima.model.inputs.numbers import FloatArray
from arbima.preparation.design import Design

_ONE = np.ones((1, 1), dtype=np.complex128)
_MOST_STEPS = 6
# In standardised units:
_SPACING = 2.0**-45  # of the differences that give a Hessian
_FARTHEST = 1e-3  # a longer step is left to the proof, which can tell why it fails
_ACCURACY = 1e-32
_MOST_GAPS = 50  # beyond these, or the presample if it is longer, the proof's own steps are cheaper
_MOST_PRODUCTS = 1e9  # of the rows, squared, by their length: a gradient then takes a second or two
_MOST_CELLS = 2e6  # of the rows by their length


class Polished(NamedTuple):
    point: list[Fraction]  # the free parameters, in the data's units
    covariance: FloatArray  # the inverse Hessian, in standardised units


def is_worth_polishing(design: Design) -> bool:
    if numba.config.DISABLE_JIT or design.layout.filters or not design.layout.free:
        return False
    if design.layout.constant is not None:
        return False
    presample = presample_size(design)
    rows = max(presample + len(design.gaps), design.layout.orders[0] + design.layout.orders[2] * design.layout.period)
    cells = (rows + 1) * (presample + len(design.response))
    return len(design.gaps) <= max(_MOST_GAPS, presample) and cells <= _MOST_CELLS and rows * cells <= _MOST_PRODUCTS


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
        if not 0 < size <= previous / 4:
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
        check_time()
        self.values[self.free] = point
        return self.slopes.at(self.values)[self.free].real @ self.units


def _pairs(values: list[Fraction]) -> Pairs:
    return np.array([complex(float(x), float(x - Fraction(float(x)))) for x in values], dtype=np.complex128)


def _moved(point: Pairs, step: FloatArray) -> Pairs:
    moved = point.copy()
    add_product(moved[None], _ONE, step.astype(np.complex128)[None])
    return moved
