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
    flat: int  # how many gaps are rows, whose coefficients have a flat prior
    missing: NDArray[np.bool_]  # the gaps left to the Kalman filter; empty when it is not used
    differencing: FloatArray
    bounds: IntArray  # where each factor starts, and where the last ends: ar, ma, sar, sma, and any denominators
    period: int
    exact: bool  # not conditional
    determinant: bool  # whether the criterion is the likelihood, and not a sum of squares alone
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
    chart: FloatArray  # the angles, arma, its derivatives, and then room for the chart's own steps
    rows: FloatArray  # the problem's, with the filters applied
    outputs: FloatArray  # of each filter
    scratch: FloatArray  # two rows as long as an input


GAIN = 4
STEPS = 5
NOISE_FACTORS = 4  # the denominators come after them


@lean
def polynomial_length(problem: Problem, side: int) -> int:
    """Of φ(B)Φ(Bˢ) for side 0, and θ(B)Θ(Bˢ) for side 1."""
    bounds = problem.bounds
    return int(bounds[side + 1] - bounds[side] + (bounds[side + 3] - bounds[side + 2]) * problem.period + 1)


@inner
def workspace(problem: Problem, derivatives: bool) -> Work:
    count, length = problem.rows.shape
    ar = polynomial_length(problem, 0)
    ma = polynomial_length(problem, 1)
    if len(problem.missing):
        width = max(ar + len(problem.differencing), ma + 1)
        state = np.zeros((length // kalman.BLOCK + 1, width * width))
    else:
        width = max(ar, ma, narrow.WIDTH)
        state = np.zeros((2 if derivatives else 1, length + width))
    size = problem.bounds[-1]
    filters, input_length = problem.inputs.shape
    return Work(
        errors=np.zeros((count, length + width)),
        by_errors=np.zeros((problem.flat + 1 if derivatives else 0, length + width)),
        weights=np.zeros(length),
        variances=np.zeros(len(problem.missing)),
        by_variances=np.zeros(length if derivatives else 0),
        state=state,
        polynomials=np.zeros((6, width)),
        by_polynomials=np.zeros((4, width)),
        mix=np.zeros((count, count)),
        norms=np.zeros(count),
        chart=np.zeros((size + 9 if derivatives else 0, size + 1)),
        rows=np.zeros((count, length)) if len(problem.taps) else problem.rows,
        outputs=np.zeros((filters, input_length)),
        scratch=np.zeros((2, input_length)),
    )
