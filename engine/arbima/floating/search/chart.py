"""The coordinates in which the optimisers move.

A factor whose lags are all free is written by its partial autocorrelations, and those as sines. Every point is then
stationary and invertible, and an optimum on the unit circle is an ordinary minimum. A factor with fixed or absent lags
keeps its coefficients, and a barrier holds it inside the region.
"""

import math
from typing import NamedTuple

from arbima.floating.jit import lean
from arbima.floating.likelihood.arrays import NOISE_FACTORS, Problem, Work
from arbima.floating.likelihood.objective import objective
from arbima.floating.spectrum import half_spectrum, half_spectrum_adjoint, reflect
from arbima.floating.vectors import add, assign, clear
from arbima.model.inputs.numbers import FloatArray, IntArray

PLAIN = 0
WALLED = 1
SINES = 2
_DENOMINATOR_REACH = 1 - 1e-7  # at 1 a constant input has no steady output


class Chart(NamedTuple):
    anchor: FloatArray  # a stationary and invertible arma vector with the fixed values in place
    free: IntArray
    modes: IntArray  # of each factor
    barrier: float  # its weight
    reach: float = 1.0  # the largest AR partial autocorrelation; at 1 there is no stationary process to evaluate


@lean
def charted(problem: Problem, work: Work, chart: Chart, point: FloatArray, gradient: FloatArray) -> tuple[float, float]:
    """The objective and the log determinant at a point of the chart. Sets the gradient."""
    size = len(chart.anchor)
    bounds = problem.bounds
    scratch = work.chart[3:]
    angles = work.chart[0, :size]
    arma = work.chart[1, :size]
    by_arma = work.chart[2, :size]
    to_arma(chart, bounds, point, angles, arma)
    value, log_det = objective(problem, work, arma, by_arma)
    for factor in range(len(chart.modes)):
        low = bounds[factor]
        high = bounds[factor + 1]
        if chart.modes[factor] == WALLED:
            value += _barrier(arma[low:high], chart.barrier, by_arma[low:high], scratch)
        elif chart.modes[factor] == SINES and high > low:
            _sines_adjoint(angles[low:high], _reach(chart, factor), by_arma[low:high], scratch)
    for i in range(len(point)):
        gradient[i] = by_arma[chart.free[i]]
    return value, log_det


@lean
def to_arma(chart: Chart, bounds: IntArray, point: FloatArray, angles: FloatArray, arma: FloatArray) -> None:
    """`angles` becomes the point with the fixed entries put in."""
    assign(angles, chart.anchor)
    for i in range(len(point)):
        angles[chart.free[i]] = point[i]
    assign(arma, angles)
    for factor in range(len(chart.modes)):
        if chart.modes[factor] == SINES:
            for index in range(bounds[factor], bounds[factor + 1]):
                arma[index] = _reach(chart, factor) * math.sin(angles[index])
                reflect(arma, bounds[factor], index - 1, -arma[index], 1.0)


@lean
def to_point(chart: Chart, bounds: IntArray, given: FloatArray, point: FloatArray, scratch: FloatArray) -> None:
    """A factor that is not strictly inside the region is drawn in until it is."""
    arma = scratch[0]
    assign(arma, chart.anchor)
    for i in range(len(point)):
        arma[chart.free[i]] = given[chart.free[i]]
    for factor in range(len(chart.modes)):
        low = bounds[factor]
        high = bounds[factor + 1]
        if chart.modes[factor] != PLAIN:
            sines = chart.modes[factor] == SINES
            partials = scratch[1, low:high]
            _draw_in(arma[low:high], chart.anchor[low:high], sines, _reach(chart, factor), partials)
    for i in range(len(point)):
        point[i] = arma[chart.free[i]]


@lean
def _reach(chart: Chart, factor: int) -> float:
    if factor >= NOISE_FACTORS:
        return _DENOMINATOR_REACH
    return 1.0 if factor % 2 else chart.reach


@lean
def _sines_adjoint(angles: FloatArray, reach: float, gradient: FloatArray, stages: FloatArray) -> None:
    """Row k of `stages` is made to hold the coefficients of order k."""
    order = len(angles)
    for k in range(order):
        assign(stages[k + 1], stages[k])
        stages[k + 1, k] = reach * math.sin(angles[k])
        reflect(stages[k + 1], 0, k - 1, -stages[k + 1, k], 1.0)
    for k in range(order - 1, -1, -1):
        for j in range(k):
            gradient[k] -= gradient[j] * stages[k, k - 1 - j]
        gradient[k] *= reach * math.cos(angles[k])
        reflect(gradient, 0, k - 1, -stages[k + 1, k], 1.0)


@lean
def _barrier(coefficients: FloatArray, weight: float, gradient: FloatArray, scratch: FloatArray) -> float:
    """`weight` times the log variance of the AR process with these coefficients, which is infinite at the circle."""
    for row in range(6):
        clear(scratch[row])
    size = len(coefficients) + 1
    polynomial = scratch[0, :size]
    half = scratch[1, :size]
    steps = scratch[2, :size]
    by_polynomial = scratch[3, :size]
    by_half = scratch[4, :size]
    one = scratch[5, :1]
    by_one = scratch[5, 1:2]
    polynomial[0] = one[0] = 1.0
    add(polynomial[1:], -1.0, coefficients)
    if not (half_spectrum(polynomial, one, half, steps) and half[0] > 0):
        return math.inf
    by_half[0] = weight / half[0]
    half_spectrum_adjoint(half, steps, one, by_half, by_polynomial, by_one)
    add(gradient, -1.0, by_polynomial[1:])
    return weight * math.log(2 * half[0])


@lean
def _draw_in(coefficients: FloatArray, anchor: FloatArray, sines: bool, reach: float, partials: FloatArray) -> None:
    pull = 1e-10
    while pull < 1 and not _step_down(coefficients, partials, reach):
        for j in range(len(coefficients)):
            kept = (1 - pull) ** (j + 1.0) if sines else 1 - pull
            coefficients[j] = anchor[j] + kept * (coefficients[j] - anchor[j])
        # A start that was far outside is put well inside.
        pull = pull * 4 if pull < 1e-3 else pull * 2 + 0.05
    if pull >= 1:
        assign(coefficients, anchor)
        _step_down(coefficients, partials, reach)
    if sines:
        for j in range(len(coefficients)):
            coefficients[j] = math.asin(partials[j] / reach)


@lean
def _step_down(coefficients: FloatArray, partials: FloatArray, reach: float) -> bool:
    """Whether every partial autocorrelation is smaller than `reach`."""
    assign(partials, coefficients)
    for k in range(len(partials) - 1, -1, -1):
        if not abs(partials[k]) < reach:
            return False
        reflect(partials, 0, k - 1, partials[k], 1.0 / (1.0 - partials[k] * partials[k]))
    return True
