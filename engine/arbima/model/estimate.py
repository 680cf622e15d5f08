"""What a method finds in doubles. A proof takes it only as a place to start from."""

from dataclasses import dataclass, field

import numpy as np

from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.fits import LocalOptimum
from arbima.model.results.parts import Notice
from arbima.model.results.traces import Backcasts, MomentTrace


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """A method's answer in doubles, in the standardised units of its `Design`."""

    arma: FloatArray  # every lag, fixed ones included
    beta: FloatArray  # one for each row of the design's columns
    delta: FloatArray = field(default_factory=lambda: np.zeros(0))  # every denominator, fixed entries included
    sigma2: float
    sum_of_squares: float
    covariance: FloatArray | None  # over layout.free; NaN in the row and column of an error that means nothing
    residuals: FloatArray | None = None  # one for each entry of the response, NaN for none; None: the innovations
    warnings: list[Notice] = field(default_factory=list)
    optima: list[LocalOptimum] = field(default_factory=list)
    moments: MomentTrace | None = None  # in the data's units
    backcasting: Backcasts | None = None  # in the data's units
