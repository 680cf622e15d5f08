"""Newton steps that finish an optimum, and the inverse Hessian there.

The Hessian is made by differencing the analytic gradient along its own eigenvectors, each in units of its standard
error. Its accuracy is then the same in every direction, however ill-conditioned it is. The eigenvectors are the rows of
`axes`, whose last entries say how the regression coefficients follow.
"""

import math

import numpy as np

from arbima.floating.jit import driver, inlined, lean
from arbima.floating.likelihood.arrays import Problem, Work, workspace
from arbima.floating.search.chart import Chart, charted, to_arma
from arbima.floating.vectors import add, assign, clear, dot, largest, rescale
from arbima.model.inputs.numbers import FloatArray

STRICT, SINGULAR, UNFINISHED = range(3)

# The nodes of a difference, in spacings; and the weights of their slopes that make four of them right to fourth order.
_OFFSETS = (1.0, -1.0, 2.0, -2.0)
_FOUR_NODE_WEIGHTS = (2 / 3, 2 / 3, -1 / 6, -1 / 6)

_ROUNDS = 10
_FIRST_SPACING = 1e-6
# In standard errors: how far the optimum may lie from where the Hessian was made; and how far, when round-off in the
# gradient keeps the last steps from shrinking.
_NEAR = 1e-7
_NEAR_ENOUGH = 1e-4
# A direction in which a coefficient's standard error passes this is flat.
_FLAT = 1e3


@driver
def polish(
    problem: Problem, chart: Chart, moves: int, tolerance: float, spacing: float, nodes: int
) -> tuple[int, int, float, float, float, FloatArray, FloatArray, FloatArray]:
    """Moves from the chart's anchor, in at most `moves` steps, to within `tolerance` standard errors of the optimum.

    The differences have 2 or 4 nodes, `spacing` standard errors apart. Returns the outcome, the steps taken, a guess at
    the Hessian's relative error, S, the log determinant, arma, beta, and the covariance of the free ones.
    """
    work = workspace(problem, True)
    size = len(chart.free)
    count = len(problem.rows) - problem.flat - 1
    vectors = np.zeros((6, size))
    axes = np.zeros((size, size + count))
    hessian = np.zeros((size, size))
    arma = np.zeros(len(chart.anchor))
    beta = np.zeros(count)
    covariance = np.zeros((size + count, size + count))
    for i in range(size):
        vectors[0, i] = chart.anchor[chart.free[i]]
        axes[i, i] = 1 / math.sqrt(problem.terms)
    outcome, taken, error = _iterate(problem, work, chart, vectors, axes, hessian, moves, tolerance, spacing, nodes)
    _, log_det = charted(problem, work, chart, vectors[0], vectors[1])
    to_arma(chart, problem.bounds, vectors[0], work.chart[0], arma)
    add(beta, -1.0, work.mix[-1, problem.flat :])
    _covariance(problem, work, axes, covariance)
    return outcome, taken, error, work.norms[-1], log_det, arma, beta, covariance


@lean
def _iterate(
    problem: Problem,
    work: Work,
    chart: Chart,
    vectors: FloatArray,
    axes: FloatArray,
    hessian: FloatArray,
    moves: int,
    tolerance: float,
    spacing: float,
    nodes: int,
) -> tuple[int, int, float]:
    point = vectors[0]
    gradient = vectors[1]
    direction = vectors[2]
    curvatures = vectors[5]
    if not len(point):
        return STRICT, 0, 0.0
    value, _ = charted(problem, work, chart, point, gradient)
    if not value < math.inf:
        return UNFINISHED, 0, math.inf
    taken = 0
    distance = math.inf
    flat = False
    for attempt in range(_ROUNDS):
        # The first round only finds the axes.
        step = spacing if attempt else _FIRST_SPACING
        count = nodes if attempt else 1
        error = _differences(problem, work, chart, vectors, axes, hessian, step, count)
        if error == math.inf:
            break
        error = max(error, _diagonalise(hessian, axes))
        settled, flat = _normalise(hessian, axes, curvatures)
        moved = 0.0
        for _ in range(6):
            distance = _aim(axes, curvatures, gradient, direction)
            if distance <= tolerance or taken >= moves:
                break
            step, value = _advance(problem, work, chart, vectors, axes, value, distance)
            moved += step * distance
            if step > 0:
                taken += 1
            if step < 1:
                break
        near = max(tolerance, _NEAR if attempt < 3 else _NEAR_ENOUGH)
        if attempt > 0 and settled and moved <= near and (distance <= max(near, _NEAR_ENOUGH) or moves == 0):
            return STRICT, taken, error
        if attempt > 1 and (flat or moved == 0):
            break
    return SINGULAR if flat else UNFINISHED, taken, math.inf


@inlined
def _advance(
    problem: Problem, work: Work, chart: Chart, vectors: FloatArray, axes: FloatArray, value: float, distance: float
) -> tuple[float, float]:
    """Takes as much of the Newton step as helps. Returns that share, and the new value."""
    point = vectors[0]
    gradient = vectors[1]
    direction = vectors[2]
    trial = vectors[3]
    new_gradient = vectors[4]
    step = min(1.0, 0.5 / largest(direction))
    close = distance < 1e-3
    for _ in range(2 if close else 8):
        assign(trial, point)
        add(trial, step, direction)
        new, _ = charted(problem, work, chart, trial, new_gradient)
        helps = new < value
        if close:  # the value then changes by less than its round-off, but the gradient still shrinks
            helps = new < value + 1e-6 and _size(axes, new_gradient) < distance * (1 - step / 4)
        if helps:
            assign(point, trial)
            assign(gradient, new_gradient)
            return step, new
        step /= 4
    return 0.0, value


@inlined
def _differences(
    problem: Problem,
    work: Work,
    chart: Chart,
    vectors: FloatArray,
    axes: FloatArray,
    hessian: FloatArray,
    spacing: float,
    nodes: int,
) -> float:
    """Sets the Hessian in the basis of `axes`, and how beta follows each.

    Returns the square of the largest second difference, which is of the order of the error; or infinity if some axis
    has no room.
    """
    point = vectors[0]
    gradient = vectors[1]
    bend = vectors[2]
    trial = vectors[3]
    other = vectors[4]
    error = 0.0
    for i in range(len(point)):
        step = spacing
        node = 0
        follow = axes[i, len(point) :]
        while node < nodes:
            if node == 0:
                clear(hessian[i])
                clear(follow)
                clear(bend)
            offset = step * _OFFSETS[node]
            weight = (_FOUR_NODE_WEIGHTS[node] if nodes == 4 else 1 / nodes) / offset
            assign(trial, point)
            add(trial, offset, axes[i])
            value, _ = charted(problem, work, chart, trial, other)
            if value < math.inf:
                add(other, -1.0, gradient)
                add(bend, 1 / step, other)
                for j in range(len(point)):
                    hessian[i, j] += weight * dot(other, axes[j])
                if nodes > 1:
                    add(follow, -weight, work.mix[-1, problem.flat :])
                node += 1
            elif step > 1e-9:
                step = step / 30
                node = 0
            else:
                return math.inf
        error = max(error, _size(axes, bend) ** 2)
    return error


@lean
def _covariance(problem: Problem, work: Work, axes: FloatArray, covariance: FloatArray) -> None:
    """That of beta is what it would be for known arma, plus what it takes on by following arma."""
    size = len(axes)
    for i in range(len(covariance)):
        for axis in range(size):
            add(covariance[i], axes[axis, i], axes[axis])
        if i < size:
            continue
        for row in range(problem.flat, len(work.norms) - 1):
            mix = work.mix[row, problem.flat :]
            add(covariance[i, size:], mix[i - size] * work.norms[-1] / (problem.terms * work.norms[row]), mix)


@lean
def _diagonalise(matrix: FloatArray, axes: FloatArray) -> float:
    """Jacobi rotations, which turn the rows of `axes` into eigenvectors. Returns the asymmetry of `matrix`."""
    size = len(matrix)
    asymmetry = 0.0
    for i in range(size):
        for j in range(i):
            asymmetry = max(asymmetry, abs(matrix[i, j] - matrix[j, i]))
            matrix[i, j] = matrix[j, i] = (matrix[i, j] + matrix[j, i]) / 2
    for _ in range(30):
        turned = False
        for i in range(size):
            for j in range(i):
                if matrix[i, j] ** 2 > 1e-22 * abs(matrix[i, i] * matrix[j, j]):
                    angle = math.atan(2 * matrix[i, j] / (matrix[i, i] - matrix[j, j])) / 2
                    cosine = math.cos(angle)
                    sine = math.sin(angle)
                    turned = True
                    _rotate(axes, i, j, cosine, sine)
                    _rotate(matrix, i, j, cosine, sine)
                    for k in range(size):
                        one = matrix[k, i]
                        other = matrix[k, j]
                        matrix[k, i] = cosine * one + sine * other
                        matrix[k, j] = cosine * other - sine * one
                    matrix[i, j] = matrix[j, i] = 0.0
        if not turned:
            break
    return asymmetry


@lean
def _rotate(rows: FloatArray, i: int, j: int, cosine: float, sine: float) -> None:
    for k in range(rows.shape[1]):
        one = rows[i, k]
        other = rows[j, k]
        rows[i, k] = cosine * one + sine * other
        rows[j, k] = cosine * other - sine * one


@lean
def _normalise(diagonal: FloatArray, axes: FloatArray, curvatures: FloatArray) -> tuple[bool, bool]:
    """Scales each axis to unit curvature. Says whether all were near that already, and whether any is flat."""
    settled = True
    flat = False
    for i in range(len(axes)):
        curvatures[i] = diagonal[i, i]
        factor = 1 / math.sqrt(abs(curvatures[i]))
        room = _FLAT / largest(axes[i, : len(axes)])
        rescale(axes[i], min(factor, room))
        settled = settled and 0.01 < curvatures[i] < 4
        flat = flat or factor >= room
    return settled and not flat, flat


@lean
def _aim(axes: FloatArray, curvatures: FloatArray, gradient: FloatArray, direction: FloatArray) -> float:
    """Sets the Newton step, and returns its length in standard errors. It goes downhill from a saddle too."""
    clear(direction)
    total = 0.0
    for i in range(len(axes)):
        along = dot(gradient, axes[i])
        if curvatures[i] < 0:
            along = math.copysign(max(abs(along), 0.3), along)
        add(direction, -along, axes[i])
        total += along * along
    return math.sqrt(total)


@lean
def _size(axes: FloatArray, gradient: FloatArray) -> float:
    total = 0.0
    for i in range(len(axes)):
        total += dot(gradient, axes[i]) ** 2
    return math.sqrt(total)
