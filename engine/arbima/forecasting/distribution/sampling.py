"""Totals and quantiles from simulated futures, and simulated futures from quantiles."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np

from arbima.forecasting.distribution.probabilities import Probabilities
from arbima.forecasting.distribution.protocol import Distribution, Sum
from arbima.model.inputs.numbers import FloatArray

FEWEST_BEYOND = 10  # paths past a quantile, for it to be read from them

# Sizes follow the request and never the clock, so that an answer can be repeated.
_MOST_PATHS = 10_000
_FEWEST_PATHS = 1000
_VALUES_SIMULATED = 5_000_000
_SEED = 0
_SCORES = np.linspace(-6, 6, 241)  # two values in a billion lie outside


def sample_size(horizon: int) -> int:
    """How many paths stand for a distribution."""
    return min(_MOST_PATHS, max(_FEWEST_PATHS, _VALUES_SIMULATED // horizon))


def at_scores(quantiles: Callable[[Probabilities], FloatArray], scores: FloatArray) -> FloatArray:
    """Paths with these quantiles, from standard normal ones (a Gaussian copula). It interpolates: not for counts."""
    table = quantiles(Probabilities.at_scores(_SCORES))
    steps = [np.interp(drawn, _SCORES, values) for drawn, values in zip(scores.T, table.T, strict=True)]
    return np.column_stack(steps)


class SampledTotals(Distribution, ABC):
    """A base for a distribution that has no formula for its totals. They are read from its own paths."""

    @abstractmethod
    def paths(self, count: int, rng: np.random.Generator) -> FloatArray: ...

    @cached_property
    def sample(self) -> FloatArray:
        """The paths that all totals are read from, whatever `seed` says."""
        return self.paths(sample_size(len(self.point)), np.random.default_rng(_SEED))

    def total(self, steps: list[int], probabilities: Probabilities) -> Sum:
        """Whole numbers stay whole, and a bound on the steps bounds their total."""
        sums = self._sums(steps)
        readable = Probabilities(np.maximum(probabilities.tails, FEWEST_BEYOND / len(sums)), probabilities.signs)
        quantiles = np.quantile(sums, readable.values, method="inverted_cdf")
        far = readable.tails > probabilities.tails
        if far.any():
            wanted = Probabilities(probabilities.tails[far], probabilities.signs[far])
            quantiles[far] = self._extrapolated(steps, sums, quantiles[far], wanted)
        return Sum(float(self.point[steps].sum()), self.std_error_of_total(steps), quantiles)

    def std_error_of_total(self, steps: list[int]) -> float:
        """The standard deviation of the sampled sums."""
        sums = self._sums(steps)
        size = float(np.abs(sums).max()) or 1.0  # squares could overflow
        return size * float((sums / size).std())

    def _sums(self, steps: list[int]) -> FloatArray:
        in_a_row = steps[-1] - steps[0] + 1 == len(steps)
        columns = slice(steps[0], steps[-1] + 1) if in_a_row else steps  # a slice copies nothing
        return np.asarray(self.sample[:, columns].sum(axis=1))

    def _extrapolated(self, steps: list[int], sums: FloatArray, edges: FloatArray, wanted: Probabilities) -> FloatArray:
        """Quantiles beyond `edges`, the last that the sample shows, as if its tails were normal from there on."""
        median = np.quantile(sums, 0.5, method="inverted_cdf")
        edge = Probabilities(np.full(len(wanted), FEWEST_BEYOND / len(sums)), wanted.signs)
        values = median + (edges - median) * wanted.normal_scores / edge.normal_scores
        if (sums == np.round(sums)).all():
            values = np.round(values)
        # Boole's inequality: the sum passes this only if some step passes its own quantile.
        shared = Probabilities(np.maximum(wanted.tails / len(steps), np.finfo(float).tiny), wanted.signs)
        farthest = self.quantiles(shared)[:, steps].sum(axis=1)
        lower = np.minimum(np.fmax(values, farthest), edges)
        upper = np.maximum(np.fmin(values, farthest), edges)
        return np.asarray(np.where(wanted.signs < 0, lower, upper))
