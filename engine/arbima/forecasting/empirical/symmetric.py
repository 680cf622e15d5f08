"""A distribution that is known step by step, and is symmetric about the model's forecast."""

from collections.abc import Callable

import numpy as np

from arbima.forecasting.distribution.normal import AroundNormal, Normal
from arbima.forecasting.distribution.probabilities import Probabilities
from arbima.forecasting.distribution.sampling import at_scores
from arbima.model.inputs.numbers import FloatArray

Margins = Callable[[FloatArray], FloatArray]  # from tail probabilities to distances from the centre, as [tail, step]


class Symmetric(AroundNormal):
    """Its steps move together as the model's do."""

    def __init__(self, normal: Normal, margins: Margins) -> None:
        super().__init__(normal)
        self.margins = margins

    def quantiles(self, probabilities: Probabilities) -> FloatArray:
        tails, places = np.unique(probabilities.tails, return_inverse=True)  # both ends of an interval share one
        return np.asarray(self.point + probabilities.signs[:, None] * self.margins(tails)[places])

    def paths(self, count: int, rng: np.random.Generator) -> FloatArray:
        return at_scores(self.quantiles, self.normal.errors.scores(count, rng))
