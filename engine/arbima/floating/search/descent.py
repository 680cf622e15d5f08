"""BFGS descents from many starts. Those that are bound for a known optimum, or are slow and far behind, stop early."""

import math

import numpy as np

from arbima.floating.jit import driver, inlined, lean
from arbima.floating.likelihood.arrays import Problem, Work, workspace
from arbima.floating.search.chart import Chart, charted, to_arma, to_point
from arbima.floating.vectors import add, assign, clear, dot, largest, rescale
from arbima.model.inputs.numbers import FloatArray

# The columns of a table of runs. The rest of each row is its point: arma, and then any denominators.
VALUE, STATE, ITERATIONS, ARMA = range(4)
# The states of a run.
STOPPED = 0.0
CONVERGED = 1.0
DROPPED = 2.0

_LONGEST_STEP = 0.5
_TRIALS = 24
# Wolfe's conditions: the share of the promised fall that a step must give, and of the slope that it may leave.
_ENOUGH_FALL = 1e-4
_ENOUGH_FLATTENING = 0.9
# A run has joined a known optimum when it is this near in value, and this near in every coefficient.
_NEAR_VALUE = 0.3
_NEAR_POINT = 0.04
# A slow run is hopeless when this many more steps at its recent pace would leave it this far behind another.
_PATIENCE = 20
_BEHIND = 0.5
_PACE_MEMORY = 0.5  # the share of its pace that a run keeps from one step to the next


@driver
def descend(
    problem: Problem, chart: Chart, runs: FloatArray, first: int, most: int, tolerance: float, grace: int
) -> None:
    """Moves each run from row `first` on, until it gains less than `tolerance` or has had `most` iterations in all.

    After `grace` steps, a run may be dropped for being too slow.
    """
    work = workspace(problem, True)
    size = len(chart.free)
    vectors = np.zeros((6, size))
    inverse = np.zeros((size, size))  # of the Hessian
    for row in range(first, len(runs)):
        _descend(problem, work, chart, runs[:row], runs[row], vectors, inverse, most, tolerance, grace)


@lean
def _descend(
    problem: Problem,
    work: Work,
    chart: Chart,
    earlier: FloatArray,
    run: FloatArray,
    vectors: FloatArray,
    inverse: FloatArray,
    most: int,
    tolerance: float,
    grace: int,
) -> None:
    point = vectors[0]
    gradient = vectors[1]
    direction = vectors[2]
    new_gradient = vectors[3]
    to_point(chart, problem.bounds, run[ARMA:], point, work.chart)
    value, _ = charted(problem, work, chart, point, gradient)
    _forget(inverse, problem.terms)
    slope = _aim(inverse, gradient, direction, problem.terms)
    pace = 0.0
    steps = 0
    run[STATE] = STOPPED
    while value < math.inf and run[STATE] == STOPPED and run[ITERATIONS] < most:
        reached = _line_search(problem, work, chart, vectors, value, slope)
        gain = value - reached
        value = reached
        steps += 1
        if gain == 0:
            run[STATE] = CONVERGED
            break
        run[ITERATIONS] += 1
        add(point, 1.0, direction)
        _update(inverse, direction, gradient, new_gradient, vectors[4])
        slope = _aim(inverse, gradient, direction, problem.terms)
        pace = max(gain, _PACE_MEMORY * pace)
        if max(gain, -slope) < tolerance:
            run[STATE] = CONVERGED
        elif _is_needless(earlier, work.chart[1], value, pace if steps > grace else math.inf):
            run[STATE] = DROPPED
    run[VALUE] = value
    to_arma(chart, problem.bounds, point, work.chart[0], run[ARMA:])


@lean
def _is_needless(earlier: FloatArray, arma: FloatArray, value: float, pace: float) -> bool:
    """Whether a run is too slow to catch an earlier one, or has all but reached its optimum."""
    for row in range(len(earlier)):
        behind = value - earlier[row, VALUE]
        if behind > _BEHIND + _PATIENCE * pace:
            return True
        if earlier[row, STATE] == CONVERGED and 0 <= behind < _NEAR_VALUE:
            known = earlier[row, ARMA:]
            distance = 0.0
            for i in range(len(known)):
                distance = max(distance, abs(arma[i] - known[i]))
            if distance < _NEAR_POINT:
                return True
    return False


@inlined
def _line_search(problem: Problem, work: Work, chart: Chart, vectors: FloatArray, value: float, slope: float) -> float:
    """Scales the direction to a step that lowers the value enough, and sets the gradient there. Returns the value.

    A bad trial point has an infinite value, and so only shortens the step.
    """
    point = vectors[0]
    direction = vectors[2]
    new_gradient = vectors[3]
    trial = vectors[4]
    trial_gradient = vectors[5]
    longest = _LONGEST_STEP / largest(direction)
    step = min(1.0, longest)
    taken = 0.0
    reached = value
    shortened = False
    for _ in range(_TRIALS):
        if not -step * slope > 1e-15 * (abs(value) + problem.terms):  # no gain could be told from round-off
            break
        assign(trial, point)
        add(trial, step, direction)
        new, _ = charted(problem, work, chart, trial, trial_gradient)
        if new < reached and new <= value + _ENOUGH_FALL * step * slope:
            taken = step
            reached = new
            assign(new_gradient, trial_gradient)
            if dot(new_gradient, direction) > _ENOUGH_FLATTENING * slope or step >= longest or shortened:
                break
            step = min(4 * step, longest)
        elif taken > 0:
            break
        else:
            shortened = True
            parabola_minimum = -step * slope / (2 * (new - value - step * slope))  # as a share of the step
            step *= max(0.1, min(0.5, parabola_minimum))
    rescale(direction, taken)
    return reached


@lean
def _forget(inverse: FloatArray, terms: int) -> None:
    """The arcsine of a partial autocorrelation has a variance of about 1/terms."""
    for i in range(len(inverse)):
        clear(inverse[i])
        inverse[i, i] = 1 / terms


@lean
def _aim(inverse: FloatArray, gradient: FloatArray, direction: FloatArray, terms: int) -> float:
    """Sets the quasi-Newton direction, and returns the slope along it."""
    for _ in range(2):
        for i in range(len(gradient)):
            direction[i] = -dot(inverse[i], gradient)
        if dot(direction, gradient) < 0:
            break
        _forget(inverse, terms)  # round-off has spoiled it
    return dot(direction, gradient)


@lean
def _update(inverse: FloatArray, step: FloatArray, gradient: FloatArray, new: FloatArray, image: FloatArray) -> None:
    """The BFGS update. `gradient` becomes `new`."""
    rescale(gradient, -1.0)
    add(gradient, 1.0, new)
    curvature = dot(step, gradient)
    if curvature > 0:
        for i in range(len(step)):
            image[i] = dot(inverse[i], gradient) / curvature
        along = (1 + dot(image, gradient)) / curvature
        for i in range(len(step)):
            for j in range(len(step)):
                inverse[i, j] += (along * step[i] - image[i]) * step[j] - step[i] * image[j]
    assign(gradient, new)
