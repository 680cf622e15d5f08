"""What the kernels are given, and the space that they work in."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arbima.floating.jit import inner, lean
from arbima.floating.likelihood import kalman, narrow
from arbima.model.inputs.numbers import FloatArray, IntArray


class Problem(NamedTuple):
    """A design and a criterion as plain arrays."""

    rows: FloatArray  # the effects of `flat` gaps, then the regression columns, then the response
    flat: int
    missing: NDArray[np.bool_]  # the gaps left to the Kalman filter; empty when it is not used
    differencing: FloatArray
    bounds: IntArray  # where each factor starts, and where the last ends: ar, ma, sar, sma, and any denominators
    period: int
    exact: bool
    determinant: bool
    first: int  # the first term of a conditional sum
    terms: int
    inputs: FloatArray  # of the filters whose denominators are searched for, as `Drives` has them
    taps: NDArray[np.void]


class Work(NamedTuple):
    """Made once for a whole descent. Here and throughout, by_x is the derivative of the criterion by x."""

    errors: FloatArray  # the innovations of each row, padded on the right
    by_errors: FloatArray
    weights: FloatArray  # 1/variance of each innovation; 0 where there is no term
    variances: FloatArray  # from the Kalman filter only
    by_variances: FloatArray
    state: FloatArray  # what the filter needs in order to run backwards
    polynomials: FloatArray  # b, φ, θ and the echo; then the gain, and φ stepped down
    by_polynomials: FloatArray
    mix: FloatArray  # as `orthogonalise` leaves them
    norms: FloatArray
    chart: FloatArray
    rows: FloatArray  # the problem's, with the filters applied
    outputs: FloatArray  # of each filter
    scratch: FloatArray  # two rows as long as an input


GAIN, STEPS = 4, 5
NOISE_FACTORS = 4  # the denominators come after them


@lean
def polynomial_length(problem: Problem, side: int) -> int:
    """Of φ(B)Φ(Bˢ) for side 0, and θ(B)Θ(Bˢ) for side 1."""
    bounds = problem.bounds
    return int(bounds[side + 1] - bounds[side] + (bounds[side + 3] - bounds[side + 2]) * problem.period + 1)


@inner
def workspace(problem: Problem, derivatives: bool) -> Work:
    count, length = problem.rows.shape
    ar, ma = polynomial_length(problem, 0), polynomial_length(problem, 1)
    if len(problem.missing):
        width = max(ar + len(problem.differencing), ma + 1)
        state = np.zeros((length // kalman.BLOCK + 1, width * width))
    else:
        width = max(ar, ma, narrow.WIDTH)
        state = np.zeros((1 + derivatives, length + width))
    return Work(
        np.zeros((count, length + width)),
        np.zeros((derivatives * (problem.flat + 1), length + width)),
        np.zeros(length),
        np.zeros(len(problem.missing)),
        np.zeros(derivatives * length),
        state,
        np.zeros((6, width)),
        np.zeros((4, width)),
        np.zeros((count, count)),
        np.zeros(count),
        np.zeros((problem.bounds[-1] + 9 if derivatives else 0, problem.bounds[-1] + 1)),
        np.zeros((count, length)) if len(problem.taps) else problem.rows,
        np.zeros((len(problem.inputs), problem.inputs.shape[1])),
        np.zeros((2, problem.inputs.shape[1])),
    )
