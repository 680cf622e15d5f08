"""Two routes to the same predictions: one for most models, and one that needs only O(n + r) memory."""

import numpy as np

from arbima.floating.criterion import Criterion
from arbima.floating.likelihood.passes import final_gain, run
from arbima.floating.likelihood.problem import degrees, gap_effects, pose, pose_future, rows_are_cheaper
from arbima.floating.process import arma_filter
from arbima.model.inputs.numbers import FloatArray
from arbima.preparation.design import Design
from arbima.preparation.polynomials import expanded

_COST_OF_A_LEAD = 30_000  # of one turn of a Python loop, in multiplications
_ONE = np.ones(1)


def gains_are_cheaper(design: Design, horizon: int) -> bool:
    width = max(degrees(design)) + 1
    kalman_cost = len(design.response) * width**2 + horizon * (width + design.model.lost) ** 2
    gains_cost = (horizon + len(design.gaps) + 3) * (_COST_OF_A_LEAD + 4 * horizon)
    return gains_cost < kalman_cost and rows_are_cheaper(design)


def by_kalman(design: Design, arma: FloatArray, beta: FloatArray, horizon: int) -> tuple[FloatArray, FloatArray]:
    """The future is a run of gaps."""
    errors, _, variances, _, norms, _ = run(pose_future(design, beta, horizon), arma, True)
    future = slice(len(design.response), len(design.response) + horizon)
    return _combined(errors[:, future], norms, variances[future])


def by_gains(design: Design, arma: FloatArray, beta: FloatArray, horizon: int) -> tuple[FloatArray, FloatArray]:
    """The Chandrasekhar recursions run on, and each future innovation reaches later values through its gain."""
    problem = pose(design, Criterion.LIKELIHOOD, beta)
    length = len(design.response)
    errors, _, _, mix, norms, _ = run(problem, arma, True)
    gain, change = final_gain(problem, arma)
    if not gain[0] > 0:
        return np.full(horizon, np.nan), np.full(horizon, np.nan)
    echo = np.convolve(expanded(design.layout, arma)[0], design.differencing)
    padding = np.zeros(horizon)
    variance = np.zeros(horizon)

    def levels(filtered: FloatArray, count: int = horizon) -> FloatArray:
        return arma_filter(_ONE, echo, np.concatenate((filtered, padding))[:count])

    for lead in range(horizon):
        variance[lead:] += levels(gain, horizon - lead) ** 2 / gain[0]
        partial = change[0] / gain[0]
        rotated = change - partial * gain
        gain = gain - partial * change
        change = np.append(rotated[1:], 0.0)
    # The padding of `errors` holds minus the predictions. A recent gap also reaches the future through differencing.
    ahead = np.array([levels(row) for row in errors[:, length:]])
    for index, effect in enumerate(gap_effects(design.differencing, design.gaps - length, horizon)):
        if effect.any():
            ahead += np.outer(mix[:, index], arma_filter(_ONE, design.differencing, effect))
    return _combined(ahead, norms, variance)


def _combined(ahead: FloatArray, norms: FloatArray, variance: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The last row is the response's. The others are those of gaps, whose errors add to the variance."""
    return -ahead[-1], variance + (ahead[:-1] ** 2 / norms[:-1, None]).sum(axis=0)
