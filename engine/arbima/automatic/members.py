"""What the search and the forecast both need of a member."""

import numpy as np

from arbima.floating.criterion import Criterion
from arbima.floating.likelihood.problem import pass_cost, pose
from arbima.floating.process import psi_weights
from arbima.model.errors import ArbimaError
from arbima.model.inputs.numbers import FloatArray
from arbima.preparation.design import Design
from arbima.preparation.polynomials import expanded

_SLOWEST = 4e9  # multiplications a pass


def checked_cost(design: Design) -> float:
    """Returns the multiplications of one pass. It refuses a member that would take too long."""
    cost = pass_cost(pose(design, Criterion.LIKELIHOOD))
    if cost > _SLOWEST:
        raise ArbimaError("too_large", "Its season is too long for a series with so many values and gaps.")
    return cost


def psi_of(design: Design, arma: FloatArray, count: int) -> FloatArray:
    """Returns the weights of the last shocks in the undifferenced series, from lag 0."""
    ar, ma = expanded(design.layout, arma)
    return psi_weights(np.convolve(ar, design.differencing), ma, count)
