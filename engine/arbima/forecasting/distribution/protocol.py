"""What every forecast can be asked, in doubles. Steps are counted from 0."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from arbima.forecasting.distribution.probabilities import Probabilities
from arbima.model.inputs.numbers import FloatArray


@dataclass(frozen=True)
class Sum:
    """What is known of the sum over some steps."""

    point: float
    std_error: float
    quantiles: FloatArray  # one for each probability asked for


class Distribution(Protocol):
    """The joint distribution of the future values, on the scale of the series."""

    @property
    def point(self) -> FloatArray:
        """The point forecast of each step."""

    @property
    def std_error(self) -> FloatArray:
        """The standard error of each step."""

    def quantiles(self, probabilities: Probabilities) -> FloatArray:
        """The quantiles as [probability, step]. They never fall as the probability rises. Unbounded ones are inf."""

    def paths(self, count: int, rng: np.random.Generator) -> FloatArray:
        """Simulated futures as [path, step]."""

    def total(self, steps: list[int], probabilities: Probabilities) -> Sum:
        """The sum over two or more steps in rising order, which need not be neighbours."""
