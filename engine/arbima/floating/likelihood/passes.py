"""Single passes over the data, without derivatives."""

import math

import numpy as np

from arbima.floating.jit import driver, kernel
from arbima.floating.likelihood.arrays import GAIN, Problem, workspace
from arbima.floating.likelihood.filters import apply_filters
from arbima.floating.likelihood.objective import orthogonalise, sweep
from arbima.model.inputs.numbers import FloatArray

# What is left of a gap's effect, once the earlier values have explained it, is round-off below this.
_EXPLAINED = 1e-8


@driver
def run(
    problem: Problem, arma: FloatArray, regress: bool
) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray, FloatArray, float]:
    """The errors, weights and variances of a sweep; the mix and norms of the regression; and the log determinant."""
    work = workspace(problem, False)
    log_det, _ = sweep(problem, work, arma)
    if regress:
        orthogonalise(work.errors, work.weights, work.mix, work.norms)
        for row in range(problem.flat):
            log_det += math.log(work.norms[row])
    return work.errors, work.weights, work.variances, work.mix, work.norms, log_det


@driver
def final_gain(problem: Problem, arma: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Where the Chandrasekhar recursions end: the gain and its change."""
    work = workspace(problem, False)
    _, rotations = sweep(problem, work, arma)
    gain = work.polynomials[GAIN]
    return gain, work.state[0, rotations : rotations + len(gain)]


@driver
def filtered_rows(problem: Problem, point: FloatArray) -> FloatArray:
    """The rows of a problem with filters, at the denominators of this point."""
    work = workspace(problem, False)
    apply_filters(problem, work, point)
    return work.rows


@kernel
def equalise(errors: FloatArray, weights: FloatArray) -> None:
    """Scales each row of errors to equal variance, in place. Where there is no term, they become NaN."""
    for t in range(len(weights)):
        factor = math.sqrt(weights[t]) if weights[t] > 0 else math.nan
        for row in range(len(errors)):
            errors[row, t] *= factor


@kernel
def recursive_residuals(cases: FloatArray) -> FloatArray:
    """Of each case's last entry on its others, from the cases before it. NaN where it fixes a new coefficient."""
    length, size = cases.shape
    triangle = np.zeros((size, size))
    residuals = np.zeros(length)
    for t in range(length):
        case = cases[t]
        for i in range(size - 1):
            if math.isnan(case[-1]) or abs(case[i]) <= (0.0 if triangle[i, i] else _EXPLAINED):
                continue
            fresh = triangle[i, i] == 0.0
            radius = math.hypot(triangle[i, i], case[i])
            cosine = triangle[i, i] / radius
            sine = case[i] / radius
            for j in range(i, size):
                kept = triangle[i, j]
                triangle[i, j] = cosine * kept + sine * case[j]
                case[j] = cosine * case[j] - sine * kept
            if fresh:
                case[-1] = math.nan
        residuals[t] = case[-1]
    return residuals
